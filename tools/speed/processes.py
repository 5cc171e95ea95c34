"""Timing a whole process from outside, as its user sees it."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import psutil

PROJECT = Path(__file__).parents[2]


class Usage(NamedTuple):
    """What a process took."""

    seconds: float
    cpu_seconds: float
    megabytes: float


def seconds_and_megabytes(*arguments: str, **environment: str) -> tuple[float, float]:
    """The time on the clock and the memory of `usage`."""
    seconds, _, megabytes = usage(*arguments, **environment)
    return seconds, megabytes


def usage(*arguments: str, **environment: str) -> Usage:
    """Run Python with these arguments in an empty folder. The memory is the most that was seen."""
    settings = {**os.environ, "PYTHONPATH": str(PROJECT), **environment}
    settings.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program has its byte code
    with tempfile.TemporaryDirectory() as folder:
        log, start, cpu, peak = Path(folder, "log"), time.perf_counter(), 0.0, 0.0
        with log.open("wb") as output:
            command = [sys.executable, *arguments]
            process = psutil.Popen(command, cwd=folder, env=settings, stdout=output, stderr=output)
            while process.poll() is None:
                peak = max(peak, process.memory_info().rss / 1e6)
                cpu = max(cpu, sum(process.cpu_times()[:2]))
                time.sleep(0.01)
        if process.returncode:
            raise subprocess.SubprocessError(log.read_text(errors="replace"))
        return Usage(time.perf_counter() - start, cpu, peak)
