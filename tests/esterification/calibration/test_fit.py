import math

import numpy as np
import pandas as pd
import pytest

from esterification import apply_changes, calibrate, load_scenario, optimize, simulate
from esterification.calibration.estimates import estimates
from esterification.model.parameters import first_parameters
from esterification.scenario.plant_data import PlantData, Tag
from esterification.simulation.intervals import calibration_notes, prediction_intervals
from tools.synthetic_plants import LAB_NOISE, Plant

LINE = load_scenario()
FIRST_LINE = LINE.model_copy(update={"parameters": first_parameters()})
TRUE_FACTORS = {"ke": 0.8, "kp": 1.2, "kd": 1.3, "ks": 1.5}
REFERENCE_PLANT = Plant(FIRST_LINE, TRUE_FACTORS)
"""What made plant_clean.csv."""
IV, COOH = "final_polymerization.iv_dl_g", "final_polymerization.cooh_meq_kg"
RETURN = "esterification.glycol_return"


@pytest.fixture(scope="module")
def clean(test_data):
    return pd.read_csv(test_data / "plant_clean.csv")


@pytest.fixture(scope="module")
def from_first(clean):
    return calibrate(FIRST_LINE, clean)


@pytest.fixture(scope="module")
def from_second(clean):
    return calibrate(LINE, clean)


@pytest.fixture(params=["from_first", "from_second"])
def from_either(request):
    return request.getfixturevalue(request.param)


def holds(factors, name, true):
    return factors["low"][name] <= true <= factors["high"][name]


def test_held_out_errors_are_near_the_lab_noise(from_either):
    errors = from_either.errors
    assert (errors["calibrated"] / pd.Series(LAB_NOISE)).between(0.9, 1.15).sum() == 4
    assert (errors["calibrated"] < errors[["uncalibrated", "mean"]].min(axis=1)).all()
    assert from_either.warnings == []
    assert from_either.parameters.calibration.beats_mean


def test_the_errors_of_the_starting_set_are_its_own(from_second, clean):
    misses = (simulate(LINE, clean)[list(LAB_NOISE)] - clean[list(LAB_NOISE)]).pow(2).mean() ** 0.5
    assert from_second.errors["uncalibrated"].to_dict() == pytest.approx(misses.to_dict())


def test_every_true_factor_lies_in_its_interval(from_first):
    factors = from_first.factors
    assert len(factors) == 9
    assert all(holds(factors, name, TRUE_FACTORS.get(name, 1.0)) for name in factors.index)
    assert factors["determined"][list(TRUE_FACTORS)].all()


def test_the_second_set_finds_the_constants_of_the_plant_with_kv_apart(from_second):
    true, start = REFERENCE_PLANT.parameters, LINE.parameters
    for rate in ("ke", "kp", "kv", "kd", "ks"):
        key = f"{rate}_prefactor"
        assert holds(from_second.factors, rate, true[key] / start[key]), rate
        assert from_second.parameters[key] == pytest.approx(
            start[key] * from_second.factors["factor"][rate]
        )
        assert from_second.parameters.constants[key].status == "fitted"
    assert from_second.factors["determined"]["kv"]


def test_a_set_with_one_constant_for_kp_and_kv_keeps_it_so(from_first):
    fitted = from_first.parameters
    assert fitted["kv_prefactor"] == fitted["kp_prefactor"]
    assert fitted.constants["kv_prefactor"].status == "fitted"


def test_a_factors_interval_is_students_at_95_percent():
    prior, variances = {"ke": 0.5, "kp": 0.5}, np.diag([0.1**2, 0.1**2])
    sure, few = estimates(LINE, prior, np.log([2.0, 1.0]), variances, np.array([1e9, 4]))
    assert (sure.low, sure.factor, sure.high) == pytest.approx(2 * np.exp([-0.196, 0, 0.196]), 1e-4)
    assert few.high == pytest.approx(math.exp(0.2776), rel=1e-4)
    assert (sure.determined, few.determined) == (True, False)
    assert sure.surprise == pytest.approx(math.log(2) / 0.5)


def test_the_factor_of_a_glycol_return_is_on_the_share_and_not_on_its_odds():
    line = apply_changes(LINE, {RETURN: 0.5})
    (found,) = estimates(line, {RETURN: 2.5}, np.log([3.0]), np.eye(1) * 1e-12, np.array([1e9]))
    assert (found.low, found.factor, found.high) == pytest.approx([0.75 / 0.5] * 3, abs=0.003)


def test_five_more_lab_values_widen_no_factor(clean):
    without = calibrate(FIRST_LINE, clean.drop(columns=COOH)).factors
    with_five = calibrate(FIRST_LINE, clean.assign(**{COOH: clean[COOH][:5]})).factors
    widths = [
        np.log(each["high"] / each["low"])[["ke", "kp", "kd"]] for each in (with_five, without)
    ]
    assert (widths[0] < 1.05 * widths[1]).all()


def test_what_the_data_cannot_determine_is_said_in_words(from_first):
    assert not from_first.factors["determined"]["esterification.kla"]
    vague = next(text for text in from_first.remarks if "do not determine" in text)
    assert "kLa in esterification" in vague
    assert "(kd)" not in vague


def test_intervals_hold_nine_in_ten_fresh_lab_values(from_either):
    fresh = REFERENCE_PLANT.log(days=400, seed=7)
    ends = prediction_intervals(from_either.scenario, fresh)
    inside = [fresh[name].between(ends[f"{name}.low"], ends[f"{name}.high"]) for name in LAB_NOISE]
    assert 0.87 <= np.mean(inside) <= 0.93


