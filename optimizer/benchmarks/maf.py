"""MaF1, 2, 4 and 7 (Cheng et al. 2017): inverted, partial, badly scaled and disconnected fronts."""

import numpy as np

from optimizer.arrays import Floats
from optimizer.benchmarks.known_front import Benchmark
from optimizer.benchmarks.sampling import on_ripples, on_simplex, on_sphere, uniform, with_distance
from optimizer.benchmarks.shapes import bowl, disconnected, linear, rugged, sphere
from optimizer.compiling import inner_kernel, kernel


def build(number: int, m: int) -> Benchmark:
    """MaF`number` with `m` objectives."""
    variables = m + 19 if number == 7 else m + 9

    def function(x: Floats) -> Floats:
        return _evaluate(x, number, m)

    def front(n: int) -> Floats:
        if number == 1:
            return 1.0 - on_simplex(n, m)
        if number == 2:
            return function(with_distance(_extremes_then_random(n, m - 1), variables, 0.5))
        if number == 4:
            return (1.0 - on_sphere(n, m)) * 2.0 ** np.arange(1, m + 1)
        return function(with_distance(on_ripples(n, m - 1, half_waves=3), variables, 0.0))

    return Benchmark(function, np.ones(variables), m, front)


def _extremes_then_random(n: int, angles: int) -> Floats:
    """Angles of a part of the sphere, led by those at which an objective is least or greatest."""
    steps = np.triu(np.ones((angles, angles)))
    return np.vstack([steps, 1.0 - steps, uniform(n, angles)])


@kernel
def _evaluate(points: Floats, number: int, m: int) -> Floats:
    objectives = np.empty((len(points), m))
    narrowed = np.empty(points.shape[1])
    for row in range(len(points)):
        x, f = points[row], objectives[row]
        if number == 1:
            size = 1.0 + bowl(x, m - 1, len(x))
            linear(x, 1.0, f)
            for i in range(m):
                f[i] = size * (1.0 - f[i])
        elif number == 2:
            _maf2(x, narrowed, f)
        elif number == 4:
            size = 1.0 + rugged(x, m - 1)
            sphere(x, 1.0, f)
            for i in range(m):
                size *= 2.0
                f[i] = size * (1.0 - f[i])
        else:
            disconnected(x, f)
    return objectives


@inner_kernel
def _maf2(x: Floats, narrowed: Floats, f: Floats) -> None:
    """Each objective has its own block of distance variables; the last takes those left over."""
    m = len(f)
    for i in range(len(x)):
        narrowed[i] = x[i] / 2.0 + 0.25
    sphere(narrowed, 1.0, f)
    block = (len(x) - m + 1) // m
    for i in range(m):
        start = m - 1 + i * block
        f[i] *= 1.0 + bowl(narrowed, start, start + block if i < m - 1 else len(x))
