"""Several algorithms' seeded runs on one problem, and how they stand against each other."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from esterification.errors import InputError, suggest
from optimizer.algorithms import ALGORITHMS
from optimizer.statistics import Summary, median_run, summarise

MOST_RUNS = 1000
_PREFERRED_REFERENCE = "nrv-moea"


class AllRunsFailedError(InputError):
    """There is nothing to report."""

    def __init__(self, failures: Sequence[str]) -> None:
        super().__init__(f"All {len(failures)} runs failed. The first: {failures[0]}")


@dataclass(frozen=True)
class Indicator:
    key: str
    label: str
    more_is_better: bool

    @property
    def sign(self) -> float:
        """The factor that makes less better."""
        return -1.0 if self.more_is_better else 1.0


IGD_PLUS = Indicator("igd_plus", "IGD+", more_is_better=False)
HYPERVOLUME = Indicator("hypervolume", "HV", more_is_better=True)
INDICATORS = (IGD_PLUS, HYPERVOLUME)


def label(algorithm: str) -> str:
    return ALGORITHMS[algorithm].label


def line_up(names: Iterable[str], runs: int) -> tuple[str, ...]:
    """The algorithms, each once, led by the reference: NRV-MOEA, or else the first."""
    algorithms = list(dict.fromkeys(name.strip().lower() for name in names))
    faults = [
        f"There is no algorithm '{name}'. {suggest(name, ALGORITHMS)}"
        for name in algorithms
        if name not in ALGORITHMS
    ]
    if not algorithms:
        faults.append(f"Name at least one algorithm: {', '.join(ALGORITHMS)}.")
    if not 1 <= runs <= MOST_RUNS:
        faults.append(f"The number of runs must be from 1 to {MOST_RUNS}, not {runs}.")
    if faults:
        raise InputError(*faults)
    return tuple(sorted(algorithms, key=lambda name: name != _PREFERRED_REFERENCE))


@dataclass(frozen=True, eq=False)
class Standings:
    """`runs` has a row for each finished run: `algorithm`, `seed` and each indicator's key.

    The first of `algorithms` is the reference that the others are tested against.
    """

    algorithms: Sequence[str]
    runs: pd.DataFrame

    def scores(self, algorithm: str, indicator: Indicator) -> list[float]:
        return self.runs[indicator.key][self.runs["algorithm"] == algorithm].tolist()

    @cached_property
    def summaries(self) -> Mapping[Indicator, Mapping[str, Summary]]:
        """By indicator and algorithm. An algorithm whose runs all failed is left out."""
        return {
            indicator: summarise(
                {name: self.scores(name, indicator) for name in self.algorithms},
                self.algorithms[0],
                more_is_better=indicator.more_is_better,
            )
            for indicator in INDICATORS
        }

    def best(self, indicator: Indicator) -> str | None:
        """The algorithm with the best mean, unless several share it."""
        means = {name: indicator.sign * s.mean for name, s in self.summaries[indicator].items()}
        leaders = [name for name, mean in means.items() if mean == min(means.values())]
        return leaders[0] if len(leaders) == 1 else None

    @property
    def median_seeds(self) -> dict[str, int]:
        """For each algorithm, the seed of its run with the median IGD+."""
        return {
            name: int(own["seed"].iloc[median_run(own[IGD_PLUS.key].tolist())])
            for name in self.algorithms
            if len(own := self.runs[self.runs["algorithm"] == name])
        }
