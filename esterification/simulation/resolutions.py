"""The least difference in a quantity that matters on a given line."""

import math

from esterification.scenario import Scenario
from esterification.simulation.memory import once_a_scenario
from esterification.simulation.simulator import Simulator


def resolution(scenario: Scenario, name: str) -> float:
    """An objective's own, else the table's: for a load, a share of today's value."""
    own = next((each.resolution for each in scenario.objectives if each.quantity == name), None)
    kind = scenario.quantities[name].kind
    if own or not kind.relative_resolution:
        return own or kind.resolution
    share = kind.relative_resolution * abs(_current_values(scenario)[name])
    return max(kind.resolution, float(f"{share:.1g}")) if math.isfinite(share) else kind.resolution


@once_a_scenario
def _current_values(scenario: Scenario) -> dict[str, float]:
    simulator = Simulator(scenario)
    return dict(zip(simulator.names, simulator(simulator.current[None])[0].tolist(), strict=True))