def test_the_fitted_set_predicts_the_true_plant(from_either):
    quiet = Plant(FIRST_LINE, TRUE_FACTORS, dict.fromkeys(LAB_NOISE, 0.0)).log(days=30, seed=8)
    predicted = simulate(from_either.scenario, quiet)
    for name, noise in LAB_NOISE.items():
        assert predicted[name].to_numpy() == pytest.approx(quiet[name].to_numpy(), abs=noise)


def test_a_fit_that_does_not_beat_the_mean_says_so_first():
    log = Plant(LINE, {}).log(days=40, seed=3)
    log[IV] = np.random.default_rng(0).normal(0.65, 0.004, len(log))
    fitted = calibrate(LINE, log)
    assert fitted.warnings[0].startswith("The fit does not beat the mean for")
    assert "IV" in fitted.warnings[0]
    assert calibration_notes(fitted.scenario)[0] == fitted.warnings[0]
    assert not fitted.parameters.calibration.beats_mean


def test_activation_energies_are_fitted_on_request_only(from_second):
    assert "kd_energy" not in from_second.factors.index
    log = Plant(LINE, {"kd_energy": 1.3}).log(days=80, seed=5)
    fitted = calibrate(LINE, log, energies=True)
    assert holds(fitted.factors, "kd_energy", 1.3)
    assert not holds(fitted.factors, "kd_energy", 1.15)
    assert fitted.parameters["kd_energy"] == pytest.approx(1.3 * LINE.parameters["kd_energy"], 0.07)


@pytest.mark.parametrize(("ratio", "true"), [(1.7, 0.8), (1.7, 1.0), (1.18, 0.9)])
def test_the_glycol_return_is_fitted_where_the_ratio_or_the_data_call_for_it(ratio, true):
    line = apply_changes(LINE, {"feed.eg_tpa_ratio.high": 1.8, "feed.eg_tpa_ratio": ratio})
    log = Plant(apply_changes(line, {RETURN: true}), {"kd": 1.2}).log(days=80, seed=1)
    fitted = calibrate(line, log)
    assert holds(fitted.factors, RETURN, true)
    assert holds(fitted.factors, "kd", 1.2)
    assert fitted.parameters.glycol_return("esterification", 1) == pytest.approx(true, abs=0.03)
    assert fitted.factors["factor"][RETURN] == fitted.parameters.glycol_return("esterification", 1)
    assert (fitted.errors["calibrated"] / pd.Series(LAB_NOISE)).max() < 1.35
    assert f"was fitted too: {fitted.factors['factor'][RETURN]:.3f}" in fitted.remarks[0]
    assert not any("far from the starting" in text for text in fitted.warnings)


def test_a_stated_glycol_return_that_the_data_bear_out_is_left_alone(from_second):
    assert RETURN not in from_second.factors.index
    assert from_second.parameters.glycol_return("esterification", 1.0) == 1


def test_the_search_can_be_kept_inside_the_data(from_second, clean):
    quick = {"search.population": 12, "search.generations": 10}
    free = optimize(apply_changes(from_second.scenario, quick))
    kept = optimize(
        apply_changes(from_second.scenario, quick | {"search.within_calibration": "yes"})
    )
    assert free.chosen["status"].str.contains("outside the calibration data").any()
    assert set(kept.front["status"]) == {"solved"}
    for name in set(LINE.settings) & set(clean):
        assert kept.front[name].between(clean[name].min(), clean[name].max()).all()
    # Inside the data, an interval is little wider than 1.645 lab errors to either side.
    for reach in (
        kept.chosen[f"{IV}.high"] - kept.chosen[IV],
        kept.chosen[IV] - kept.chosen[f"{IV}.low"],
    ):
        assert (reach / LAB_NOISE[IV]).between(1.55, 2.2).all()


def test_other_equipment_is_not_passed_off_as_calibrated(from_second):
    changed = apply_changes(from_second.scenario, {"prepolymerization.tanks": 4})
    assert any("was calibrated as 2 tanks" in text for text in calibration_notes(changed))


def test_todays_lab_values_and_a_what_if_leave_the_fit_as_it_is(clean):
    matched = apply_changes(LINE, {}, lab={IV: 0.58})
    changes = {"feed.antimony_ppm": 200, "prepolymerization.tanks": 4}
    plain, fitted = (
        calibrate(each, clean[:40])
        for each in (LINE, apply_changes(matched, changes, what_if=True))
    )
    assert fitted.parameters == plain.parameters
    assert "lab values were not used in the fit: Final polymerization: IV" in fitted.remarks[-2]
    assert "before the changes to feed.antimony_ppm" in fitted.remarks[-1]
    assert fitted.scenario.lab == matched.lab


def test_a_logged_load_is_named_and_not_fitted(clean):
    heat = simulate(LINE, clean[:20])["line.heat_mj_t"]
    mapping = PlantData(tags=[Tag(column="QI-1", quantity="line.heat_mj_t")])
    line = LINE.model_copy(update={"plant_data": mapping})
    fitted = calibrate(line, clean[:20].assign(**{"QI-1": heat}))
    assert set(fitted.parameters.calibration.scatter) == set(LAB_NOISE)
    assert any("not used" in text and "QI-1" in text for text in fitted.remarks)
    assert any("only 20 lab samples" in text for text in fitted.warnings)
