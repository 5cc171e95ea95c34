"""Steering children onto the equalities.

A random step almost never lands within an equality's tolerance, so a search that only ranks by
violation stays where it first met it. Here a linear model of the equalities is fitted around each
child, from the latest evaluations, and the child takes the shortest step that satisfies the model.
Where curvature makes it miss, it is steered again in the next batch, as in Newton's method.
"""

import numpy as np

from optimizer.arrays import Floats, Integers
from optimizer.problem import LARGEST_VALUE, Problem

# Of each five children, the first is not steered: it shows how the values change off the surface.
# The second is always new. The others give way to retries, if there are any.
CYCLE = 5
AIM = 0.9  # share of the tolerance
_LEAST_TRAIL, _TRAIL_PER_VARIABLE = 200, 10
_NEAR = 1e-3  # of the ranges: all points within this weigh about alike
_ROUNDS = 3


def longer_trail(trail: Floats, points: Floats, residuals: Floats) -> Floats:
    """The latest evaluations, a row each: the variables, then the equalities' values."""
    rows = np.hstack([points, residuals])[(abs(residuals) <= LARGEST_VALUE).all(axis=1)]
    return np.vstack([trail, rows])[-max(_LEAST_TRAIL, _TRAIL_PER_VARIABLE * points.shape[1]) :]


def steered(problem: Problem, points: Floats, trail: Floats, evaluations: int) -> Floats:
    """The points moved towards the equalities. Integer and fixed variables stay as they are."""
    variables = points.shape[1]
    if len(trail) <= variables:
        return points
    ranges = np.where(problem.upper > problem.lower, problem.upper - problem.lower, 1.0)
    turns = (evaluations + np.arange(len(points))) % CYCLE
    points = _with_retries(problem, points, trail, np.flatnonzero(turns > 1))
    rows = np.flatnonzero(turns)
    moved = points[rows]
    values, slopes = _linear_models(
        (trail[:, :variables] - moved[:, None]) / ranges, trail[:, variables:]
    )
    misses = values - values.clip(-AIM * problem.tolerance, AIM * problem.tolerance)
    free = np.tile((problem.upper > problem.lower) & ~problem.integers, (len(rows), 1))
    for _ in range(_ROUNDS):  # what a bound keeps one variable from doing, the others take over
        wanted = moved - ranges * _shortest_steps(slopes * free[:, None], misses) * free
        reached = wanted.clip(problem.lower, problem.upper)
        misses = misses + np.einsum("pev,pv->pe", slopes, (reached - moved) / ranges)
        moved, free = reached, free & (reached == wanted)
        if (reached == wanted).all():
            break
    points[rows] = moved
    return points


def _with_retries(problem: Problem, points: Floats, trail: Floats, rows: Integers) -> Floats:
    """A copy of the points, with the last batch's nearest misses in some of the `rows`."""
    last, residuals = np.hsplit(trail[-len(points) :], [points.shape[1]])
    misses = (abs(residuals) - problem.tolerance).clip(0.0).sum(axis=1)
    order = misses.argsort(kind="stable")
    retried = order[misses[order] > 0.0][: len(rows)]
    points = points.copy()
    points[rows[: len(retried)]] = last[retried]
    return points


def _linear_models(offsets: Floats, residuals: Floats) -> tuple[Floats, Floats]:
    """Each point's values and slopes, by least squares from the trail's offsets from it."""
    weights = 1.0 / ((offsets * offsets).sum(axis=2) + _NEAR**2)  # the error grows with the square
    terms = np.dstack([weights, offsets * weights[..., None]])
    normal = np.einsum("pti,ptj->pij", terms, terms)
    diagonal = np.arange(normal.shape[1])
    normal[:, diagonal, diagonal] *= 1.0 + 1e-12  # solvable also if the trail lies in a plane
    normal[:, diagonal, diagonal] += 1e-12
    fit = np.linalg.solve(normal, np.einsum("pti,pte->pie", terms, weights[..., None] * residuals))
    return fit[:, 0], fit[:, 1:].transpose(0, 2, 1)


def _shortest_steps(slopes: Floats, misses: Floats) -> Floats:
    """For each point, the shortest step that changes the values by `misses`."""
    sizes = np.maximum(abs(slopes).max(axis=2), abs(misses))  # so that units do not matter
    sizes[sizes == 0.0] = 1.0
    inverse = np.linalg.pinv(slopes / sizes[..., None], rcond=1e-9)
    steps: Floats = np.einsum("pve,pe->pv", inverse, misses / sizes)
    return steps
