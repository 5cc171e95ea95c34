"""VaEA: the largest angle first, and the worse of two near-parallel points out.

Xiang, Zhou, Li and Chen (2017), IEEE Transactions on Evolutionary Computation.
"""

import math

import numpy as np

from optimizer.algorithms.base import Generational
from optimizer.arrays import Floats, Integers, Mask
from optimizer.compiling import inner_kernel, kernel
from optimizer.geometry import (
    directions,
    nearest_to_axes,
    scaled_to_unit_box,
    squared_chord,
    squared_distances,
)
from optimizer.sorting import split_fronts


class Vaea(Generational):
    """Adds the points whose directions differ most from those already chosen."""

    label = "VaEA"

    def select(self, objectives: Floats, places: int) -> Integers:
        """The earlier fronts, then again and again the point at the largest angle to the chosen."""
        earlier, last = split_fronts(objectives, places)
        accepted = np.concatenate([earlier, last])
        scaled = scaled_to_unit_box(objectives[accepted])
        fitness = scaled.sum(axis=1)
        units = directions(scaled)

        chosen = np.arange(len(accepted)) < len(earlier)
        if not len(earlier):
            fittest = fitness.argsort(kind="stable")[: scaled.shape[1]]
            first = dict.fromkeys([*nearest_to_axes(units).tolist(), *fittest.tolist()])
            chosen[list(first)[:places]] = True
        # Chords between directions stand in for angles: they sort alike, and cost no arc cosine.
        too_close = squared_chord(0.5 * math.pi / (places + 1))
        missing = places - int(np.count_nonzero(chosen))
        _choose_more(chosen, missing, squared_distances(units, units), fitness, too_close)
        return accepted[chosen]


@kernel
def _choose_more(
    chosen: Mask, missing: int, chords: Floats, fitness: Floats, too_close: float
) -> None:
    count = len(chosen)
    gaps = np.empty(count)  # from each point to the nearest chosen one, which is its neighbour
    neighbours = np.empty(count, np.int64)
    for point in range(count):
        gaps[point] = np.inf
    for point in range(count):
        if chosen[point]:
            _choose(point, chosen, chords, gaps, neighbours)

    for _ in range(missing):
        _choose(_most_extreme(gaps, 1.0, chosen), chosen, chords, gaps, neighbours)
        closest = _most_extreme(gaps, -1.0, chosen)
        if closest < 0:
            break
        rival = neighbours[closest]
        if gaps[closest] < too_close and fitness[closest] < fitness[rival]:
            chosen[rival] = False
            for point in range(count):
                if neighbours[point] == rival:
                    _find_neighbour(point, chosen, chords, gaps, neighbours)
            _choose(closest, chosen, chords, gaps, neighbours)


@inner_kernel
def _most_extreme(gaps: Floats, sign: float, chosen: Mask) -> int:
    """The unchosen point with the largest sign * gap, or -1 if all are chosen."""
    found, largest = -1, -np.inf
    for point in range(len(gaps)):
        value = -np.inf if chosen[point] else sign * gaps[point]
        if value > largest:
            found, largest = point, value
    return found


@inner_kernel
def _choose(new: int, chosen: Mask, chords: Floats, gaps: Floats, neighbours: Integers) -> None:
    chosen[new] = True
    for point in range(len(gaps)):
        if chords[new, point] < gaps[point]:
            gaps[point], neighbours[point] = chords[new, point], new


@inner_kernel
def _find_neighbour(
    point: int, chosen: Mask, chords: Floats, gaps: Floats, neighbours: Integers
) -> None:
    gaps[point] = np.inf
    for other in range(len(gaps)):
        if chosen[other] and chords[point, other] < gaps[point]:
            gaps[point], neighbours[point] = chords[point, other], other
