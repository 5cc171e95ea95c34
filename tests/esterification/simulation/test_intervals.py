import numpy as np
import pandas as pd
import pytest
from scipy import stats

from esterification import apply_changes, load_parameters, load_scenario, simulate
from esterification.model.calibration_record import CalibrationRecord, Scatter
from esterification.model.factors import adjusted
from esterification.scenario.checks import checked_scenario
from esterification.scenario.defaults import example_line
from esterification.simulation.intervals import (
    calibration_notes,
    equipment_texts,
    prediction_intervals,
)

LINE = load_scenario()
IV, MN, DEG = (f"final_polymerization.{key}" for key in ("iv_dl_g", "mn_g_mol", "wt_pct"))
ES = "esterification.es_pct"
POINTS = pd.DataFrame({"final_polymerization.residence_time_min": [140.0, 90.0]})
SURE = np.zeros((2, 2))


def calibrated(scatter, covariance=SURE, freedom=1e9, line=LINE):
    """The line as if kp and kd had been fitted."""
    record = CalibrationRecord(
        data="plant.csv",
        date="2026-01-01",
        beats_mean=True,
        fingerprint=LINE.parameters.fingerprint,
        factors=("kp", "kd"),
        covariance=covariance.tolist(),
        equipment=equipment_texts(line),
        covered={},
        scatter={n: Scatter(deviation=d, degrees_of_freedom=freedom) for n, d in scatter.items()},
    )
    return with_set(line, line.parameters.model_copy(update={"calibration": record}))


def with_set(scenario, parameters):
    return scenario.model_copy(update={"parameters": parameters})


def ends(scenario, name, points=POINTS):
    return prediction_intervals(scenario, points)[[f"{name}.low", f"{name}.high"]].to_numpy().T


@pytest.mark.parametrize("freedom", [3, 1e9])
def test_with_sure_factors_an_interval_is_students(freedom):
    expected = stats.t.interval(0.9, freedom, simulate(LINE, POINTS)[IV], 0.004)
    assert ends(calibrated({IV: 0.004}, freedom=freedom), IV) == pytest.approx(np.array(expected))


def test_doubtful_factors_widen_it_as_drawing_them_does():
    covariance = np.array([[0.05**2, 0.8 * 0.05 * 0.03], [0.8 * 0.05 * 0.03, 0.03**2]])
    # Plus and minus each column of a root of the covariance: a sample with exactly that spread.
    draws = np.sqrt(2) * np.linalg.cholesky(covariance).T
    drawn = [
        simulate(with_set(LINE, adjusted(LINE.parameters, {"kp": kp, "kd": kd})), POINTS)
        for kp, kd in [*draws, *-draws]
    ]
    scenario = calibrated({IV: 0.002, DEG: 0.01}, covariance)
    for name, lab_error in ((IV, 0.002), (DEG, 0.01)):
        of_factors = np.std([each[name] for each in drawn], axis=0)
        assert (of_factors > lab_error).all()
        low, high = ends(scenario, name)
        assert (high - low) / 2 == pytest.approx(1.645 * np.hypot(of_factors, lab_error), rel=0.01)


@pytest.mark.parametrize("measured", [{IV: 0.004}, {MN: 150}])
def test_mn_and_iv_follow_from_each_other_by_mark_and_houwink(measured):
    scenario = calibrated(measured)
    assert ends(scenario, IV) == pytest.approx(2.1e-4 * ends(scenario, MN) ** 0.82)
    assert len(prediction_intervals(scenario, POINTS).columns) == 4


def test_mn_and_iv_that_were_both_measured_keep_their_own_scatter():
    scenario = calibrated({IV: 0.004, MN: 900})
    assert np.ptp(ends(scenario, MN), axis=0) == pytest.approx(2 * 1.645 * 900, rel=1e-3)
    assert np.ptp(ends(scenario, IV), axis=0) == pytest.approx(2 * 1.645 * 0.004, rel=1e-3)


def test_an_interval_stops_at_what_is_possible():
    assert ends(calibrated({ES: 10}), ES)[1].tolist() == [100, 100]


def test_an_uncalibrated_set_claims_nothing():
    assert prediction_intervals(LINE, POINTS).columns.empty
    assert calibration_notes(LINE) == []


