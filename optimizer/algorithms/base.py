"""What the driver and an algorithm expect of each other."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from optimizer.arrays import Floats, Integers
from optimizer.population import Population, join, survivors
from optimizer.variation import sibling_pairs


@dataclass(slots=True, eq=False)
class Run:
    """The facts of one search. The driver keeps `evaluations` up to date."""

    lower: Floats
    upper: Floats
    size: int
    budget: int
    rng: np.random.Generator
    evaluations: int = 0


class Algorithm(ABC):
    """Proposes points and is told their values.

    The driver evaluates a random first population of `run.size` points, not all of them failed.
    It sets `run` and `population`, calls `start` once, and then `ask` and `tell` in turn.
    The result is taken from `population`.

    Checkpoints need no code as long as all randomness comes from `run.rng`, and all state is in
    attributes that are numbers, strings, arrays, populations or lists of those.
    """

    label: ClassVar[str]
    run: Run
    population: Population

    def start(self) -> None:  # noqa: B027 (optional, not abstract)
        """Set up any state beyond the population."""

    @abstractmethod
    def ask(self) -> Floats:
        """One or more points to evaluate. The driver drops those that exceed the budget."""

    @abstractmethod
    def tell(self, children: Population) -> None:
        """Take in the points of the last `ask`, with their values."""

    def breed(self, parents: Floats, count: int, mates: Integers | None = None) -> Floats:
        """`count` children, two from each two `mates`: rows of `parents`, by default random."""
        run = self.run
        if mates is None:
            mates = run.rng.integers(len(parents), size=count + count % 2)
        return sibling_pairs(parents, mates.reshape(-1, 2), run.lower, run.upper, run.rng)[:count]


class Generational(Algorithm):
    """Breeds a whole generation, then selects the next population from parents and children."""

    def ask(self) -> Floats:
        return self.breed(self.population.variables, self.run.size)

    def breed_from_everyone(self) -> Floats:
        """A generation in which every member is a parent, paired at random."""
        size = self.run.size
        mates = self.run.rng.permutation(size + size % 2) % size
        return self.breed(self.population.variables, size, mates)

    def tell(self, children: Population) -> None:
        self.population = survivors(join(self.population, children), self.run.size, self.select)

    @abstractmethod
    def select(self, objectives: Floats, places: int) -> Integers:
        """Choose `places` rows, out of more than that. Limits and failures are dealt with."""
