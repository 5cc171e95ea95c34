import numpy as np
import pandas as pd
import pytest

from esterification import InputError, apply_changes, load_scenario, simulate

SCENARIO = load_scenario()
TEMPERATURE = "esterification.temperature_c"


def test_current_operation_gives_its_known_quality():
    point = simulate(SCENARIO).iloc[0]
    assert point["esterification.es_pct"] == pytest.approx(95.17, abs=0.005)
    assert point["final_polymerization.mn_g_mol"] == pytest.approx(18_239, abs=1)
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
    table = simulate(SCENARIO, pd.DataFrame({TEMPERATURE: []}))
    assert table.empty and list(table) == list(simulate(SCENARIO))


@pytest.mark.parametrize("value", [535, -5, np.nan, np.inf, "hot"])
def test_an_impossible_setting_is_refused_by_row_and_name(value):
    with pytest.raises(InputError, match=f"Row 1, {TEMPERATURE}"):
        simulate(SCENARIO, pd.DataFrame({TEMPERATURE: [260, value]}))


@pytest.mark.parametrize("column", ["esterification.temprature_c", "temperature_c"])
def test_a_misspelt_column_is_never_ignored(column):
    with pytest.raises(InputError, match=r"Did you mean '\w+\.temperature_c'"):
        simulate(SCENARIO, pd.DataFrame({column: [260]}))


@pytest.mark.parametrize("column", ["line.throughput_pct", "final_polymerization.kla_per_min"])
def test_a_column_that_cannot_differ_by_row_is_refused(column):
    with pytest.raises(InputError, match="cannot differ from row to row"):
        simulate(SCENARIO, pd.DataFrame({column: [120]}))


@pytest.mark.parametrize(
    ("column", "cell", "name", "value"),
    [
        ("Feed: antimony, mg/kg", 100, "feed.antimony_ppm", 100),
        ("Esterification: temperature (K)", 543.15, TEMPERATURE, 270),
        ("Esterification.Temperature_C", "518 F", TEMPERATURE, 270),
        (
            "esterification.residence_time_min",
            pd.Timedelta("3h"),
            "esterification.residence_time_min",
            180,
        ),
    ],
)
def test_labels_and_units_are_read_as_in_a_file(column, cell, name, value):
    expected = simulate(SCENARIO, pd.DataFrame({name: [value]}))
    pd.testing.assert_frame_equal(simulate(SCENARIO, pd.DataFrame({column: [cell]})), expected)


def test_two_columns_for_one_setting_are_refused():
    with pytest.raises(InputError, match="both set"):
        simulate(SCENARIO, pd.DataFrame({TEMPERATURE: [260], "Esterification: temperature": [270]}))


def test_old_intervals_and_chances_do_not_stand_beside_new_predictions():
    table, iv = simulate(SCENARIO), "final_polymerization.iv_dl_g"
    stale = {f"{iv}.low": 0.6, f"{iv}.high": 0.7, f"{TEMPERATURE}.p05": 264, "chance": 0.9}
    pd.testing.assert_frame_equal(simulate(SCENARIO, table.assign(**stale)), table)


def test_a_setting_outside_the_models_range_is_solved_with_a_warning():
    status = simulate(SCENARIO, pd.DataFrame({TEMPERATURE: [260, 310]}))["status"].tolist()
    assert status == ["solved", f"solved; {TEMPERATURE} is outside the model's range"]
