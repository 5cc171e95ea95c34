"""How uncertain the fitted factors are, and how far lab values scatter about the fitted model."""

import numpy as np

from esterification.calibration.fitting import Fit, Observations
from esterification.calibration.held_out import Score
from esterification.calibration.residuals import independent_squares
from esterification.model.calibration_record import Scatter
from esterification.simulation.intervals import parameter_variance
from optimizer.arrays import Floats

_PRIOR_VALUES = 2.0
"""The lab error counts as this many residuals, so that a few lucky ones cannot hide it."""
_MOST_FREEDOM = 1e9


def covariance(observations: Observations, slopes: Floats, fit: Fit) -> Floats:
    """Of the log factors, with the model taken as linear about the fit (Laplace's method)."""
    of_data = _information(observations, slopes, fit).sum(axis=0)
    inverse = np.linalg.inv(np.diag(observations.prior**-2.0) + of_data)
    return np.asarray((inverse + inverse.T) / 2)


def factor_freedom(
    observations: Observations, slopes: Floats, fit: Fit, of_quantities: Floats
) -> Floats:
    """Each factor's degrees of freedom, from those of the quantities (Welch and Satterthwaite).

    A factor's variance is a sum over the quantities and the prior, which is known exactly. So a
    rare lab test makes only those factors doubtful that rest on it.
    """
    whole = covariance(observations, slopes, fit)
    parts = np.einsum("ij,qjk,ki->qi", whole, _information(observations, slopes, fit), whole)
    doubt = (np.square(parts / np.diag(whole)) / of_quantities[:, None]).sum(axis=0)
    return np.asarray(1 / np.maximum(doubt, 1 / _MOST_FREEDOM))


def _information(observations: Observations, slopes: Floats, fit: Fit) -> Floats:
    """What each quantity tells of the factors: by quantity, factor and factor."""
    matrices = []
    for quantity, least in enumerate(observations.least_error):
        kept = fit.kept(quantity)
        # Not the robust scatter alone: a stretch where the model is wrong must widen this.
        variance = max(least**2, np.mean(fit.residuals[kept, quantity] ** 2))
        rows = slopes[kept, quantity]
        matrices.append(rows.T @ rows / (variance * fit.redundancy[quantity]))
    return np.array(matrices)


def scatter(
    observations: Observations,
    slopes: Floats,
    fit: Fit,
    factor_covariance: Floats,
    quantity: int,
    score: Score | None,
) -> Scatter:
    """The larger of what the residuals show and what the held-out errors leave unexplained."""
    kept, least = fit.kept(quantity), observations.least_error[quantity]
    residuals = fit.residuals[kept, quantity]
    of_factors = float(parameter_variance(slopes[kept, quantity], factor_covariance).mean())
    # The number of factors that these values have, in effect, been spent on.
    share = of_factors / (fit.scatter[quantity] ** 2 * fit.redundancy[quantity])
    spent = min(share * len(residuals), len(observations.prior), len(residuals) - 1)
    squares = residuals @ residuals + _PRIOR_VALUES * least**2
    variance = squares / (len(residuals) - spent + _PRIOR_VALUES)
    if score:
        variance = max(variance, score.calibrated**2 - of_factors)
    freedom = max(independent_squares(residuals) - spent, 1.0) + _PRIOR_VALUES
    return Scatter(
        deviation=float(f"{np.sqrt(variance):.4g}"), degrees_of_freedom=round(freedom, 1)
    )
