"""Ways to spread points over a Pareto front. Each is repeatable."""

import itertools
import math
from collections.abc import Callable

import moocore
import numpy as np

from optimizer.arrays import Floats, Mask

# Fine enough to place the end of a front's piece to 5e-6.
FINE_GRID_POINTS = 200_001


def uniform(n: int, columns: int) -> Floats:
    """Seeded uniform numbers in [0, 1)."""
    return np.random.default_rng(0).random((n, columns))


def on_simplex(n: int, objectives: int) -> Floats:
    """`n` points that sum to 1: the finest Das-Dennis lattice that fits, then random ones.

    With many objectives a lattice lies on the boundary alone; the random points cover the inside.
    """
    bars = objectives - 1
    n = max(n, objectives)
    divisions = 1
    while math.comb(divisions + 1 + bars, bars) <= n:
        divisions += 1
    cuts = itertools.combinations(range(divisions + bars), bars)
    places = np.fromiter(itertools.chain.from_iterable(cuts), np.int64).reshape(-1, bars)
    lattice = (np.diff(places, prepend=-1, append=divisions + bars) - 1) / divisions
    inside = np.sort(uniform(n - len(lattice), bars))
    return np.vstack([lattice, np.diff(inside, prepend=0.0, append=1.0)])


def on_sphere(n: int, objectives: int) -> Floats:
    """`n` points of norm 1, in the directions of `on_simplex`."""
    points = on_simplex(n, objectives)
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    return points


def along_curve(curve: Callable[[Floats], Floats], n: int) -> Floats:
    """Up to `n` points at equal steps along the non-dominated parts of a curve over [0, 1]."""
    grid = np.linspace(0.0, 1.0, FINE_GRID_POINTS)
    points = curve(grid)
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    optimal = moocore.is_nondominated(points)
    return non_dominated(curve(skipping_gaps(np.linspace(0.0, 1.0, n), grid, steps, optimal)))


def skipping_gaps(shares: Floats, grid: Floats, steps: Floats, optimal: Mask) -> Floats:
    """The values in `grid` at given shares of the way, counting `steps` between optimal ones."""
    kept = np.flatnonzero(optimal)
    way = np.append(0.0, np.cumsum(steps * (optimal[:-1] & optimal[1:])))[kept]
    return np.asarray(np.interp(shares * way[-1], way, grid[kept]))


def on_ripples(n: int, columns: int, half_waves: int) -> Floats:
    """Optimal positions where each x is minimised and earns x (1 + sin(half_waves pi x)).

    A value is optimal when it earns more than every smaller one. The first two rows are the ends.
    """
    grid = np.linspace(0.0, 1.0, FINE_GRID_POINTS)
    earned = grid * (1.0 + np.sin(half_waves * np.pi * grid))
    optimal = grid[earned == np.maximum.accumulate(earned)]
    picks = (uniform(n, columns) * len(optimal)).astype(np.int64)
    return distinct(optimal[np.vstack([np.zeros(columns, np.int64), [-1] * columns, picks])])


def with_distance(position: Floats, variables: int, optimum: float) -> Floats:
    """Whole points: the `position` variables, then distance variables at their `optimum`."""
    points = np.full((len(position), variables), optimum)
    points[:, : position.shape[1]] = position
    return points


def distinct(points: Floats) -> Floats:
    """The first of each row, in the given order."""
    return points[np.sort(np.unique(points, axis=0, return_index=True)[1])]


def non_dominated(points: Floats) -> Floats:
    """The distinct points that no other dominates, in the given order."""
    return points[np.asarray(moocore.is_nondominated(points), dtype=np.bool_)]
