"""NRV-MOEA's archive: non-dominated points, thinned by the additive epsilon indicator."""

import math

import numpy as np

from optimizer.arrays import Floats, Mask
from optimizer.compiling import inner_kernel, kernel
from optimizer.geometry import as_columns, lengths, scaled_to_unit_box
from optimizer.population import Population

FITNESS_SCALE = 0.05
OUTLIER_FACTOR = 10.0


def archive_of(candidates: Population, size: int) -> Population:
    """At most `size` of the best candidates."""
    archive = candidates.best()
    if len(archive) <= size:
        return archive
    archive = archive[_fittest(as_columns(scaled_to_unit_box(archive.objectives)), size)]
    distances = lengths(archive.objectives - archive.objectives.min(axis=0))
    near = distances <= OUTLIER_FACTOR * distances.mean()
    return archive if near.all() else archive[near]


@kernel
def _fittest(columns: Floats, size: int) -> Mask:
    """Remove the point of least fitness, again and again, until `size` are left."""
    count = columns.shape[1]
    epsilon = np.empty((count, count))  # [a, b]: how far a must improve to dominate b
    scale = np.empty(count)
    fitness = np.empty(count)
    kept = np.empty(count, np.bool_)
    for b in range(count):
        scale[b], fitness[b], kept[b] = 1e-300, 0.0, True

    for a in range(count):
        _fill_epsilons(epsilon[a], columns, a)
        for b in range(count):
            scale[b] = max(scale[b], FITNESS_SCALE * epsilon[a, b])

    for a in range(count):
        for b in range(count):
            if a != b:
                fitness[b] -= math.exp(-epsilon[a, b] / scale[b])

    for _ in range(count - size):
        worst, least = 0, np.inf
        for b in range(count):
            if fitness[b] < least:
                worst, least = b, fitness[b]
        kept[worst], fitness[worst] = False, np.inf
        for b in range(count):
            # scale[b] would undo the term above exactly, but the authors' code has scale[worst].
            fitness[b] += math.exp(-epsilon[worst, b] / scale[worst])
    return kept


@inner_kernel
def _fill_epsilons(epsilons: Floats, columns: Floats, point: int) -> None:
    """The most by which one point is worse than each other. No point here dominates another."""
    for other in range(len(epsilons)):
        epsilons[other] = 0.0
    for block in range(len(columns) // 4):
        axis = 4 * block
        a, b = columns[axis, point], columns[axis + 1, point]
        c, d = columns[axis + 2, point], columns[axis + 3, point]
        for other in range(len(epsilons)):
            first = max(a - columns[axis, other], b - columns[axis + 1, other])
            second = max(c - columns[axis + 2, other], d - columns[axis + 3, other])
            epsilons[other] = max(max(epsilons[other], first), second)
