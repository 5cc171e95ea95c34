"""MOEA/D-UR: decomposition, with the weights updated when the search stalls.

De Farias and Araujo (2022), Swarm and Evolutionary Computation 68, 100980. The method does not
normalise, so give it objectives of comparable scale.
"""

import numpy as np

from optimizer.algorithms.base import Algorithm
from optimizer.algorithms.decomposition import (
    best_for_weights,
    least_crowded,
    neighbourhoods,
    sparsest,
    spread_weights,
    tchebycheff,
    weights_towards,
)
from optimizer.algorithms.steady_state import batch_ends, replace_members
from optimizer.arrays import Floats, Integers
from optimizer.clustering import k_means_clusters
from optimizer.geometry import lengths
from optimizer.population import Population, join
from optimizer.variation import draw_chances, one_child_each

LOCAL_CHANCE = 0.9
ADAPT_FROM, ADAPT_UNTIL = 0.2, 0.93  # shares of the budget
GROUPS = 10
WEIGHT_OFFSET = 0.001
# The authors' fitted polynomials: in the number of objectives, and in the spreading index.
REGULAR_SPREAD_LIMIT = (-1.989e-5, 2.034e-4, 0.03376, 0.2373)
STALL_THRESHOLD = (-0.4707, 0.8644, -0.1508, 0.05745)
# Generations between checks, and the share of the weights that an update replaces.
REGULAR_SCHEDULE, IRREGULAR_SCHEDULE = (12, 0.25), (28, 0.075)


