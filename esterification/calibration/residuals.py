"""Statistics of one quantity's residuals, given in order of time and without gaps."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from optimizer.arrays import Floats, Mask

_MEDIAN_TO_DEVIATION = 1.4826  # for normal errors
_OUTLIER_DEVIATIONS = 5.0
_NEIGHBOURHOOD = 7
_FEWEST_INDEPENDENT = 3
_DRIFT_STANDARD_ERRORS = 4.0


def robust_scatter(residuals: Floats) -> float:
    """A standard deviation about zero that outliers do not move."""
    return _MEDIAN_TO_DEVIATION * float(np.median(np.abs(residuals)))


def lone_outliers(residuals: Floats, scatter: float) -> Mask:
    """The residuals that are gross, and as far from their neighbours in time.

    Four or more in a row are not outliers: there the model is wrong, and that must show.
    """
    # A scatter from few values may be far too small.
    limit = _OUTLIER_DEVIATIONS * scatter * (1 + 10 / len(residuals))
    # Not SciPy's median filter, which in 1.15.0 aborts the process here.
    padded = np.pad(residuals, _NEIGHBOURHOOD // 2, mode="reflect")
    local = np.median(sliding_window_view(padded, _NEIGHBOURHOOD), axis=1)
    return np.asarray((np.abs(residuals) > limit) & (np.abs(residuals - local) > limit))


def _autocorrelations(residuals: Floats) -> Floats:
    """From lag 1 for as long as they stay positive, judged in pairs (Geyer's rule)."""
    products = np.correlate(residuals, residuals, "full")[len(residuals) - 1 :]
    if products[0] == 0:
        return np.zeros(0)
    pairs = products[: len(products) // 2 * 2].reshape(-1, 2).sum(axis=1)
    lasting = int(np.cumprod(pairs > 0).sum())
    return np.asarray(products[1 : 2 * lasting] / products[0])


def redundancy(residuals: Floats) -> float:
    """How many successive values tell as much about a level as one independent value."""
    most = max(1.0, len(residuals) / _FEWEST_INDEPENDENT)
    return float(np.clip(1 + 2 * _autocorrelations(residuals).sum(), 1, most))


def independent_squares(residuals: Floats) -> float:
    """How many independent values would tell as much about the scatter as these do."""
    return len(residuals) / (1 + 2 * float(np.square(_autocorrelations(residuals)).sum()))


def drift(residuals: Floats, minutes: Floats) -> float:
    """The change from first to last along a straight line, or 0 if it is small or may be chance."""
    centred = minutes - minutes.mean()
    if len(residuals) < 20 or not centred.any():
        return 0.0
    slope = centred @ residuals / (centred @ centred)
    rest = residuals - residuals.mean() - slope * centred
    standard_error = rest.std() * np.sqrt(redundancy(rest) / (centred @ centred))
    change = float(slope * np.ptp(minutes))
    is_real = abs(slope) > _DRIFT_STANDARD_ERRORS * standard_error and abs(change) > rest.std()
    return change if is_real else 0.0
