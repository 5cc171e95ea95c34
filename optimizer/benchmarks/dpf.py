"""DPF1-5 (Zhen, Li, Cheng, Peng, Yao): degenerate fronts, here with two essential objectives."""

import math

import numpy as np

from optimizer.arrays import Floats
from optimizer.benchmarks.known_front import Benchmark
from optimizer.benchmarks.sampling import along_curve, on_sphere, with_distance
from optimizer.benchmarks.shapes import QUARTER_TURN, bowl, disconnected, linear, rugged, sphere
from optimizer.compiling import inner_kernel, kernel

DPF3_BIAS = 100.0


def build(number: int, m: int) -> Benchmark:
    """DPF`number` with `m` objectives."""
    variables = {1: 11, 2: 21, 3: m + 4, 4: 11, 5: m + 9}[number]
    constants = _chaos(2 * (m - 2)) if number <= 2 else np.sort(_chaos(m - 2))

    def function(x: Floats) -> Floats:
        return _evaluate(x, number, m, constants)

    def at_position(position: Floats) -> Floats:
        first = position ** (1 / DPF3_BIAS) if number == 3 else position
        return function(with_distance(first[:, None], variables, 0.0 if number == 2 else 0.5))

    def front(n: int) -> Floats:
        return _band_and_arc(n, m) if number == 5 else along_curve(at_position, n)

    return Benchmark(function, np.ones(variables), m, front)


def _chaos(count: int) -> Floats:
    """The logistic sequence that the suite takes its constants from."""
    values = [0.1]
    for _ in range(count):
        values.append(3.8 * values[-1] * (1.0 - values[-1]))
    return np.array(values[1:])


def _band_and_arc(n: int, m: int) -> Floats:
    """DPF5's front: the sphere below half height, and one arc from there to the pole."""
    points = on_sphere(n, m)
    above = points[:, -1] >= 0.5
    angles = np.linspace(QUARTER_TURN, math.asin(0.5), above.sum())
    points[above, :-1] = np.cos(angles)[:, None] / math.sqrt(m - 1)
    points[above, -1] = np.sin(angles)
    return points


@kernel
def _evaluate(points: Floats, number: int, m: int, constants: Floats) -> Floats:
    objectives = np.empty((len(points), m))
    essential = np.empty(2)
    for row in range(len(points)):
        x, f = points[row], objectives[row]
        if number == 1:
            linear(x, 0.5 * (1.0 + rugged(x, 1)), essential)
            _blend(essential, constants, f)
        elif number == 2:
            disconnected(x, essential)
            _blend(essential, constants, f)
            for i in range(2, m):
                f[i] *= f[i]
        elif number == 3:
            _slice(x[0] ** DPF3_BIAS, bowl(x, 1, len(x)), constants, f)
        elif number == 4:
            _slice(x[0], rugged(x, 1), constants, f)
            for i in range(m):
                f[i] *= f[i]
        else:
            radius = 1.0 + (x[m - 1] - x[0]) * (x[m - 1] - x[0]) + bowl(x, m, len(x))
            sphere(x, radius, f)
            if f[m - 1] >= 0.5:
                for i in range(m - 1):
                    f[i] = radius * math.cos(QUARTER_TURN * x[0]) / math.sqrt(m - 1)
    return objectives


@inner_kernel
def _blend(essential: Floats, weights: Floats, f: Floats) -> None:
    """The two essential objectives, then weighted sums of them."""
    f[0], f[1] = essential[0], essential[1]
    for j in range(len(f) - 2):
        f[j + 2] = weights[2 * j] * essential[0] + weights[2 * j + 1] * essential[1]


@inner_kernel
def _slice(position: float, g: float, thresholds: Floats, f: Floats) -> None:
    """A convex arc whose second objective is cut at the thresholds into one objective a piece."""
    f[0] = (1.0 + g) * (1.0 - math.cos(QUARTER_TURN * position))
    rest = (1.0 + g) * (1.0 - math.sin(QUARTER_TURN * position))
    for j in range(len(thresholds)):
        f[j + 1] = min(rest, thresholds[j])
        rest = max(rest, thresholds[j])
    f[len(f) - 1] = rest
