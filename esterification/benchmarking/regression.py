"""A quick test that no algorithm has become worse than its stored baseline.

Another machine's rounding sends a search down another path, as another seed would. So no single
result is expected: the median of a few runs has to stay within what nearly all baseline runs did.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from esterification.benchmarking.standings import INDICATORS, Indicator, line_up
from esterification.benchmarking.trials import BenchmarkOutcome, benchmark
from esterification.campaign import Execution
from esterification.campaign.job import Json
from esterification.errors import InputError
from esterification.version import __version__
from optimizer.benchmarks import Instance
from optimizer.experiments import PAPER_ALGORITHMS
from optimizer.migration import NewerFormatError, StoredFormat

FORMAT = StoredFormat()
BASELINES = Path(__file__).with_name("baselines.json")

CHECKED_ALGORITHMS = (*PAPER_ALGORITHMS, "nrv-moea-plus")
# A sphere, an inverted simplex, and a rugged problem whose objectives differ in scale.
INSTANCES = (Instance("DTLZ2", 5), Instance("MaF1", 5), Instance("WFG4", 5))
EVALUATIONS = 10_000
CHECK_RUNS = 7
BASELINE_RUNS = 100
BASELINE_FIRST_SEED = 1001
BASELINE_SHARE = 0.95
MARGIN = 0.01


@dataclass(frozen=True)
class Finding:
    """One algorithm's median on one instance, beside the baseline's median and its limit."""

    instance: Instance
    algorithm: str
    indicator: Indicator
    median: float
    baseline: float
    limit: float

    @property
    def passed(self) -> bool:
        """Whether the median is within its limit."""
        return self.indicator.sign * self.median <= self.indicator.sign * self.limit


@dataclass(frozen=True)
class CheckOutcome:
    """The check's runs, and a finding for each instance, algorithm and indicator."""

    benchmark: BenchmarkOutcome
    findings: Sequence[Finding]

    @property
    def passed(self) -> bool:
        """Whether every run finished and every median is within its limit."""
        return not self.benchmark.failures and all(finding.passed for finding in self.findings)


def check(
    algorithms: Sequence[str] = CHECKED_ALGORITHMS,
    *,
    first_seed: int = 1,
    execution: Execution | None = None,
) -> CheckOutcome:
    """Run the quick subset afresh, whatever is stored, and hold it against the baselines."""
    expected = read_baselines(BASELINES)
    known = {algorithm for *_, algorithm in expected}
    if unknown := [name for name in line_up(algorithms, CHECK_RUNS) if name not in known]:
        raise InputError(*(f"There is no baseline for {name}. Leave it out." for name in unknown))
    outcome = _run(algorithms, CHECK_RUNS, first_seed, execution)
    findings = [
        Finding(
            instance, name, indicator, summary.median, **expected[instance, name][indicator.key]
        )
        for instance, result in outcome.results.items()
        for indicator in INDICATORS
        for name, summary in result.contest.summaries[indicator].items()
    ]
    return CheckOutcome(outcome, findings)


def new_baselines(execution: Execution | None = None, runs: int = BASELINE_RUNS) -> bytes:
    """The content of a baselines file for the algorithms as they are now."""
    outcome = _run(CHECKED_ALGORITHMS, runs, BASELINE_FIRST_SEED, execution)
    if outcome.failures:
        raise InputError("Runs failed, so there are no baselines.", *outcome.failures[:3])
    cases = [
        {
            "problem": instance.name,
            "objectives": instance.objectives,
            "algorithm": name,
            **{each.key: _baseline(result.contest.scores(name, each), each) for each in INDICATORS},
        }
        for instance, result in outcome.results.items()
        for name in outcome.algorithms
    ]
    content = {
        "format_version": FORMAT.version,
        "petopt": __version__,
        "runs": runs,
        "cases": cases,
    }
    return (json.dumps(content, indent=1) + "\n").encode("ascii")


def _run(
    algorithms: Sequence[str], runs: int, first_seed: int, execution: Execution | None
) -> BenchmarkOutcome:
    return benchmark(
        INSTANCES,
        algorithms,
        runs=runs,
        first_seed=first_seed,
        evaluations=EVALUATIONS,
        execution=replace(execution or Execution(), store=None),
    )


def _baseline(scores: Sequence[float], indicator: Indicator) -> dict[str, float]:
    poor = indicator.sign * np.quantile(indicator.sign * np.array(scores), BASELINE_SHARE)
    values = {"baseline": np.median(scores), "limit": poor * (1 + indicator.sign * MARGIN)}
    return {name: float(f"{value:.4g}") for name, value in values.items()}


def read_baselines(path: Path) -> dict[tuple[Instance, str], Json]:
    """Each instance's and algorithm's stored medians and limits, by indicator."""
    try:
        stored = FORMAT.upgraded(json.loads(path.read_bytes()))
    except NewerFormatError as error:
        raise InputError(f"{path}: {error}") from error
    return {
        (Instance(case["problem"], case["objectives"]), case["algorithm"]): case
        for case in stored["cases"]
    }
