"""NRV-MOEA+: this project's own variant of NRV-MOEA, from no paper.

It keeps NRV-MOEA's selection. Bounded trade-offs and guided mating make it converge where that
stalls. Scouts and a memory of the whole run keep the regions of the front that this pressure would
cost, and the result is chosen from the memory. docs/benchmarks.md has what each part contributes.
"""

import numpy as np

from optimizer.algorithms.epsilon_archive import archive_of
from optimizer.algorithms.nrv_moea import NrvMoea
from optimizer.arrays import Floats, Integers
from optimizer.compiling import kernel
from optimizer.coverage import least_covered_first, least_igd_plus
from optimizer.geometry import scaled_to_unit_box
from optimizer.population import Population, join, survivors
from optimizer.sorting import non_dominated
from optimizer.variation import change_one_variable

# Shares of the budget. Before the first, it selects and breeds as NRV-MOEA does, but for the
# scouts. After the second, the scouts rest and the memory grows to its full size.
PRESS_FROM, SETTLE_FROM = 0.05, 0.7
ARCHIVE_PERIOD, UNIT_PERIOD = 2, 5  # generations between renewals
BULK_SHARE = 0.8
LARGEST_LOSS = 3.0  # units
NEIGHBOURS = 5
BEST_SHARE = 0.05
# Sizes of the memory, in populations; and in points, since its cost grows with their square.
EARLY_MEMORY, FULL_MEMORY, LARGEST_MEMORY = 3, 20, 4000
PLACES_PER_END = 10


