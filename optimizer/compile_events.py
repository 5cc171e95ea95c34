"""Telling a waiting user that numba has started to compile."""

from collections.abc import Callable

from numba.core import event


class _FirstCompile(event.Listener):  # type: ignore[misc]
    def __init__(self, callback: Callable[[], None]) -> None:
        self._waiting = [callback]

    def on_start(self, _: object) -> None:
        while self._waiting:
            self._waiting.pop()()

    def on_end(self, _: object) -> None:
        """Only the start is of interest."""


def on_first_compile(callback: Callable[[], None]) -> None:
    """Call `callback` once, when a kernel is first found missing from the cache."""
    event.register("numba:compile", _FirstCompile(callback))
