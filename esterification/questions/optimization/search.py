"""One whole search of a scenario, from the engine's run to the chosen rows."""

from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from esterification.questions.optimization.choice import CURRENT, RECOMMENDED, choose
from esterification.questions.optimization.engine_run import run_engine
from esterification.questions.optimization.explanation import explain
from esterification.questions.optimization.formulation import Assessment, Assessor
from esterification.questions.optimization.front import finish_front, thinned
from esterification.questions.optimization.polish import Ends
from esterification.questions.optimization.recommendation import Recommendation, recommend
from esterification.questions.optimization.robustness import CHANCE_SEARCHED, stricter
from esterification.scenario import Scenario
from esterification.simulation.simulator import Progress
from optimizer.arrays import Floats

_MOST_ROUNDS = 4
_SHARE_OF_MISSES_AIMED_AT = 0.75
"""The search aims a little above the probability asked for, so that a sample can confirm it."""
_MORE_MISSES = 1.03


class _Answer(NamedTuple):
    assessor: Assessor
    front: Assessment
    choices: dict[str, int]
    recommendation: Recommendation | None
    """None if no point meets the limits."""


def search_front(
    scenario: Scenario,
    progress: Progress | None = None,
    store: Path | None = None,
    start: Floats | None = None,
) -> dict[str, Any]:
    """Search, polish and choose. The result is plain data, so it can be stored or sent.

    The search starts from today's operation, the ends of the front, and the rows of `start`.
    """
    asked = scenario.search.probability
    assessor = Assessor(scenario, asked and 1 - _SHARE_OF_MISSES_AIMED_AT * (1 - asked))
    space, ends = assessor.space, Ends(assessor)
    earlier = np.empty((0, len(space.names))) if start is None else start
    first = space.rounded(np.vstack([space.current, ends.points.settings, earlier]))
    result = run_engine(assessor, first, progress, store)
    found = np.vstack([result.variables, earlier])
    answer = _answer(assessor, ends, found)
    if asked:
        answer = _confirmed(answer, asked, found)
    recommendation = answer.recommendation
    return {
        "settings": answer.front.settings.tolist(),
        "choices": answer.choices,
        "reasons": asdict(explain(answer.assessor, recommendation)) if recommendation else None,
        "scatter": _scatter(answer),
        "evaluations": result.evaluations,
        "failures": result.failures,
    }


def search_job(request: dict[str, Any]) -> dict[str, Any]:
    """`search_front` for a worker, which is sent the scenario as plain data."""
    return search_front(Scenario.model_validate(request))


def _answer(assessor: Assessor, ends: Ends, found: Floats) -> _Answer:
    front, recommendation = finish_front(assessor, ends, found), None
    if front.violation[0] == 0:
        recommendation = recommend(assessor, ends, front)
        point = assessor(recommendation.settings[None])
        front = front.take(np.flatnonzero((front.scores < point.scores).any(axis=1))).joined(point)
    front = front.take(np.lexsort(front.scores.T[::-1]))
    while True:
        choices = choose(assessor, front)
        if recommendation:
            row = (front.settings == recommendation.settings).all(axis=1).argmax()
            choices = {RECOMMENDED: int(row), **choices}
        kept = thinned(front.scores, assessor.scenario.search.population, set(choices.values()))
        if len(kept) == len(front.settings):
            return _Answer(assessor, front, choices, recommendation)
        front = front.take(kept)


def _confirmed(answer: _Answer, asked: float, found: Floats) -> _Answer:
    """Polish again with another aim, where full simulation disagrees with the linear estimate.

    The aim rises while the chosen points fall short, and falls if no point reaches it.
    """
    scenario, wanted = answer.assessor.scenario, answer.assessor.probability or asked
    met = None
    for round_number in range(1, _MOST_ROUNDS + 1):
        assessor, front = answer.assessor, answer.front
        rng = np.random.default_rng([scenario.search.seed, round_number])
        rows = sorted({*answer.choices.values()})
        chance = min(assessor.spreads.scatter(front.settings[row], rng).chance for row in rows)
        aim = assessor.probability or asked
        if answer.recommendation is None:
            aim = _highest_aim(scenario, front.settings[rows], aim)
            if not aim or max(aim, chance) < asked:
                break
            assessor = Assessor(scenario, aim)
            return _answer(assessor, Ends(assessor), np.vstack([front.settings, found]))
        met = answer
        if chance >= (asked + 2 * wanted) / 3 or round_number == _MOST_ROUNDS:
            break
        assessor = Assessor(scenario, stricter(aim, reached=chance, wanted=wanted))
        answer = _answer(assessor, Ends(assessor), found)
    return met or answer


def _highest_aim(scenario: Scenario, settings: Floats, missed: float) -> float:
    """The highest probability below the one `missed` that a row reaches; zero if under a half."""
    aim = missed
    while (aim := 1 - (1 - aim) * _MORE_MISSES) >= 0.5:
        if Assessor(scenario, aim)(settings).violation.min() == 0:
            return aim
    return 0.0


def _scatter(answer: _Answer) -> dict[str, dict[str, float]]:
    """By choice, what becomes of the point under the spreads, if the scenario has any."""
    assessor, front, choices, _ = answer
    if not assessor.spreads:
        return {}
    rng = np.random.default_rng([assessor.scenario.search.seed, 0])  # no decision has seen it
    aim = {CHANCE_SEARCHED: assessor.probability} if assessor.probability else {}
    by_row = {
        row: assessor.spreads.scatter(front.settings[row], rng).columns() | aim
        for row in sorted({*choices.values()})
    }
    today = assessor.spreads.scatter(assessor.space.current, rng).columns()
    return {choice: by_row[row] for choice, row in choices.items()} | {CURRENT: today}
