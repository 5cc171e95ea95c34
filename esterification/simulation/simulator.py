"""What a line makes at given settings."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from esterification.model import Status
from esterification.model.line import TOLERANCE
from esterification.quantities.table import STATUS, Quantity
from esterification.scenario import Scenario
from esterification.simulation.given_points import checked_settings as checked_settings
from esterification.simulation.given_points import own_columns
from esterification.simulation.lab import lab_match, unmatched_today
from esterification.simulation.memory import once_a_scenario
from esterification.simulation.plant_model import PlantModel
from optimizer.arrays import Floats, Integers, Mask

Progress = Callable[[int, int], None]
"""Called with the work done and the work in all."""

_PRODUCT_QUALITIES = ("mn_g_mol", "iv_dl_g", "wt_pct", "cooh_meq_kg")
_ROWS_AT_ONCE = 2000

_model_of = once_a_scenario(PlantModel)


class Simulator:
    """A scenario's line as a function of arrays, for callers that solve it again and again.

    Settings have a column for each of `scenario.settings`, values one for each of `names`.
    The values are matched to the scenario's lab values, unless `matched` is false.
    """

    def __init__(
        self, scenario: Scenario, tolerance: float = TOLERANCE, *, matched: bool = True
    ) -> None:
        self._model, self._tolerance = _model_of(scenario), tolerance
        self._match = lab_match(scenario) if matched else None
        self.names, self.current = list(self._model.names), self._model.current.copy()

    def columns(self, names: list[str]) -> Integers:
        """The places of these quantities among the values."""
        return self._model.columns(names)

    def residence_times(self, settings: Floats) -> Floats:
        """In minutes, by point and stage. It takes no solve."""
        return self._model.residence_times(settings)

    def solve(self, settings: Floats) -> tuple[Floats, Integers]:
        """The values of all quantities, and each point's Status. A failure predicts NaN."""
        values, status = self._model.solve(settings, self._tolerance)
        if self._match:
            self._match(values)
        return values, status

    def __call__(self, settings: Floats) -> Floats:
        return self.solve(settings)[0]


@once_a_scenario
def todays_values(scenario: Scenario) -> dict[str, float]:
    """Every quantity in the operation that lab values and `*current` limits refer to."""
    values = unmatched_today(scenario)[None].copy()
    if match := lab_match(scenario):
        match(values)
    return dict(zip(scenario.quantities, values[0].tolist(), strict=True))


def solved_points(
    scenario: Scenario, points: pd.DataFrame | None = None, *, progress: Progress | None = None
) -> pd.DataFrame:
    """What `simulate` gives, for callers that word the doubts themselves."""
    points = pd.DataFrame(index=[0]) if points is None else points
    settings = checked_settings(scenario, points)
    simulator = Simulator(scenario)
    values = np.empty((len(points), len(simulator.names)))
    status = np.empty(len(points), dtype=np.int64)
    for start in range(0, len(points), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        values[rows], status[rows] = simulator.solve(settings[rows])
        if progress:
            progress(min(rows.stop, len(points)), len(points))
    predicted = pd.DataFrame(values, columns=simulator.names, index=points.index)
    predicted[STATUS] = _status_texts(scenario, predicted, status)
    table = pd.concat([own_columns(scenario, points), predicted], axis=1)
    table.attrs = dict(points.attrs)
    return table


def headline_names(scenario: Scenario) -> list[str]:
    """The predictions that matter most: objectives, what is limited, and the product's quality."""
    names = [each.quantity for each in scenario.objectives]
    names += [each.quantity for each in scenario.limits]
    names += [f"{scenario.stage_names[-1]}.{key}" for key in _PRODUCT_QUALITIES]
    settings = scenario.settings
    return [name for name in dict.fromkeys(names) if name not in settings]


def ranged_names(scenario: Scenario) -> list[str]:
    """What the parameter set has a range for: settings, and the residence times of vessels."""
    ranges = scenario.parameters.ranges
    kinds = ((name, each.kind) for name, each in scenario.quantities.items())
    return [name for name, kind in kinds if kind.role == "setting" and kind.key in ranges]


def meant_for(scenario: Scenario, quantity: Quantity) -> tuple[float, float]:
    """The range of a setting for which the parameter set is meant."""
    return scenario.parameters.ranges.get(quantity.kind.key, quantity.kind.possible)


def is_uncovered(scenario: Scenario, name: str, values: Floats | float) -> Mask:
    """Where a setting lies outside the data on which the model was calibrated, if it was."""
    record = scenario.parameters.calibration
    if record is None or name not in scenario.settings:
        return np.zeros(np.shape(values), dtype=bool)
    low, high = record.covered.get(name, (np.inf, -np.inf))
    return np.asarray((values < low) | (values > high))


def _status_texts(scenario: Scenario, predicted: pd.DataFrame, status: Integers) -> list[str]:
    messages = {code: code.message for code in Status}
    texts = [messages[code] for code in status.tolist()]
    for name, quantity in scenario.quantities.items():
        if quantity.kind.role != "setting":
            continue
        column, (low, high) = predicted[name].to_numpy(), meant_for(scenario, quantity)
        for row in np.flatnonzero((column < low) | (column > high)):
            texts[row] += f"; {name} is outside the model's range"
        for row in np.flatnonzero(is_uncovered(scenario, name, column)):
            texts[row] += f"; {name} is outside the calibration data"
    return texts
