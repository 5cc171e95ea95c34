"""DTLZ1-4 (Deb, Thiele, Laumanns, Zitzler 2005): a simplex and a sphere."""

import numpy as np

from optimizer.arrays import Floats
from optimizer.benchmarks.known_front import Benchmark
from optimizer.benchmarks.sampling import on_simplex, on_sphere
from optimizer.benchmarks.shapes import bowl, linear, rugged, sphere
from optimizer.compiling import kernel


def build(number: int, m: int) -> Benchmark:
    """DTLZ`number` with `m` objectives."""

    def front(n: int) -> Floats:
        return on_simplex(n, m) / 2 if number == 1 else on_sphere(n, m)

    variables = m + 4 if number == 1 else m + 9
    return Benchmark(lambda x: _evaluate(x, number, m), np.ones(variables), m, front)


@kernel
def _evaluate(points: Floats, number: int, m: int) -> Floats:
    objectives = np.empty((len(points), m))
    biased = np.empty(m - 1)
    for row in range(len(points)):
        x, f = points[row], objectives[row]
        if number == 1:
            linear(x, 0.5 * (1.0 + rugged(x, m - 1)), f)
        elif number == 2:
            sphere(x, 1.0 + bowl(x, m - 1, len(x)), f)
        elif number == 3:
            sphere(x, 1.0 + rugged(x, m - 1), f)
        else:
            for i in range(m - 1):
                biased[i] = x[i] ** 100.0
            sphere(biased, 1.0 + bowl(x, m - 1, len(x)), f)
    return objectives
