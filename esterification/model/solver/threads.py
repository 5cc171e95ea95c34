"""Sharing a batch among the cores.

A batch of 100 points takes about a millisecond, some ten times what it takes to wake a thread.
So the caller starts at once, each thread claims one chunk after another from a counter inside the
kernel, and the caller never sleeps for a helper that is about to finish. Waiting for a
ThreadPoolExecutor's futures would put a second waking into every batch.
"""

import os
import time
from collections.abc import Callable
from functools import cache
from queue import SimpleQueue
from threading import Thread
from typing import Any

import numpy as np
from numba.core import types
from numba.extending import intrinsic

from optimizer.arrays import Integers
from optimizer.compiling import inner_kernel

Task = Callable[[Integers, bool], bool]
"""(progress, is the caller): works on each chunk that `claim` gives it, and ends with `leave`."""

_CLAIMED, _FINISHED = 0, 1
_CALLERS_PATIENCE = 50_000
"""In looks at the counter: some 100 microseconds."""
_HELPERS_DELAY = 500
_NAP_SECONDS = 1e-4


def thread_count() -> int:
    """PETOPT_THREADS where that is set, else the cores that this process may use."""
    chosen = os.environ.get("PETOPT_THREADS", "")
    if chosen.isdecimal():
        return max(1, int(chosen))
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def share(task: Task, threads: int) -> None:
    """Run `task` in this thread and in `threads` - 1 others, until all its chunks are finished."""
    progress = np.zeros(2, dtype=np.int64)
    for number in range(1, threads):
        _helper(number, os.getpid()).put((task, progress))
    while not task(progress, True):
        time.sleep(_NAP_SECONDS)  # a helper is held up, and may need this core


@cache
def _helper(number: int, process: int) -> SimpleQueue[tuple[Task, Integers]]:
    """The inbox of a lasting thread. `process` gives a caller's forked child its own."""
    inbox: SimpleQueue[tuple[Task, Integers]] = SimpleQueue()

    def work(task: Task, progress: Integers) -> None:
        task(progress, False)

    def serve() -> None:
        while True:
            work(*inbox.get())  # a call of its own, so that no batch is kept while waiting

    Thread(target=serve, name=f"petopt-{number}", daemon=True).start()
    return inbox


def _atomic_add_definition(_: Any, counters: Any, place: Any, amount: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        first = context.make_array(counters)(context, builder, values[0]).data
        return builder.atomic_rmw("add", builder.gep(first, [values[1]]), values[2], "seq_cst")

    return types.int64(counters, types.intp, types.int64), emit


_atomic_add: Callable[[Integers, int, int], int] = intrinsic(_atomic_add_definition)
"""Adds to one of the counters, and returns what it held before."""


@inner_kernel
def claim(progress: Integers) -> int:
    """The number of a chunk that no other thread gets. Past the last one, the work is given out."""
    return _atomic_add(progress, _CLAIMED, 1)


@inner_kernel
def leave(progress: Integers, finished: int, chunks: int, is_caller: bool) -> bool:
    """Report this thread's finished chunks, and return whether all are finished.

    The caller waits a moment for that. A helper lingers, so that the caller gets the GIL first.
    """
    _atomic_add(progress, _FINISHED, finished)
    for _ in range(_CALLERS_PATIENCE if is_caller else _HELPERS_DELAY):
        if _atomic_add(progress, _FINISHED, 0) == chunks and is_caller:
            return True
    return False
