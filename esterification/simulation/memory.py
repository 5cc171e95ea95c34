"""Working a thing out once for each scenario."""

import weakref
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from esterification.scenario import Scenario

Derived = TypeVar("Derived")


def once_a_scenario(derive: Callable[[Scenario], Derived]) -> Callable[[Scenario], Derived]:
    """Keep what `derive` gives for as long as its scenario lives. It must not hold the scenario.

    Scenarios are immutable but not hashable, so they are known by their identity.
    """
    known: dict[int, Derived] = {}

    @wraps(derive)
    def remembered(scenario: Scenario) -> Derived:
        if id(scenario) not in known:
            known[id(scenario)] = derive(scenario)
            weakref.finalize(scenario, known.pop, id(scenario), None)
        return known[id(scenario)]

    return remembered
