import numpy as np
import pandas as pd
import pytest

from esterification import apply_changes, calibrate, load_scenario, optimize, simulate
from esterification.calibration.residuals import lone_outliers
from esterification.simulation.intervals import calibration_notes, prediction_intervals
from tools.synthetic_plants import LAB_NOISE, Plant

LINE = load_scenario()
TRUE_FACTORS = {"ke": 0.8, "kp": 1.2, "kd": 1.3, "ks": 1.5}
IV = "final_polymerization.iv_dl_g"


def test_held_out_errors_are_near_the_lab_noise(calibration):
    errors = calibration.errors
    assert (errors["calibrated"] <= 1.3 * pd.Series(LAB_NOISE)[errors.index]).all()
    assert len(errors) == 4
    assert (errors["calibrated"] < errors[["uncalibrated", "mean"]].min(axis=1)).all()
    assert calibration.warnings == []


def test_every_true_factor_lies_in_its_interval(calibration):
    for name, found in calibration.factors.iterrows():
        assert found["low"] <= TRUE_FACTORS.get(name, 1.0) <= found["high"], name
    assert calibration.factors["determined"][list(TRUE_FACTORS)].all()


def test_what_the_data_cannot_determine_is_said_in_words(calibration):
    assert not calibration.factors["determined"]["esterification.kla"]
    assert any(
        "do not determine" in text and "kLa in ester" in text for text in calibration.remarks
    )


def test_intervals_hold_nine_in_ten_fresh_lab_values(calibration):
    fresh = Plant(LINE, TRUE_FACTORS).log(days=400, seed=7)
    ends = prediction_intervals(calibration.scenario, fresh)
    inside = [fresh[name].between(ends[f"{name}.low"], ends[f"{name}.high"]) for name in LAB_NOISE]
    assert 0.85 <= np.mean(inside) <= 0.95


def test_a_fit_that_does_not_beat_the_mean_says_so_first():
    log = Plant(LINE, {}).log(days=40, seed=3)
    log[IV] = np.random.default_rng(0).normal(0.65, 0.004, len(log))
    fitted = calibrate(LINE, log)
    assert fitted.warnings[0].startswith("The fit does not beat the mean for")
    assert "IV" in fitted.warnings[0]
    assert calibration_notes(fitted.scenario)[0] == fitted.warnings[0]


def test_a_drift_is_reported():
    log = Plant(LINE, {}).log(days=90, seed=4)
    log[IV] += np.linspace(0, 0.03, len(log))
    assert any("IV drifted up" in text for text in calibrate(LINE, log).warnings)


def test_activation_energies_are_fitted_on_request_only(calibration):
    assert "kp_energy" not in calibration.factors.index
    factors = calibrate(LINE, Plant(LINE, {}).log(days=30, seed=5), energies=True).factors
    assert factors["low"]["kp_energy"] < 1 < factors["high"]["kp_energy"]


def test_the_search_can_be_kept_inside_the_data(calibration, test_data):
    data = pd.read_csv(test_data / "plant_clean.csv")
    quick = {"search.population": 12, "search.generations": 10}
    free = optimize(apply_changes(calibration.scenario, quick))
    kept = optimize(
        apply_changes(calibration.scenario, quick | {"search.within_calibration": "yes"})
    )
    assert free.chosen["status"].str.contains("outside the calibration data").any()
    assert set(kept.front["status"]) == {"solved"}
    for name in set(LINE.settings) & set(data):
        assert kept.front[name].between(data[name].min(), data[name].max()).all()
    assert kept.chosen[IV].between(kept.chosen[f"{IV}.low"], kept.chosen[f"{IV}.high"]).all()


def test_other_equipment_is_not_passed_off_as_calibrated(calibration):
    changed = apply_changes(calibration.scenario, {"prepolymerization.tanks": 4})
    assert any("was calibrated as 2 tanks" in text for text in calibration_notes(changed))


def test_the_fitted_set_predicts_the_true_plant(calibration):
    quiet = Plant(LINE, TRUE_FACTORS, dict.fromkeys(LAB_NOISE, 0.0)).log(days=30, seed=8)
    predicted = simulate(calibration.scenario, quiet)
    for name, noise in LAB_NOISE.items():
        assert predicted[name].to_numpy() == pytest.approx(quiet[name].to_numpy(), abs=noise)


@pytest.mark.parametrize(("run", "outliers"), [(1, 1), (3, 3), (4, 0)])
def test_a_lasting_misfit_is_not_taken_for_outliers(run, outliers):
    residuals = np.zeros(40)
    residuals[20 : 20 + run] = 50
    assert lone_outliers(residuals, 1.0).sum() == outliers
    assert not lone_outliers(residuals[19 - run : 19], 1.0).any()
