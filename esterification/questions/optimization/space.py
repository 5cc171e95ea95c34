"""The settings that a search may try: a box, and in it the values that an operator can enter."""

import numpy as np

from esterification.errors import InputError
from esterification.scenario import Scenario
from esterification.simulation.limits import edges
from optimizer.arrays import Floats

_DECIMALS = 9  # removes the binary noise of 2651 * 0.1


class SearchSpace:
    """The scenario's ranges, narrowed by limits on settings and, on request, to the calibration."""

    def __init__(self, scenario: Scenario) -> None:
        self.names = list(scenario.settings)
        ranges = {name: (each.low, each.high) for name, each in scenario.settings.items()}
        if scenario.search.within_calibration:
            ranges = _within_calibration(scenario, ranges)
        for edge in edges(scenario):
            name = edge.quantity.name
            if name in ranges and ranges[name][0] <= edge.value <= ranges[name][1]:
                low, high = ranges[name]
                ranges[name] = (low, edge.value) if edge.sign > 0 else (edge.value, high)
        self.lower, self.upper = np.array(list(ranges.values()), dtype=np.float64).T
        self.free = self.lower < self.upper
        self.spans: Floats = np.where(self.free, self.upper - self.lower, 1.0)
        self.current = np.array([each.current for each in scenario.settings.values()])
        self.steps = np.array([scenario.step(name) for name in self.names])
        first = np.ceil(np.round(self.lower / self.steps, _DECIMALS)) * self.steps
        last = np.floor(np.round(self.upper / self.steps, _DECIMALS)) * self.steps
        has_a_step = first <= last
        self._first = np.where(has_a_step, first, self.lower)
        self._last = np.where(has_a_step, last, self.lower)

    def rounded(self, settings: Floats) -> Floats:
        """The nearest settings in range that an operator can enter. Fixed ones stay as given."""
        nearest = np.clip(np.round(settings / self.steps) * self.steps, self._first, self._last)
        tidy = np.clip(np.round(nearest, _DECIMALS), self.lower, self.upper)
        return np.asarray(tidy, dtype=np.float64)

    def ends(self) -> Floats:
        """The lowest and the highest settings that can be entered, as two rows."""
        return self.rounded(np.array([self.lower, self.upper]))

    def distance(self, settings: Floats, origin: Floats) -> Floats:
        """The size of a move, with each free setting measured in lengths of its range."""
        shares = (settings - origin) * (self.free / self.spans)
        return np.asarray(np.sqrt(np.einsum("...s,...s->...", shares, shares)))


def _within_calibration(
    scenario: Scenario, ranges: dict[str, tuple[float, float]]
) -> dict[str, tuple[float, float]]:
    record = scenario.parameters.calibration
    if record is None:
        raise InputError(
            "search.within_calibration needs a calibrated parameter set. "
            "Give one with --parameters, or switch the option off."
        )
    narrowed, faults = dict(ranges), []
    for name, (low, high) in ranges.items():
        if name not in record.covered:
            faults.append(f"{name} is not in the calibration. Calibrate this line afresh.")
            continue
        least, most = record.covered[name]
        narrowed[name] = (max(low, least), min(high, most))
        if narrowed[name][0] > narrowed[name][1]:
            faults.append(
                f"{name}: the calibration data covered {least:g} to {most:g}, but the scenario "
                f"allows {low:g} to {high:g}. Move its range, or switch within_calibration off."
            )
    if faults:
        raise InputError(*faults)
    return narrowed
