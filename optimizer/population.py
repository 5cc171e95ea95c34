"""Evaluated points, and the rule by which limits and failures rank them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from optimizer.arrays import Floats, Integers, Mask
from optimizer.geometry import scaled_to_unit_box, squared_distances
from optimizer.sorting import first_occurrences, non_dominated, split_fronts


@dataclass(slots=True, eq=False)
class Population:
    """Points with their values, a row each.

    A failed point has an infinite `violation`, and its objectives mean nothing.
    """

    variables: Floats
    objectives: Floats
    violation: Floats

    def __len__(self) -> int:
        return len(self.violation)

    def __getitem__(self, rows: Integers | Mask) -> "Population":
        if rows.dtype == np.bool_:
            rows = rows.nonzero()[0]
        return Population(
            self.variables.take(rows, axis=0),
            self.objectives.take(rows, axis=0),
            self.violation.take(rows),
        )

    def distinct(self) -> "Population":
        """Each point once."""
        return self[first_occurrences(self.variables)]

    def first(self, count: int) -> "Population":
        """The first `count` points, or all if there are fewer."""
        return self[np.arange(min(count, len(self)))]

    def closest(self) -> "Population":
        """The points with the least violation."""
        return self[self.violation == self.violation.min()] if self.violation.any() else self

    def best(self) -> "Population":
        """Of the points with the least violation, the non-dominated ones, each value once."""
        return self[self.best_rows()]

    def best_rows(self) -> Integers:
        """The row numbers of the `best` points."""
        if not self.violation.any():
            return non_dominated(self.objectives, distinct=True).nonzero()[0]
        closest = np.flatnonzero(self.violation == self.violation.min())
        return closest[non_dominated(self.objectives[closest], distinct=True)]


def join(*populations: Population) -> Population:
    """The populations one after another."""
    return Population(
        np.concatenate([part.variables for part in populations]),
        np.concatenate([part.objectives for part in populations]),
        np.concatenate([part.violation for part in populations]),
    )


def survivors(
    pool: Population, places: int, select: Callable[[Floats, int], Integers]
) -> Population:
    """Fill `places` from the pool: less violation wins, and `select` decides among equals.

    `select(objectives, places)` is an algorithm's own rule, and returns row numbers. It sees more
    points than places, never a failed one, and as a rule just the feasible ones. Its choice comes
    first in the result.
    """
    if len(pool) <= places:
        return pool
    if not pool.violation.any():
        return pool[select(pool.objectives, places)]
    cut = np.partition(pool.violation, places - 1)[places - 1]
    certain = np.flatnonzero(pool.violation < cut)
    tied = np.flatnonzero(pool.violation == cut)
    places -= len(certain)
    if np.isinf(cut) or len(tied) == places:
        chosen = tied[-places:]  # the newest, so that the search moves on from failed points
    else:
        chosen = tied[select(pool.objectives[tied], places)]
    return pool[np.concatenate([chosen, certain])]


def leading_and_spread(objectives: Floats, places: int) -> Integers:
    """A plain rule for `survivors`: whole fronts, then the last one's ends and widest gaps."""
    earlier, last = split_fronts(objectives, places)
    front = scaled_to_unit_box(objectives[last])
    ends = front.argmin(axis=0)
    gaps = np.full(len(front), np.inf)
    chosen: list[int] = []
    while len(earlier) + len(chosen) < places:
        chosen.append(next((end for end in ends if end not in chosen), int(gaps.argmax())))
        gaps = np.minimum(gaps, squared_distances(front[chosen[-1:]], front)[0])
        gaps[chosen[-1]] = -1.0
    return np.concatenate([earlier, last[chosen]])
