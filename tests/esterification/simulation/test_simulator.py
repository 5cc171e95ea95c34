import numpy as np
import pandas as pd
import pytest

from esterification import InputError, apply_changes, load_scenario, simulate

SCENARIO = load_scenario()
TEMPERATURE = "esterification.temperature_c"


def test_current_operation_gives_its_known_quality():
    point = simulate(SCENARIO).iloc[0]
    assert point["esterification.es_pct"] == pytest.approx(94.99, abs=0.005)
    assert point["final_polymerization.mn_g_mol"] == pytest.approx(18_065, abs=1)
    assert point["line.residence_time_min"] == 470
    assert point["status"] == "solved"


def test_rows_keep_their_order_index_and_own_columns():
    points = pd.DataFrame({"lot": ["b", "a"], TEMPERATURE: [270, 255]}, index=[7, 7])
    table = simulate(SCENARIO, points)
    assert table.index.tolist() == [7, 7]
    assert table["lot"].tolist() == ["b", "a"]
    held = simulate(apply_changes(SCENARIO, {TEMPERATURE: 255}))
    assert table.iloc[1].drop("lot").tolist() == held.iloc[0].tolist()
    assert list(points) == ["lot", TEMPERATURE]


def test_old_predictions_in_the_input_are_replaced():
    table = simulate(SCENARIO)
    stale = table.assign(**{"esterification.es_pct": 0.0, "status": "old"})
    pd.testing.assert_frame_equal(simulate(SCENARIO, stale), table)


def test_no_rows_give_no_rows():
    assert simulate(SCENARIO, pd.DataFrame({TEMPERATURE: []})).shape == (0, 31)


@pytest.mark.parametrize("value", [535, -5, np.nan, np.inf, "hot"])
def test_an_impossible_setting_is_refused_by_row_and_name(value):
    with pytest.raises(InputError, match=f"Row 1, {TEMPERATURE}"):
        simulate(SCENARIO, pd.DataFrame({TEMPERATURE: [260, value]}))


@pytest.mark.parametrize("column", ["esterification.temprature_c", "Esterification.Temperature_C"])
def test_a_misspelt_column_is_never_ignored(column):
    with pytest.raises(InputError, match=f"Did you mean '{TEMPERATURE}'"):
        simulate(SCENARIO, pd.DataFrame({column: [260]}))


def test_a_setting_outside_the_models_range_is_solved_with_a_warning():
    status = simulate(SCENARIO, pd.DataFrame({TEMPERATURE: [260, 310]}))["status"].tolist()
    assert status == ["solved", f"solved; {TEMPERATURE} is outside the model's range"]
