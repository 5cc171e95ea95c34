"""A scenario as a problem for the engine."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from esterification.questions.optimization.robustness import SettingSpreads, likely_excess
from esterification.questions.optimization.space import SearchSpace
from esterification.scenario import Scenario
from esterification.simulation.limits import LimitViolations
from esterification.simulation.resolutions import resolution
from esterification.simulation.simulator import Simulator
from optimizer import Problem
from optimizer.arrays import Floats, Integers, Mask

TRADE_OFF = 0.03
"""The share of the other objectives added to each, so that no search gives 33 resolutions for 1."""
_MISSED_OUTRIGHT = 1e3
_SCALE_SAMPLES = 256


class Assessment(NamedTuple):
    """Points as the scenario judges them, a row each."""

    settings: Floats
    results: Floats
    """The quantity of each objective."""
    sides: Floats
    """By objective, the smooth pieces of its score: one, or for a target both signs of the miss."""
    excess: Floats
    """A column for each edge, then one for the probability if any. At most zero where met."""

    @property
    def scores(self) -> Floats:
        """The objectives in resolutions, signed so that lower is better."""
        return np.asarray(self.sides.max(axis=2))

    @property
    def violation(self) -> Floats:
        """Zero where all limits are met, and infinite where the model failed."""
        total = np.maximum(self.excess, 0).sum(axis=1)
        return np.where(np.isfinite(total + self.scores.sum(axis=1)), total, np.inf)

    def take(self, rows: Integers | Mask | list[int]) -> "Assessment":
        """Some of the points."""
        return Assessment(*(part[rows] for part in self))

    def joined(self, *others: "Assessment") -> "Assessment":
        """These points followed by the others."""
        return Assessment(*(np.concatenate(parts) for parts in zip(self, *others, strict=True)))


class Scoring:
    """From the quantities of the objectives to the `sides` of an Assessment."""

    def __init__(self, scenario: Scenario) -> None:
        objectives = scenario.objectives
        self._origins = np.array([each.target or 0.0 for each in objectives])
        signs = [[each.sign for each in objectives]]
        if any(each.goal == "target" for each in objectives):
            signs.append([-1.0 if each.goal == "target" else each.sign for each in objectives])
        self._scales = (np.array(signs) / [resolution(scenario, o.quantity) for o in objectives]).T

    def __call__(self, results: Floats) -> Floats:
        return np.asarray((results - self._origins)[:, :, None] * self._scales)


class Assessor:
    """Assesses settings by a scenario's objectives and limits.

    With a `probability`, the limits count as met only if they hold that often while the
    settings vary by their spreads.
    """

    def __init__(self, scenario: Scenario, probability: float | None = None) -> None:
        self.scenario, self.probability = scenario, probability
        self.space, self.spreads = SearchSpace(scenario), SettingSpreads(scenario)
        self._simulator, self._excess = Simulator(scenario), LimitViolations(scenario)
        self.edges = self._excess.edges
        self.resolutions = np.array([edge.resolution for edge in self.edges])
        self._columns = self._simulator.columns([each.quantity for each in scenario.objectives])
        self.is_target = np.array([each.goal == "target" for each in scenario.objectives])
        self._sides_of = Scoring(scenario)
        self.limit_count = len(self.edges) + bool(probability)

    def __call__(
        self, settings: Floats, *, smooth: bool = True, eased: Floats | float = 0.0
    ) -> Assessment:
        """Assess each row, with the edges moved outwards by `eased` resolutions.

        Unless `smooth`, no time is spent on the probability of a point that misses a limit.
        """
        values = self._simulator(settings)
        nominal = self._excess(values)
        excess = nominal - eased
        if self.probability:
            worst = excess.max(axis=1)
            near = np.flatnonzero(np.isfinite(worst) & (smooth | (worst <= 0)))
            worst += _MISSED_OUTRIGHT
            if len(near):
                deviations = self.spreads.deviations(settings[near], nominal[near])
                worst[near] = likely_excess(excess[near], deviations, self.probability)
            excess = np.column_stack([excess, worst])
        results = values[:, self._columns]
        return Assessment(settings, results, self._sides_of(results), excess)

    def by_objective(self, results: Floats) -> dict[str, float]:
        """One row of results under the names of their quantities."""
        names = [objective.quantity for objective in self.scenario.objectives]
        return dict(zip(names, results.tolist(), strict=True))


def bounded(scores: Floats, share: float = TRADE_OFF) -> Floats:
    """Each score plus a share of the others."""
    return np.asarray(scores + share * (scores.sum(axis=-1, keepdims=True) - scores))


def practical_problem(assessor: Assessor) -> Problem:
    """What `optimize` searches: settings that can be entered, and bounded trade-offs."""

    def evaluate(settings: Floats) -> Floats | tuple[Floats, Floats]:
        points = assessor(assessor.space.rounded(settings), smooth=False)
        objectives = bounded(points.scores)
        return (objectives, points.excess) if assessor.limit_count else objectives

    return _problem(assessor, evaluate)


def plain_problem(scenario: Scenario) -> Problem:
    """The paper's formulation: minimise each quantity, or its reciprocal if it is to be maximised.

    The paper has no targets: for one, the distance from it is minimised. Each objective is scaled
    by its range over a fixed sample of the search space, because not every algorithm normalises.
    """
    assessor = Assessor(scenario, scenario.search.probability)
    maximised = np.array([objective.goal == "maximize" for objective in scenario.objectives])

    def unscaled(scores: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.where(maximised, -1 / scores, scores)

    space = assessor.space
    sample = np.random.default_rng(0).uniform(
        space.lower, space.upper, (_SCALE_SAMPLES, len(space.lower))
    )
    seen = unscaled(Assessor(scenario)(sample).scores)
    seen = seen[np.isfinite(seen).all(axis=1)]
    least, most = (seen.min(axis=0), seen.max(axis=0)) if len(seen) else (0.0, 1.0)
    span = np.where(most > least, most - least, 1.0)

    def evaluate(settings: Floats) -> Floats | tuple[Floats, Floats]:
        points = assessor(settings, smooth=False)
        objectives = (unscaled(points.scores) - least) / span
        return (objectives, points.excess) if assessor.limit_count else objectives

    return _problem(assessor, evaluate)


def _problem(assessor: Assessor, evaluate: Callable[[Floats], object]) -> Problem:
    space, objectives = assessor.space, len(assessor.scenario.objectives)
    return Problem(
        evaluate,
        space.lower,
        space.upper,
        objectives,
        limits=assessor.limit_count,
        names=space.names,
    )
