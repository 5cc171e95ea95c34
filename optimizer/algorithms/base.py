"""What the driver and an algorithm expect of each other."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from optimizer.arrays import Floats, Integers, Mask
from optimizer.population import Population, join, survivors
from optimizer.variation import sibling_pairs


@dataclass(slots=True, eq=False)
class Run:
    """The facts of one search. The driver counts `evaluations`, and may raise `budget`."""

    lower: Floats
    upper: Floats
    size: int
    budget: int
    rng: np.random.Generator
    evaluations: int = 0
    integers: Mask = field(default_factory=lambda: np.zeros(0, np.bool_))

    def __post_init__(self) -> None:
        if not len(self.integers):
            self.integers = np.zeros(len(self.lower), np.bool_)

    def random_points(self, count: int) -> Floats:
        """A uniform sample of the bounds, in which each value of an integer is equally likely."""
        points = self.rng.uniform(self.lower, self.upper + self.integers, (count, len(self.lower)))
        return np.where(self.integers, np.minimum(np.floor(points), self.upper), points)


class Algorithm(ABC):
    """Proposes points and is told their values.

    The driver evaluates a first population of `run.size` points, not all of them failed.
    It sets `run` and `population`, calls `start` once, and then `ask` and `tell` in turn.
    The result is taken from `best`. The driver rounds integer variables before it evaluates them.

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
        """Take in the points of the last `ask` as they were evaluated, with their values."""

    def best(self) -> Population:
        """The result so far: at most `run.size` points. This must change no state."""
        return self.population.best()

    def breed(self, parents: Floats, count: int, mates: Integers | None = None) -> Floats:
        """`count` children, two from each two `mates`: rows of `parents`, by default random."""
        run = self.run
        if mates is None:
            mates = run.rng.integers(len(parents), size=count + count % 2)
        couples = mates.reshape(-1, 2)
        return sibling_pairs(parents, couples, run.lower, run.upper, run.rng, run.integers)[:count]


class Generational(Algorithm):
    """Breeds a whole generation, then selects the next population from parents and children."""

    def ask(self) -> Floats:
        """A generation of children of random parents."""
        return self.breed(self.population.variables, self.run.size)

    def breed_from_everyone(self) -> Floats:
        """A generation in which every member is a parent, paired at random."""
        size = self.run.size
        mates = self.run.rng.permutation(size + size % 2) % size
        return self.breed(self.population.variables, size, mates)

    def tell(self, children: Population) -> None:
        """Keep the best of parents and children."""
        self.population = survivors(join(self.population, children), self.run.size, self.select)

    @abstractmethod
    def select(self, objectives: Floats, places: int) -> Integers:
        """Choose `places` rows, out of more than that. Limits and failures are dealt with."""
