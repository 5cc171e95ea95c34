import numpy as np
import pandas as pd
import pytest

from esterification import apply_changes, load_scenario, sensitivity, simulate
from esterification.scenario.checks import checked_scenario
from esterification.scenario.defaults import example_line

MN, TIME = "final_polymerization.mn_g_mol", "line.residence_time_min"
SCENARIO = apply_changes(load_scenario(), {}, [f"{TIME}<=1000"])


@pytest.fixture(scope="module")
def effects():
    return sensitivity(SCENARIO).effects.set_index(["quantity", "setting"]).sort_index()


@pytest.mark.parametrize(
    ("setting", "per"),
    [
        ("final_polymerization.temperature_c", 1),
        ("final_polymerization.pressure_kpa", 0.01),
        ("feed.antimony_ppm", 10),
    ],
)
def test_a_gain_is_what_a_move_of_one_plant_unit_brings(effects, setting, per):
    now = SCENARIO.settings[setting].current
    low, high = simulate(SCENARIO, pd.DataFrame({setting: [now - per / 2, now + per / 2]}))[MN]
    assert effects.loc[(MN, setting), "per"] == per
    assert effects.loc[(MN, setting), "gain"] == pytest.approx(high - low, rel=0.01)


def test_sobol_indices_of_a_sum_are_the_shares_of_its_variance(effects):
    names = [f"{stage}.residence_time_min" for stage in SCENARIO.stage_names]
    variances = np.array([240, 75, 120]) ** 2
    for column in ("first_order", "total"):
        found = effects.loc[TIME].loc[names, column]
        np.testing.assert_allclose(found, variances / variances.sum(), atol=0.01)
    assert effects.loc[(TIME, names[0]), ["at_low", "at_high"]].tolist() == [350, 590]


def test_a_later_stage_cannot_affect_an_earlier_one(effects):
    row = effects.loc[("esterification.es_pct", "final_polymerization.temperature_c")]
    assert row[["gain", "first_order", "total"]].tolist() == [0, 0, 0]


@pytest.mark.parametrize("free", [0, 1])
def test_few_or_no_free_settings_still_give_gains(free):
    held = {name: each.current for name, each in list(SCENARIO.settings.items())[: 11 - free]}
    result = sensitivity(apply_changes(SCENARIO, held))
    assert result.effects["gain"].notna().all()
    assert result.effects["total"].notna().sum() == free * len(result.current)
    assert len(result.curves) == 21 * free


def test_levels_throughput_and_loads_are_studied_on_the_model_matched_to_the_lab():
    iv, heat, rate = "finisher.iv_dl_g", "esterifier_1.heat_kw", "line.throughput_t_d"
    line = apply_changes(checked_scenario(example_line("capacity")), {}, lab={iv: 0.62})
    result = sensitivity(line)
    effects = result.effects.set_index(["quantity", "setting"])
    assert result.current[iv] == pytest.approx(0.62)
    for quantity, setting, per in ((iv, "finisher.level_pct", 1), (heat, rate, 10)):
        around = line.settings[setting].current + np.array([-per, per]) / 2
        low, high = simulate(line, pd.DataFrame({setting: around}))[quantity]
        found = effects.loc[(quantity, setting), ["per", "gain"]].tolist()
        assert found == pytest.approx([per, high - low], rel=0.01)
    assert effects.loc[heat]["total"].idxmax() == rate
