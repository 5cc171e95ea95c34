"""Local solutions that put points exactly on the front, where a search only comes near it."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from esterification.questions.optimization.descent import Problems, Solved, descend
from esterification.questions.optimization.formulation import (
    TRADE_OFF,
    Assessment,
    Assessor,
    bounded,
)
from esterification.questions.optimization.goals import (
    PULL,
    TIE_BREAK,
    compromise,
    cost_of,
    problems_for,
    weighted_sum,
    worst_loss,
)
from esterification.questions.optimization.rounding import (
    best_neighbours,
    enterable,
    on_coarse_steps,
)
from optimizer.arrays import Floats, Integers

CLEARLY_BETTER = 0.25
"""In resolutions. A solution that no seed has touched is kept unless another gains this much."""
_SAMPLES = 48
_STARTS_FOR_ONE_OBJECTIVE = 4
_ROUNDINGS_A_POINT, _ROUNDINGS_IF_DEAR = 2, 24
_MOST_DROPPED = 0.05
_WORTH_A_KEENER_END = 0.1  # in resolutions
_TOLERANCE = 3e-4


class Ends:
    """The ends of the front: the best in each objective, and in all but each.

    They are solved from today's operation and from a fixed sample, so they depend on no seed
    unless a search finds a clearly better one.
    """

    def __init__(self, assessor: Assessor) -> None:
        self._assessor, space = assessor, assessor.space
        count = len(assessor.is_target)
        wanted = np.vstack([np.eye(count), 1 - np.eye(count)]) if count > 2 else np.eye(count)
        self._weights = bounded(wanted / wanted.sum(axis=1, keepdims=True))
        self._pull = PULL if count == 1 else 0.0
        self._problems = self._weighted(self._weights)
        self.solved = descend(self._problems, np.tile(space.current, (len(wanted), 1)), _TOLERANCE)
        shares = np.random.default_rng(0).random((_SAMPLES, len(space.names)))
        sample = assessor(space.lower + shares * (space.upper - space.lower), smooth=False)
        self._try(self._best_rows(sample, _STARTS_FOR_ONE_OBJECTIVE if count == 1 else 1), sample)

    def challenge(self, points: Assessment) -> None:
        """Solve again from those of `points` that are clearly better than an end."""
        rows = self._best_rows(points, 1)
        cost = (points.scores[rows[:, 0]] * self._weights).sum(axis=1)
        violation = points.violation[rows[:, 0]]
        cheaper = (cost < self.solved.cost - CLEARLY_BETTER) & (violation == 0)
        if (cheaper | (violation < self.solved.violation - CLEARLY_BETTER)).any():
            self._try(rows, points)
            vars(self).pop("points", None)

    @cached_property
    def points(self) -> Assessment:
        """The ends on their steps, and each objective's again with the others all but ignored."""
        count = len(self._assessor.is_target)
        settings = [enterable(self._problems, self.solved).settings]
        if count > 1:
            keen = self._weighted(bounded(np.eye(count), TIE_BREAK))
            solved = descend(keen, self.solved.settings[:count], _TOLERANCE)
            plain = self._assessor(self.solved.settings[:count]).scores.diagonal()
            gains = plain - self._assessor(solved.settings).scores.diagonal()
            settings.append(enterable(keen, solved).settings[gains > _WORTH_A_KEENER_END])
        return self._assessor(np.vstack(settings))

    def scores_if(self, eased: Floats, lower: Floats, upper: Floats) -> Floats:
        """By row of these eased edges and other bounds, the scores that the ends would have."""
        count, ends = len(eased), len(self._weights)
        goal = weighted_sum(np.tile(self._weights, (count, 1)))
        eased, lower, upper = (np.repeat(part, ends, axis=0) for part in (eased, lower, upper))
        problems = problems_for(self._assessor, goal, count * ends, eased=eased)
        starts = np.tile(self.solved.settings, (count, 1))
        solved = descend(replace(problems, lower=lower, upper=upper), starts)
        return self._assessor(solved.settings, smooth=False).scores.reshape(count, ends, -1)

    def _weighted(self, weights: Floats) -> Problems:
        return problems_for(self._assessor, weighted_sum(weights), len(weights), pull=self._pull)

    def _best_rows(self, points: Assessment, count: int) -> Integers:
        costs = (points.scores * self._weights[:, None]).sum(axis=2)
        return np.lexsort([costs, np.broadcast_to(points.violation, costs.shape)])[:, :count]

    def _try(self, rows: Integers, points: Assessment) -> None:
        ends = np.repeat(np.arange(len(rows)), rows.shape[1])
        tried = descend(self._problems.take(ends), points.settings[rows.ravel()], _TOLERANCE)
        every = Solved(*map(np.concatenate, zip(self.solved, tried, strict=True)))
        owners = np.concatenate([np.arange(len(rows)), ends])
        rivals = [np.flatnonzero(owners == end) for end in range(len(rows))]
        self.solved = every.take([each[every.take(each).best(CLEARLY_BETTER)] for each in rivals])


