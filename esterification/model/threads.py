"""Sharing a batch of points among the cores."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache

_FEWEST_POINTS_A_THREAD = 8
_MOST_POINTS_A_CALL = 500
"""Python sees Ctrl-C only between calls of a kernel."""


def thread_count() -> int:
    """PETOPT_THREADS where that is set, else the cores that this process may use."""
    chosen = os.environ.get("PETOPT_THREADS", "")
    if chosen.isdecimal():
        return max(1, int(chosen))
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    """`process` keeps a caller's forked child from waiting on threads that it does not have."""
    return ThreadPoolExecutor(threads, thread_name_prefix="petopt")


def in_slices(task: Callable[[slice], None], count: int, threads: int | None = None) -> None:
    """Run `task` on slices that cover `range(count)`, side by side where that pays."""
    if count < 2 * _FEWEST_POINTS_A_THREAD:
        task(slice(0, count))
        return
    threads = threads or thread_count()
    size = min(_MOST_POINTS_A_CALL, max(_FEWEST_POINTS_A_THREAD, -(-count // threads)))
    slices = [slice(start, start + size) for start in range(0, count, size)]
    list(map(task, slices) if threads == 1 else _pool(threads, os.getpid()).map(task, slices))
