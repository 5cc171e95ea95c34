"""Run algorithms on test instances, and total up how they stand."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from esterification.benchmarking.standings import (
    INDICATORS,
    AllRunsFailedError,
    Indicator,
    Standings,
    label,
    line_up,
)
from esterification.campaign import Execution, JobFailure, run_jobs
from esterification.campaign.job import Json
from optimizer.arrays import Floats
from optimizer.benchmarks import Instance
from optimizer.experiments import PAPER_ALGORITHMS, run_trial, trial
from optimizer.statistics import Ranking, Verdict, friedman

_SCORES = [indicator.key for indicator in INDICATORS]


@dataclass(frozen=True, eq=False)
class InstanceResult:
    """The runs on one instance, the box of their hypervolumes, and each algorithm's median run."""

    contest: Standings
    ideal: Floats
    nadir: Floats
    median_points: Mapping[str, Floats]


@dataclass(frozen=True, eq=False)
class BenchmarkOutcome:
    """The first of `algorithms` is the reference. `evaluations` is None for the paper's budgets."""

    algorithms: tuple[str, ...]
    seeds: range
    evaluations: int | None
    results: Mapping[Instance, InstanceResult]
    failures: Sequence[str]

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each finished run."""
        tables = [result.contest.runs for result in self.results.values()]
        return pd.concat(tables, ignore_index=True)

    @property
    def groups(self) -> dict[str, list[Instance]]:
        """The instances by the kind of their front, and `all` where there are both kinds."""
        kinds = {
            "irregular": [instance for instance in self.results if not instance.regular],
            "regular": [instance for instance in self.results if instance.regular],
        }
        present = {kind: instances for kind, instances in kinds.items() if instances}
        return present | {"all": list(self.results)} if len(present) > 1 else present

    def wins(self, instances: Sequence[Instance], indicator: Indicator) -> Counter[str | None]:
        """On how many instances each algorithm has the best mean. None counts the ties."""
        return Counter(self.results[instance].contest.best(indicator) for instance in instances)

    def verdicts(
        self, instances: Sequence[Instance], indicator: Indicator, algorithm: str
    ) -> Counter[Verdict | None]:
        """How often an algorithm is better or worse than the reference, or not separable."""
        summaries = (self.results[each].contest.summaries[indicator] for each in instances)
        return Counter(each[algorithm].verdict for each in summaries if algorithm in each)

    def ranking(self, instances: Sequence[Instance], indicator: Indicator) -> Ranking:
        """Friedman's ranks of the means. An algorithm without a finished run ranks last."""
        summaries = (self.results[each].contest.summaries[indicator] for each in instances)
        return friedman(
            [
                [
                    indicator.sign * each[name].mean if name in each else np.inf
                    for name in self.algorithms
                ]
                for each in summaries
            ]
        )


def benchmark(
    instances: Sequence[Instance],
    algorithms: Sequence[str] = PAPER_ALGORITHMS,
    *,
    runs: int = 5,
    first_seed: int = 1,
    evaluations: int | None = None,
    execution: Execution | None = None,
) -> BenchmarkOutcome:
    """Run each algorithm `runs` times on each instance, at the paper's population and budget."""
    algorithms = line_up(algorithms, runs)
    seeds = range(first_seed, first_seed + runs)
    plan = list(product(dict.fromkeys(instances), algorithms, seeds))
    requests = [trial(instance, name, seed, evaluations) for instance, name, seed in plan]
    answers = run_jobs(run_trial, requests, execution)

    failures = []
    finished: dict[Instance, dict[tuple[str, int], Json]] = {}
    for (instance, algorithm, seed), answer in zip(plan, answers, strict=True):
        if isinstance(answer, JobFailure):
            failures.append(f"{label(algorithm)} on {instance}, seed {seed}: {answer.message}")
        else:
            finished.setdefault(instance, {})[algorithm, seed] = answer
    results = {instance: _result(instance, algorithms, own) for instance, own in finished.items()}
    if not results:
        raise AllRunsFailedError(failures)
    return BenchmarkOutcome(algorithms, seeds, evaluations, results, failures)


def _result(
    instance: Instance, algorithms: Sequence[str], answers: dict[tuple[str, int], Json]
) -> InstanceResult:
    rows = [
        [instance.name, instance.objectives, *run, *(answer[key] for key in _SCORES)]
        for run, answer in answers.items()
    ]
    columns = ["problem", "objectives", "algorithm", "seed", *_SCORES]
    contest = Standings(algorithms, pd.DataFrame(rows, columns=columns))
    medians = {
        name: np.array(answers[name, seed]["points"]) for name, seed in contest.median_seeds.items()
    }
    any_run = next(iter(answers.values()))
    return InstanceResult(contest, np.array(any_run["ideal"]), np.array(any_run["nadir"]), medians)
