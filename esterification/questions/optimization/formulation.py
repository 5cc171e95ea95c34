"""A scenario as a problem for the engine."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from esterification.model.line import TOLERANCE
from esterification.questions.optimization.robustness import SettingSpreads
from esterification.questions.optimization.space import SearchSpace
from esterification.scenario import Scenario
from esterification.simulation.limits import LimitViolations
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
    scores: Floats
    """The objectives in resolutions, signed so that lower is better."""
    excess: Floats
    """A column for each thing to be met, at most zero where it is."""

    @property
    def violation(self) -> Floats:
        """Zero where all limits are met, and infinite where the model failed."""
        total = np.maximum(self.excess, 0).sum(axis=1)
        return np.where(np.isfinite(total + self.scores.sum(axis=1)), total, np.inf)

    def take(self, rows: Integers | Mask | list[int]) -> "Assessment":
        return Assessment(*(part[rows] for part in self))

    def joined(self, *others: "Assessment") -> "Assessment":
        return Assessment(*(np.concatenate(parts) for parts in zip(self, *others, strict=True)))


class Assessor:
    """Assesses settings by a scenario's objectives and limits.

    With a `probability`, the limits count as met only if they hold that often under wander.
    """

    def __init__(
        self, scenario: Scenario, probability: float | None = None, tolerance: float = TOLERANCE
    ) -> None:
        self.scenario, self.probability = scenario, probability
        self.space = SearchSpace(scenario)
        self._simulator = Simulator(scenario, tolerance)
        self._excess, self._wander = LimitViolations(scenario), SettingSpreads(scenario)
        objectives = scenario.objectives
        self._columns = self._simulator.columns([each.quantity for each in objectives])
        self._scales = np.array([each.sign / scenario.resolution(each) for each in objectives])
        self.current = self._simulator.current
        self.limit_count = 1 if probability else len(self._excess.edges)

    def __call__(self, settings: Floats, *, smooth: bool = False) -> Assessment:
        """`smooth` pays for the wander even at points that miss a limit without it."""
        values = self._simulator(settings)
        excess = self._excess(values)
        if self.probability:
            worst = excess.max(axis=1)
            near = np.flatnonzero(np.isfinite(worst) & (smooth | (worst <= 0)))
            worst += _MISSED_OUTRIGHT
            if len(near):
                worst[near] = self._wander.likely_excess(
                    settings[near], excess[near], self.probability
                )
            excess = worst[:, None]
        return Assessment(settings, values[:, self._columns] * self._scales, excess)


def bounded(scores: Floats, share: float = TRADE_OFF) -> Floats:
    """Each score plus a share of the others."""
    return np.asarray(scores + share * (scores.sum(axis=-1, keepdims=True) - scores))


def practical_problem(assessor: Assessor) -> Problem:
    """What `optimize` searches: settings that can be entered, and bounded trade-offs."""

    def evaluate(settings: Floats) -> Floats | tuple[Floats, Floats]:
        _, scores, excess = assessor(assessor.space.rounded(settings))
        return (bounded(scores), excess) if assessor.limit_count else bounded(scores)

    return _problem(assessor, evaluate)


def plain_problem(scenario: Scenario) -> Problem:
    """The paper's formulation: minimise each quantity, or its reciprocal if it is to be maximised.

    Each objective is scaled by its range over a fixed sample of the search space, because not
    every algorithm normalises.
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
        _, scores, excess = assessor(settings)
        objectives = (unscaled(scores) - least) / span
        return (objectives, excess) if assessor.limit_count else objectives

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
