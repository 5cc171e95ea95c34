"""One whole search of a scenario, from the engine's run to the chosen rows."""

import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from esterification.campaign.store import RunStore
from esterification.errors import InputError
from esterification.model import Status
from esterification.questions.optimization.choice import CLOSEST, CURRENT, choose
from esterification.questions.optimization.formulation import (
    Assessment,
    Assessor,
    practical_problem,
)
from esterification.questions.optimization.front import finish_front, thinned
from esterification.questions.optimization.robustness import SettingSpreads, stricter
from esterification.scenario import Scenario
from esterification.simulation.simulator import Progress, Simulator
from optimizer import AllFailedError, Result, Search

_SECONDS_BETWEEN_CHECKPOINTS = 1.0
_MOST_ROUNDS = 4
_SHARE_OF_MISSES_AIMED_AT = 0.75
"""The search aims a little above the probability asked for, so that a sample can confirm it."""


def search_front(
    scenario: Scenario, progress: Progress | None = None, store: Path | None = None
) -> dict[str, Any]:
    """Search, polish and choose. The result is plain data, so it can be stored or sent."""
    asked, seed = scenario.search.probability, scenario.search.seed
    wander = SettingSpreads(scenario)
    target = aim = None if asked is None else 1 - _SHARE_OF_MISSES_AIMED_AT * (1 - asked)
    evaluations = failures = 0
    for round_number in range(_MOST_ROUNDS):
        assessor = Assessor(scenario, aim)
        result = _run_engine(assessor, progress, store)
        evaluations, failures = evaluations + result.evaluations, failures + result.failures
        front, choices = _chosen_front(assessor, result)
        if asked is None or aim is None or target is None or CLOSEST in choices:
            break
        # The search took the line as linear. Where full simulation disagrees, it runs again.
        rng = np.random.default_rng([seed, round_number + 1])
        chance = min(wander.scatter(front.settings[row], rng).chance for row in {*choices.values()})
        if chance >= (asked + 2 * target) / 3:
            break
        aim = stricter(aim, reached=chance, wanted=target)

    scatter = {}
    if wander:
        rng = np.random.default_rng([seed, 0])  # no decision above has seen this sample
        by_row = {
            row: wander.scatter(front.settings[row], rng) for row in sorted({*choices.values()})
        }
        scatter = {choice: by_row[row].columns() for choice, row in choices.items()}
        scatter[CURRENT] = wander.scatter(assessor.current, rng).columns()
    return {
        "settings": front.settings.tolist(),
        "choices": choices,
        "scatter": scatter,
        "evaluations": evaluations,
        "failures": failures,
    }


def search_job(request: dict[str, Any]) -> dict[str, Any]:
    """`search_front` for a worker, which is sent the scenario as plain data."""
    return search_front(Scenario.model_validate(request))


def _chosen_front(assessor: Assessor, result: Result) -> tuple[Assessment, dict[str, int]]:
    front = finish_front(assessor, result.variables)
    size = assessor.scenario.search.population
    while True:
        choices = choose(assessor, front)
        kept = thinned(front.scores, size, set(choices.values()))
        if len(kept) == len(front.scores):
            return front, choices
        front = front.take(kept)


def _run_engine(assessor: Assessor, progress: Progress | None, folder: Path | None) -> Result:
    scenario, options = assessor.scenario, assessor.scenario.search
    problem = practical_problem(assessor)

    def start(resume: bytes | None) -> Search:
        return Search(
            problem,
            options.algorithm,
            population=options.population,
            evaluations=options.population * options.generations,
            seed=options.seed,
            resume=resume,
        )

    search, store, key = start(None), RunStore(folder) if folder else None, ""
    if store:
        key = store.key(
            search_front, {**scenario.model_dump(mode="json"), "aim": assessor.probability}
        )
        with suppress(ValueError):  # a damaged checkpoint only costs the time it would have saved
            search = start(store.load(key))
    saved_at = time.monotonic()
    while not search.done:
        search.step()
        if progress:
            progress(search.evaluations, search.budget)
        if store and time.monotonic() - saved_at > _SECONDS_BETWEEN_CHECKPOINTS:
            store.save(key, search.checkpoint())
            saved_at = time.monotonic()
    if store:
        store.discard(key)
    try:
        return search.result()
    except AllFailedError as error:
        _, status = Simulator(scenario).solve(assessor.space.lower[None])
        raise InputError(
            f"The model failed at all {search.evaluations:,} points tried. At the low end of the "
            f"ranges it says: {Status(status[0]).message}."
        ) from error
