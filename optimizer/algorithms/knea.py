"""KnEA: knee points are preferred, in mating and in survival.

Zhang, Tian and Jin (2015), IEEE Transactions on Evolutionary Computation.
"""

import math

import numpy as np

from optimizer.algorithms.base import Generational
from optimizer.arrays import Floats, Integers, Mask
from optimizer.compiling import kernel
from optimizer.geometry import (
    distance_below_plane,
    nearest_distances,
    plane_through_extremes,
    scaled_to_unit_box,
)
from optimizer.population import Population
from optimizer.sorting import leading_fronts

# The paper tunes this for each problem. One value serves all here.
WANTED_KNEE_SHARE = 0.5
NEIGHBOUR_WEIGHTS = np.array([3.0, 2.0, 1.0])


class Knea(Generational):
    """A knee is the point of its neighbourhood that bulges most towards the ideal point."""

    label = "KnEA"

    def start(self) -> None:
        """Sort the first population, which has no knees yet."""
        size = self.run.size
        # For each front number: a neighbourhood's share of the range, and the last share of knees.
        self.ratios = np.ones(size)
        self.knee_shares = np.full(size, WANTED_KNEE_SHARE)
        # For each member: twice its front number, plus one unless it is a knee.
        self.standing = np.zeros(size, np.int64)
        valid = np.flatnonzero(np.isfinite(self.population.violation))
        for number, front in enumerate(leading_fronts(self.population.objectives[valid], size)):
            self.standing[valid[front]] = 2 * number + 1

    def ask(self) -> Floats:
        """Children of the winners of tournaments: by front, then knee, then sparseness."""
        size = self.run.size
        ranking = np.lexsort([-self._sparseness(), self.standing, self.population.violation])
        winners = ranking[self.run.rng.integers(size, size=(2, size + size % 2)).min(axis=0)]
        return self.breed(self.population.variables, size, winners)

    def tell(self, children: Population) -> None:
        """Select, and note the standing of each survivor."""
        self.standing[:] = 0  # for the members that their violation alone keeps in
        super().tell(children)

    def select(self, objectives: Floats, places: int) -> Integers:
        """Front by front: the knees first, then the points that bulge most."""
        fronts = leading_fronts(objectives, places)
        found = [self._knees(number, objectives[front]) for number, front in enumerate(fronts)]
        standing = np.concatenate([2 * number + ~knees for number, (knees, _) in enumerate(found)])
        bulges = np.concatenate([bulges for _, bulges in found])
        chosen = np.lexsort([-bulges, standing])[:places]
        self.standing[:places] = standing[chosen]
        return np.concatenate(fronts)[chosen]

    def _knees(self, number: int, front: Floats) -> tuple[Mask, Floats]:
        """Which points of a front are knees, and each point's distance below its plane."""
        count, objectives = front.shape
        if count <= objectives:
            return np.ones(count, np.bool_), np.zeros(count)
        # Scaling changes neither the order of the distances nor the boxes. It puts the ideal point
        # at the origin, so that the plane's near side is known for negative objectives too.
        front = scaled_to_unit_box(front)
        bulges = distance_below_plane(front, plane_through_extremes(front))
        shortfall = 1.0 - self.knee_shares[number] / WANTED_KNEE_SHARE
        self.ratios[number] *= math.exp(-shortfall / objectives)

        order = np.argsort(-bulges, kind="stable")
        knees_in_order = order[_uncovered(front[order], self.ratios[number])]
        self.knee_shares[number] = len(knees_in_order) / count
        knees = np.zeros(count, np.bool_)
        knees[knees_in_order[:-1]] = True  # the authors' code leaves out the knee found last
        return knees, bulges

    def _sparseness(self) -> Floats:
        """Each member's weighted distance to its nearest neighbours."""
        valid = np.isfinite(self.population.violation)
        points = self.population.objectives[valid]
        nearest = nearest_distances(points, points, len(NEIGHBOUR_WEIGHTS) + 1)[:, 1:]
        sparseness = np.zeros(len(valid))
        sparseness[valid] = (nearest * NEIGHBOUR_WEIGHTS).sum(axis=1)
        return sparseness


@kernel
def _uncovered(points: Floats, reach: float) -> Mask:
    """In turn, mark each point that lies in the box of no marked point."""
    marked = np.empty(len(points), np.bool_)
    boxes = np.empty(len(points), np.int64)
    count = 0
    for point in range(len(points)):
        marked[point] = True
        for box in range(count):
            inside = True
            for axis in range(points.shape[1]):
                inside &= abs(points[point, axis] - points[boxes[box], axis]) <= reach
            if inside:
                marked[point] = False
                break
        if marked[point]:
            boxes[count] = point
            count += 1
    return marked
