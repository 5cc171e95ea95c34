"""Run what is not stored yet, wherever the caller wants it run."""

import json
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from esterification.campaign.job import Answer, JobFailure, JobFunction, Json, execute
from esterification.campaign.store import RunStore
from esterification.errors import InputError


@dataclass(frozen=True)
class Execution:
    """Where jobs run and where they are kept. None of it changes a result.

    `workers` is the number of local processes, one a core unless given. `scheduler` is the address
    of a Dask scheduler to use instead. `store` is a folder of finished runs to reuse and add to.
    `progress` is told how many jobs are done, and of how many.
    """

    workers: int | None = None
    scheduler: str | None = None
    store: Path | None = None
    progress: Callable[[int, int], None] | None = None

    def __post_init__(self) -> None:
        if self.workers is not None and self.workers < 1:
            raise InputError(f"workers must be at least 1, not {self.workers}.")


def run_jobs(
    function: JobFunction,
    requests: Sequence[Mapping[str, Any]],
    execution: Execution | None = None,
) -> list[Json | JobFailure]:
    """`function`'s result for each request, in order, with a `JobFailure` where it raised.

    `function` must be defined at the top level of a module, and take and return what JSON can
    hold. Failures are not stored, so they are tried again the next time.
    """
    execution = execution or Execution()
    progress = execution.progress or (lambda done, total: None)
    store = RunStore(execution.store) if execution.store else None
    keys = [store.key(function, request) for request in requests] if store else []
    results: dict[int, Json | JobFailure] = {}
    for index, key in enumerate(keys):
        if store and (stored := store.load_result(key)) is not None:
            results[index] = stored
    progress(len(results), len(requests))

    waiting = {i: json.dumps(request) for i, request in enumerate(requests) if i not in results}
    with closing(_answers(function, waiting, execution)) as answers:
        for index, answer in answers:
            result = answer if isinstance(answer, JobFailure) else json.loads(answer)
            if store and not isinstance(result, JobFailure):
                store.save_result(keys[index], result)
            results[index] = result
            progress(len(results), len(requests))
    return [results[index] for index in range(len(requests))]


def _answers(
    function: JobFunction, requests: dict[int, str], execution: Execution
) -> Generator[tuple[int, Answer], None, None]:
    """Each request's index and answer, as they come. Closing this stops the work under way."""
    if execution.scheduler and requests:
        from esterification.campaign.cluster import run_on_cluster

        yield from run_on_cluster(function, requests, execution.scheduler)
        return
    if len(requests) > 1 and execution.workers != 1:
        from joblib import cpu_count

        from esterification.campaign.pool import run_in_pool

        workers = min(execution.workers or cpu_count(), len(requests))
        if workers > 1:
            yield from run_in_pool(function, requests, workers)
            return
    for index, request in requests.items():
        yield index, execute(function, request)
