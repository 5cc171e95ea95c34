"""NRV-MOEA's archive: non-dominated points, thinned by the additive epsilon indicator."""

import math

import numpy as np

from optimizer.arrays import Floats, Mask
from optimizer.compiling import kernel
from optimizer.geometry import as_columns, lengths, scaled_to_unit_box
from optimizer.population import Population

FITNESS_SCALE = 0.05
OUTLIER_FACTOR = 10.0


def archive_of(candidates: Population, size: int) -> Population:
    """At most `size` of the best candidates."""
    archive = candidates.best()
    if len(archive) <= size:
        return archive
    scaled = scaled_to_unit_box(archive.objectives)
    archive = archive[_fittest(scaled, as_columns(scaled), size)]
    distances = lengths(archive.objectives - archive.objectives.min(axis=0))
    near = distances <= OUTLIER_FACTOR * distances.mean()
    return archive if near.all() else archive[near]


@kernel
def _fittest(points: Floats, columns: Floats, size: int) -> Mask:
    """Remove the point of least fitness, again and again, until `size` are left."""
    count = len(points)
    epsilon = np.empty((count, count))  # [a, b]: how far a must improve to dominate b
    scale = np.empty(count)
    fitness = np.empty(count)
    kept = np.empty(count, np.bool_)
    for b in range(count):
        scale[b], fitness[b], kept[b] = 1e-300, 0.0, True

    for a in range(count):
        for b in range(count):
            epsilon[a, b] = 0.0  # none dominates another, so no indicator is negative
        for axis in range(len(columns)):
            value = points[a, axis]
            for b in range(count):
                gap = value - columns[axis, b]
                epsilon[a, b] = gap if gap > epsilon[a, b] else epsilon[a, b]
        for b in range(count):
            scaled = FITNESS_SCALE * epsilon[a, b]
            scale[b] = scaled if scaled > scale[b] else scale[b]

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
