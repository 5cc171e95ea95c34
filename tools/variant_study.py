"""Measure NRV-MOEA+ at the paper's budgets, and print the tables of docs/benchmarks.md.

python -m tools.variant_study            against the best of the six, on the 74 instances
python -m tools.variant_study --parts    with each of its parts left out in turn

The exit status of the first is 1 if a target is missed.
"""

import argparse
import json
import re
import time
from collections.abc import Iterable, Mapping
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from optimizer import ALGORITHMS, minimize
from optimizer.algorithms import Algorithm
from optimizer.algorithms.nrv_moea_plus import NrvMoeaPlus
from optimizer.arrays import Floats
from optimizer.benchmarks import PAPER_INSTANCES, Instance
from optimizer.experiments import PAPER_ALGORITHMS
from optimizer.indicators import hypervolume, igd_plus
from optimizer.population import Population

VARIANT, ORIGINAL = "nrv-moea-plus", "nrv-moea"
FULL_PROTOCOL = Path(__file__).parents[1] / "docs" / "benchmarks.md"
# The variant's design saw these problems alone. The others are held out.
DEVELOPMENT = {
    *("DTLZ1", "DTLZ3", "DTLZ4", "WFG1", "WFG3", "WFG4", "WFG9", "MaF4", "MaF7"),
    *("IMOP2", "IMOP3", "IMOP6", "IMOP7", "DPF2", "DPF4"),
}
MEAN_TARGET, WORST_TARGET, TIME_TARGET = 1.0, 1.5, 2.0
IMOP_FACTOR = 3  # IMOP's runs are short and scatter widely, so there are more of them


class WithoutFinalChoice(NrvMoeaPlus):
    """Returns its last population."""

    def best(self) -> Population:
        """The last population's front."""
        return self.population.best()


def variant_with(**parameters: float) -> type[Algorithm]:
    """The variant with other parameters."""
    return type("Changed", (NrvMoeaPlus,), parameters)


WITHOUT: Mapping[str, type[Algorithm]] = {
    "bounded trade-offs": variant_with(trade_off=0.0),
    "guided mating": variant_with(near_share=0.0, best_share=0.0),
    "one-variable changes": variant_with(redraw_share=0.0, nudge_share=0.0),
    "scouts": variant_with(scout_share=0.0),
    "return from memory": variant_with(returning_share=0.0),
    "final choice": WithoutFinalChoice,
}
PART_INSTANCES = (
    *(Instance(name, 2) for name in ("IMOP2", "IMOP3")),
    Instance("IMOP7", 3),
    *(Instance(name, 5) for name in ("DTLZ3", "WFG4", "MaF7", "DPF4")),
    *(Instance(name, 10) for name in ("DTLZ3", "WFG3", "MaF4")),
)


def contenders() -> dict[Instance, list[str]]:
    """NRV-MOEA, and those rivals that the full protocol did not find significantly worse."""
    table = FULL_PROTOCOL.read_text(encoding="utf-8").partition("## Mean IGD+ of every instance")[2]
    return {
        Instance(name, int(objectives)): [
            algorithm
            for algorithm, cell in zip(PAPER_ALGORITHMS, cells.split(" | "), strict=True)
            if not cell.endswith("-")
        ]
        for name, objectives, cells in re.findall(r"^\| (\w+) \| (\d+) \| (.*) \|$", table, re.M)
    }


@lru_cache(maxsize=1)
def reference_front(instance: Instance) -> Floats:
    """The instance's true front, for scoring."""
    return instance.problem().reference_front()


def scored_run(instance: Instance, name: str, seed: int, store: Path | None) -> dict[str, float]:
    """IGD+, processor time and, for the variant and NRV-MOEA, the hypervolume of one run."""
    file = store and store / f"{name}_{instance.name}_{instance.objectives}_{seed}.json"
    if file and file.exists():
        return dict(json.loads(file.read_bytes()))
    problem, began = instance.problem(), time.process_time()
    points = minimize(
        problem,
        WITHOUT.get(name, name),
        population=instance.population,
        evaluations=instance.evaluations,
        seed=seed,
    ).objectives
    scores = {"seconds": time.process_time() - began}
    front = reference_front(instance)
    scores["igd_plus"] = igd_plus(points, front)
    if name in (VARIANT, ORIGINAL):
        scores["hypervolume"] = hypervolume(points, front.min(axis=0), front.max(axis=0))
    if file:
        file.write_text(json.dumps(scores), encoding="utf-8")
    return scores


