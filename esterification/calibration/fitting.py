"""The most probable factors, given lab values and a prior, and how uncertain they are.

The weights and the outliers depend on the residuals, so the fit goes in rounds: judge the
residuals, solve the weighted problem, and repeat until the judgement stands.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from esterification.calibration.residuals import lone_outliers, redundancy, robust_scatter
from esterification.simulation.intervals import FactorModel
from optimizer.arrays import Floats, Mask

CLEAR_EVIDENCE = 5.0
"""The logarithm of a likelihood ratio that overturns a presumption: about 150 to 1."""

_LOSS_KNEE = 2.0
"""Beyond this many deviations the loss grows in a straight line (soft L1)."""
_MOST_ROUNDS = 8
_MOST_TRIALS = 30
_SETTLED = 0.05
"""The relative change in every weight below which another round is not worth its time."""
_SLOPES_HOLD = 0.1
"""How far a log factor may move before the slopes, the costly part, are computed anew."""


class Predictor:
    """The model at the samples' settings, remembering what it has solved."""

    def __init__(self, model: FactorModel, settings: Floats) -> None:
        self._model, self._settings = model, settings
        self._values: dict[bytes, Floats] = {}
        self._slopes: list[tuple[Floats, Floats]] = []

    def __call__(self, log_factors: Floats) -> Floats:
        if (key := log_factors.tobytes()) not in self._values:
            self._values[key] = self._model(log_factors, self._settings)
        return self._values[key]

    def slopes(self, log_factors: Floats, reach: float = _SLOPES_HOLD) -> Floats:
        """Those at any factors within reach will do to guide a step."""
        for where, slopes in reversed(self._slopes):
            if np.abs(log_factors - where).max() <= reach:
                return slopes
        slopes = np.nan_to_num(self._model.slopes(log_factors, self._settings, self(log_factors)))
        self._slopes.append((log_factors.copy(), slopes))
        return slopes


@dataclass(frozen=True)
class Observations:
    """What a fit rests on."""

    predictor: Predictor
    prior: Floats
    """The standard deviation of each log factor about zero."""
    measured: Floats
    """By sample in order of time, and quantity. NaN where there is no lab value."""
    least_error: Floats
    """By quantity: however well it fits, it gets no more weight than this error gives it."""


@dataclass(frozen=True)
class Fit:
    """The factors found, and how the lab values were judged at them."""

    log_factors: Floats
    residuals: Floats
    """Measured less fitted, by sample and quantity."""
    outliers: Mask
    scatter: Floats
    """By quantity: the robust deviation that weighted it."""
    redundancy: Floats
    """By quantity: how many of its values counted as one."""

    def kept(self, quantity: int) -> Mask:
        """By sample: whether it has a value of this quantity that is no outlier."""
        return ~np.isnan(self.residuals[:, quantity]) & ~self.outliers[:, quantity]


def fit_factors(observations: Observations, start: Floats | None = None) -> Fit:
    """`start` is the answer to a like problem. It saves time and does not alter the result."""
    if start is None:
        # At first the residuals are mostly bias, and say nothing of outliers or redundancy.
        start = np.zeros(len(observations.prior))
        for _ in range(2):
            start = _solve(observations, _judge(observations, start, only_scatter=True))
    fit = _judge(observations, start)
    for _ in range(_MOST_ROUNDS):
        previous, fit = fit, _judge(observations, _solve(observations, fit))
        change = fit.scatter / previous.scatter * np.sqrt(fit.redundancy / previous.redundancy)
        if (fit.outliers == previous.outliers).all() and np.abs(change - 1).max() < _SETTLED:
            break
    return fit


def evidence(fit: Fit, rival: Fit) -> float:
    """The logarithm of the likelihood ratio of two fits to the same lab values.

    The errors are taken as Laplace's, so that a few gross ones do not decide.
    """
    both = ~np.isnan(fit.residuals - rival.residuals)
    own, other = (
        np.abs(each.residuals).sum(axis=0, where=both) + np.finfo(float).eps
        for each in (fit, rival)
    )
    counts = both.sum(axis=0) / np.minimum(fit.redundancy, rival.redundancy)
    return float(counts @ np.log(other / own))


def _judge(observations: Observations, log_factors: Floats, *, only_scatter: bool = False) -> Fit:
    residuals = observations.measured - observations.predictor(log_factors)
    outliers = np.zeros(residuals.shape, dtype=bool)
    scatter, serial = observations.least_error.copy(), np.ones(residuals.shape[1])
    for quantity, column in enumerate(residuals.T):
        if not (present := ~np.isnan(column)).any():
            continue
        scatter[quantity] = max(scatter[quantity], robust_scatter(column[present]))
        if not only_scatter:
            outliers[present, quantity] = lone_outliers(column[present], scatter[quantity])
            serial[quantity] = redundancy(column[present & ~outliers[:, quantity]])
    mutual = 1.0 if only_scatter else _mutual_redundancy(np.where(outliers, np.nan, residuals))
    return Fit(log_factors, residuals, outliers, scatter, serial * mutual)


def _mutual_redundancy(residuals: Floats) -> Floats:
    """1 for a quantity whose errors are its own, 2 for one that another column merely repeats.

    Labs compute Mn from IV, and an error in a logged setting shows in several quantities at once.
    """
    filled = np.nan_to_num(residuals)
    products = filled.T @ filled
    squares = np.maximum(np.diag(products), np.finfo(float).eps)
    return np.asarray(np.maximum((products**2 / np.outer(squares, squares)).sum(axis=1), 1.0))


def _solve(observations: Observations, fit: Fit) -> Floats:
    used = ~np.isnan(fit.residuals) & ~fit.outliers
    quantities = np.nonzero(used)[1]
    scatter, discount = fit.scatter[quantities], np.sqrt(fit.redundancy)[quantities]
    measured, predictor = observations.measured[used], observations.predictor

    def errors(log_factors: Floats) -> Floats:
        return np.asarray((predictor(log_factors)[used] - measured) / scatter)

    # The loss is worked into the terms: SciPy's own would soften the prior too.
    def terms(log_factors: Floats) -> Floats:
        softened, _ = _soften(errors(log_factors))
        return np.concatenate([softened / discount, log_factors / observations.prior])

    def jacobian(log_factors: Floats) -> Floats:
        _, softening = _soften(errors(log_factors))
        of_data = predictor.slopes(log_factors)[used] * (softening / scatter / discount)[:, None]
        return np.concatenate([of_data, np.diag(1 / observations.prior)])

    solution = least_squares(
        terms,
        fit.log_factors,
        jacobian,
        x_scale=observations.prior,
        ftol=0.01 / max(len(measured), 100),
        xtol=1e-3,
        max_nfev=_MOST_TRIALS,
    )
    return np.asarray(solution.x)


def _soften(errors: Floats) -> tuple[Floats, Floats]:
    """Terms whose squares are the soft L1 loss of the errors, and their derivatives."""
    root = np.hypot(1, errors / _LOSS_KNEE)
    shrinking = np.sqrt(2 / (1 + root))
    return errors * shrinking, 1 / (root * shrinking)
