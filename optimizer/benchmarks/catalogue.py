"""The problems by name, and the settings of Hua, Liu and Hao (2024)."""

from dataclasses import dataclass

import numpy as np

from optimizer.arguments import whole_number
from optimizer.benchmarks import dpf, dtlz, imop, maf, wfg
from optimizer.benchmarks.known_front import Benchmark

_SUITES = {
    "DTLZ": (dtlz.build, range(1, 5)),
    "WFG": (wfg.build, range(1, 10)),
    "MaF": (maf.build, (1, 2, 4, 7)),
    "IMOP": (imop.build, range(1, 9)),
    "DPF": (dpf.build, range(1, 6)),
}
NAMES = tuple(f"{suite}{number}" for suite, (_, numbers) in _SUITES.items() for number in numbers)
FIXED_OBJECTIVES = {f"IMOP{number}": 2 if number <= 3 else 3 for number in range(1, 9)}
REGULAR = frozenset([*(f"DTLZ{i}" for i in range(1, 5)), *(f"WFG{i}" for i in range(4, 10))])

PAPER_OBJECTIVES = (5, 10, 15)
PAPER_RUNS = 20
_PAPER_POPULATIONS = {2: 40, 3: 45, 5: 50, 10: 65, 15: 120}
_EVALUATIONS_PER_OBJECTIVE = 10_000


def get(name: str, objectives: int | None = None) -> Benchmark:
    """The problem called `name`, in any letter case.

    `objectives` is 3 unless given; an IMOP problem has its own number and accepts no other.
    """
    name = _spelt(name)
    fixed = FIXED_OBJECTIVES.get(name)
    if objectives is None:
        objectives = fixed or 3
    if fixed and objectives != fixed:
        raise ValueError(f"{name} has {fixed} objectives, not {objectives}.")
    build, _ = _SUITES[name[:-1]]
    return build(int(name[-1]), whole_number("objectives", objectives, least=2))


def _spelt(name: str) -> str:
    for known in NAMES:
        if known.lower() == name.lower():
            return known
    raise ValueError(f"There is no test problem '{name}'. Use one of: {', '.join(NAMES)}.")


@dataclass(frozen=True)
class Instance:
    """A problem at one number of objectives, with the paper's population and budget for it."""

    name: str
    objectives: int

    def __str__(self) -> str:
        return f"{self.name} ({self.objectives} objectives)"

    def problem(self) -> Benchmark:
        """The test problem itself."""
        return get(self.name, self.objectives)

    @property
    def regular(self) -> bool:
        """Whether the front is a whole simplex or sphere."""
        return _spelt(self.name) in REGULAR

    @property
    def population(self) -> int:
        """The paper's population, interpolated for a number of objectives that it did not use."""
        counts, populations = zip(*_PAPER_POPULATIONS.items(), strict=True)
        return round(float(np.interp(self.objectives, counts, populations)))

    @property
    def evaluations(self) -> int:
        """The paper's budget."""
        return _EVALUATIONS_PER_OBJECTIVE * self.objectives


PAPER_INSTANCES = tuple(
    Instance(name, objectives)
    for name in NAMES
    for objectives in ([FIXED_OBJECTIVES[name]] if name in FIXED_OBJECTIVES else PAPER_OBJECTIVES)
)
