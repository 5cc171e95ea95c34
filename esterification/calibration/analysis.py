"""From prepared samples to everything that is known about the fit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from esterification.calibration import uncertainty
from esterification.calibration.estimates import Estimate, estimates, priors, return_priors
from esterification.calibration.fitting import (
    CLEAR_EVIDENCE,
    Fit,
    Observations,
    Predictor,
    evidence,
    fit_factors,
)
from esterification.calibration.held_out import BLOCKS, Score, hold_out, score
from esterification.calibration.residuals import drift
from esterification.calibration.samples import Samples
from esterification.model.calibration_record import Scatter
from esterification.quantities.table import Quantity
from esterification.scenario import Scenario
from esterification.simulation.intervals import FactorModel
from esterification.simulation.simulator import Progress
from optimizer.arrays import Floats

RETURN_MATTERS_FROM = 1.3
"""The EG/TPA ratio from which a hundredth of the glycol return moves DEG by about 0.1 point."""

_FINEST_SHARE = 0.005
"""With no lab error stated, the scatter counts as at least this share of the value, or at least
the quantity's resolution if that is less."""


@dataclass(frozen=True)
class Measurement:
    """How the model does on one measured quantity."""

    quantity: Quantity
    values: pd.DataFrame
    """A row for each lab value, indexed by its row in the file: `measured`; `fitted`, `held_out`
    and `uncalibrated` predictions; its `block`; and whether it is an `outlier`."""
    lab_error: float | None
    """As the scenario states it."""
    score: Score | None
    scatter: Scatter
    redundancy: float
    """How many of its values counted as one, because their errors go together."""
    drift: float
    """How much lab less model changes over the period. 0 unless that is clear."""

    @property
    def beats_mean(self) -> bool:
        """False too where that could not be tested."""
        return self.score is not None and self.score.beats_mean


@dataclass(frozen=True)
class Analysis:
    """The fitted factors, and how the model does with them."""

    estimates: list[Estimate]
    covariance: Floats
    measurements: list[Measurement]
    covered: dict[str, tuple[float, float]]

    @property
    def correlations(self) -> Floats:
        """Between the logarithms of the factors."""
        deviations = np.sqrt(np.diag(self.covariance))
        return np.asarray(self.covariance / np.outer(deviations, deviations))


def _lab_errors(scenario: Scenario) -> dict[str, float]:
    return {tag.quantity: tag.lab_error for tag in scenario.plant_data.tags if tag.lab_error}


def observations(samples: Samples, scenario: Scenario, prior: dict[str, float]) -> Observations:
    """The problem of fitting these factors to the samples."""
    names, stated = list(map(str, samples.measured)), _lab_errors(scenario)
    least_errors = [
        stated.get(name)
        or min(
            scenario.quantities[name].kind.resolution,
            _FINEST_SHARE * samples.measured[name].median(),
        )
        for name in names
    ]
    predictor = Predictor(FactorModel(scenario, list(prior), names), samples.inputs.to_numpy())
    return Observations(
        predictor, np.array([*prior.values()]), samples.measured.to_numpy(), np.array(least_errors)
    )


def _fit(
    samples: Samples, scenario: Scenario, energies: bool
) -> tuple[dict[str, float], Observations, Fit]:
    """With the glycol return where the ratio makes it matter, or the data clearly call for it."""

    def fitted(
        prior: dict[str, float], start: Floats | None = None
    ) -> tuple[dict[str, float], Observations, Fit]:
        observed = observations(samples, scenario, prior)
        return prior, observed, fit_factors(observed, start)

    usual, returns = priors(scenario, energies), return_priors(scenario)
    has_deg = any(scenario.quantities[n].kind.key == "wt_pct" for n in samples.measured.columns)
    is_rich = samples.settings["feed.eg_tpa_ratio"].median() >= RETURN_MATTERS_FROM
    if not returns or (is_rich and has_deg) or scenario.parameters.glycol_return_factors:
        return fitted(usual | returns)
    _, _, fit = stated = fitted(usual)
    _, _, rival = freed = fitted(
        usual | returns, np.append(fit.log_factors, np.zeros(len(returns)))
    )
    return freed if evidence(rival, fit) > CLEAR_EVIDENCE else stated


def analyse(
    samples: Samples, scenario: Scenario, energies: bool, progress: Progress | None
) -> Analysis:
    """Fit the factors, test them on held-out blocks, and say how uncertain they are."""

    def report(done: int) -> None:
        if progress:
            progress(done, BLOCKS + 2)

    report(0)
    quantities = [scenario.quantities[name] for name in samples.measured.columns]
    stated = _lab_errors(scenario)
    prior, observed, fit = _fit(samples, scenario, energies)
    predictor = observed.predictor
    slopes = predictor.slopes(fit.log_factors, reach=0.0)
    covariance = uncertainty.covariance(observed, slopes, fit)
    report(2)
    held_out = hold_out(observed, fit, lambda block: report(block + 3))
    as_given = FactorModel(scenario, [], [each.name for each in quantities])
    uncalibrated = as_given(np.empty(0), samples.inputs.to_numpy())

    measurements = []
    for place, quantity in enumerate(quantities):
        measured, kept = observed.measured[:, place], fit.kept(place)
        columns = {
            "measured": measured,
            "fitted": measured - fit.residuals[:, place],
            "held_out": held_out.fitted[:, place],
            "uncalibrated": uncalibrated[:, place],
            "block": held_out.blocks + 1,
            "outlier": fit.outliers[:, place],
        }
        values = pd.DataFrame(columns, samples.measured.index)
        scored = score(values, held_out.mean[:, place])
        measurements.append(
            Measurement(
                quantity,
                values.dropna(subset="measured"),
                stated.get(quantity.name),
                scored,
                uncertainty.scatter(observed, slopes, fit, covariance, place, scored),
                float(fit.redundancy[place]),
                drift(fit.residuals[kept, place], samples.minutes[kept]),
            )
        )
    of_quantities = np.array([each.scatter.degrees_of_freedom for each in measurements])
    freedom = uncertainty.factor_freedom(observed, slopes, fit, of_quantities)
    # An outlier may come from a wrong setting, which must not pass for one that the line has seen.
    sound = samples.settings.iloc[np.flatnonzero(~fit.outliers.any(axis=1))]
    return Analysis(
        estimates(scenario, prior, fit.log_factors, covariance, freedom),
        covariance,
        measurements,
        {name: (float(sound[name].min()), float(sound[name].max())) for name in sound.columns},
    )
