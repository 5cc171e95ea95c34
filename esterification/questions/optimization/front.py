"""From the points that a search found to a front worth an engineer's time."""

import numpy as np

from esterification.questions.optimization.formulation import Assessment, Assessor
from esterification.questions.optimization.polish import (
    CLEARLY_BETTER,
    Ends,
    better_than_today,
    most_balanced,
    onto_the_front,
)
from optimizer.arrays import Floats, Integers, Mask
from optimizer.sorting import non_dominated

_NEGLIGIBLE, _LARGE = 1.0, 10.0  # in resolutions


def lopsided_by(scores: Floats, others: Floats) -> Mask:
    """For each of `scores`: is one of `others` hardly worse in anything, and far better in one?"""
    return np.asarray(_lopsided_pairs(scores, others).any(axis=1))


def finish_front(assessor: Assessor, ends: Ends, found: Floats) -> Assessment:
    """Polish all points, add the ends and the likely choices, and drop what is not worthwhile.

    Where nothing meets the limits, the result holds the points that come closest.
    """
    points = assessor(assessor.space.rounded(found))
    if points.scores.shape[1] == 1:
        return _the_best(ends, points)
    points = points.joined(_between(assessor, points.joined(ends.points), len(found)))
    points = onto_the_front(assessor, points)
    ends.challenge(points)
    points = _worthwhile(points.joined(ends.points))
    return _worthwhile(points.joined(most_balanced(assessor, points), better_than_today(assessor)))


def _between(assessor: Assessor, points: Assessment, found: int) -> Assessment:
    """Blends of pairs of points, to make up the population where tight limits let few be found."""
    rng, count = np.random.default_rng(0), max(assessor.scenario.search.population - found, 0)
    one, other = points.settings[rng.integers(len(points.settings), size=(2, count))]
    blends = assessor(assessor.space.rounded(one + rng.random((count, 1)) * (other - one)))
    return blends.take(np.isfinite(blends.violation))


def _the_best(ends: Ends, found: Assessment) -> Assessment:
    ends.challenge(found)
    points = ends.points.joined(found)
    handicap = np.where(np.arange(len(points.settings)) > 0, CLEARLY_BETTER, 0.0)
    return points.take(np.lexsort([points.scores[:, 0] + handicap, points.violation])[:1])


def _lopsided_pairs(scores: Floats, others: Floats) -> Mask:
    hardly_worse = np.ones((len(scores), len(others)), dtype=bool)
    far_better = ~hardly_worse
    for own, other in zip(scores.T, others.T, strict=True):
        hardly_worse &= other <= own[:, None] + _NEGLIGIBLE
        far_better |= other < own[:, None] - _LARGE
    return hardly_worse & far_better


def _worthwhile(points: Assessment) -> Assessment:
    points = points.take(points.violation == points.violation.min())
    points = points.take(non_dominated(points.scores, distinct=True))
    # Judged best first, so that no point is dropped in favour of one that is dropped itself.
    pairs = _lopsided_pairs(points.scores, points.scores)
    kept = np.zeros(len(pairs), dtype=bool)
    for row in np.argsort(points.scores.sum(axis=1), kind="stable").tolist():
        kept[row] = not (pairs[row] & kept).any()
    # With a dozen objectives or more, a point can be lopsided by one with a higher sum.
    sound = kept & ~(pairs & kept).any(axis=1)
    return points.take(sound if sound.any() else kept)


def thinned(scores: Floats, size: int, protected: set[int]) -> Integers:
    """The rows left when the most crowded unprotected points go, one at a time, down to `size`."""
    kept = np.ones(len(scores), dtype=bool)
    gaps = np.zeros((len(scores), len(scores)), dtype=np.float32)
    for column in (scores - scores.min(axis=0)).astype(np.float32).T:
        gaps += np.abs(column - column[:, None])
    np.fill_diagonal(gaps, np.inf)
    gaps[list(protected)] = np.inf
    rows, nearest = np.arange(len(scores)), gaps.argmin(axis=1)
    for _ in range(len(scores) - max(size, len(protected))):
        row = int(gaps[rows, nearest].argmin())
        kept[row], gaps[row], gaps[:, row] = False, np.inf, np.inf
        nearest[nearest == row] = gaps[nearest == row].argmin(axis=1)
    return np.flatnonzero(kept)
