"""Compare each algorithm with runs of an earlier implementation, and print the table.

python -m tools.faithfulness                  against the scores kept in data/
python -m tools.faithfulness RUNS.csv.gz      score those runs first, and keep their scores

The exit status is 1 if a comparison is missed.
"""

import argparse
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from esterification.benchmarking.trials import benchmark
from esterification.campaign import Execution
from optimizer import ALGORITHMS
from optimizer.arrays import Floats
from optimizer.benchmarks import Instance
from optimizer.benchmarks.catalogue import PAPER_RUNS
from optimizer.indicators import igd_plus
from optimizer.statistics import rank_sum

SCORES = Path(__file__).parents[1] / "data" / "original_scores.csv"
FORMAT_LINE = "# format_version: 1\n"
ORIGIN = """\
# IGD+ of the final populations of earlier implementations, at the paper's population and budget.
# MaOEA/SRV was run from MOOtation, the others from PlatEMO (commit 68e9506) under GNU Octave.
# Scored by tools/faithfulness.py with this project's indicator and reference fronts.
"""
COMPARISON = ["algorithm", "problem", "objectives"]
TOLERANCE = 0.10
SIGNIFICANCE = 0.01


@cache
def reference_front(instance: Instance) -> Floats:
    return instance.problem().reference_front()


def score_originals(runs: Path) -> None:
    """Keep the IGD+ of each run in a table of algorithm, problem, objectives, seed, f1, f2, ..."""
    rows = []
    groups: Any = pd.read_csv(runs, encoding="utf-8").groupby([*COMPARISON, "seed"])
    for (algorithm, problem, objectives, seed), run in groups:
        points = run[[f"f{number + 1}" for number in range(objectives)]].to_numpy()
        score = igd_plus(points, reference_front(Instance(problem, int(objectives))))
        rows.append((algorithm, problem, objectives, seed, score))
    scores = pd.DataFrame(rows, columns=[*COMPARISON, "seed", "igd_plus"])
    table = scores.to_csv(index=False, float_format="%.6g", lineterminator="\n")
    SCORES.write_text(FORMAT_LINE + ORIGIN + table, encoding="utf-8", newline="\n")


def original_scores(path: Path = SCORES) -> pd.DataFrame:
    if not path.read_text(encoding="utf-8").startswith(FORMAT_LINE):
        raise ValueError(f"{path} is not in format 1. Score the original runs again.")
    return pd.read_csv(path, comment="#", encoding="utf-8")


def our_scores(algorithm: str, instance: Instance, seeds: int, execution: Execution) -> Floats:
    outcome = benchmark([instance], [algorithm], runs=seeds, execution=execution)
    if outcome.failures:
        raise RuntimeError(outcome.failures[0])
    return outcome.runs["igd_plus"].to_numpy()


def judge(ours: Floats, original: Floats) -> tuple[float, float, str]:
    """The ratio of the medians, the rank-sum p-value, and the verdict."""
    ratio = float(np.median(ours) / np.median(original))
    p_value, _ = rank_sum(ours, original)
    if abs(ratio - 1.0) <= TOLERANCE:
        return ratio, p_value, f"within {TOLERANCE * 100:.0f} %"
    if p_value >= SIGNIFICANCE:
        return ratio, p_value, "not separable"
    return ratio, p_value, "better" if ratio < 1.0 else "MISSED"


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("runs", nargs="?", type=Path, help="final populations of the originals")
    parser.add_argument(
        "--seeds", type=int, default=PAPER_RUNS, help="our runs for each comparison"
    )
    parser.add_argument("--store", type=Path, help="a folder of finished runs, to reuse and add to")
    arguments = parser.parse_args()
    execution = Execution(workers=1, store=arguments.store)  # a pool for each row would not pay
    if arguments.runs:
        score_originals(arguments.runs)

    print("| Algorithm | Problem | m | Original (runs) | Ours | Ratio | p | Verdict |")
    print("|---|---|--:|--:|--:|--:|--:|---|")
    verdicts = []
    scores = original_scores()
    for algorithm, method in ALGORITHMS.items():
        groups: Any = scores[scores["algorithm"] == algorithm].groupby(COMPARISON)
        for (_, problem, objectives), runs in groups:
            instance = Instance(problem, int(objectives))
            ours = our_scores(algorithm, instance, arguments.seeds, execution)
            original = runs["igd_plus"].to_numpy()
            ratio, p_value, verdict = judge(ours, original)
            verdicts.append(verdict)
            print(
                f"| {method.label} | {problem} | {objectives} "
                f"| {np.median(original):#.3g} ({len(original)}) | {np.median(ours):#.3g} "
                f"| {ratio:.2f} | {p_value:.2g} | {verdict} |",
                flush=True,
            )
    missed = verdicts.count("MISSED")
    print(f"\n{len(verdicts) - missed} of {len(verdicts)} comparisons are met.")
    return 1 if missed else 0


if __name__ == "__main__":
    raise SystemExit(main())
