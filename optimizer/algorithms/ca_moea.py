"""CA-MOEA: reference points from a hierarchical clustering of the last front.

Hua, Jin and Hao (2019), IEEE Transactions on Cybernetics.
"""

import numpy as np

from optimizer.algorithms.base import Generational
from optimizer.arrays import Floats, Integers
from optimizer.clustering import cluster_means, ranks_within_clusters, ward_clusters
from optimizer.geometry import scaled_to_unit_box, squared_distances
from optimizer.sorting import split_fronts

CROWDED_ABOVE = 3


class CaMoea(Generational):
    """Keeps the point nearest to each reference, then points of crowded references."""

    label = "CA-MOEA"

    def ask(self) -> Floats:
        """A generation in which every member is a parent."""
        return self.breed_from_everyone()

    def select(self, objectives: Floats, places: int) -> Integers:
        """The earlier fronts, then the last one's points nearest to the reference points."""
        earlier, last = split_fronts(objectives, places)
        places -= len(earlier)
        front = scaled_to_unit_box(objectives[last])

        distances = squared_distances(front, _reference_points(front, places))
        references = distances.argmin(axis=1)
        nearest = ranks_within_clusters(references, distances.min(axis=1)) == 0
        crowded = np.bincount(references)[references] > CROWDED_ABOVE
        order = np.lexsort([self.run.rng.random(len(front)), ~crowded, ~nearest])
        return np.concatenate([earlier, last[order[:places]]])


def _reference_points(front: Floats, count: int) -> Floats:
    """The front's extreme points, and cluster centres to make up the count."""
    extremes: Floats = front[np.union1d(front.argmax(axis=0), front.argmin(axis=0))[:count]]
    count -= len(extremes)
    if not count:
        return extremes
    return np.concatenate([extremes, cluster_means(front, ward_clusters(front, count), count)])
