"""NRV-MOEA: selection along the normals of a plane through the front's extremes.

Hua, Liu and Hao (2024), Complex & Intelligent Systems 10, 3709-3726. The paper's prose, its
pseudocode and its authors' code differ. `NrvMoea` follows the code, `NrvMoeaProse` the prose.
"""

import numpy as np

from optimizer.algorithms.base import Generational
from optimizer.algorithms.epsilon_archive import archive_of
from optimizer.arrays import Floats, Integers
from optimizer.clustering import best_of_each_cluster, cluster_means, ward_clusters
from optimizer.geometry import distance_below_plane, lengths, plane_through_extremes, unit_vector
from optimizer.population import Population, join, survivors
from optimizer.sorting import split_fronts

SCALE_PERIODS = 10
LARGEST_NORMALISED = 1e100


class NrvMoea(Generational):
    """Clusters the last front on a plane, and keeps a central, well-converged point of each."""

    label = "NRV-MOEA"

    def start(self) -> None:
        """Take the archive and the scale from the first population."""
        first = self.population
        self.archive = first.best()
        self.scale: Floats = np.ptp(first.objectives[np.isfinite(first.violation)], axis=0)
        self.scale_period = 0

    def ask(self) -> Floats:
        """Renew the archive, and breed from it and the population."""
        self.archive = archive_of(join(self.archive, self.population), self.run.size)
        parents = np.concatenate([self.population.variables, self.archive.variables])
        return self.breed(parents, self.run.size)

    def tell(self, children: Population) -> None:
        """Select from the population, the archive and the children."""
        # A point in both population and archive counts twice, and so draws its cluster's centre.
        pool = join(self.population, self.archive, children)
        self.population = survivors(pool, self.run.size, self.select).distinct()

    def select(self, objectives: Floats, places: int) -> Integers:
        """The earlier fronts, and from each cluster of the last the point of least d1 - d2."""
        earlier, last = split_fronts(self.for_sorting(objectives), places)
        places -= len(earlier)
        front, archive = self._normalised(objectives[last], ideal=objectives.min(axis=0))

        normal = plane_through_extremes(archive)
        d2 = distance_below_plane(front, normal)
        mapped = front + d2[:, None] * unit_vector(normal)
        clusters = ward_clusters(mapped, places)
        d1 = lengths(mapped - cluster_means(mapped, clusters, places)[clusters])
        return np.concatenate([earlier, last[best_of_each_cluster(clusters, d1 - d2)]])

    def for_sorting(self, objectives: Floats) -> Floats:
        """The values that dominance is judged by: here, the objectives themselves."""
        return objectives

    def _normalised(self, front: Floats, ideal: Floats) -> tuple[Floats, Floats]:
        """The front and the archive, on a scale that is renewed after each tenth of the budget."""
        front, archive = front - ideal, self.archive.objectives - ideal
        period = SCALE_PERIODS * self.run.evaluations // self.run.budget
        if period != self.scale_period:  # the authors' code misses most renewals if N is odd
            self.scale, self.scale_period = front.max(axis=0), period

        # A tiny scale is kept, because magnifying a collapsed objective is what recovers it.
        # One that is zero or would overflow gives way to the present range, not to a constant.
        reach = np.abs(np.concatenate([front, archive])).max(axis=0)
        scale = np.where(self.scale > reach / LARGEST_NORMALISED, self.scale, reach)
        scale[scale == 0.0] = 1.0
        return front / scale, archive / scale


class NrvMoeaProse(NrvMoea):
    """The archive stays out of the sorting, and prunes the selected points instead."""

    label = "NRV-MOEA (prose)"

    def tell(self, children: Population) -> None:
        """Select from the population and the children, then prune against the archive."""
        selected = survivors(join(self.population, children), self.run.size, self.select)
        self.population = archive_of(join(self.archive, selected), self.run.size)
