"""WFG1-9 (Huband, Hingston, Barone, While 2006), with m - 1 position and 10 distance variables.

Each position parameter is one variable, so the suite's reductions act on the distance only.
"""

import math

import moocore
import numpy as np

from optimizer.arrays import Floats
from optimizer.benchmarks.known_front import Benchmark
from optimizer.benchmarks.sampling import (
    FINE_GRID_POINTS,
    distinct,
    on_simplex,
    on_sphere,
    skipping_gaps,
)
from optimizer.benchmarks.shapes import QUARTER_TURN, linear
from optimizer.compiling import inner_kernel, kernel

DISTANCE_VARIABLES = 10
OPTIMUM = 0.35


def build(number: int, m: int) -> Benchmark:
    """WFG`number` with `m` objectives."""

    def front(n: int) -> Floats:
        if number <= 2:
            shape = _convex_front(number, n, m)
        else:
            shape = _line(n, m) if number == 3 else on_sphere(n, m)
        return shape * 2.0 * np.arange(1, m + 1)

    upper = 2.0 * np.arange(1, m + DISTANCE_VARIABLES, dtype=np.float64)
    return Benchmark(lambda x: _evaluate(x, number, m), upper, m, front)


def _line(n: int, m: int) -> Floats:
    """The line that custom takes for WFG3's front. From three objectives it is only part of it."""
    share = np.linspace(0.0, 1.0, n)[:, None]
    halvings = np.minimum(np.arange(m - 1, 0, -1), m - 2)
    return np.hstack([share * 0.5**halvings, 1.0 - share])


def _convex_front(number: int, n: int, m: int) -> Floats:
    """WFG1's or WFG2's front, in evenly spread directions.

    The convex shape nests arcs (1 - cos, 1 - sin), and such an arc meets the direction (p, q) at
    (p, q) / (p + q + sqrt(2 p q)). Only the outermost arc differs, and is looked up on a grid.
    """
    directions = on_simplex(n, m)
    inner = directions[:, 0]
    for outer in directions.T[1:-1]:
        inner = inner + outer + np.sqrt(2.0 * inner * outer)

    def outermost(x: Floats) -> Floats:
        if number == 1:
            last = 1.0 - x + np.sin(10.0 * np.pi * x) / (10.0 * np.pi)
        else:
            last = 1.0 - x * np.cos(5.0 * np.pi * x) ** 2
        return np.column_stack([1.0 - np.cos(QUARTER_TURN * x), np.maximum(last, 0.0)])

    grid = np.linspace(0.0, 1.0, FINE_GRID_POINTS)
    arc = outermost(grid)
    steps = np.diff(np.arctan2(arc[:, 0], arc[:, 1]))
    shares = np.arctan2(inner, directions[:, -1]) / QUARTER_TURN
    size, last = outermost(skipping_gaps(shares, grid, steps, moocore.is_nondominated(arc))).T
    scale = np.divide(size, inner, out=np.zeros_like(size), where=inner > 0)
    return distinct(np.column_stack([directions[:, :-1] * scale[:, None], last]))


@kernel
def _evaluate(points: Floats, number: int, m: int) -> Floats:
    objectives = np.empty((len(points), m))
    y = np.empty(points.shape[1])
    for row in range(len(points)):
        f = objectives[row]
        for i in range(len(y)):
            y[i] = points[row, i] / (2.0 * (i + 1))
        _bias_by_others(number, y, m - 1)
        for i in range(len(y)):
            y[i] = _unit(_shift(number, y[i], i >= m - 1))
        distance = _unit(_distance(number, y, m - 1))
        _shape(number, y, distance, f)
        for i in range(m):
            f[i] = distance + 2.0 * (i + 1) * f[i]
    return objectives


@inner_kernel
def _unit(value: float) -> float:
    """Undo rounding past the ends of [0, 1], where a fractional power has no value."""
    return min(max(value, 0.0), 1.0)


