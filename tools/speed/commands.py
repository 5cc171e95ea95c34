"""Time whole commands, from the start of Python to the written report."""

import statistics
import tempfile
from collections.abc import Iterator

from tools.speed.processes import seconds_and_megabytes
from tools.speed.row import Row, faster, within

PETOPT = ("-m", "esterification")


def command_rows(repeats: int) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as cache:
        runs = [
            seconds_and_megabytes(*PETOPT, "optimize", NUMBA_CACHE_DIR=cache)
            for _ in range(1 + repeats)
        ]
    (first, _), *compiled = runs
    ours = statistics.median(seconds for seconds, _ in compiled)
    theirs, _ = seconds_and_megabytes("-m", "tools.speed.peer_study")
    peer = "pymoo's NSGA-III, LSODA, compiled rates"
    yield faster("`petopt optimize`, with its report", ours, peer, theirs, "s", 30)
    yield within("Its memory", max(megabytes for _, megabytes in compiled), 500, "MB")
    yield within("Compiling, on its first run", first - ours, 45, "s")
    helps = [seconds_and_megabytes(*PETOPT, "--help")[0] for _ in range(repeats)]
    yield within("`petopt --help`", statistics.median(helps), 0.5, "s")