def onto_the_front(assessor: Assessor, points: Assessment) -> Assessment:
    """Each point moved until no objective can gain without another losing, and rounded.

    The few that rounding leaves furthest behind the front, by over a resolution, are dropped.
    """
    count, objectives = points.scores.shape
    problems = problems_for(assessor, worst_loss(assessor, points.scores), count)
    problems, solved = on_coarse_steps(problems, descend(problems, points.settings))
    # A rounding may slide along the front. It is judged by the front's slope at that point.
    weights = bounded(solved.weights.reshape(count, objectives, -1).sum(axis=2), TRADE_OFF)
    along = problems_for(assessor, weighted_sum(weights), count).measure
    problems = replace(problems, measure=along)
    rounded = best_neighbours(problems, solved, _ROUNDINGS_A_POINT)
    # Where the front is steep, a little room left to a limit is worth much in another objective.
    exact = (assessor(solved.settings).scores * weights).sum(axis=1)
    if len(dear := np.flatnonzero(rounded.cost - exact > weights.min(axis=1))):
        again = best_neighbours(problems.take(dear), solved.take(dear), _ROUNDINGS_IF_DEAR)
        better = (again.violation <= rounded.violation[dear]) & (again.cost < rounded.cost[dear])
        for part, other in zip(rounded, again, strict=True):
            part[dear[better]] = other[better]
    lost = rounded.violation > points.violation
    behind = np.where(lost, np.inf, (rounded.cost - exact) / weights.min(axis=1))
    dearest = np.argsort(-behind, kind="stable")[: int(count * _MOST_DROPPED)]
    settings = np.where(lost[:, None], points.settings, rounded.settings)
    return assessor(np.delete(settings, dearest[behind[dearest] > 1], axis=0))


def most_balanced(assessor: Assessor, front: Assessment) -> Assessment:
    """The point of least imbalance, which so hardly depends on where a search left its points."""
    goal = compromise(assessor, front.scores[None])
    start = front.settings[[np.argmin(cost_of(goal, front.sides))]]
    problems = problems_for(assessor, goal, 1)
    return assessor(enterable(problems, descend(problems, start, _TOLERANCE)).settings)


def better_than_today(assessor: Assessor) -> Assessment:
    """The best point that is worse than today's in no objective, or else the nearest to that."""
    today = assessor.space.current[None]
    ceiling = assessor(today).scores[:, :, None]

    def measure(settings: Floats, _: Integers) -> tuple[Floats, Floats]:
        points = assessor(settings)
        above = (points.sides - ceiling).reshape(len(settings), -1)
        return points.sides, np.hstack([points.excess, above])

    problems = Problems.over(assessor.space, measure, 1)
    return assessor(enterable(problems, descend(problems, today)).settings)
