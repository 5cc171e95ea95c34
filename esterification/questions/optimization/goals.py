"""What a descent makes least: the ways to turn the scores of a point into one cost."""

from collections.abc import Callable

import numpy as np

from esterification.questions.optimization.choice import yardstick
from esterification.questions.optimization.descent import Problems
from esterification.questions.optimization.formulation import TRADE_OFF, Assessor
from optimizer.arrays import Floats, Integers

Goal = Callable[[Floats, Integers], Floats]
"""From the `sides` of points, and the problem of each, to costs by term and piece."""

TIE_BREAK = 0.002
"""The share at which an objective counts that is otherwise of no concern."""
PULL = 0.02
"""Of two points that are as good, this prefers the one nearer to today's."""
_ROUNDED_CORNER = 0.05  # in resolutions


def problems_for(
    assessor: Assessor,
    goal: Goal,
    count: int,
    *,
    pull: float = 0.0,
    margins: Floats | float = 0.0,
    eased: Floats | float = 0.0,
) -> Problems:
    """`count` problems within the limits.

    `margins` are kept from the edges, which are first moved outwards by `eased`. Both are in
    resolutions, by edge or by problem and edge.
    """
    shape = count, len(assessor.edges)
    kept, moved = np.broadcast_to(margins, shape), np.broadcast_to(eased, shape)

    def measure(settings: Floats, which: Integers) -> tuple[Floats, Floats]:
        points = assessor(settings, eased=moved[which])
        points.excess[:, : shape[1]] += kept[which]
        return goal(points.sides, which), points.excess

    return Problems.over(assessor.space, measure, count, pull)


def weighted_sum(weights: Floats) -> Goal:
    """The sum of the scores, with a row of `weights` for each problem."""
    return lambda sides, which: sides * weights[which, :, None]


def worst_loss(assessor: Assessor, aims: Floats) -> Goal:
    """The most by which any score is above a problem's row of `aims`, trade-offs being bounded."""

    def goal(sides: Floats, which: Integers) -> Floats:
        losses = _smooth(assessor, sides) - aims[which]
        others = TRADE_OFF * (losses.sum(axis=1, keepdims=True) - losses)
        return np.reshape(sides + (others - aims[which])[:, :, None], (len(sides), 1, -1))

    return goal


def compromise(assessor: Assessor, fronts: Floats, least_range: float = 1.0) -> Goal:
    """The imbalance against the scores of a front; or the score, if there is only one.

    `fronts` is a stack of one front for all problems, or of one for each.
    """
    if fronts.shape[2] == 1:
        return lambda sides, _: sides
    best, scale = yardstick(assessor.scenario, fronts, least_range)

    def goal(sides: Floats, which: Integers) -> Floats:
        scores, own = _smooth(assessor, sides), which % len(fronts)
        distance = np.linalg.norm(np.maximum(scores - best[own], 0) * scale[own], axis=1)
        cost = np.hypot(distance, _ROUNDED_CORNER) + TIE_BREAK * scores.mean(axis=1)
        return np.asarray(cost[:, None, None])

    return goal


def cost_of(goal: Goal, sides: Floats) -> Floats:
    """The cost of each point, by a goal that is the same for all problems."""
    return np.asarray(goal(sides, np.zeros(len(sides), dtype=np.int64)).max(axis=2).sum(axis=1))


def _smooth(assessor: Assessor, sides: Floats) -> Floats:
    """The scores, without the corner that a target's has."""
    first = sides[:, :, 0]
    return np.where(assessor.is_target, np.hypot(first, _ROUNDED_CORNER), first)
