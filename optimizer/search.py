"""The driver: it owns the budget, the random numbers, failures and checkpoints."""

import copy
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from optimizer.algorithms import ALGORITHMS
from optimizer.algorithms.base import Algorithm, Run
from optimizer.arguments import whole_number
from optimizer.arrays import Floats
from optimizer.checkpoint import pack, unpack
from optimizer.equalities import longer_trail, steered
from optimizer.population import Population, join, leading_and_spread, survivors
from optimizer.problem import Evaluation, EvaluationOfEqualities, Problem


class AllFailedError(ValueError):
    """There is no result, because every evaluation failed."""


@dataclass(frozen=True, eq=False)
class Result:
    """The distinct, non-dominated points of a search, a row each, by rising first objective.

    If no point met the limits, these are the points of least violation. `checkpoint` is the
    search as it stood, to be resumed or extended; it is empty if the search could not be saved.
    """

    variables: Floats
    objectives: Floats
    violation: Floats
    evaluations: int
    failures: int
    checkpoint: bytes = field(default=b"", repr=False)

    @property
    def feasible(self) -> bool:
        """Whether the points meet the limits. Either all do, or none."""
        return not self.violation.any()


class Search:
    """A search that is advanced step by step, and can be saved between steps.

    `algorithm` is a name in ALGORITHMS, or an Algorithm class or object. An object is copied.
    `start` holds points to begin from, a row each. They are evaluated first, within the budget.
    Random points make up the population; of too many, the best are kept.
    `resume` is a checkpoint of a search with the same problem and the same other arguments. If
    that search was finished, `evaluations` may be larger.

    >>> problem = Problem(lambda x: (x[:, 0] - 3) ** 2, lower=[0], upper=[9], objectives=1)
    >>> search = Search(problem, population=10, evaluations=200)
    >>> while not search.done:
    ...     points = search.ask().round(1)  # what the plant can be set to
    ...     search.tell(problem.function(points), points)
    >>> search.result().variables.tolist()
    [[3.0]]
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
        start: ArrayLike | None = None,
    ) -> None:
        population = whole_number("population", population, least=1)
        budget = whole_number("evaluations", evaluations, least=1)
        seed = whole_number("seed", seed, least=0)
        self.problem = problem
        self._start = problem.checked_points("start", [] if start is None else start)
        if len(self._start) > budget:
            raise ValueError(
                f"start has {len(self._start)} points, more than the {budget} evaluations. "
                "Give fewer points or more evaluations."
            )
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
            "equalities": problem.tolerance if problem.equalities else None,
            "integers": problem.integers if problem.integers.any() else None,
            "start": self._start if len(self._start) else None,
        }
        rng = np.random.default_rng(seed)
        self._run = self._algorithm.run = Run(
            problem.lower, problem.upper, population, budget, rng, integers=problem.integers
        )
        self._failures = 0
        self._set_up = False  # whether the algorithm's start() has been called
        self._asked: Floats | None = None
        self._answered: list[Population] = []  # the first of them, when evaluated one by one
        self._trail: Floats = np.empty((0, len(problem.lower) + problem.equalities))
        self._handed_out: Floats | None = None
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
        self._handed_out = self._next_points().copy()
        return self._handed_out

    def tell(self, values: Any, points: ArrayLike | None = None) -> None:
        """Give the values of the asked points, in the form that the problem's function returns.

        If others were evaluated in their place, give those as `points`, row for row.
        """
        if self._asked is None:
            raise RuntimeError("No points are waiting for values. Call ask() before tell().")
        used = self._asked if points is None else self.problem.checked_points("points", points)
        if len(used) != len(self._asked):
            raise ValueError(
                f"{len(self._asked)} points were asked for, and {len(used)} are given. "
                "Keep every row, with NaN as the values of one that was not evaluated."
            )
        evaluation = self.problem.interpret(values, len(used))
        handed_out = self._handed_out
        if points is None and handed_out is not None and not np.array_equal(handed_out, used):
            warnings.warn(
                "The points from ask() were edited, and the values are taken to be those of the "
                "unedited ones. If the edited ones were evaluated, call tell(values, points).",
                stacklevel=2,
            )
        self._take_in(self._noted(used, evaluation))

    def step(self) -> None:
        """Ask, evaluate with the problem's function, and tell.

        If the function raises, nothing is lost: the next step takes up the points that are left.
        """
        points = self._next_points()
        if self.problem.vectorized and not self._answered:
            self._take_in(self._noted(points, self.problem.evaluate(points)))
            return
        for point in points[len(self._answered) :, None]:
            self._answered.append(self._noted(point, self.problem.evaluate(point)))
        self._take_in(join(*self._answered))

    def extend(self, evaluations: int) -> None:
        """Add to the budget, whether or not it is spent. Checkpoints are then of the new total."""
        self._run.budget += whole_number("evaluations", evaluations, least=1)
        self._settings["evaluations"] = self._run.budget

    def result(self) -> Result:
        """The best points so far."""
        if not self.evaluations:
            raise RuntimeError("Nothing has been evaluated yet. Call step() before result().")
        if not self._started:
            caught = self.problem.last_caught
            raised = f", or raised an error such as {caught!r}" if caught else ""
            raise AllFailedError(
                f"All {self.evaluations} evaluations failed: each gave NaN or infinity in an "
                f"objective or a limit{raised}. Check the function and the bounds."
            ) from caught
        best = self._algorithm.best() if self._set_up else self._algorithm.population.best()
        best = best[np.lexsort(best.objectives.T[::-1])]
        return Result(
            best.variables,
            best.objectives,
            best.violation,
            self.evaluations,
            self._failures,
            _checkpoint_if_possible(self),
        )

    def checkpoint(self) -> bytes:
        """All that is needed to go on from here, also while asked points wait for their values."""
        self._refuse_if_half_updated()
        state = {
            "evaluations": self.evaluations,
            "failures": self._failures,
            "asked": self._asked,
            "answered": self._answered,
            "set up": self._set_up,
            "rng": self._run.rng.bit_generator.state,
            "algorithm": _state_of(self._algorithm),
        }
        if self.problem.equalities:
            state["trail"] = self._trail
        return pack(self._settings, state)

    def _restore(self, state: dict[str, Any]) -> None:
        self._run.evaluations = state["evaluations"]
        self._failures = state["failures"]
        self._asked = state["asked"]
        self._answered = state["answered"]
        self._trail = state.get("trail", self._trail)
        self._run.rng.bit_generator.state = state["rng"]
        vars(self._algorithm).update(state["algorithm"])
        self._set_up = state["set up"]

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
            if not self._set_up:
                self._set_up_algorithm()
            points = self._algorithm.ask()
            if run.integers.any():
                points = np.where(run.integers, np.round(points) + 0.0, points)  # never -0
            if self.problem.equalities:
                points = steered(self.problem, points, self._trail, run.evaluations)
        else:
            given = self._start[run.evaluations :]
            points = np.concatenate([given, run.random_points(max(0, run.size - len(given)))])
        if not len(points):
            raise ValueError(f"{type(self._algorithm).__name__}.ask() gave no points.")
        self._asked = points[: run.budget - run.evaluations]
        self._updating = False
        return self._asked

    def _noted(self, points: Floats, evaluation: Evaluation) -> Population:
        if isinstance(evaluation, EvaluationOfEqualities):
            self._trail = longer_trail(self._trail, points, evaluation.residuals)
        return Population(points, *evaluation)

    def _take_in(self, evaluated: Population) -> None:
        self._refuse_if_half_updated()
        self._updating = True
        was_started = self._started
        self._asked, self._answered, self._handed_out = None, [], None
        self._run.evaluations += len(evaluated)
        self._failures += evaluated.violation.tolist().count(np.inf)
        if was_started:
            self._algorithm.tell(evaluated)
        else:
            self._algorithm.population = survivors(evaluated, self._run.size, leading_and_spread)
            if self._started and not self.done:
                self._set_up_algorithm()
        self._updating = False

    def _set_up_algorithm(self) -> None:
        first, size = self._algorithm.population, self._run.size
        if len(first) < size:  # the budget ended inside the first population, and was extended
            self._algorithm.population = first[np.arange(size) % len(first)]
        self._algorithm.start()
        self._set_up = True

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
    start: ArrayLike | None = None,
) -> Result:
    """Search for the best trade-offs of `problem`, evaluating exactly `evaluations` points.

    The result holds at most `population` points, and is the same for the same arguments.
    `progress(done, total)` is called after each step. The other arguments are those of Search.

    An exception that ends the search, Ctrl+C too, is passed on with the work so far in its
    attribute `checkpoint`, to be given as `resume`.

    >>> def costs(x):
    ...     return np.column_stack([x[:, 0] ** 2, (x[:, 0] - 2) ** 2])
    >>> problem = Problem(costs, lower=[-9], upper=[9], objectives=2, integers=[0])
    >>> result = minimize(problem, population=10, evaluations=100, start=[[5]])
    >>> result.variables.tolist()
    [[0.0], [1.0], [2.0]]
    >>> minimize(
    ...     problem, population=10, evaluations=300, start=[[5]], resume=result.checkpoint
    ... ).evaluations
    300
    """
    search = Search(
        problem,
        algorithm,
        population=population,
        evaluations=evaluations,
        seed=seed,
        resume=resume,
        start=start,
    )
    try:
        while not search.done:
            search.step()
            if progress is not None:
                progress(search.evaluations, search.budget)
    except BaseException as error:
        checkpoint = vars(error)["checkpoint"] = _checkpoint_if_possible(search)
        if checkpoint and search.evaluations:
            vars(error).setdefault("__notes__", []).append(
                f"The search stopped after {search.evaluations} evaluations. To go on from there, "
                "give this exception's attribute `checkpoint` to minimize as `resume`."
            )
        raise
    return search.result()


def _checkpoint_if_possible(search: Search) -> bytes:
    with suppress(ValueError, RuntimeError):  # state that cannot be stored, or is half updated
        return search.checkpoint()
    return b""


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