@inner_kernel
def _bias_by_others(number: int, y: Floats, positions: int) -> None:
    """Raise variables to a power set by the mean of those after (WFG7, 9) or before (WFG8)."""
    if number < 7:
        return
    total = 0.0
    for seen in range(len(y)):
        i = seen if number == 8 else len(y) - 1 - seen
        value = y[i]
        if seen > 0 and (number == 9 or (i < positions) == (number == 7)):
            mean, pivot = total / seen, 0.98 / 49.98
            share = pivot - (1.0 - 2.0 * mean) * abs(math.floor(0.5 - mean) + pivot)
            y[i] = value ** (0.02 + 49.98 * share)
        total += value


@inner_kernel
def _shift(number: int, y: float, is_distance: bool) -> float:
    """The transformations that act on one variable alone."""
    if number == 4:
        return _multimodal(y, 10.0)
    if number == 5:
        return _deceptive(y)
    if number == 9:
        return _multimodal(y, 95.0) if is_distance else _deceptive(y)
    if is_distance:
        y = (OPTIMUM - y) / OPTIMUM if y < OPTIMUM else (y - OPTIMUM) / (1.0 - OPTIMUM)
    if number == 1:
        y = math.pow(_flat(y) if is_distance else y, 0.02)
    return y


@inner_kernel
def _flat(y: float) -> float:
    if y < 0.75:
        return 0.8 * y / 0.75
    return 0.8 + 0.2 * max(y - 0.85, 0.0) / 0.15


@inner_kernel
def _multimodal(y: float, hill_size: float) -> float:
    offset = (y - OPTIMUM) / (2.0 * (OPTIMUM if y < OPTIMUM else 1.0 - OPTIMUM))
    ripple = math.cos(122.0 * math.pi * (0.5 - abs(offset)))
    return (1.0 + ripple + 4.0 * hill_size * offset * offset) / (hill_size + 2.0)


@inner_kernel
def _deceptive(y: float) -> float:
    """A narrow well at the optimum, between two long slopes that lead away from it."""
    width, decoy = 0.001, 0.05
    offset = abs(y - OPTIMUM)
    if offset <= width:
        return offset / width
    slope = (OPTIMUM if y < OPTIMUM else 1.0 - OPTIMUM) - width
    return 1.0 - (1.0 - decoy) * (offset - width) / slope


@inner_kernel
def _distance(number: int, y: Floats, start: int) -> float:
    """Reduce the distance variables to one number in [0, 1]."""
    count = len(y) - start
    total = 0.0
    if number == 1:  # weighted by index
        for i in range(start, len(y)):
            total += (i + 1) * y[i]
        return total / (count * (start + 1 + len(y)) / 2.0)
    if number <= 3:  # inseparable pairs
        for i in range(start, len(y), 2):
            total += (y[i] + y[i + 1] + 2.0 * abs(y[i] - y[i + 1])) / 3.0
        return 2.0 * total / count
    for i in range(start, len(y)):
        total += y[i]
    if number != 6 and number != 9:
        return total / count
    for i in range(start, len(y)):  # all inseparable
        for j in range(start, i):
            total += 2.0 * abs(y[i] - y[j])
    return total / (count / 2.0 * (1.0 + count))


@inner_kernel
def _shape(number: int, y: Floats, distance: float, f: Floats) -> None:
    last = len(f) - 1
    if number == 3:
        for i in range(1, last):
            y[i] = 0.5 + distance * (y[i] - 0.5)
        linear(y, 1.0, f)
        return
    size = 1.0
    for i in range(last):
        sine, cosine = math.sin(QUARTER_TURN * y[i]), math.cos(QUARTER_TURN * y[i])
        f[last - i] = size * (1.0 - sine if number <= 2 else cosine)
        size *= 1.0 - cosine if number <= 2 else sine
    f[0] = size
    if number == 1:
        f[last] = 1.0 - y[0] + math.sin(10.0 * math.pi * y[0]) / (10.0 * math.pi)
    elif number == 2:
        f[last] = 1.0 - y[0] * math.cos(5.0 * math.pi * y[0]) ** 2.0
