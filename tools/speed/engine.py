"""Time the search algorithms beside pymoo's, and with a large population.

Times are the process's CPU time with one thread, with the kernels compiled already.
"""

import math
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from joblib.externals.loky import ProcessPoolExecutor
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize as pymoo_minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

from esterification.campaign.job import ONE_THREAD
from optimizer import ALGORITHMS, Search, minimize
from optimizer.benchmarks import Instance
from optimizer.experiments import PAPER_ALGORITHMS
from tools.speed.processes import seconds_and_megabytes
from tools.speed.row import Row, amount, faster, within

FIVE, TEN = Instance("DTLZ2", 5), Instance("DTLZ2", 10)
# The divisions of two Das-Dennis layers that together hold exactly the paper's population.
LAYERS = {FIVE: (3, 2), TEN: (2, 1)}
SMALL, LARGE = 100, 1000
# The first generations are not timed: most of their points are dominated, and cost little.
UNTIMED_GENERATIONS, TIMED_GENERATIONS = 20, 40
MOST_MEGABYTES = 1000.0


def engine_rows(repeats: int) -> list[Row]:
    """Measure every row. Each time is the median over `repeats` seeds."""
    # The libraries read their number of threads as they load, hence another process.
    with ProcessPoolExecutor(1, env=ONE_THREAD) as worker:
        return [*worker.submit(_timed_rows, repeats).result(), memory_row()]


def _timed_rows(repeats: int) -> list[Row]:
    scaling = (population_row(algorithm, repeats) for algorithm in PAPER_ALGORITHMS)
    return [*rows_beside_pymoo(repeats), *scaling]


def rows_beside_pymoo(repeats: int) -> Iterator[Row]:
    """Whole runs on DTLZ2 at the paper's population and budget."""
    contests = [
        (FIVE, NSGA3, ["nrv-moea", "maoea-srv", "ca-moea", "vaea", "knea"]),
        (FIVE, MOEAD, ["moead-ur"]),
        (TEN, NSGA3, ["nrv-moea"]),
    ]
    for instance, peer, algorithms in contests:
        runs = [partial(_our_run, algorithm, instance) for algorithm in algorithms]
        theirs, *times = _side_by_side(
            [partial(_pymoo_run, peer, instance), *runs], instance, repeats
        )
        against = "pymoo's " + ("MOEA/D" if peer is MOEAD else "NSGA-III")
        for algorithm, ours in zip(algorithms, times, strict=True):
            work = f"{ALGORITHMS[algorithm].label} on {instance}"
            yield faster(work, ours, against, theirs, "s", 5 if algorithm == "nrv-moea" else 2)


def population_row(algorithm: str, repeats: int, most: int = 150) -> Row:
    """The time of one generation on DTLZ2 with five objectives."""
    pairs = [
        [_generation_seconds(algorithm, population, seed) for population in (LARGE, SMALL)]
        for seed in range(1, repeats + 1)
    ]
    large, small = (1000 * statistics.median(times) for times in zip(*pairs, strict=True))
    work = f"{ALGORITHMS[algorithm].label}, a generation of {LARGE:,}"
    ratio, target = large / small, f"at most {most} times as long"
    against = f"one of {SMALL}: {amount(small, 'ms')}"
    return Row(work, amount(large, "ms"), against, target, amount(ratio, "times"), ratio <= most)


def memory_row() -> Row:
    """The most memory seen in a fresh process that runs every algorithm with a large population."""
    _, peak = seconds_and_megabytes("-c", f"import {__name__} as m; m.run_all_large()")
    return within(f"Memory of all six with population {LARGE:,}", peak, MOST_MEGABYTES, "MB")


def _side_by_side(
    runs: list[Callable[[int, int], None]], instance: Instance, repeats: int
) -> list[float]:
    """Each run's median time. They take turns, so that a busy machine slows all alike."""
    for run in runs:
        run(instance.evaluations // 10, 0)  # loads or compiles what the run needs
    seconds: list[list[float]] = [[] for _ in runs]
    for seed in range(1, repeats + 1):
        for run, times in zip(runs, seconds, strict=True):
            start = time.process_time()
            run(instance.evaluations, seed)
            times.append(time.process_time() - start)
    return [statistics.median(times) for times in seconds]


def _our_run(algorithm: str, instance: Instance, evaluations: int, seed: int) -> None:
    problem, population = instance.problem(), instance.population
    minimize(problem, algorithm, population=population, evaluations=evaluations, seed=seed)


def _pymoo_run(peer: Any, instance: Instance, evaluations: int, seed: int) -> None:
    count = instance.objectives
    layers = [
        get_reference_directions("das-dennis", count, n_partitions=divisions, scaling=scaling)
        for divisions, scaling in zip(LAYERS[instance], (1.0, 0.5), strict=True)
    ]
    directions = get_reference_directions("multi-layer", *layers)
    if len(directions) != instance.population:
        raise RuntimeError(f"pymoo has {len(directions)} directions, not {instance.population}.")
    options = {"n_neighbors": math.ceil(len(directions) / 10)} if peer is MOEAD else {}
    problem = get_problem("dtlz2", n_var=len(instance.problem().lower), n_obj=count)
    pymoo_minimize(problem, peer(directions, **options), ("n_eval", evaluations), seed=seed)


def _generation_seconds(algorithm: str, population: int, seed: int) -> float:
    untimed, timed = UNTIMED_GENERATIONS * population, TIMED_GENERATIONS * population
    search = Search(
        FIVE.problem(), algorithm, population=population, evaluations=untimed + timed, seed=seed
    )
    while search.evaluations < untimed:
        search.step()
    start = time.process_time()
    while not search.done:
        search.step()
    return (time.process_time() - start) / TIMED_GENERATIONS


def run_all_large() -> None:
    for algorithm in PAPER_ALGORITHMS:
        _generation_seconds(algorithm, LARGE, seed=1)
