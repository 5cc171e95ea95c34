"""Jobs in worker processes on this machine.

This drives joblib's executor directly, because `joblib.Parallel` gives up every job when one
worker crashes, and its workers outlive a killed parent by minutes.
"""

import os
import signal
import threading
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection

from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor

from esterification.campaign.job import ONE_THREAD, Answer, JobFailure, JobFunction, execute

Job = tuple[int, str]
# On Windows, Ctrl-C does not interrupt a wait that has no time limit.
_WAIT_SECONDS = 0.25


def run_in_pool(
    function: JobFunction, requests: dict[int, str], workers: int
) -> Iterator[tuple[int, Answer]]:
    """Yield each request's index and answer as they come."""
    queue = deque(requests.items())
    while queue:
        suspects = yield from _until_crash(function, queue, workers)
        # Any of the jobs under way may have caused a crash, so each gets a second try alone.
        for index, request in suspects:
            if (yield from _until_crash(function, deque([(index, request)]), 1)):
                yield index, JobFailure("Its process ended abruptly, perhaps for lack of memory.")


def _until_crash(
    function: JobFunction, queue: deque[Job], workers: int
) -> Generator[tuple[int, Answer], None, list[Job]]:
    """Work through `queue`. If a worker dies, stop and return the jobs that were under way."""
    lifeline, held_by_parent = Pipe(duplex=False)
    pool = ProcessPoolExecutor(workers, initializer=_serve, initargs=(lifeline,), env=ONE_THREAD)
    under_way: dict[Future[Answer], Job] = {}
    try:
        while queue or under_way:
            while queue and len(under_way) <= workers:  # one spare, so that no worker waits
                future = pool.submit(execute, function, queue[0][1])
                under_way[future] = queue.popleft()
            for future in wait(under_way, _WAIT_SECONDS, FIRST_COMPLETED).done:
                answer = future.result()
                yield under_way.pop(future)[0], answer
    except BrokenProcessPool:
        return list(under_way.values())
    finally:
        pool.shutdown(kill_workers=bool(under_way))
        held_by_parent.close()
        lifeline.close()
    return []


def _serve(lifeline: Connection) -> None:
    """Leave Ctrl-C to the parent, and end when the parent does, however that happens."""

    def end_with_parent() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
