"""How far to trust what a calibrated parameter set predicts."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from esterification.model.calibration_record import CalibrationRecord
from esterification.model.factors import adjusted
from esterification.quantities.table import place_label
from esterification.scenario import Scenario
from esterification.scenario.changes import as_it_runs_today
from esterification.simulation.lab import unmatched_today
from esterification.simulation.simulator import Simulator, checked_settings, todays_values
from optimizer.arrays import Floats

LEVEL = 0.9
"""The share of lab values that a prediction interval is meant to hold."""

_STEP = 1e-4
"""In the logarithm of a factor. The solver's error changes smoothly, so it cancels."""


class FactorModel:
    """Some quantities of a line, as a function of the logarithms of factors on its constants.

    They are the model's own, whatever lab values the scenario has.
    """

    def __init__(self, scenario: Scenario, factors: Sequence[str], quantities: list[str]) -> None:
        self.factors = list(factors)
        self._scenario = scenario
        self._columns = Simulator(scenario, matched=False).columns(quantities)

    def __call__(self, log_factors: Floats, settings: Floats) -> Floats:
        """By point and quantity. NaN where the solver fails."""
        named = dict(zip(self.factors, log_factors.tolist(), strict=True))
        parameters = adjusted(self._scenario.parameters, named)
        scenario = self._scenario.model_copy(update={"parameters": parameters})
        return Simulator(scenario, matched=False)(settings)[:, self._columns]

    def slopes(self, log_factors: Floats, settings: Floats, values: Floats) -> Floats:
        """By point, quantity and factor. `values` are the model's own at these factors."""
        steps = _STEP * np.eye(len(self.factors))
        moved = [self(log_factors + step, settings) - values for step in steps]
        return np.stack(moved, axis=-1) / _STEP


def parameter_variance(slopes: Floats, covariance: Floats) -> Floats:
    """What the uncertainty of the factors adds to each prediction's variance, to first order."""
    variance: Floats = np.einsum("...i,ij,...j->...", slopes, covariance, slopes)
    return variance


def student_quantile(level: float, degrees_of_freedom: Floats) -> Floats:
    """How many standard deviations an interval must reach to either side to hold this share."""
    from scipy.special import stdtrit

    quantile: Floats = stdtrit(degrees_of_freedom, (1 + level) / 2)
    return quantile


def prediction_intervals(scenario: Scenario, points: pd.DataFrame) -> pd.DataFrame:
    """The 90 % interval for one lab value at each row's settings: `<quantity>.low` and `.high`.

    Only quantities that the calibration data measured have one, and Mn and IV where the other
    was measured: of the rest, nothing says how well the model fits. Settings that have no column
    take their current values. With an uncalibrated set there are no columns. An interval lies
    about the value that `simulate` gives, which is matched to the scenario's lab values.
    """
    intervals = pd.DataFrame(index=points.index)
    record, quantities = scenario.parameters.calibration, scenario.quantities
    if record is None or not (measured := [name for name in record.scatter if name in quantities]):
        return intervals
    settings = checked_settings(scenario, points)
    simulator = Simulator(scenario)
    shown = dict(zip(simulator.names, simulator(settings).T, strict=True))
    centres = np.column_stack([shown[name] for name in measured])
    freedom = np.array([record.scatter[name].degrees_of_freedom for name in measured])
    variance = _variance(scenario, record, measured, settings, centres)
    widths = student_quantile(LEVEL, freedom) * np.sqrt(variance)
    ends = {
        name: np.clip([centre - width, centre + width], *quantities[name].kind.possible)
        for name, centre, width in zip(measured, centres.T, widths.T, strict=True)
    }
    # As ratios, since a lab match may have moved the two apart.
    power = scenario.parameters["iv_exponent"]
    for mn, iv in _mn_and_iv(scenario):
        if iv in ends:
            ends.setdefault(mn, shown[mn] * (ends[iv] / shown[iv]) ** (1 / power))
        elif mn in ends:
            ends[iv] = shown[iv] * (ends[mn] / shown[mn]) ** power
    for name in filter(ends.__contains__, quantities):
        intervals[f"{name}.low"], intervals[f"{name}.high"] = ends[name]
    return intervals