class NrvMoeaPlus(NrvMoea):
    """NRV-MOEA for a problem of which nothing is known. One set of parameters serves all."""

    label = "NRV-MOEA+"

    trade_off = 0.003
    """The share of a point's other objectives that is added to each, in sorting."""
    near_share = 0.3
    """The share of matings with one of the nearest members."""
    best_share = 0.3
    """The share of matings with one of the best converged members."""
    scout_share = 0.6
    """Divided by the number of objectives, the share of matings with a scout. The more objectives,
    the less dominance can wipe out a region."""
    redraw_share = 0.1
    """The share of children that have one variable drawn anew."""
    nudge_share = 0.05
    """The share of children that are a parent with one small step."""
    returning_share = 1.0
    """How many points return from the memory at each of its renewals, in populations."""

    def start(self) -> None:
        """The first population's front is the first archive, memory and scouts."""
        super().start()
        self.memory = self.scouts = self.sample = self.archive
        self.recent: list[Population] = []  # each generation's front, until it is memorised
        self.ideal: Floats = self.archive.objectives.min(axis=0)
        self.generations = 0
        self._renew_units()

    def ask(self) -> Floats:
        """Children of members and scouts, some of them with one variable changed."""
        run = self.run
        if self.generations % ARCHIVE_PERIOD == 0:
            known = join(self.archive, self.population).closest()
            leading = non_dominated(self.for_sorting(known.objectives))
            self.archive = archive_of(known[leading], run.size)
        parents = join(self.population, self.archive, self.scouts)
        mates = self._mates(parents)
        children = self.breed(parents.variables, run.size, mates)
        if self._spent > PRESS_FROM:
            change_one_variable(
                children,
                parents.variables.take(mates, axis=0),
                run.rng.random((run.size, 4)),
                (self.redraw_share, self.nudge_share),
                (run.lower, run.upper, run.integers),
            )
        return children

    def tell(self, children: Population) -> None:
        """Renew the scouts and, when it is due, the memory. Then select as NRV-MOEA does."""
        self.generations += 1
        self._follow(children)
        if self.generations % UNIT_PERIOD == 0:
            self._renew_units()
        pool, size = [self.population, self.archive, children], self.run.size
        settling = self._spent >= SETTLE_FROM
        if len(self.recent) * size >= self._capacity * (2 if settling else 1):
            front, self.sample = self._known_front()
            places = self._capacity if settling else min(EARLY_MEMORY * size, self._capacity)
            self.memory, self.recent = _thinned(front, self.ideal, self._extent(front), places), []
            # Its first points stand for the whole front, and so bring back any lost region.
            pool.append(self.memory.first(int(self.returning_share * size)))
        self.population = survivors(join(*pool), size, self.select).distinct()

    def for_sorting(self, objectives: Floats) -> Floats:
        """Objectives with bounded trade-offs, so that a trifle cannot pay for a great loss."""
        if self._spent <= PRESS_FROM:
            return objectives
        return _with_bounded_trade_offs(objectives, self.ideal, self.units, self.trade_off)

    def best(self) -> Population:
        """The known points of least IGD+ against a sample of the front that the search found."""
        size = self.run.size
        front, sample = self._known_front()
        if len(front) <= size:
            return front
        extent = self._extent(front)
        memory = _thinned(front, self.ideal, extent, self._capacity)
        if size == 1:
            return memory.first(1)
        # With many objectives the memory crowds the front's edges, so the latest points come first.
        targets = join(sample, self.sample, memory).closest().objectives[: self._capacity]
        offered = join(memory, sample.first(size))
        ends: list[int] = []
        if PLACES_PER_END * len(extent) < size:
            ends = np.unique(self.for_sorting(memory.objectives).argmin(axis=0)).tolist()
        chosen = least_igd_plus(
            _scaled(offered.objectives, self.ideal, extent),
            _scaled(targets, self.ideal, extent),
            np.array([*ends, *(row for row in range(size) if row not in ends)][:size]),
            fixed=len(ends),
        )
        return offered[chosen].best()

    @property
    def _spent(self) -> float:
        return self.run.evaluations / self.run.budget

    @property
    def _capacity(self) -> int:
        return max(2 * self.run.size, min(FULL_MEMORY * self.run.size, LARGEST_MEMORY))

    def _mates(self, parents: Population) -> Integers:
        """Rows of `parents`, two by two. The scouts are the last rows."""
        members = len(parents) - len(self.scouts)
        chances = self.run.rng.random((4, (self.run.size + 1) // 2))
        couples = (chances[:2].T * members).astype(np.int64, order="C")
        # While some miss the limits by more than others, objectives are no guide.
        if self._spent > PRESS_FROM and parents.violation.max() == parents.violation.min():
            points = scaled_to_unit_box(parents.objectives[:members])
            by_sum = points.sum(axis=1).argsort(kind="stable")
            _guide(couples, points, by_sum, chances[2], self.near_share, self.best_share)
        if self._spent < SETTLE_FROM:
            rows = (chances[3] < self.scout_share / max(2, len(self.ideal))).nonzero()[0]
            couples[rows, 0] = members + chances[0, rows] * len(self.scouts)
            couples[rows, 1] = chances[1, rows] * members
        return couples.ravel()

    def _follow(self, children: Population) -> None:
        """A scout is the undominated point that is worst in an objective: the front's frontier.

        A step beyond the end of a concave front gains next to nothing, so bounded trade-offs would
        undo it. Scouts are exempt from them, and only a child can displace one.
        """
        front = join(self.scouts, children).best()
        lowest = front.objectives.min(axis=0)
        closer = front.violation[0] < self.scouts.violation[0]
        self.ideal = lowest if closer else np.minimum(self.ideal, lowest)
        self.scouts = front[front.objectives.argmax(axis=0)]
        self.recent.append(front)

    def _renew_units(self) -> None:
        """An objective's unit is its reach in the bulk of the population, outliers left out."""
        reaches = self.population.closest().objectives - self.ideal
        by_sum = scaled_to_unit_box(reaches).sum(axis=1).argsort(kind="stable")
        bulk = reaches[by_sum[: 1 + int(BULK_SHARE * (len(reaches) - 1))]].max(axis=0)
        self.units: Floats = np.where(bulk > 0.0, bulk, reaches.max(axis=0).clip(0.0))

    def _known_front(self) -> tuple[Population, Population]:
        """All undominated points in hand, and those of them that are not memorised yet."""
        known = join(self.memory, self.population, *self.recent)
        rows = known.best_rows()
        return known[rows], known[rows[rows >= len(self.memory)]]

    def _extent(self, front: Population) -> Floats:
        """How far the front reaches from the ideal point, without its lopsided points."""
        reaches = front.objectives - self.ideal
        extent = reaches[non_dominated(self.for_sorting(front.objectives))].max(axis=0)
        extent = np.where(extent > 0.0, extent, reaches.max(axis=0))
        return np.where(extent > 0.0, extent, 1.0)


def _scaled(objectives: Floats, ideal: Floats, extent: Floats) -> Floats:
    scaled: Floats = np.minimum(objectives - ideal, 1e12 * extent) / extent  # never overflows
    return scaled


def _thinned(front: Population, ideal: Floats, extent: Floats, places: int) -> Population:
    points = _scaled(front.objectives, ideal, extent)
    return front[least_covered_first(points, min(places, len(front)))]


@kernel
def _with_bounded_trade_offs(
    objectives: Floats, ideal: Floats, units: Floats, trade_off: float
) -> Floats:
    """Add to each objective a share of the others, each counted up to a few units only.

    Thanks to that cap a real gain is never outweighed, however wrong the other units are.
    """
    bounded = np.empty_like(objectives)
    for row in range(len(objectives)):
        total = 0.0
        for axis in range(len(ideal)):
            reach = objectives[row, axis] - ideal[axis]
            loss = min(LARGEST_LOSS, reach / units[axis]) if reach > 0.0 else 0.0
            bounded[row, axis] = loss
            total += loss
        for axis in range(len(ideal)):
            others = trade_off * units[axis] * (total - bounded[row, axis])
            bounded[row, axis] = objectives[row, axis] - ideal[axis] + others
    return bounded


@kernel
def _guide(
    couples: Integers,
    points: Floats,
    by_sum: Integers,
    chances: Floats,
    near_share: float,
    best_share: float,
) -> None:
    """Give some first parents a near mate, and others one of the least sum of objectives."""
    squares = np.empty(len(points))
    for couple in range(len(couples)):
        first, chance = couples[couple, 0], chances[couple]
        if chance < near_share:
            for other in range(len(points)):
                square = 0.0
                for axis in range(points.shape[1]):
                    square += (points[other, axis] - points[first, axis]) ** 2
                squares[other] = square if square > 0.0 else np.inf
            for _ in range(1 + int(NEIGHBOURS * chance / near_share)):
                couples[couple, 1] = squares.argmin()
                squares[couples[couple, 1]] = np.inf
        elif chance < near_share + best_share:
            couples[couple, 1] = by_sum[int(BEST_SHARE * couples[couple, 1])]
