"""The settings in a DataFrame, read by the same rules as those in a file."""

from contextlib import suppress

import numpy as np
import pandas as pd

from esterification.errors import InputError
from esterification.quantities.table import STATUS, Quantity
from esterification.quantities.units import conversion, impossibility, read_value, split_unit
from esterification.scenario import Scenario
from esterification.scenario.headings import is_stale_result, misplaced_columns
from optimizer.arrays import Floats

_MOST_FAULTS = 20
_OF_A_SPREAD = ("chance", "chance_at_least", "samples")


def checked_settings(scenario: Scenario, points: pd.DataFrame) -> Floats:
    """By row and setting, in own units. A setting without a column has its current value."""
    headings = [str(heading) for heading in points.columns]
    if repeated := sorted({str(name) for name in points.columns[points.columns.duplicated()]}):
        raise InputError(*(f"The column '{name}' stands twice. Keep one." for name in repeated))
    faults = [
        f"The column '{headings[place]}': {fault}"
        for place, fault in misplaced_columns(headings, scenario).items()
    ]
    names, current = list(scenario.settings), [s.current for s in scenario.settings.values()]
    settings = np.tile(np.array(current, dtype=np.float64), (len(points), 1))
    taken: dict[str, str] = {}
    for place, heading in enumerate(headings):
        match = scenario.names.find_with_unit(heading)
        if match is None or (name := match[0].name) not in names:
            continue
        if taken.setdefault(name, heading) != heading:
            faults.append(f"The columns '{taken[name]}' and '{heading}' both set {name}. Keep one.")
        try:
            settings[:, names.index(name)] = _in_own_unit(points.iloc[:, place], *match)
        except InputError as error:
            faults += error.faults
        except ValueError as fault:
            faults.append(f"The column '{heading}': {fault}")
    if faults:
        raise InputError(*faults[:_MOST_FAULTS])
    return settings


def own_columns(scenario: Scenario, points: pd.DataFrame) -> pd.DataFrame:
    """The columns that pass through: neither settings, nor what was said of earlier predictions."""
    names, quantities = scenario.names, scenario.quantities

    def passes(heading: str) -> bool:
        match = names.find_with_unit(heading)
        of_a_report = STATUS in points and (heading in _OF_A_SPREAD or match is not None)
        is_setting = match is not None and match[0] in names.settings
        is_result = heading in quantities or heading == STATUS or is_stale_result(heading, scenario)
        return not (of_a_report or is_setting or is_result)

    return points.loc[:, np.array([passes(str(each)) for each in points.columns], dtype=bool)]


def _in_own_unit(column: pd.Series, quantity: Quantity, unit: str) -> Floats:
    kind, convert = quantity.kind, conversion(unit, quantity.kind.unit)

    def read(cell: object) -> float:
        with suppress(ValueError):
            if isinstance(cell, pd.Timedelta):
                return read_value(f"{cell.total_seconds()} s", kind.unit)
            number = read_value(cell.item() if isinstance(cell, np.generic) else cell, kind.unit)
            has_unit = isinstance(cell, str) and (split_unit(cell)[1] or ":" in cell)
            return number if has_unit else convert(number)
        return np.nan

    if column.dtype.kind in "fiu":
        values = convert(column.to_numpy(dtype=np.float64, na_value=np.nan))
    else:
        values = np.array([read(cell) for cell in column], dtype=np.float64)
    low, high = kind.possible
    faults = [
        f"Row {column.index[row]}, {quantity.name}: "
        + (
            f"{column.iloc[row]} is not possible. "
            f"Give a number from {low:g} to {high:g} {kind.unit}."
            if np.isnan(values[row])
            else str(impossibility(values[row], kind))
        )
        for row in np.flatnonzero(~((values >= low) & (values <= high)))[:_MOST_FAULTS]
    ]
    if faults:
        raise InputError(*faults)
    return values
