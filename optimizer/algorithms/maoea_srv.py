"""MaOEA/SRV: reference vectors that the population itself guides.

Liu, Lin, Wong, Coello Coello, Li, Ming and Zhang (2022), IEEE Transactions on Cybernetics.
This is second-hand: the steps are those of an independent implementation (MOOtation), not checked
against the paper. That one crosses with index 30; here the index is 20, as for every algorithm.
"""

import math

import numpy as np

from optimizer.algorithms.base import Generational
from optimizer.arrays import Floats, Integers
from optimizer.clustering import moved_centres, nearest_centres, ranks_within_clusters
from optimizer.compiling import kernel
from optimizer.geometry import (
    directions,
    nearest_to_axes,
    scaled_to_unit_box,
    squared_chord,
    squared_distances,
)
from optimizer.sorting import leading_fronts


class MaoeaSrv(Generational):
    """Groups the leading fronts by direction, and takes the best of every group in rounds."""

    label = "MaOEA/SRV"

    def start(self) -> None:
        """Note the angle that the cut-off starts from."""
        self.least_angle = least_lattice_angle(self.run.size, self.population.objectives.shape[1])

    def ask(self) -> Floats:
        """A generation in which every member is a parent."""
        return self.breed_from_everyone()

    def select(self, objectives: Floats, places: int) -> Integers:
        """Every group's best, then every group's second best, and so on."""
        accepted = np.concatenate(leading_fronts(objectives, places))
        scaled = scaled_to_unit_box(objectives[accepted])
        units = directions(scaled)

        centroids = _density_peaks(units, places, self._cut_off_angle())
        groups = _groups_by_angle(units, units[centroids])
        levels = ranks_within_clusters(groups, scaled.sum(axis=1))
        return accepted[np.lexsort([self.run.rng.random(len(levels)), levels])[:places]]

    def _cut_off_angle(self) -> float:
        """Widens from half the least angle to a right angle as the budget is spent."""
        run = self.run
        progress = max(0, run.evaluations - 2 * run.size) / (run.budget - run.size)
        return 0.5 * (self.least_angle + (math.pi - self.least_angle) * progress)


def least_lattice_angle(size: int, objectives: int) -> float:
    """The least angle within the finest Das-Dennis set of at most `size` vectors.

    It lies between an axis and the vector next to it.
    """
    divisions = 1
    while divisions < size and math.comb(divisions + objectives, objectives - 1) <= size:
        divisions += 1
    return math.atan2(1, divisions - 1)


def _density_peaks(units: Floats, count: int, cut_off: float) -> Integers:
    """The point nearest each axis, then those farthest from any denser point."""
    separation = _separation(squared_distances(units, units), cut_off, squared_chord(cut_off))
    axes = nearest_to_axes(units)
    separation[axes] = -1.0
    return np.concatenate([axes, np.argsort(-separation, kind="stable")])[:count]


def _groups_by_angle(units: Floats, centroids: Floats) -> Integers:
    """k-means on the unit sphere, with the first centroids held at the axes' points."""
    fixed = units.shape[1]
    groups = nearest_centres(units, centroids)
    for _ in range(2 * fixed):
        centroids[fixed:] = directions(moved_centres(units, groups, centroids)[fixed:])
        previous, groups = groups, nearest_centres(units, centroids)
        if (groups == previous).all():
            break
    return groups


@kernel
def _separation(chords: Floats, cut_off: float, cut_off_chord: float) -> Floats:
    """Each point's squared chord to the nearest denser point."""
    count = len(chords)
    density = np.empty(count)
    for point in range(count):
        density[point] = 0.0
        for other in range(point):
            if chords[point, other] <= cut_off_chord:
                ratio = 2.0 * math.asin(0.5 * math.sqrt(chords[point, other])) / cut_off
                closeness = math.exp(-ratio * ratio)
                density[point] += closeness
                density[other] += closeness

    separation = np.empty(count)
    for point in range(count):
        separation[point] = 2.0  # a right angle
    for other in range(count):
        other_density = density[other]
        for point in range(count):
            chord = chords[other, point] if other_density > density[point] else 2.0
            separation[point] = min(separation[point], chord)
    return separation