class MoeadUr(Algorithm):
    """Each member solves one weighted subproblem, and children replace members at once.

    The ideal point and the store take only points of the least violation seen so far, and weights
    are updated only when all members have reached it.
    """

    label = "MOEA/D-UR"

    def start(self) -> None:
        """Give each member a weight and a neighbourhood."""
        best = self.population.best()
        self.ideal: Floats = best.objectives.min(axis=0)
        self.least_violation = float(best.violation[0])
        self.store = [best]
        self.first_weights = spread_weights(self.run.size, len(self.ideal), self.run.rng)
        self.weights = self.first_weights
        self.neighbours = neighbourhoods(self.weights)
        self.period = 0  # not chosen yet
        self.groups: list[Integers] = []  # those still to breed, during an update
        self._plan_generation()

    def ask(self) -> Floats:
        """A child for each of the next subproblems or, during an update, those of one group."""
        if self.groups:
            return self._breed_for_group(self.groups[0])
        # The method goes one subproblem at a time. Those whose parents no waiting child can
        # replace are asked for together, which changes nothing but the number of calls.
        turns = slice(self.turn, self.batch_ends[self.turn])
        parents, run = self.population.variables, self.run
        return one_child_each(
            parents, self.couples[turns], self.chances[turns], run.lower, run.upper, run.integers
        )

    def tell(self, children: Population) -> None:
        """Let the children replace members, and update the weights when that is due."""
        if self.groups:
            self._take_in_group(children)
            return
        members = self.population
        self.least_violation = replace_members(
            (members.variables, members.objectives, members.violation),
            (children.variables, children.objectives, children.violation),
            self.scopes,
            self.turn,
            self.weights,
            self.ideal,
            self.least_violation,
        )
        self.children.append(children)
        self.turn += len(children.violation)
        if self.turn == self.run.size:
            self._end_generation()
            self._plan_generation()

    def _plan_generation(self) -> None:
        """Draw each subproblem's scope: the members it breeds from and may replace, then -1."""
        size, rng = self.run.size, self.run.rng
        self.scopes = np.full((size, size), -1, np.int64)
        self.scopes[:, : self.neighbours.shape[1]] = rng.permuted(self.neighbours, axis=1)
        for subproblem in np.flatnonzero(rng.random(size) >= LOCAL_CHANCE):
            self.scopes[subproblem] = rng.permutation(size)
        self.couples = self.scopes.take([0, 1], axis=1, mode="clip")
        self.chances = draw_chances(rng, size, len(self.run.lower))
        self.batch_ends = batch_ends(self.scopes, self.couples)
        self.turn = 0
        self.children: list[Population] = []

    def _end_generation(self) -> None:
        spent = self.run.evaluations / self.run.budget
        if spent > ADAPT_UNTIL:
            self.store = []
            return
        self.store.append(join(*self.children))
        if spent < ADAPT_FROM or (self.population.violation > self.least_violation).any():
            return
        if not self.period:
            self._choose_schedule()
            return
        # Generations are counted. PlatEMO derives them from the evaluations, which an update
        # throws off, so that it seldom updates twice.
        self.generations += 1
        if self.generations % self.period == 0 and self._stalled():
            self._update_weights()

    def _choose_schedule(self) -> None:
        """A front that spreads widely is taken to be irregular, and is updated more gently."""
        front = self.population.best().objectives
        norms = lengths(front.T)
        spread = np.linalg.norm(front / np.where(norms > 0.0, norms, 1.0), ord=2) / 4
        regular = spread <= np.polyval(REGULAR_SPREAD_LIMIT, front.shape[1])
        self.period, self.share = REGULAR_SCHEDULE if regular else IRREGULAR_SCHEDULE
        self.threshold = float(np.polyval(STALL_THRESHOLD, spread))
        self.costs = self._costs()
        self.generations = 0

    def _costs(self) -> Floats:
        return tchebycheff(self.population.objectives, self.ideal, self.weights)

    def _stalled(self) -> bool:
        old, self.costs = self.costs, self._costs()
        with np.errstate(over="ignore"):
            ratios = np.divide(self.costs, old, out=np.ones(len(old)), where=old > 0.0)
            return bool(abs(1.0 - ratios.mean()) <= self.threshold)

    def _update_weights(self) -> None:
        """Move crowded subproblems to sparse parts of the store, then search group by group."""
        size = self.run.size
        store = join(*reversed(self.store))  # newest first: those beat most others, and quickly
        store = store[store.violation == self.least_violation]
        if len(store):
            store = store.best()
        moving = min(int(self.share * size + 0.5), len(store))
        staying = least_crowded(self.population.objectives, size - moving)
        members = self.population[staying]
        added = store[sparsest(store.objectives, members.objectives, moving)]
        added_weights = weights_towards(added.objectives - self.ideal + WEIGHT_OFFSET)
        self.population = join(members, added)
        self.weights = np.concatenate([self.weights[staying], added_weights])
        self.neighbours = neighbourhoods(self.weights)
        self.costs = self._costs()

        self.store = [join(self.population, store)]  # from here on, all the known points
        clusters = k_means_clusters(self.population.objectives, GROUPS, self.run.rng)
        groups = [np.flatnonzero(clusters == cluster) for cluster in range(GROUPS)]
        self.groups = [group for group in groups if len(self.population[group].distinct()) > 2]
        if not self.groups:
            self._adopt_best_known()

    def _breed_for_group(self, group: Integers) -> Floats:
        """Children of the best known points for the first weights, squeezed into the group's."""
        [known] = self.store
        box = self.first_weights[group]
        squeezed = box.min(axis=0) + self.first_weights * np.ptp(box, axis=0)
        parents = known[best_for_weights(known.objectives, self.ideal, squeezed)]
        return self.breed(parents.variables, len(group))

    def _take_in_group(self, children: Population) -> None:
        if children.violation.min() < self.least_violation:
            self.least_violation = float(children.violation.min())
            self.ideal[:] = np.inf
        children = children[children.violation == self.least_violation]
        self.ideal = np.vstack([self.ideal, children.objectives]).min(axis=0)
        self.store = [join(*self.store, children)]
        del self.groups[0]
        if not self.groups or self.run.evaluations == self.run.budget:
            self._adopt_best_known()

    def _adopt_best_known(self) -> None:
        """Each weight's best known point challenges the member of the subproblem it suits best."""
        [known] = self.store
        owners = np.arange(self.run.size)  # the members are the first of the known points
        costs = self._costs()
        closest = np.flatnonzero(known.violation == self.least_violation)
        for row in closest[best_for_weights(known.objectives[closest], self.ideal, self.weights)]:
            offers = tchebycheff(known.objectives[row], self.ideal, self.weights)
            subproblem = offers.argmin()
            holder = known.violation[owners[subproblem]], costs[subproblem]
            if (known.violation[row], offers[subproblem]) <= holder:
                owners[subproblem], costs[subproblem] = row, offers[subproblem]
        self.population = known[owners]
        self.store = []
