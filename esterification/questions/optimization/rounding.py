"""From local solutions to settings that an operator can enter.

Plain rounding crosses a limit that binds half the time, so the steps around it are tried too.
"""

from functools import cache

import numpy as np

from esterification.questions.optimization.descent import (
    MET,
    Problems,
    Solved,
    descend,
    linearised,
    total_violation,
)
from optimizer.arrays import Floats, Integers, Mask

_COARSE = 0.04
"""A step of more than this share of its range is too large for its neighbours to make up for."""
_WIDEST_OFFSET = 2.5  # in steps
_NEIGHBOURS_A_TRIAL = 32


def enterable(problems: Problems, solved: Solved, trials: int = 12) -> Solved:
    """The best settings near each solution that lie on the steps. Held settings stay as held."""
    return best_neighbours(*on_coarse_steps(problems, solved), trials)


def on_coarse_steps(problems: Problems, solved: Solved) -> tuple[Problems, Solved]:
    """Hold each coarse setting on the better step beside it, and solve again for the others."""
    space = problems.space
    shares = space.steps / space.spans
    solved = Solved(*(part.copy() for part in solved))
    for place in np.argsort(-shares, kind="stable")[: np.count_nonzero(shares > _COARSE)]:
        this = np.arange(len(shares)) == place
        rows = np.flatnonzero(_inside(problems, solved.settings)[:, place])
        if len(rows):
            twice = np.repeat(rows, 2)
            beside = np.tile([[-0.499], [0.499]], (len(rows), 1)) * space.steps
            sides = space.rounded(solved.settings[twice] + beside)
            tried = descend(problems.take(twice).holding(this, sides), solved.settings[twice])
            missed = np.where(tried.violation > MET, tried.violation, 0.0)
            best = _best_of_each(missed, tried.cost, len(rows))
            for part, better in zip(solved, tried, strict=True):
                part[rows] = better[best]
        problems = problems.holding(this, solved.settings)
    return problems, solved


def best_neighbours(problems: Problems, solved: Solved, trials: int) -> Solved:
    """Rank many roundings by a linear model, and simulate the best `trials` and the nearest.

    Settings on an end of their range stay there, unless that alone cannot meet the limits.
    """
    inside = _inside(problems, solved.settings)
    best = _best_moving(problems, solved, inside, trials)
    again = np.flatnonzero((best.violation > 0) & (solved.violation <= MET))
    if len(again):
        some = problems.take(again)
        retried = _best_moving(some, solved.take(again), some.lower < some.upper, 4 * trials)
        better = retried.violation < best.violation[again]
        for part, other in zip(best, retried, strict=True):
            part[again[better]] = other[better]
    return best


def _best_moving(problems: Problems, solved: Solved, moving: Mask, trials: int) -> Solved:
    space, exact = problems.space, solved.settings[:, None]
    count, size = solved.settings.shape
    offsets = _offsets(_NEIGHBOURS_A_TRIAL * trials, size) * space.steps
    near = np.where(moving[:, None], space.rounded(exact + offsets), exact)
    near = np.clip(near, problems.lower[:, None], problems.upper[:, None])
    model = linearised(problems, solved.settings, moving)
    change = np.einsum("pvs,pns->pnv", model.slopes, (near - exact) / space.spans)
    costs, excess = model.split(model.values[:, None] + change)
    cost, violation = problems.cost(near, costs), total_violation(costs, excess)
    order = np.lexsort([cost, violation])
    repeats = np.zeros(order.shape, dtype=bool)
    repeats[:, 1:] = (
        np.diff(np.take_along_axis(cost + violation, order, axis=1).clip(max=1e300)) == 0
    )
    order = np.take_along_axis(order, repeats.argsort(axis=1, kind="stable"), axis=1)
    picked = np.hstack([np.zeros((count, 1), dtype=np.int64), order[:, :trials]])

    settings = near[np.arange(count)[:, None], picked].reshape(-1, size)
    costs, excess = problems.measure(settings, np.repeat(np.arange(count), trials + 1))
    violation = total_violation(costs, excess)
    cost = np.where(np.isfinite(violation), problems.cost(settings, costs), np.inf)
    best = _best_of_each(violation, cost, count)
    return Solved(settings[best], cost[best], violation[best], solved.weights.copy())


def _inside(problems: Problems, settings: Floats) -> Mask:
    return (problems.lower < settings) & (settings < problems.upper)


def _best_of_each(violation: Floats, cost: Floats, count: int) -> Integers:
    """The best row of each of `count` equal runs of rows."""
    places = np.lexsort([cost.reshape(count, -1), violation.reshape(count, -1)])[:, 0]
    return np.asarray(places + np.arange(count) * (len(cost) // count))


@cache
def _offsets(count: int, size: int) -> Floats:
    """The same ones every time: none at first, then wider and wider."""
    widths = np.linspace(0, 1, count)[:, None] ** 0.5 * _WIDEST_OFFSET
    return np.asarray(np.random.default_rng(0).uniform(-1, 1, (count, size)) * widths)
