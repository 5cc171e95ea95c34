"""Time whole commands, from the start of Python to the written report."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from esterification import load_scenario, optimize
from tools.front_quality import hypervolume
from tools.speed.processes import seconds_and_megabytes
from tools.speed.row import Row, amount, faster, within

PETOPT = ("-m", "esterification")
ROWS = 20_000


def command_rows(repeats: int) -> Iterator[Row]:
    """`optimize` against its peer, the help, and a long table in both formats."""
    with tempfile.TemporaryDirectory() as cache:
        runs = [
            seconds_and_megabytes(*PETOPT, "optimize", NUMBA_CACHE_DIR=cache)
            for _ in range(1 + repeats)
        ]
        whole = (*PETOPT, "optimize", "--generations", "300")
        unstopped = [
            seconds_and_megabytes(*whole, NUMBA_CACHE_DIR=cache)[0] for _ in range(repeats)
        ]
        theirs, _ = seconds_and_megabytes("-m", "tools.speed.peer_study", f"{cache}/front.txt")
        their_volume = hypervolume(np.loadtxt(f"{cache}/front.txt"))
    (first, _), *compiled = runs
    ours = statistics.median(seconds for seconds, _ in compiled)
    peer = "pymoo's NSGA-III, LSODA, compiled rates"
    yield faster("`petopt optimize`, with its report", ours, peer, theirs, "s", 70)
    label = "The same, made to try all 30,000 points"
    yield faster(label, statistics.median(unstopped), "the same", theirs, "s", 70)
    outcome = optimize(load_scenario())
    volume = hypervolume(
        outcome.front[[o.quantity for o in outcome.scenario.objectives]].to_numpy()
    )
    against, ratio = f"the same: {their_volume:.3f}", amount(volume / their_volume, "times")
    yield Row(
        "Its front's hypervolume",
        f"{volume:.3f}",
        against,
        "no less",
        ratio,
        volume >= their_volume,
    )
    yield within("Its memory", max(megabytes for _, megabytes in compiled), 500, "MB")
    yield within("Compiling, on its first run", first - ours, 45, "s")
    helps = [seconds_and_megabytes(*PETOPT, "--help")[0] for _ in range(repeats)]
    yield within("`petopt --help`", statistics.median(helps), 0.5, "s")
    yield long_table_row(repeats)


def long_table_row(repeats: int) -> Row:
    """`simulate --points` on random settings of the default line, by turns to each format."""
    settings, rng = load_scenario().settings, np.random.default_rng(1)
    points = {name: rng.uniform(each.low, each.high, ROWS) for name, each in settings.items()}
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "points.csv")
        pd.DataFrame(points).to_csv(table, index=False, float_format="%.4g")
        command = (*PETOPT, "simulate", "--points", str(table), "-o")
        pairs = [
            [seconds_and_megabytes(*command, name)[0] for name in ("a.xlsx", "a.csv")]
            for _ in range(repeats)
        ]
    workbook, csv = np.median(pairs, axis=0).tolist()
    return Row(
        f"`petopt simulate`, {ROWS:,} rows to a workbook",
        amount(workbook, "s"),
        f"to CSV: {amount(csv, 's')}",
        "at most 3 times as long",
        amount(workbook / csv, "times"),
        workbook <= 3 * csv,
    )