def test_a_set_fitted_by_release_1_gives_the_intervals_that_it_gave_then(test_data):
    stored = load_parameters(test_data / "formats/parameters_v1_energies.toml")
    then = pd.read_csv(test_data / "formats/parameters_v1_energies_intervals.csv")
    now = prediction_intervals(with_set(LINE, stored), then.iloc[:, :4])
    assert list(now) == list(then)[4:]
    assert now.to_numpy() == pytest.approx(then[list(now)].to_numpy(), rel=3e-4)
    widths = [np.diff(each[list(now)].to_numpy())[:, ::2] for each in (now, then)]
    assert widths[0] == pytest.approx(widths[1], rel=3e-3)
    assert not any("changed" in note for note in calibration_notes(with_set(LINE, stored)))


def test_what_was_not_measured_or_has_changed_since_is_said():
    scenario = calibrated({IV: 0.004, ES: 0.15})
    from_iv, unchecked = calibration_notes(scenario)
    assert "Mn was not measured. It follows from IV" in from_iv
    assert unchecked.endswith(f"without an interval: {LINE.quantities[DEG].title}.")
    edited = with_set(scenario, adjusted(scenario.parameters, {"kd": 0.1}))
    assert "Constants were changed" in calibration_notes(edited)[0]
    other = apply_changes(scenario, {"esterification.glycol_return": 0.9})
    assert "but is now 2 tanks, kLa 1/min, glycol return 0.9" in calibration_notes(other)[0]


def test_a_vessel_of_another_size_is_noticed_and_loads_get_no_interval():
    vessels = checked_scenario(example_line("five-vessels"))
    scenario = calibrated({"finisher.iv_dl_g": 0.004}, line=vessels)
    limits = ["finisher.heat_kw<=500", "finisher.residence_time_min<=200"]
    changed = apply_changes(scenario, {"finisher.volume_m3": 200}, limits)
    notes = calibration_notes(changed)
    assert "190 m3, but is now plug flow, kLa 3/min, glycol return 0, 200 m3" in notes[0]
    assert "Finisher: heat" in notes[-1]
    assert "residence" not in notes[-1]
    claimed = {
        name.split(".")[1] for name in prediction_intervals(changed, pd.DataFrame(index=[0]))
    }
    assert claimed == {"iv_dl_g", "mn_g_mol"}


@pytest.mark.parametrize("lab", [{IV: 0.6}, {MN: 20_000}, {IV: 0.6, MN: 20_000, ES: 94}])
def test_intervals_lie_about_the_values_matched_to_the_lab(lab):
    scenario = apply_changes(calibrated({IV: 0.004, ES: 0.15, DEG: 0.02}), {}, lab=lab)
    shown = simulate(scenario, POINTS)
    for name in (IV, ES, DEG):
        assert ends(scenario, name).mean(axis=0) == pytest.approx(shown[name].to_numpy())
    assert ends(scenario, MN).mean(axis=0) == pytest.approx(shown[MN].to_numpy(), rel=1e-3)
    assert np.ptp(ends(scenario, DEG), axis=0) == pytest.approx(2 * 1.645 * 0.02, rel=1e-3)


@pytest.mark.parametrize("what_if", [{}, {"final_polymerization.residence_time_min": 110}])
def test_matched_intervals_are_as_wide_as_the_errors_of_matched_predictions(what_if):
    scenario = calibrated({IV: 0.002}, np.diag([0.08**2, 0]))
    rng = np.random.default_rng(0)
    grid = np.linspace(-0.4, 0.4, 9)
    plants = [
        simulate(with_set(LINE, adjusted(LINE.parameters, {"kp": kp})), POINTS)[IV] for kp in grid
    ]
    drawn = rng.normal(0, 0.08, 20_000)
    today, there = (np.interp(drawn, grid, each) for each in np.array(plants).T)
    model = simulate(LINE, POINTS)[IV].to_numpy()
    ratios = rng.normal(today, 0.002) / model[0]
    errors = rng.normal([today, there], 0.002) - model[:, None] * ratios
    matched = apply_changes(scenario, {}, lab={IV: 1.001 * model[0]})
    low, high = ends(apply_changes(matched, what_if, what_if=True), IV)
    assert (high - low) / 2 == pytest.approx(1.645 * errors.std(axis=1), rel=0.04)
