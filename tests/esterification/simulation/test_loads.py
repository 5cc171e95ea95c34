"""A line of vessels by the names of its quantities."""

import gc

import numpy as np
import pandas as pd
import pytest

from esterification import InputError, apply_changes, load_scenario, simulate, with_parameters
from esterification.scenario.checks import checked_scenario
from esterification.scenario.defaults import example_line
from esterification.simulation import plant_model
from esterification.simulation.doubts import input_notes
from esterification.simulation.resolutions import resolution
from esterification.simulation.simulator import Simulator

LINE = checked_scenario(example_line("five-vessels"))
TRACES = {"vinyl_meq_kg": 2e-4, "solid_tpa_pct": 0.002}


def test_every_column_of_the_separate_solution_agrees(test_data):
    reference = pd.read_csv(test_data / "vessel_points.csv")
    table = simulate(load_scenario(test_data / "five-vessels.toml"), reference)
    assert set(table) == {*reference, "line.residence_time_min", "status"}
    for name in reference:
        trace = TRACES.get(name.partition(".")[2], 0)
        assert table[name].to_numpy() == pytest.approx(reference[name], rel=2e-3, abs=trace), name


def test_a_level_acts_as_the_residence_time_that_it_gives():
    minutes = 1440 * 1.17 * 190 * 0.28 / 600
    by_time = {"level_pct": "none", "volume_m3": "none", "residence_time_min": minutes}
    timed = simulate(apply_changes(LINE, {f"finisher.{k}": v for k, v in by_time.items()}))
    expected = simulate(LINE).drop(columns="finisher.level_pct")
    pd.testing.assert_frame_equal(timed, expected, rtol=1e-9, check_like=True)


def test_the_cost_is_the_sum_of_what_is_priced():
    prices = {"heat_per_gj": 12, "tpa_per_t": 700, "glycol_per_t": 500, "antimony_per_kg": 20}
    point = simulate(apply_changes(LINE, {f"prices.{k}": v for k, v in prices.items()})).iloc[0]
    by_hand = 12 * 1.258303 + 700 * 0.858767 + 500 * 0.3342028 + 20 * 0.25
    assert point["line.cost_per_t"] == pytest.approx(by_hand, rel=1e-5)
    heat_alone = apply_changes(LINE, {"prices.heat_per_gj": 12})
    table = simulate(heat_alone)
    assert table["line.cost_per_t"][0] == pytest.approx(12 * 1.258303, rel=1e-4)
    assert "TPA, glycol, antimony" in input_notes(heat_alone, table)[0][0]


def test_warmer_paste_and_returned_glycol_save_their_sensible_heat():
    today = simulate(LINE).iloc[0]
    paste = simulate(apply_changes(LINE, {"line.paste_temperature_c": 70})).iloc[0]
    glycol = simulate(apply_changes(LINE, {"line.returned_glycol_temperature_c": 190})).iloc[0]
    heat, fed = (
        "esterifier_1.heat_mj_t",
        today["line.glycol_kg_t"] + today["line.glycol_recycled_kg_t"],
    )
    assert today[heat] - paste[heat] == pytest.approx(
        (1.57 * today["line.tpa_kg_t"] + 3.1 * fed) / 100
    )
    assert today[heat] - glycol[heat] == pytest.approx(
        3.1 * today["esterifier_1.boilup_kg_t"] / 100
    )


def test_a_residence_time_that_follows_is_held_to_the_models_range():
    status = simulate(LINE, pd.DataFrame({"line.throughput_t_d": [600, 250]}))["status"].tolist()
    assert status == [
        "solved",
        "solved; esterifier_1.residence_time_min is outside the model's range",
    ]


def test_a_residence_time_cannot_stand_in_for_a_level():
    with pytest.raises(InputError, match=r"Set finisher\.level_pct"):
        simulate(LINE, pd.DataFrame({"finisher.residence_time_min": [150]}))
    with pytest.raises(InputError, match="has a residence time, and no level"):
        simulate(load_scenario(), pd.DataFrame({"esterification.level_pct": [60]}))


def test_a_loads_resolution_goes_by_its_size():
    assert resolution(LINE, "finisher.vapour_m3_h") == 300
    assert resolution(LINE, "esterifier_2.vapour_m3_h") == 2
    assert resolution(LINE, "finisher.iv_dl_g") == 0.003
    own = apply_changes(LINE, {"finisher.wt_pct.resolution": 0.05})
    assert resolution(own, "finisher.wt_pct") == 0.05


def test_the_three_reactor_example_lands_in_the_fibre_window():
    point = simulate(checked_scenario(example_line("three-reactors"))).iloc[0]
    assert 0.63 <= point["finisher.iv_dl_g"] <= 0.65
    assert 0.9 <= point["finisher.wt_pct"] <= 1.3
    assert point["finisher.cooh_meq_kg"] <= 32


def test_a_scenarios_model_is_built_once_and_never_serves_another(monkeypatch):
    built, build = [], plant_model.Line
    monkeypatch.setattr(plant_model, "Line", lambda *a, **k: built.append(1) or build(*a, **k))
    for ppm in np.arange(200.0, 206.0):
        line = LINE.model_copy(
            update={"feed": apply_changes(LINE, {"feed.antimony_ppm": ppm}).feed}
        )
        assert Simulator(line).current[2] == Simulator(line, 1e-6).current[2] == ppm
        del line
        gc.collect(0)
    assert len(built) == 6


def test_a_load_that_is_nearly_absent_keeps_its_least_resolution():
    assert resolution(LINE, "finisher.solid_tpa_pct") == 0.001


def test_a_vessel_holds_as_much_as_the_sets_density_says():
    constants = LINE.parameters.constants
    lighter = constants | {"density": constants["density"].model_copy(update={"value": 1000.0})}
    line = with_parameters(LINE, LINE.parameters.model_copy(update={"constants": lighter}))
    minutes = simulate(line)["finisher.residence_time_min"][0]
    assert minutes == pytest.approx(1440 * 190 * 0.28 / 600)


def test_only_the_glycol_that_is_returned_is_reheated():
    line = load_scenario(example="three-reactors")
    cold = simulate(line).iloc[0]
    warm = simulate(apply_changes(line, {"line.returned_glycol_temperature_c": 190})).iloc[0]
    saved = cold["esterifier.heat_mj_t"] - warm["esterifier.heat_mj_t"]
    assert saved == pytest.approx(0.5 * cold["esterifier.boilup_kg_t"] * 3.1 * 10 / 1000)
