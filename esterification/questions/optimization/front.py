"""From the points that a search found to a front worth an engineer's time."""

import numpy as np

from esterification.questions.optimization.choice import imbalance
from esterification.questions.optimization.formulation import (
    TRADE_OFF,
    Assessment,
    Assessor,
    bounded,
)
from esterification.questions.optimization.polish import Cost, Polisher
from optimizer.arrays import Floats, Integers, Mask
from optimizer.sorting import non_dominated

_NEGLIGIBLE, _LARGE = 1.0, 10.0  # in resolutions
_TIE_BREAK = 0.002


def lopsided_by(scores: Floats, others: Floats) -> Mask:
    """For each of `scores`: is one of `others` hardly worse in anything, and far better in one?"""
    result = np.zeros(len(scores), dtype=bool)
    for row, point in enumerate(scores):
        loss = others - point
        result[row] = ((loss <= _NEGLIGIBLE).all(axis=1) & (loss < -_LARGE).any(axis=1)).any()
    return result


def finish_front(assessor: Assessor, found: Floats) -> Assessment:
    """Polish the ends and the likely choices, then drop all that is dominated or lopsided.

    Where nothing meets the limits, the result holds the points that come closest.
    """
    points = assessor(assessor.space.rounded(found))
    polish = Polisher(assessor)
    count = points.scores.shape[1]
    for share in (TRADE_OFF, _TIE_BREAK):
        costs = [_weighted_sum(weights) for weights in bounded(np.eye(count), share)]
        points = points.joined(*(polish(_best(points, cost), cost) for cost in costs))
    points = _worthwhile(points)

    # A polished balanced point hardly depends on where the search happened to leave its points.
    cost = imbalance(assessor.scenario, points.scores)
    improved = [polish(_best(points, cost), cost)]
    current = assessor(assessor.current[None])
    if np.isfinite(current.scores).all():
        start = np.clip(assessor.current, assessor.space.lower, assessor.space.upper)
        improved.append(polish(start, _weighted_sum(np.ones(count)), current.scores[0]))
    points = _worthwhile(points.joined(*improved))
    return points.take(np.lexsort(points.scores.T[::-1]))


def _weighted_sum(weights: Floats) -> Cost:
    return lambda scores: np.asarray((scores * weights).sum(axis=1))


def _best(points: Assessment, cost: Cost) -> Floats:
    return np.asarray(points.settings[np.lexsort([cost(points.scores), points.violation])[0]])


def _worthwhile(points: Assessment) -> Assessment:
    points = points.take(points.violation == points.violation.min())
    points = points.take(non_dominated(points.scores, distinct=True))
    # Judged best first, so that no point is dropped in favour of one that is dropped itself.
    kept: list[int] = []
    for row in np.argsort(points.scores.sum(axis=1), kind="stable").tolist():
        if not lopsided_by(points.scores[[row]], points.scores[kept])[0]:
            kept.append(row)
    points = points.take(kept)
    # With a dozen objectives or more, a point can be lopsided by one with a higher sum.
    lopsided = lopsided_by(points.scores, points.scores)
    return points if lopsided.all() else points.take(~lopsided)


def thinned(scores: Floats, size: int, protected: set[int]) -> Integers:
    """The rows left when the most crowded unprotected points go, one at a time, down to `size`."""
    kept = np.arange(len(scores))
    while len(kept) > max(size, len(protected)):
        crowding = [
            np.inf if row in protected else np.sort(np.abs(scores[kept] - scores[row]).sum(1))[1]
            for row in kept.tolist()
        ]
        kept = np.delete(kept, np.argmin(crowding))
    return kept
