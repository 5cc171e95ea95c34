"""Tables of operating points, a row each, to be simulated."""

import math
from functools import cache
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np

from esterification.errors import InputError
from esterification.files.tables import Table, read_table
from esterification.files.tables.table import MOST_FAULTS_A_COLUMN
from esterification.quantities.table import STATUS, Quantity
from esterification.quantities.units import conversion, impossibility
from esterification.scenario import Scenario
from esterification.scenario.changes import change_keys
from esterification.scenario.names import QuantityNames, squeeze
from optimizer.arrays import Floats

if TYPE_CHECKING:
    import pandas as pd

MOST_POINTS = 1_000_000
"""What fits on one sheet of the report."""

_REPORT_SHEETS = ("Points", "Front")


def read_points(path: str | PathLike[str], scenario: Scenario) -> "pd.DataFrame":
    """The rows of a table, in order: settings by name in their own units, other columns as text.

    The predictions of an earlier report are left out.
    """
    import pandas as pd

    names = scenario.names
    table = read_table(path, cache(names.find_with_unit), _REPORT_SHEETS)
    if len(table) > MOST_POINTS:
        raise InputError(f"{table.origin}: petopt simulates up to {MOST_POINTS:,} rows. Split it.")
    found = [names.find_with_unit(heading) for heading in table.headings]
    has_predictions = any(each and each[0] not in names.settings for each in found)
    from_a_report = has_predictions and STATUS in map(squeeze, table.headings)
    of_the_line = {squeeze(key) for key in change_keys(scenario)}
    columns: dict[str, Floats | list[str]] = {}
    places: dict[Quantity, int] = {}
    faults: list[str] = []
    for column, (heading, match) in enumerate(zip(table.headings, found, strict=True)):
        try:
            if match and (quantity := match[0]) in names.settings:
                if places.setdefault(quantity, column) != column:
                    raise InputError(
                        f"{table.place(column)}: {quantity.name} has two columns. Keep one."
                    )
                columns[quantity.name] = _setting(table, column, *match)
            elif not (from_a_report and (match or _is_a_result(heading, names))):
                _refuse_as_remark(table, column, names, of_the_line)
                if match or squeeze(heading) == STATUS:  # the results have such a column
                    heading = f"{heading} (given)"
                columns[_free_name(heading, column, columns)] = table.texts(column)
        except InputError as error:
            faults += error.faults
    if not places and not faults:
        faults.append(
            f"{table.origin}: no column is a setting of this line. "
            f"Head each with a name such as '{names.settings[-1].name}'."
        )
    if not len(table):
        faults.append(f"{table.origin}: there are no rows below the headings.")
    if faults:
        raise InputError(*faults)
    return pd.DataFrame(columns)


def _setting(table: Table, column: int, quantity: Quantity, in_heading: str) -> Floats:
    kind = quantity.kind
    numbers, faults = table.numbers_and_faults(column, kind.unit, in_heading)
    if in_heading and (below := table.units[column]) and not _same(in_heading, below, kind.unit):
        fault = f"the heading says {in_heading}, and the row below says {below}. Mend one."
        raise InputError(f"{table.place(column)}: {fault}")

    def fault_at(row: int) -> str:
        if row in faults:
            return faults[row]
        if row in numbers.unread:
            return f"'{numbers.unread[row][:60]}' is not a {kind.label} in {kind.unit}."
        if math.isnan(numbers.values[row]):
            return f"the cell is empty. Fill in {quantity.name}, or remove the row or the column."
        return impossibility(numbers.values[row], kind) or ""

    low, high = kind.possible
    rows = np.flatnonzero(~((numbers.values >= low) & (numbers.values <= high))).tolist()
    if rows:
        worded = {row: fault_at(row) for row in rows[:MOST_FAULTS_A_COLUMN]}
        raise InputError(*table.told(column, dict.fromkeys(rows, "") | worded))
    return numbers.values


def _same(unit: str, other: str, own: str) -> bool:
    try:
        return conversion(unit, own) == conversion(other, own)
    except ValueError:
        return False


def _is_a_result(heading: str, names: QuantityNames) -> bool:
    """Whether a report's column says something of its predictions: a status, chance or interval."""
    is_of_a_quantity = names.find(heading.rpartition(".")[0]) is not None
    return is_of_a_quantity or squeeze(heading).startswith((STATUS, "chance"))


def _refuse_as_remark(
    table: Table, column: int, names: QuantityNames, of_the_line: set[str]
) -> None:
    """A setting taken for a remark would leave its current value in force, unnoticed."""
    heading = table.headings[column]
    if squeeze(heading) in of_the_line:
        raise InputError(
            f"{table.place(column)}: '{heading}' cannot differ from row to row. "
            "Change it in the scenario or with --set, and remove the column."
        )
    if meant := names.setting_like(heading):
        raise InputError(
            f"{table.place(column)}: '{heading}' is not a setting of this line. Did you mean "
            f"'{meant.name}'? A unit goes in brackets after the name. "
            "If the column is only a remark, give it a heading less like a setting's."
        )


def _free_name(heading: str, column: int, taken: dict[str, Floats | list[str]]) -> str:
    """A heading of its own for a column that passes through."""
    name = heading or f"column {column + 1}"
    return f"{name} ({column + 1})" if name in taken else name