def _variance(
    scenario: Scenario, record: CalibrationRecord, names: list[str], settings: Floats, shown: Floats
) -> Floats:
    """Of a lab value about the value shown, by point and quantity.

    A lab match takes out the error that the factors make today, and brings in that of today's
    lab value, each as far as the match carries over to the point.
    """
    as_fitted = np.zeros(len(record.factors))
    model = FactorModel(scenario, record.factors, names)
    own = model(as_fitted, settings)
    slopes, carried = model.slopes(as_fitted, settings, own), np.zeros_like(own)
    if scenario.lab:
        line = as_it_runs_today(scenario)
        current = Simulator(line).current[None]
        own_today = unmatched_today(scenario)[None, Simulator(line).columns(names)]
        shift = np.array([todays_values(scenario)[name] for name in names]) - own_today
        np.divide(shown - own, shift, out=carried, where=shift != 0)
        today = FactorModel(line, record.factors, names).slopes(as_fitted, current, own_today)
        slopes = slopes - carried[..., None] * today
    scatter = np.square([record.scatter[name].deviation for name in names])
    return np.asarray(
        parameter_variance(slopes, np.array(record.covariance)) + scatter * (1 + carried**2)
    )


def calibration_notes(scenario: Scenario) -> list[str]:
    """What every report must say about this scenario's calibration, the gravest first."""
    record, quantities = scenario.parameters.calibration, scenario.quantities
    if record is None:
        return []
    notes = [*record.notes, *_differences_in_equipment(scenario, record.equipment)]
    if record.fingerprint != scenario.parameters.fingerprint:
        notes.append(
            "Constants were changed after the calibration, so its intervals no longer hold. "
            "Calibrate again."
        )
    asked = [each.quantity for each in scenario.objectives]
    asked += [each.quantity for each in scenario.limits]
    asked += [each.quantity for each in scenario.adjust.targets]
    exact = [name for name, each in quantities.items() if each.kind.role in ("setting", "time")]
    checked = {*record.scatter, *exact}
    for mn, iv in _mn_and_iv(scenario):
        if mn in asked and mn not in checked and iv in checked:
            notes.append(
                f"{quantities[mn].title} was not measured. It follows from IV by a relation that "
                "the calibration did not check, and its interval leaves that doubt out."
            )
        if checked & {mn, iv}:
            checked |= {mn, iv}
    if unchecked := [
        quantities[name].title for name in dict.fromkeys(asked) if name not in checked
    ]:
        notes.append(
            f"Not measured in the calibration data, so unchecked and without an interval: "
            f"{'; '.join(unchecked)}."
        )
    return notes


def equipment_texts(scenario: Scenario) -> dict[str, str]:
    """By stage: what a calibration rests on besides the settings."""
    texts = {}
    for reactor, stage in zip(scenario.reactors, scenario.stages, strict=True):
        kind = {None: "plug flow", 1: "1 tank"}.get(reactor.tanks, f"{reactor.tanks} tanks")
        text = f"{kind}, kLa {reactor.kla_per_min:g}/min, glycol return {reactor.glycol_return:g}"
        texts[stage.name] = f"{text}, {stage.volume_m3:g} m3" if stage.volume_m3 else text
    return texts


def _differences_in_equipment(scenario: Scenario, fitted: dict[str, str]) -> list[str]:
    doubt = "The calibration and its intervals may not hold for it."
    if scenario.stage_names != list(fitted):
        stages = ", ".join(map(place_label, fitted))
        return [f"This line's stages are not those that were calibrated ({stages}). {doubt}"]
    return [
        f"{place_label(stage)} was calibrated as {fitted[stage]}, but is now {text}. {doubt}"
        for stage, text in equipment_texts(scenario).items()
        if text != fitted[stage]
    ]


def _mn_and_iv(scenario: Scenario) -> list[tuple[str, str]]:
    return [(f"{stage}.mn_g_mol", f"{stage}.iv_dl_g") for stage in scenario.stage_names]
