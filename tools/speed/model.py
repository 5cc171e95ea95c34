"""Time the process model: beside SciPy, on two threads, in gradients, and beside another release.

python -m tools.speed.model [FOLDER]

FOLDER is a checkout of release 1.0, which computes no loads.
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from esterification.model import Line, Reactor, default_parameters
from optimizer.arrays import Floats
from tools import plain_model
from tools.speed.row import Row, amount, faster

POINTS, PLAIN_POINTS, BATCH = 10_000, 40, 100
ACCURACY = 1e-3
# The ranges of the default line.
LOWER = [1.08, 180, 250, 105, 120, 268, 1, 45, 275, 0.1, 80]
UPPER = [1.3, 300, 275, 250, 360, 285, 10, 120, 292, 0.5, 200]

_MOST_COST = 1.25
_IN_ANY_RELEASE = f"""
import time, numpy as np
from esterification.model import Line, Reactor, default_parameters
line = Line([Reactor("", *each) for each in {plain_model.DEFAULT_LINE}], default_parameters())
points = np.random.default_rng(1).uniform({LOWER}, {UPPER}, (500, {len(LOWER)}))
for size in (1, {BATCH}):
    seconds = []
    for _ in range(20):
        start = time.process_time()
        for first in range(0, len(points), size):
            line.solve(points[first : first + size], threads=1)
        seconds.append(time.process_time() - start)
    print(min(seconds) / len(points))
"""


def model_rows(repeats: int) -> Iterator[Row]:
    """The model's lines in the table of docs/speed.md."""
    line = Line([Reactor("", *each) for each in plain_model.DEFAULT_LINE], default_parameters())
    points = np.random.default_rng(1).uniform(LOWER, UPPER, (POINTS, len(LOWER)))
    few, batches = points[:PLAIN_POINTS], np.split(points, POINTS // BATCH)
    exact = np.array([plain_model.solve(point, rtol=1e-9) for point in few])
    error = np.abs(line.solve(few).quality / exact - 1).max()
    if not error <= ACCURACY:
        raise RuntimeError(f"The model is off by {error:.1e}, so its speed means nothing.")
    nudges = 1 + 1e-4 * np.eye(10, len(LOWER), 1)  # a point, then each stage setting in turn
    nudges[0] = 1
    gradients = points[:500, None] * nudges

    def solving(calls: list[Floats], threads: int) -> Callable[[], None]:
        def solve() -> None:
            for rows in calls:
                line.solve(rows, threads=threads)

        return solve

    work: list[Callable[[], object]] = [
        lambda: [plain_model.solve(point) for point in few],
        solving([point[None] for point in few], 1),
        *(solving(calls, threads) for calls in ([points], batches) for threads in (1, 2)),
        solving([np.vstack([*gradients])], 1),
        # The same rows, each with a feed of its own, so that none shares a stage.
        solving([np.vstack([*(gradients * (1 + 1e-9 * np.arange(len(nudges))[:, None]))])], 1),
    ]
    seconds: list[list[float]] = [[] for _ in work]
    for _ in range(repeats):
        for taken, do in zip(seconds, work, strict=True):
            start = time.perf_counter()
            do()
            taken.append(time.perf_counter() - start)
    plain, singly, one, two, batch_one, batch_two, shared, apart = map(statistics.median, seconds)
    each = 1000 / PLAIN_POINTS
    label = f"One point with its loads, one thread (largest error {error:.0e})"
    yield faster(label, singly * each, "plain Python, LSODA", plain * each, "ms", 300)
    yield faster(f"{POINTS:,} points, two threads", two, "one thread", one, "s", 1.7)
    label, each = f"A batch of {BATCH} points, two threads", 1000 / len(batches)
    yield faster(label, batch_two * each, "one thread", batch_one * each, "ms", 1.6)
    label, each = f"A gradient by {len(nudges) - 1} settings, one thread", 1000 / len(gradients)
    yield faster(label, shared * each, "no stage shared", apart * each, "ms", 1)


def release_rows(folder: Path, repeats: int) -> Iterator[Row]:
    """A point's processor time here and in another checkout: the least of runs taken in turns."""

    def timed(root: Path) -> list[float]:
        printed = subprocess.check_output([sys.executable, "-c", _IN_ANY_RELEASE], cwd=root)
        return [1000 * float(seconds) for seconds in printed.split()]

    here = Path(__file__).parents[2]
    least = np.min([(timed(here), timed(folder)) for _ in range(repeats)], axis=0)
    for work, ours, theirs in zip(("alone", f"in a batch of {BATCH}"), *least, strict=True):
        yield Row(
            f"A point with its loads, {work}",
            amount(ours, "ms"),
            f"release 1.0: {amount(theirs, 'ms')}",
            f"at most {_MOST_COST} times as long",
            amount(ours / theirs, "times"),
            ours <= _MOST_COST * theirs,
        )


if __name__ == "__main__":
    rows = [*model_rows(5), *(row for name in sys.argv[1:] for row in release_rows(Path(name), 3))]
    print(*(" | ".join(map(str, row)) for row in rows), sep="\n")
