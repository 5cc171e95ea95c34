"""Jobs on a Dask cluster. Requests and results travel as text, so no folder need be shared."""

import importlib
import os
import queue
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future
from typing import Any

from esterification.campaign.fingerprint import fingerprint
from esterification.campaign.job import ONE_THREAD, Answer, JobFailure, JobFunction, execute
from esterification.errors import InputError

CONNECT_SECONDS = 5.0
# Time for Dask to restart a worker, or for someone to start another.
PATIENCE_SECONDS = 60.0
_SAME_INSTALLATION = "Install the same petopt and libraries on every machine, and restart Dask."


def run_on_cluster(
    function: JobFunction, requests: dict[int, str], address: str
) -> Iterator[tuple[int, Answer]]:
    """Yield each request's index and answer as they come."""
    module = function.__module__
    with _connect(address) as client:
        _check_workers(client, address, module)
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        futures = client.map(
            _execute_on_worker,
            list(requests.values()),
            module=module,
            name=function.__name__,
            expected=fingerprint(module),
            pure=False,
        )
        indices = dict(zip(futures, requests, strict=True))
        for future in futures:
            future.add_done_callback(finished.put)
        for _ in futures:
            future = _next_finished(finished, client, address)
            yield indices[future], _answer(future, address)
            future.release()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            "A scheduler needs Dask, which is not installed. Install petopt with its 'cluster' "
            "extra, or leave out --scheduler."
        ) from error
    # Dask's own time limit does not cover a port that is open but silent, hence the thread.
    connection: Future[Any] = Future()

    def attempt() -> None:
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
        except Exception as error:
            connection.set_exception(error)
        else:
            connection.set_result(client)

    threading.Thread(target=attempt, daemon=True).start()
    try:
        return connection.result(timeout=CONNECT_SECONDS)
    except Exception as error:
        raise InputError(
            f"No Dask scheduler answers at '{address}'. Check that it is running, and give the "
            "address that it printed, in the form tcp://HOST:8786."
        ) from error


def _check_workers(client: Any, address: str, module: str) -> None:
    if not client.nthreads():
        raise InputError(
            f"The scheduler at {address} has no workers. Start some with: "
            f"dask worker {address} --nworkers auto --nthreads 1"
        )
    try:
        found = client.run(_fingerprint_on_worker, module)
    except Exception as error:
        raise InputError(
            f"A worker of {address} cannot load {module} ({error}). {_SAME_INSTALLATION}"
        ) from error
    faults = [
        f"The worker at {worker} {difference}"
        for worker, theirs in found.items()
        if (difference := _difference(fingerprint(module), theirs))
    ]
    if faults:
        raise InputError(*faults, _SAME_INSTALLATION)


def _difference(ours: dict[str, str], theirs: dict[str, str]) -> str:
    other = [
        f"{name} {theirs.get(name)}, not {ours[name]}"
        for name in ours
        if theirs.get(name) != ours[name]
    ]
    return f"runs other code: {'; '.join(other)}." if other else ""


def _next_finished(finished: queue.SimpleQueue[Any], client: Any, address: str) -> Any:
    last_seen = time.monotonic()
    while time.monotonic() - last_seen < PATIENCE_SECONDS:
        try:
            return finished.get(timeout=0.5)
        except queue.Empty:
            if _has_workers(client):
                last_seen = time.monotonic()
    raise _lost(f"The cluster at {address} has lost all its workers.")


def _has_workers(client: Any) -> bool:
    try:
        return client.status == "running" and bool(client.nthreads())
    except (OSError, AttributeError):  # the connection closed while it was being asked
        return False


def _answer(future: Any, address: str) -> Answer:
    if future.status == "error":
        return JobFailure(f"The cluster could not run it: {future.exception()}")
    try:
        answer: Answer = future.result(timeout=PATIENCE_SECONDS)
    except Exception as error:  # Dask reports a lost connection in many ways
        raise _lost(f"The cluster at {address} has stopped answering.") from error
    return answer


def _lost(what: str) -> InputError:
    return InputError(f"{what} Start it again and repeat the command: stored runs are reused.")


def _fingerprint_on_worker(module: str) -> dict[str, str]:
    importlib.import_module(module)
    return fingerprint(module)


def _execute_on_worker(request: str, module: str, name: str, expected: dict[str, str]) -> Answer:
    os.environ.update(ONE_THREAD)
    # A worker that joined after the start has not been checked.
    if difference := _difference(expected, _fingerprint_on_worker(module)):
        return JobFailure(f"Its worker {difference} {_SAME_INSTALLATION}")
    return execute(getattr(importlib.import_module(module), name), request)
