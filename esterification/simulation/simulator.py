"""What a line makes at given settings."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from esterification.errors import InputError
from esterification.model import Line, Status
from esterification.model.line import TOLERANCE
from esterification.quantities.table import OUTLETS, STATUS, Quantity
from esterification.scenario import Scenario
from esterification.scenario.names import QuantityNames
from optimizer.arrays import Floats, Integers, Mask

Progress = Callable[[int, int], None]
"""Called with the work done and the work in all."""

_PRODUCT_QUALITIES = ("mn_g_mol", "iv_dl_g", "wt_pct", "cooh_meq_kg")
_ROWS_AT_ONCE = 2000
_MOST_FAULTS = 20
_RANGE_END = re.compile(r"\.(p05|p95)$")
"""The chosen points of an outcome have such columns for their settings too."""


class Simulator:
    """A scenario's line as a function of arrays, for callers that solve it again and again.

    Settings have a column for each of `scenario.settings`, values one for each of `names`.
    """

    def __init__(self, scenario: Scenario, tolerance: float = TOLERANCE) -> None:
        self.names = list(scenario.quantities)
        self.current = np.array([setting.current for setting in scenario.settings.values()])
        self._line = Line(scenario.reactors, scenario.parameters)
        self._tolerance = tolerance
        self._times = self.columns([f"{s}.residence_time_min" for s in scenario.stage_names])

    def columns(self, names: list[str]) -> Integers:
        return np.array([self.names.index(name) for name in names], dtype=np.int64)

    def solve(self, settings: Floats) -> tuple[Floats, Integers]:
        """The values of all quantities, and each point's Status. A failure predicts NaN."""
        solution = self._line.solve(settings, tolerance=self._tolerance)
        outlets = solution.quality.reshape(len(settings), len(self._times) * len(OUTLETS))
        total_time = settings[:, self._times].sum(axis=1, keepdims=True)
        return np.concatenate([settings, outlets, total_time], axis=1), solution.status

    def __call__(self, settings: Floats) -> Floats:
        return self.solve(settings)[0]


def simulate(
    scenario: Scenario, points: pd.DataFrame | None = None, *, progress: Progress | None = None
) -> pd.DataFrame:
    """Predict every stage's outlet for each row of `points`, or for current operation.

    Settings that have no column take their current values. Columns that are not quantities pass
    through. The column `status` says why a row has no predictions, or why to doubt them.
    """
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
    predicted[STATUS] = _status_texts(scenario, settings, status)
    passed = points.drop(columns=predicted.columns, errors="ignore")
    return pd.concat([passed, predicted], axis=1)


def headline_names(scenario: Scenario) -> list[str]:
    """The predictions that matter most: objectives, what is limited, and the product's quality."""
    names = [each.quantity for each in scenario.objectives]
    names += [each.quantity for each in scenario.limits]
    names += [f"{scenario.stage_names[-1]}.{key}" for key in _PRODUCT_QUALITIES]
    settings = scenario.settings
    return [name for name in dict.fromkeys(names) if name not in settings]


def meant_for(scenario: Scenario, quantity: Quantity) -> tuple[float, float]:
    """The range of a setting for which the parameter set is meant."""
    return scenario.parameters.ranges[quantity.kind.key]


def is_uncovered(scenario: Scenario, name: str, values: Floats | float) -> Mask:
    """Where a setting lies outside the data on which the model was calibrated, if it was."""
    record = scenario.parameters.calibration
    if record is None or name not in scenario.settings:
        return np.zeros(np.shape(values), dtype=bool)
    low, high = record.covered.get(name, (np.inf, -np.inf))
    return np.asarray((values < low) | (values > high))


def _status_texts(scenario: Scenario, settings: Floats, status: Integers) -> list[str]:
    messages = {code: code.message for code in Status}
    texts = [messages[code] for code in status.tolist()]
    quantities = scenario.quantities
    for column, name in zip(settings.T, scenario.settings, strict=True):
        low, high = meant_for(scenario, quantities[name])
        for row in np.flatnonzero((column < low) | (column > high)):
            texts[row] += f"; {name} is outside the model's range"
        for row in np.flatnonzero(is_uncovered(scenario, name, column)):
            texts[row] += f"; {name} is outside the calibration data"
    return texts


def checked_settings(scenario: Scenario, points: pd.DataFrame) -> Floats:
    quantities = scenario.quantities
    if repeated := sorted({str(name) for name in points.columns[points.columns.duplicated()]}):
        raise InputError(*(f"The column '{name}' stands twice. Keep one." for name in repeated))
    names = QuantityNames(scenario.stage_names)
    faults = [
        f"The column '{name}' is not a setting of this line. Did you mean '{meant.name}'?"
        for name in map(str, points.columns)
        if _RANGE_END.sub("", name) not in quantities and (meant := names.setting_like(name))
    ]
    settings = np.empty((len(points), len(scenario.settings)))
    for column, (name, setting) in zip(settings.T, scenario.settings.items(), strict=True):
        given = name in points
        column[:] = pd.to_numeric(points[name], errors="coerce") if given else setting.current
        low, high = quantities[name].kind.possible
        for row in np.flatnonzero(~((column >= low) & (column <= high)))[:_MOST_FAULTS]:
            place = f"Row {points.index[row]}, {name}" if given else name
            value = points[name].iloc[row] if given else setting.current
            faults.append(
                f"{place}: {value} is not possible. "
                f"Give a number from {low:g} to {high:g} {quantities[name].kind.unit}."
            )
    if faults:
        raise InputError(*faults[:_MOST_FAULTS])
    return settings
