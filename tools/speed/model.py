"""Time the process model beside the same equations under SciPy, and on two threads."""

import statistics
import time
from collections.abc import Callable, Iterator

import numpy as np

from esterification import load_scenario
from esterification.model import Line
from tools import plain_model
from tools.speed.row import Row, faster

POINTS, PLAIN_POINTS = 10_000, 40
ACCURACY = 1e-3


def model_rows(repeats: int) -> Iterator[Row]:
    scenario = load_scenario()
    line = Line(scenario.reactors, scenario.parameters)
    lower, upper = np.array([(each.low, each.high) for each in scenario.settings.values()]).T
    points = np.random.default_rng(1).uniform(lower, upper, (POINTS, len(lower)))
    few = points[:PLAIN_POINTS]
    exact = np.array([plain_model.solve(point, rtol=1e-9) for point in few])
    error = np.abs(line.solve(few).quality / exact - 1).max()
    if not error <= ACCURACY:
        raise RuntimeError(f"The model is off by {error:.1e}, so its speed means nothing.")

    work: dict[str, Callable[[], object]] = {
        "plain": lambda: [plain_model.solve(point) for point in few],
        "singly": lambda: [line.solve(point[None], threads=1) for point in few],
        "one thread": lambda: [line.solve(points, threads=1)],
        "two threads": lambda: [line.solve(points, threads=2)],
    }
    seconds: dict[str, list[float]] = {name: [] for name in work}
    for _ in range(repeats):
        for name, do in work.items():
            start = time.perf_counter()
            do()
            seconds[name].append(time.perf_counter() - start)
    plain, singly, one, two = map(statistics.median, seconds.values())
    each = 1000 / PLAIN_POINTS
    label = f"One point, one thread (largest error {error:.0e})"
    yield faster(label, singly * each, "plain Python, LSODA", plain * each, "ms", 300)
    yield faster(f"{POINTS:,} points, two threads", two, "one thread", one, "s", 1.7)
