"""Tables of operating points, a row each, to be simulated."""

import math
import re
from difflib import SequenceMatcher
from functools import cache
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np

from esterification.errors import InputError
from esterification.files.tables import Table, read_table
from esterification.files.tables.table import MOST_FAULTS_A_COLUMN
from esterification.quantities import Quantity
from esterification.scenario import Scenario
from esterification.scenario.names import QuantityNames, squeeze
from esterification.units import conversion, impossibility
from optimizer.arrays import Floats

if TYPE_CHECKING:
    import pandas as pd

MOST_POINTS = 1_000_000
"""What fits on one sheet of the report."""

_REPORT_SHEETS = ("Points", "Front")
_ALIKE_ENOUGH_FOR_A_SLIP = 0.85


def read_points(path: str | PathLike[str], scenario: Scenario) -> "pd.DataFrame":
    """The rows of a table, in order: settings by name in their own units, other columns as text.

    Predictions and their status, as an earlier report has them, are left out.
    """
    import pandas as pd

    names = QuantityNames(scenario.stage_names)
    table = read_table(path, cache(names.find_with_unit), _REPORT_SHEETS)
    if len(table) > MOST_POINTS:
        raise InputError(f"{table.origin}: petopt simulates up to {MOST_POINTS:,} rows. Split it.")
    found = [names.find_with_unit(heading) for heading in table.headings]
    from_a_report = any(each and each[0] not in names.settings for each in found)
    columns: dict[str, Floats | list[str]] = {}
    places: dict[Quantity, int] = {}
    faults: list[str] = []
    for column, heading in enumerate(table.headings):
        try:
            if (match := found[column]) is None:
                _refuse_misspelling(table, column, names)
                if not (from_a_report and squeeze(heading) == "status"):
                    columns[_free_name(heading, column, columns)] = table.texts(column)
            elif (quantity := match[0]) in names.settings:
                if places.setdefault(quantity, column) != column:
                    raise InputError(
                        f"{table.place(column)}: {quantity.name} has two columns. Keep one."
                    )
                columns[quantity.name] = _setting(table, column, *match)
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
    numbers = table.numbers(column, kind.unit, in_heading)
    if in_heading and (below := table.units[column]) and not _same(in_heading, below, kind.unit):
        fault = f"the heading says {in_heading}, and the row below says {below}. Mend one."
        raise InputError(f"{table.place(column)}: {fault}")

    def fault_at(row: int) -> str:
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


def _refuse_misspelling(table: Table, column: int, names: QuantityNames) -> None:
    """A setting taken for a remark would leave its current value in force, unnoticed."""
    heading = table.headings[column]
    if meant := _setting_like(heading, names):
        raise InputError(
            f"{table.place(column)}: '{heading}' is not a setting of this line. Did you mean "
            f"'{meant.name}'? A unit goes in brackets after the name. "
            "If the column is only a remark, give it a heading less like a setting's."
        )


def _setting_like(heading: str, names: QuantityNames) -> Quantity | None:
    """The setting that a heading nearly names, or names with a wrong stage or none."""
    unitless = re.sub(r"[(\[].*", "", heading[:200])
    bare, stageless = squeeze(unitless), squeeze(re.split(r"[.:]", unitless)[-1])

    def likeness(quantity: Quantity) -> float:
        spellings = (squeeze(quantity.name), squeeze(quantity.title))
        return max(SequenceMatcher(None, bare, each).ratio() for each in spellings)

    nearest = max(names.settings, key=likeness)
    if likeness(nearest) >= _ALIKE_ENOUGH_FOR_A_SLIP:
        return nearest
    of_its_kind = [
        each
        for each in names.settings
        if bare.endswith(squeeze(each.kind.key)) or stageless == squeeze(each.kind.label)
    ]
    return max(of_its_kind, key=likeness, default=None)


def _free_name(heading: str, column: int, taken: dict[str, Floats | list[str]]) -> str:
    """A heading of its own for a column that passes through."""
    if squeeze(heading) == "status":  # the results have a column of that name
        heading = f"{heading} (given)"
    name = heading or f"column {column + 1}"
    return f"{name} ({column + 1})" if name in taken else name
