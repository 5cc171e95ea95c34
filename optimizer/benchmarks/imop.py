"""IMOP1-8 (Tian et al. 2019): irregular fronts with two or three objectives.

Five variables set the position, strongly biased, and five the distance from the front.
"""

import math

import numpy as np

from optimizer.arrays import Floats
from optimizer.benchmarks.known_front import Benchmark
from optimizer.benchmarks.sampling import along_curve, non_dominated, on_ripples, uniform
from optimizer.benchmarks.shapes import QUARTER_TURN, bowl
from optimizer.compiling import inner_kernel, kernel

VARIABLES = 10
FIRST_BIAS = 0.05
SECOND_BIAS = 10.0


def build(number: int, m: int) -> Benchmark:
    """IMOP`number`, which has two objectives up to IMOP3 and three from IMOP4."""

    def at_position(first: Floats, second: Floats | None = None) -> Floats:
        x = np.full((len(first), VARIABLES), 0.5)
        x[:, :5] = first[:, None] ** (1 / FIRST_BIAS)
        if second is not None:
            x[:, 1:5:2] = second[:, None] ** (1 / SECOND_BIAS)
        return _evaluate(x, number, m)

    def front(n: int) -> Floats:
        if number <= 4:
            return along_curve(at_position, n)
        return non_dominated(at_position(*_optimal_positions(number, n).T)[:n])

    return Benchmark(lambda x: _evaluate(x, number, m), np.ones(VARIABLES), m, front)


def _optimal_positions(number: int, n: int) -> Floats:
    """At least `n` positions on the front of IMOP5-8, uniform by area but for IMOP8's."""
    if number == 8:
        return on_ripples(2 * n, 2, half_waves=19)
    y = uniform(4 * n + 100, 2)  # IMOP6 and IMOP7 keep about half
    if number == 5:
        return np.column_stack([y[:, 0], np.sqrt(y[:, 1])])
    if number == 6:
        y = np.vstack([[[0, 0], [0, 1], [1, 0], [1, 1]], y])
        return np.compress(np.min(np.sin(3 * np.pi * y) ** 2, axis=1) < 0.05, y, axis=0)
    height, turn = np.vstack([[[0, 0], [0, 1], [1, 0]], y]).T
    radius = np.sqrt(1 - height**2)
    h = np.sort(
        [radius * np.cos(QUARTER_TURN * turn), radius * np.sin(QUARTER_TURN * turn), height], 0
    )
    in_band = np.diff(h, axis=0).min(axis=0) < 0.1
    return np.asarray(np.column_stack([np.arcsin(height) / QUARTER_TURN, turn])[in_band])


@kernel
def _evaluate(points: Floats, number: int, m: int) -> Floats:
    objectives = np.empty((len(points), m))
    for row in range(len(points)):
        x, f = points[row], objectives[row]
        g = bowl(x, 5, len(x))
        if number <= 4:
            _curve(number, ((x[0] + x[1] + x[2] + x[3] + x[4]) / 5.0) ** FIRST_BIAS, g, f)
        else:
            y1 = ((x[0] + x[2] + x[4]) / 3.0) ** FIRST_BIAS
            y2 = ((x[1] + x[3]) / 2.0) ** SECOND_BIAS
            _surface(number, y1, y2, g, f)
    return objectives


@inner_kernel
def _curve(number: int, y: float, g: float, f: Floats) -> None:
    if number <= 2:  # sharply convex, sharply concave
        power = 8.0 if number == 1 else 0.5
        f[0] = g + math.cos(QUARTER_TURN * y) ** power
        f[1] = g + math.sin(QUARTER_TURN * y) ** power
    elif number == 3:  # in pieces
        f[0] = g + 1.0 + math.cos(10.0 * math.pi * y) / 5.0 - y
        f[1] = g + y
    else:  # a wavy line in space
        f[0] = (1.0 + g) * y
        f[1] = (1.0 + g) * (y + math.sin(10.0 * math.pi * y) / 10.0)
        f[2] = (1.0 + g) * (1.0 - y)


@inner_kernel
def _surface(number: int, y1: float, y2: float, g: float, f: Floats) -> None:
    if number == 5:  # eight discs
        disc = math.pi * math.ceil(8.0 * y1) / 4.0
        h1 = 0.4 * math.cos(disc) + 0.1 * y2 * math.cos(16.0 * math.pi * y1)
        h2 = 0.4 * math.sin(disc) + 0.1 * y2 * math.sin(16.0 * math.pi * y1)
        f[0], f[1], f[2] = g + h1, g + h2, g + 0.5 - h1 - h2
    elif number == 6:  # a plane with nine holes
        wave = min(abs(math.sin(3.0 * math.pi * y1)), abs(math.sin(3.0 * math.pi * y2)))
        penalty = 1.0 if wave * wave > 0.05 else 0.0
        f[0] = penalty + (1.0 + g) * y1
        f[1] = penalty + (1.0 + g) * y2
        f[2] = penalty + (0.5 + g) * (2.0 - y1 - y2)
    elif number == 7:  # three bands of a sphere
        h1 = (1.0 + g) * math.cos(QUARTER_TURN * y1) * math.cos(QUARTER_TURN * y2)
        h2 = (1.0 + g) * math.cos(QUARTER_TURN * y1) * math.sin(QUARTER_TURN * y2)
        h3 = (1.0 + g) * math.sin(QUARTER_TURN * y1)
        penalty = 10.0 * max(0.0, min(abs(h1 - h2), abs(h2 - h3), abs(h3 - h1)) - 0.1)
        f[0], f[1], f[2] = h1 + penalty, h2 + penalty, h3 + penalty
    else:  # a hundred patches
        f[0], f[1] = y1, y2
        f[2] = 3.0 * (1.0 + g)
        f[2] -= y1 * (1.0 + math.sin(19.0 * math.pi * y1))
        f[2] -= y2 * (1.0 + math.sin(19.0 * math.pi * y2))
