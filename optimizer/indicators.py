"""Numbers that say how well a set of points covers a front. All objectives are minimised."""

import math

import moocore
import numpy as np
from numpy.typing import ArrayLike

from optimizer.arrays import Floats

__all__ = ["hypervolume", "igd_plus"]

REFERENCE_POINT = 1.1
# The exact volume's cost grows as points^(m - 2): past this it takes seconds, then hours.
EXACT_OBJECTIVES = 6
APPROXIMATION_SAMPLES = 2**17


def igd_plus(points: ArrayLike, front: ArrayLike) -> float:
    """The mean, over `front`, of the distance to the nearest of `points`. Less is better.

    Only the objectives in which a point is worse count towards a distance. No points give infinity.

    >>> igd_plus([[0.0, 2.0]], front=[[0.0, 1.0], [1.0, 0.0]])
    1.5
    """
    front = _table("front", front)
    points = _table("points", points, front.shape[1])
    if not len(front):
        raise ValueError("The front has no points.")
    return float(moocore.igd_plus(points, ref=front)) if len(points) else math.inf


def hypervolume(points: ArrayLike, ideal: ArrayLike, nadir: ArrayLike) -> float:
    """The share of a box that `points` dominate. More is better.

    The box runs from `ideal` to a tenth of its size beyond `nadir`. The value is exact up to six
    objectives, and a repeatable approximation from seven.

    >>> round(hypervolume([[1.0, 1.0]], ideal=[0, 0], nadir=[1, 1]), 5)
    0.00826
    """
    scaled = to_unit_box(points, ideal, nadir) / REFERENCE_POINT
    inside = scaled[(scaled < 1.0).all(axis=1)]
    corner = np.ones(inside.shape[1])
    if not len(inside):
        return 0.0
    if len(corner) <= EXACT_OBJECTIVES:
        return float(moocore.hypervolume(inside, ref=corner))
    return float(moocore.hv_approx(inside, ref=corner, nsamples=APPROXIMATION_SAMPLES, seed=0))


def to_unit_box(points: ArrayLike, ideal: ArrayLike, nadir: ArrayLike) -> Floats:
    """`points` scaled so that `ideal` is 0 and `nadir` 1. Where the two agree, only shifted."""
    low, high = _table("ideal and nadir", [ideal, nadir])
    if (high < low).any():
        raise ValueError("The ideal must not be above the nadir in any objective.")
    return np.asarray(
        (_table("points", points, len(low)) - low) / np.where(high > low, high - low, 1)
    )


def _table(name: str, values: ArrayLike | list[ArrayLike], objectives: int | None = None) -> Floats:
    table = np.asarray(values, dtype=np.float64)
    if objectives and table.shape == (0,):
        return table.reshape(0, objectives)
    if table.ndim != 2 or objectives not in (None, table.shape[1]):
        raise ValueError(f"The {name} must have shape (n, {objectives or 'm'}), not {table.shape}.")
    if not np.isfinite(table).all():
        raise ValueError(f"The {name} must hold finite numbers only.")
    return table
