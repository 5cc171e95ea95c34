"""The engine's run on a scenario: where it starts, when it stops, and how it is resumed."""

import time
from contextlib import suppress
from pathlib import Path

import numpy as np

from esterification.campaign.store import RunStore
from esterification.errors import InputError
from esterification.model import Status
from esterification.questions.optimization.formulation import Assessor, practical_problem
from esterification.simulation.simulator import Progress, Simulator
from optimizer import AllFailedError, Result, Search
from optimizer.arrays import Floats

_SECONDS_BETWEEN_CHECKPOINTS = 1.0
_GENERATIONS_BETWEEN_LOOKS = 20
_MOST_COMPARED = 400
_LEAST_RANGE = 10.0  # in resolutions
_SETTLED = 0.002
"""A front that advances by less than this share of its ranges between two looks has settled."""


def run_engine(
    assessor: Assessor, start: Floats, progress: Progress | None, folder: Path | None
) -> Result:
    """Search from the rows of `start`, to the end of the budget or until the front has settled."""
    scenario, options = assessor.scenario, assessor.scenario.search
    budget = options.population * options.generations

    def begin(resume: bytes | None) -> Search:
        return Search(
            practical_problem(assessor),
            options.algorithm,
            population=options.population,
            evaluations=budget,
            seed=options.seed,
            resume=resume,
            start=start[:budget],
        )

    search, store, key = begin(None), RunStore(folder) if folder else None, ""
    if store:
        request = {"aim": assessor.probability, "start": start.tolist()}
        key = store.key(run_engine, {**scenario.model_dump(mode="json"), **request})
        with suppress(ValueError):  # a damaged checkpoint only costs the time it would have saved
            search = begin(store.load(key))
    period, saved_at = options.population * _GENERATIONS_BETWEEN_LOOKS, time.monotonic()
    seen = _front_so_far(search)
    while not search.done:
        before = search.evaluations
        search.step()
        if progress:
            progress(search.evaluations, budget)
        if options.stop_early:
            # Checkpoints are made at a look only, so that a resumed run sees what this one would.
            if search.evaluations // period == before // period:
                continue
            earlier, seen = seen, _front_so_far(search)
            if earlier and seen and _has_settled(earlier, seen):
                break
        if store and time.monotonic() - saved_at > _SECONDS_BETWEEN_CHECKPOINTS:
            store.save(key, search.checkpoint())
            saved_at = time.monotonic()
    if progress and not search.done:
        progress(budget, budget)
    if store:
        store.discard(key)
    if result := _front_so_far(search):
        return result
    _, status = Simulator(scenario).solve(assessor.space.lower[None])
    raise InputError(
        f"The model failed at all {search.evaluations:,} points tried. At the low end of the "
        f"ranges it says: {Status(status[0]).message}."
    )


def _front_so_far(search: Search) -> Result | None:
    with suppress(AllFailedError):
        return search.result() if search.evaluations else None
    return None


def _has_settled(earlier: Result, later: Result) -> bool:
    """Whether the later front leads the earlier by next to no more than it trails it.

    Points that only slide along a front do both alike. A search that has yet to meet the limits
    has never settled.
    """
    if not earlier.feasible:
        return False
    ranges = np.maximum(np.ptp(later.objectives, axis=0), _LEAST_RANGE)
    old, new = (
        each.objectives[:: len(each.objectives) // _MOST_COMPARED + 1] / ranges
        for each in (earlier, later)
    )
    gains = old - new[:, None]
    lead, trail = gains.max(axis=2).min(axis=1), (-gains).max(axis=2).min(axis=0)
    return bool(lead.mean() - trail.mean() < 2 * _SETTLED)
