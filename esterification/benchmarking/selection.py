"""From the words that a user types to test instances."""

from collections.abc import Sequence

from esterification.errors import InputError, suggest
from optimizer.benchmarks import NAMES, Instance
from optimizer.benchmarks.catalogue import FIXED_OBJECTIVES, REGULAR

MOST_OBJECTIVES = 30

_SUITES = dict.fromkeys(name[:-1] for name in NAMES)
_GROUPS = {
    "all": list(NAMES),
    "regular": [name for name in NAMES if name in REGULAR],
    "irregular": [name for name in NAMES if name not in REGULAR],
    **{suite.lower(): [name for name in NAMES if name[:-1] == suite] for suite in _SUITES},
    **{name.lower(): [name] for name in NAMES},
}


def select_instances(problems: Sequence[str], objectives: Sequence[int]) -> list[Instance]:
    """Each problem at each number of objectives; an IMOP problem at its own number only.

    A word in `problems` names a problem, a suite, `regular`, `irregular` or `all`.
    """
    faults = [
        f"There is no test problem '{word}'. {suggest(word, _GROUPS)}"
        for word in problems
        if word.lower() not in _GROUPS
    ]
    faults += [
        f"The number of objectives must be from 2 to {MOST_OBJECTIVES}, not {count}."
        for count in objectives
        if not 2 <= count <= MOST_OBJECTIVES
    ]
    if not (problems and objectives):
        faults.append("Give at least one problem and one number of objectives.")
    if faults:
        raise InputError(*faults)
    return [
        Instance(name, count)
        for name in dict.fromkeys(name for word in problems for name in _GROUPS[word.lower()])
        for count in (
            [FIXED_OBJECTIVES[name]] if name in FIXED_OBJECTIVES else sorted({*objectives})
        )
    ]
