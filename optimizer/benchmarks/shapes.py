"""The shape and distance functions that several suites build their objectives from.

A shape reads the first m - 1 entries of `x`, each in [0, 1], and fills the m entries of `f`.
"""

import math

from optimizer.arrays import Floats
from optimizer.compiling import inner_kernel

QUARTER_TURN = math.pi / 2


@inner_kernel
def linear(x: Floats, size: float, f: Floats) -> None:
    """A point of the simplex whose coordinates sum to `size`."""
    last = len(f) - 1
    for i in range(last):
        f[last - i] = size * (1.0 - x[i])
        size *= x[i]
    f[0] = size


@inner_kernel
def sphere(x: Floats, radius: float, f: Floats) -> None:
    """A point of the positive part of a sphere. `x` holds its angles in quarter turns."""
    last = len(f) - 1
    for i in range(last):
        f[last - i] = radius * math.sin(QUARTER_TURN * x[i])
        radius *= math.cos(QUARTER_TURN * x[i])
    f[0] = radius


@inner_kernel
def disconnected(x: Floats, f: Floats) -> None:
    """DTLZ7: the first m - 1 variables are objectives, and the last objective ripples over them."""
    last = len(f) - 1
    distance = 0.0
    for i in range(last, len(x)):
        distance += x[i]
    f[last] = len(f) * (2.0 + 9.0 * distance / (len(x) - last))
    for i in range(last):
        f[i] = x[i]
        f[last] -= x[i] * (1.0 + math.sin(3.0 * math.pi * x[i]))


@inner_kernel
def bowl(x: Floats, start: int, stop: int) -> float:
    """DTLZ2's distance function over x[start:stop]: zero where all are 0.5."""
    total = 0.0
    for i in range(start, stop):
        total += (x[i] - 0.5) * (x[i] - 0.5)
    return total


@inner_kernel
def rugged(x: Floats, start: int) -> float:
    """DTLZ1's distance function over x[start:]: the bowl, with 11 local minima a variable."""
    total = 0.0
    for i in range(start, len(x)):
        offset = x[i] - 0.5
        total += 1.0 + offset * offset - math.cos(20.0 * math.pi * offset)
    return 100.0 * total