def scored_runs(
    instance: Instance, names: Iterable[str], runs: int, store: Path | None
) -> pd.DataFrame:
    """A row for each run, indexed by the algorithm's name and the seed."""
    seeds = range(1, 1 + runs * (IMOP_FACTOR if instance.name.startswith("IMOP") else 1))
    names = list(names)
    scores = {(n, seed): scored_run(instance, n, seed, store) for seed in seeds for n in names}
    return pd.DataFrame(list(scores.values()), pd.MultiIndex.from_tuples(list(scores)))


def geometric_mean(values: Iterable[float]) -> float:
    """The mean that suits ratios."""
    return float(np.exp(np.log(list(values)).mean()))


def against_the_six(runs: int, store: Path | None) -> bool:
    """Print the ratios of each problem and of each half. Returns whether all targets are met."""
    rivals, rows = contenders(), []
    for instance in PAPER_INSTANCES:
        scores = scored_runs(instance, [VARIANT, *rivals[instance]], runs, store)
        medians = scores.groupby(level=0).median()
        distance, volume, seconds = medians["igd_plus"], medians["hypervolume"], scores["seconds"]
        best = distance[rivals[instance]].min()
        rows.append(
            {
                "instance": instance,
                "problem": instance.name,
                "half": "Development" if instance.name in DEVELOPMENT else "Held out",
                "ratio": distance[VARIANT] / best,
                "original": distance[ORIGINAL] / best,
                "volume": volume[VARIANT],
                "original volume": volume[ORIGINAL],
                "time": seconds[VARIANT, 1] / seconds[ORIGINAL, 1],  # these ran side by side
            }
        )
    table = pd.DataFrame(rows)
    for (half, problem), part in table.groupby(["half", "problem"]):
        print(half, problem, ", ".join(f"{ratio:.2f}" for ratio in part["ratio"]))
    for half, part in [*table.groupby("half"), ("All", table)]:
        print(f"\n{half}, {len(part)} instances")
        for column in ("ratio", "original", "time"):
            worst = part.sort_values(column).iloc[-1]
            print(
                f"  {column}: geometric mean {geometric_mean(part[column]):.3f}, "
                f"worst {worst[column]:.2f} on {worst['instance']}"
            )
        print(
            f"  above {WORST_TARGET}:", (part[["ratio", "original"]] > WORST_TARGET).sum().tolist()
        )
        print(f"  mean HV {part['volume'].mean():.3f} against {part['original volume'].mean():.3f}")
        print("  HV higher on", (part["volume"] > part["original volume"]).sum())
        print("  HV lower on", (part["volume"] < part["original volume"]).sum())
    return bool(
        geometric_mean(table["ratio"]) <= MEAN_TARGET
        and table["ratio"].max() <= WORST_TARGET
        and geometric_mean(table["time"]) <= TIME_TARGET
        and table["volume"].mean() >= table["original volume"].mean()
    )


def parts(runs: int, store: Path | None) -> None:
    """Print by what factor IGD+ changes without each part. Means, so that a collapse shows."""
    factors = {}
    for instance in PART_INSTANCES:
        scores = scored_runs(instance, [VARIANT, *WITHOUT], runs, store)["igd_plus"]
        means = scores.groupby(level=0).mean()
        factors[f"{instance.name}, {instance.objectives}"] = means / means[VARIANT]
    print("| Without |", " | ".join(factors), "| Geometric mean |")
    print("|---|" + "--:|" * (len(factors) + 1))
    for name in WITHOUT:
        row = [column[name] for column in factors.values()]
        cells = " | ".join(f"{factor:.2f}" for factor in [*row, geometric_mean(row)])
        print(f"| {name.capitalize()} | {cells} |")


def main() -> int:
    """Run the study that the command line asks for."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--parts", action="store_true", help="leave out each part in turn")
    parser.add_argument("--runs", type=int, default=3, help="runs of each; three times on IMOP")
    parser.add_argument(
        "--store", type=Path, help="a folder of scores to reuse. Empty it after changing the code"
    )
    arguments = parser.parse_args()
    if arguments.store:
        arguments.store.mkdir(parents=True, exist_ok=True)
    for name in ALGORITHMS:  # so that no timed run includes compiling
        minimize(Instance("DTLZ2", 3).problem(), name, population=10, evaluations=1000)
    if arguments.parts:
        parts(arguments.runs, arguments.store)
        return 0
    return 0 if against_the_six(arguments.runs, arguments.store) else 1


if __name__ == "__main__":
    raise SystemExit(main())
