"""Long work in the background, one piece at a time, with progress and a way to cancel."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

from esterification.errors import InputError
from esterification.simulation.simulator import Progress
from optimizer.compile_events import on_first_compile

Keep = Callable[[], None]
"""Puts a finished piece of work in its place."""
Work = Callable[[Progress], Keep]

UNEXPECTED = "petopt met a fault of its own, and nothing was changed. Its window has the details."

_log = logging.getLogger(__name__)


class _CancelledError(BaseException):
    """No `except Exception` on the way up may take it for a point that failed."""


@dataclass
class Job:
    """A piece of work, and how far it has come."""

    number: int
    screen: str
    """The screen that asked for it, where its result or its faults belong."""
    label: str
    state: Literal["running", "cancelling", "cancelled", "done", "failed"] = "running"
    share: float | None = None
    """Of the work, once that is known."""
    compiling: bool = False
    faults: list[str] = field(default_factory=list)

    @property
    def is_busy(self) -> bool:
        """Whether its thread is still at work."""
        return self.state in ("running", "cancelling")

    def advance(self, done: int, total: int) -> None:
        """The progress callback. It ends the work if that was cancelled."""
        if self.state == "cancelling":
            raise _CancelledError
        self.share, self.compiling = done / max(total, 1), False


class Jobs:
    """Runs one job at a time. `lock` is held while a result is put in its place."""

    def __init__(self, lock: threading.RLock) -> None:
        self.latest: Job | None = None
        self._lock = lock

    def start(self, screen: str, label: str, work: Work) -> None:
        """Raises InputError while another job runs."""
        with self._lock:
            self.require_idle()
            job = self.latest = Job(self.latest.number + 1 if self.latest else 1, screen, label)
        on_first_compile(lambda: setattr(job, "compiling", True))
        # A daemon, as compiling cannot be interrupted and Ctrl-C should not wait for it.
        threading.Thread(target=self._run, args=(job, work), daemon=True).start()

    def require_idle(self) -> None:
        """Raises InputError while a job runs."""
        if self.latest and self.latest.is_busy:
            raise InputError(f"petopt is busy: {self.latest.label}. Wait for that, or cancel it.")

    def cancel(self) -> None:
        """The work stops at its next report of progress, and leaves no result."""
        with self._lock:
            if self.latest and self.latest.is_busy:
                self.latest.state = "cancelling"

    def view(self) -> dict[str, Any] | None:
        """The latest job, for the page."""
        return {**vars(self.latest), "busy": self.latest.is_busy} if self.latest else None

    def _run(self, job: Job, work: Work) -> None:
        try:
            keep = work(job.advance)
            with self._lock:
                job.advance(1, 1)
                keep()
                job.state = "done"
        except _CancelledError:
            job.state = "cancelled"
        except InputError as error:
            job.faults, job.state = list(error.faults), "failed"
        except Exception:
            _log.exception("%s failed.", job.label)
            job.faults, job.state = [UNEXPECTED], "failed"
