"""How far points stand from a scenario's limits."""

from dataclasses import dataclass

import numpy as np

from esterification.quantities.table import Quantity
from esterification.scenario import Scenario
from optimizer.arrays import Floats


@dataclass(frozen=True)
class Edge:
    """One side of a limit."""

    quantity: Quantity
    value: float
    sign: int
    """+1 for "at most", -1 for "at least"."""

    @property
    def text(self) -> str:
        side = "at most" if self.sign > 0 else "at least"
        return f"{self.quantity.title} {side} {self.quantity.text(self.value)}"

    def margin(self, value: float) -> float:
        """The room left to this edge, in the quantity's unit. Negative where it is missed."""
        return self.sign * (self.value - value)


def edges(scenario: Scenario) -> list[Edge]:
    quantities = scenario.quantities
    return [
        Edge(quantities[limit.quantity], value, sign)
        for limit in scenario.limits
        for value, sign in ((limit.at_least, -1), (limit.at_most, 1))
        if value is not None
    ]


class LimitViolations:
    """By how many resolutions each edge is missed. At most zero means that it is met."""

    def __init__(self, scenario: Scenario) -> None:
        self.edges = edges(scenario)
        names = list(scenario.quantities)
        self._columns = [names.index(edge.quantity.name) for edge in self.edges]
        self._values = np.array([edge.value for edge in self.edges])
        self._scales = np.array([edge.sign / edge.quantity.kind.resolution for edge in self.edges])

    def __call__(self, values: Floats) -> Floats:
        """`values` has all quantities along its last axis; the result has the edges there."""
        return np.asarray((values[..., self._columns] - self._values) * self._scales)
