"""What the reports of `benchmark` and `compare` say alike about algorithms' runs."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from esterification.benchmarking.standings import INDICATORS, Standings, label
from esterification.report.document import Column, Note, Sheet, Table
from optimizer.statistics import LEAST_RUNS_TO_SEPARATE, SIGNIFICANCE, Summary

_FEW_RUNS = 10
_FAILURES_SHOWN = 5

INDICATOR_TERMS = (
    "IGD+ is the mean distance from the points of a reference front to the nearest point found, "
    "counting only the objectives in which that point is worse: less is better. HV, the "
    "hypervolume, is the share of a box that the points found dominate: more is better. The box "
    "runs from the reference front's best values to a tenth beyond its worst. HV is exact up to "
    "six objectives and approximate from seven."
)


def marks_legend(reference: str) -> str:
    """What the marks beside the scores mean."""
    return (
        f"Marks: + significantly better than {label(reference)}, - significantly worse, = not "
        f"separable (Wilcoxon's rank-sum test at {SIGNIFICANCE}, each comparison on its own)."
    )


def summary_text(summary: Summary) -> str:
    """`1.234e-01 (5.6e-03) +`: the mean, the standard deviation and the mark."""
    mean = f"{summary.mean:.3e}" if math.isfinite(summary.mean) else "infinite"
    deviation = f" ({summary.deviation:.1e})" if math.isfinite(summary.deviation) else ""
    return f"{mean}{deviation} {summary.verdict or ''}".rstrip()


def summary_records(contest: Standings) -> list[dict[str, Any]]:
    """For the JSON: a record for each indicator and algorithm."""
    return [
        {"indicator": indicator.key, "algorithm": name, **asdict(summary)}
        for indicator in INDICATORS
        for name, summary in contest.summaries[indicator].items()
    ]


def caveats(runs: int, failures: Sequence[str]) -> list[Note]:
    """What so many runs can show, and the runs that failed."""
    notes = []
    if runs < LEAST_RUNS_TO_SEPARATE:
        text = f"No difference can be significant with fewer than {LEAST_RUNS_TO_SEPARATE} runs."
        notes.append(Note(text, "warning"))
    elif runs < _FEW_RUNS:
        text = f"With {runs} runs only large differences are significant: = does not mean equal."
        notes.append(Note(text))
    if failures:
        notes.append(Note(f"Runs that failed and are left out: {len(failures)}.", "warning"))
        notes += [Note(failure, "warning") for failure in failures[:_FAILURES_SHOWN]]
    return notes


def runs_sheet(runs: pd.DataFrame) -> Sheet:
    """A row for each run."""
    scores = {indicator.key: Column(indicator.label, "0.000E+00") for indicator in INDICATORS}
    columns = [scores.get(name, Column(name.capitalize())) for name in runs.columns]
    labelled = runs.assign(algorithm=runs["algorithm"].map(label))
    table = Table(columns, labelled.itertuples(index=False, name=None), main=True)
    return Sheet("Runs", "Every run", [table])
