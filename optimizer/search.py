"""The driver: it owns the budget, the random numbers, failures and checkpoints."""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from optimizer.algorithms import ALGORITHMS
from optimizer.algorithms.base import Algorithm, Run
from optimizer.arrays import Floats
from optimizer.checkpoint import pack, unpack
from optimizer.population import Population
from optimizer.problem import Evaluation, Problem, whole_number


class AllFailedError(ValueError):
    """There is no result, because every evaluation failed."""


@dataclass(frozen=True, eq=False)
class Result:
    """The distinct, non-dominated points of a search, a row each, by rising first objective.

    If no point met the limits, these are the points of least violation.
    """

    variables: Floats
    objectives: Floats
    violation: Floats
    evaluations: int
    failures: int

    @property
    def feasible(self) -> bool:
        """Whether the points meet the limits. Either all do, or none."""
        return not self.violation.any()


class Search:
    """A search that is advanced step by step, and can be saved between steps.

    `algorithm` is a name in ALGORITHMS, or an Algorithm class or object. An object is copied.
    `resume` is a checkpoint of a search with the same problem and the same other arguments.
    """

    def __init__(
        self,
        problem: Problem,
        algorithm: str | Algorithm | type[Algorithm] = "nrv-moea",
        *,
        population: int = 100,
        evaluations: int = 30_000,
        seed: int = 1,
        resume: bytes | None = None,
    ) -> None:
        population = whole_number("population", population, least=1)
        budget = whole_number("evaluations", evaluations, least=1)
        seed = whole_number("seed", seed, least=0)
        self.problem = problem
        self._algorithm = _new_algorithm(algorithm)
        self._settings = {
            "algorithm": type(self._algorithm).__name__,
            "algorithm options": copy.deepcopy(_state_of(self._algorithm)),
            "population": population,
            "evaluations": budget,
            "seed": seed,
            "bounds": [problem.lower, problem.upper],
            "objectives": problem.objectives,
            "limits": problem.limits,
        }
        rng = np.random.default_rng(seed)
        self._run = self._algorithm.run = Run(problem.lower, problem.upper, population, budget, rng)
        self._failures = 0
        self._asked: Floats | None = None
        self._updating = False  # stays true if an exception leaves the algorithm half updated
        if resume is not None:
            self._restore(unpack(resume, self._settings))

    @property
    def evaluations(self) -> int:
        """How many points have been evaluated."""
        return self._run.evaluations

    @property
    def budget(self) -> int:
        """How many points will have been evaluated at the end."""
        return self._run.budget

    @property
    def done(self) -> bool:
        """Whether the budget is spent."""
        return self._run.evaluations >= self._run.budget

    def ask(self) -> Floats:
        """The points to evaluate next, a row each: the same ones until `tell` is called."""
        return self._next_points().copy()

    def tell(self, values: Any) -> None:
        """Give the values of the asked points, in the form that the problem's function returns."""
        if self._asked is None:
            raise RuntimeError("No points are waiting for values. Call ask() before tell().")
        self._take_in(self._asked, self.problem.interpret(values, len(self._asked)))

    def step(self) -> None:
        """Ask, evaluate with the problem's function, and tell."""
        points = self._next_points()
        self._take_in(points, self.problem.evaluate(points))

    def result(self) -> Result:
        """The best points so far."""
        if not self.evaluations:
            raise RuntimeError("Nothing has been evaluated yet. Call step() before result().")
        if not self._started:
            raise AllFailedError(
                f"All {self.evaluations} evaluations failed: each gave NaN or infinity in an "
                "objective or a limit. Check the function and the bounds."
            )
        best = self._algorithm.population.best()
        best = best[np.lexsort(best.objectives.T[::-1])]
        return Result(
            best.variables, best.objectives, best.violation, self.evaluations, self._failures
        )

    def checkpoint(self) -> bytes:
        """All that is needed to go on from here, also while asked points wait for their values."""
        self._refuse_if_half_updated()
        state = {
            "evaluations": self.evaluations,
            "failures": self._failures,
            "asked": self._asked,
            "rng": self._run.rng.bit_generator.state,
            "algorithm": _state_of(self._algorithm),
        }
        return pack(self._settings, state)

    def _restore(self, state: dict[str, Any]) -> None:
        self._run.evaluations = state["evaluations"]
        self._failures = state["failures"]
        self._asked = state["asked"]
        self._run.rng.bit_generator.state = state["rng"]
        vars(self._algorithm).update(state["algorithm"])

    @property
    def _started(self) -> bool:
        """Until some evaluation succeeds there is nothing to breed from, and points are random."""
        return self._run.evaluations > self._failures

    def _next_points(self) -> Floats:
        if self._asked is not None:
            return self._asked
        if self.done:
            raise RuntimeError("The budget is spent. Check done before asking for more points.")
        self._refuse_if_half_updated()
        self._updating = True
        run = self._run
        if self._started:
            points = self._algorithm.ask()
        else:
            points = run.rng.uniform(run.lower, run.upper, (run.size, len(run.lower)))
        if not len(points):
            raise ValueError(f"{type(self._algorithm).__name__}.ask() gave no points.")
        self._asked = points[: run.budget - run.evaluations]
        self._updating = False
        return self._asked

    def _take_in(self, points: Floats, evaluation: Evaluation) -> None:
        self._refuse_if_half_updated()
        self._updating = True
        evaluated = Population(points, *evaluation)
        was_started = self._started
        self._asked = None
        self._run.evaluations += len(points)
        self._failures += evaluation.violation.tolist().count(np.inf)
        if was_started:
            self._algorithm.tell(evaluated)
        else:
            self._algorithm.population = evaluated
            if self._started and not self.done:
                self._algorithm.start()
        self._updating = False

    def _refuse_if_half_updated(self) -> None:
        if self._updating:
            raise RuntimeError(
                "The search was interrupted inside its algorithm and cannot go on or be saved. "
                "Resume from an earlier checkpoint."
            )


def minimize(
    problem: Problem,
    algorithm: str | Algorithm | type[Algorithm] = "nrv-moea",
    *,
    population: int = 100,
    evaluations: int = 30_000,
    seed: int = 1,
    progress: Callable[[int, int], None] | None = None,
    resume: bytes | None = None,
) -> Result:
    """Search for the best trade-offs of `problem`, evaluating exactly `evaluations` points.

    The result holds at most `population` points, and is the same for the same arguments.
    `progress(done, total)` is called after each step. The other arguments are those of Search.
    """
    search = Search(
        problem, algorithm, population=population, evaluations=evaluations, seed=seed, resume=resume
    )
    while not search.done:
        search.step()
        if progress is not None:
            progress(search.evaluations, search.budget)
    return search.result()


def _new_algorithm(choice: object) -> Algorithm:
    if isinstance(choice, Algorithm):
        return copy.deepcopy(choice)
    if isinstance(choice, type) and issubclass(choice, Algorithm):
        return choice()
    if isinstance(choice, str) and choice in ALGORITHMS:
        return ALGORITHMS[choice]()
    raise ValueError(
        f"Unknown algorithm {choice!r}. Choose from {', '.join(ALGORITHMS)}, "
        "or give a subclass of Algorithm."
    )


def _state_of(algorithm: Algorithm) -> dict[str, Any]:
    return {name: value for name, value in vars(algorithm).items() if name != "run"}
