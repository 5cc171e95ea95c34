"""A scenario's limits as numbers, and how far points stand from them."""

from dataclasses import dataclass, field, replace

import numpy as np

from esterification.errors import InputError
from esterification.quantities.table import Quantity
from esterification.scenario import Scenario
from esterification.scenario.relative import Relative, read_relative
from esterification.simulation.memory import once_a_scenario
from esterification.simulation.resolutions import resolution
from esterification.simulation.simulator import todays_values
from optimizer.arrays import Floats


@dataclass(frozen=True)
class Edge:
    """One side of a limit."""

    quantity: Quantity
    value: float
    sign: int
    """+1 for "at most", -1 for "at least"."""
    resolution: float = field(compare=False)
    relative: Relative | None = field(default=None, compare=False)
    """How the value follows from today's, if it was given so."""
    equal_to: float | None = field(default=None, compare=False)
    """For equal limits: their value. The edge then lies half a resolution from it."""

    @property
    def text(self) -> str:
        """The limit in words."""
        side = "at most" if self.sign > 0 else "at least"
        text = f"{self.quantity.title} {side} {self.quantity.text(self.value)}"
        if self.equal_to is not None:
            return f"{text} (to hold {self.quantity.text(self.equal_to)})"
        if self.relative is None:
            return text
        factor, offset = self.relative.factor, self.relative.offset
        basis = "today's" if factor == 1 else f"{100 * factor:.10g} % of today's"
        if offset:
            basis += f" {'+' if offset > 0 else '-'} {self.quantity.difference_text(abs(offset))}"
        return f"{text} ({basis})"

    def margin(self, value: float) -> float:
        """The room left to this edge, in the quantity's unit. Negative where it is missed."""
        return self.sign * (self.value - value)


def edges(scenario: Scenario) -> list[Edge]:
    """Every side of every limit. Raises InputError where today's values leave no room."""
    return list(_edges(scenario))


@once_a_scenario
def _edges(scenario: Scenario) -> tuple[Edge, ...]:
    found = [
        _edge(scenario, limit.quantity, side, sign)
        for limit in scenario.limits
        for side, sign in ((limit.at_least, -1), (limit.at_most, 1))
        if side is not None
    ]
    settings, result = scenario.settings, []
    for edge in found:
        facing = [e for e in found if e.quantity == edge.quantity and e.sign != edge.sign]
        if clash := next((other for other in facing if edge.margin(other.value) < 0), None):
            raise InputError(f"No value is both: {edge.text}, and {clash.text}. Change one.")
        if edge.quantity.name not in settings and any(e.value == edge.value for e in facing):
            widened = edge.value + edge.sign * edge.resolution / 2
            result.append(replace(edge, value=widened, equal_to=edge.value))
        else:
            result.append(edge)
    return tuple(result)


def _edge(scenario: Scenario, name: str, side: float | str, sign: int) -> Edge:
    quantity, least_difference = scenario.quantities[name], resolution(scenario, name)
    if not isinstance(side, str):
        return Edge(quantity, side, sign, least_difference)
    relative = read_relative(side, quantity.kind.unit)
    value = relative.at(todays_values(scenario)[name])
    if name in scenario.settings:
        value = round(value, 10)  # so that 1.1 x 600 can be entered as 660
    return Edge(quantity, value, sign, least_difference, relative)


class LimitViolations:
    """By how many resolutions each edge is missed. At most zero means that it is met."""

    def __init__(self, scenario: Scenario) -> None:
        self.edges = edges(scenario)
        names = list(scenario.quantities)
        self._columns = [names.index(edge.quantity.name) for edge in self.edges]
        self._values = np.array([edge.value for edge in self.edges])
        self._scales = np.array([edge.sign / edge.resolution for edge in self.edges])

    def __call__(self, values: Floats) -> Floats:
        """`values` has all quantities along its last axis; the result has the edges there."""
        return np.asarray((values[..., self._columns] - self._values) * self._scales)
