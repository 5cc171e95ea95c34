"""Tables of operating points, a row each, to be simulated."""

import math
from collections.abc import Iterator
from datetime import date, datetime
from functools import cache
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from esterification.errors import InputError
from esterification.files.tables.grid import MOST_FAULTS_A_COLUMN, cell_text
from esterification.files.vocabulary import words
from esterification.quantities.numerals import readings
from esterification.quantities.table import STATUS, Quantity
from esterification.quantities.units import conversion, impossibility, split_unit
from esterification.scenario import Scenario
from esterification.scenario.headings import misplaced_columns
from esterification.scenario.names import QuantityNames, squeeze
from optimizer.arrays import Floats

if TYPE_CHECKING:
    import pandas as pd

    from esterification.files.tables import Table

MOST_POINTS = 1_000_000
"""What fits on one sheet of the report."""

_REPORT_SHEETS = ("Points", "Front")
_MOST_NAMED = 12

Remark = tuple[str, bool]
"""A sentence, and whether it is a warning."""


def read_points(
    path: str | PathLike[str], scenario: Scenario, encoding: str | None = None
) -> "pd.DataFrame":
    """The rows of a table, in order: settings by name in their own units, other columns as given.

    The predictions of an earlier report are left out. `attrs["notes"]` says what was not used, as
    pairs of a sentence and whether it is a warning.
    """
    import pandas as pd

    from esterification.files.tables.sources import best_tables

    names, encoding = scenario.names, encoding or scenario.plant_data.encoding
    found, others = best_tables(Path(path), cache(names.find_with_unit), _REPORT_SHEETS, encoding)
    tables = [each for each in found if each.header.recognised] or found[:1]
    if sum(map(len, tables)) > MOST_POINTS:
        raise InputError(
            f"{found[0].origin}: petopt simulates up to {MOST_POINTS:,} rows. Split it."
        )
    tables = [each for each in tables if len(each)] or tables[:1]
    frames, notes = [], list[Remark]()
    for table in tables:
        frames.append(pd.DataFrame(_without_a_total(table, scenario, notes)))
        if lacking := [n for n in scenario.settings if (n in frames[0]) != (n in frames[-1])]:
            raise InputError(
                f"{table.place(0)}: the table that starts here and the one above it differ in "
                f"their settings: {', '.join(lacking)}. Give both the same columns."
            )
    frame = pd.concat(frames, ignore_index=True)
    notes += _on_the_file(tables, [each for each in found if each not in tables], others)
    frame.attrs["notes"] = list(dict.fromkeys(notes))
    return frame


def _without_a_total(table: "Table", scenario: Scenario, notes: list[Remark]) -> dict[str, Any]:
    """A last row called `Total` is left out if it is no point. `Average` may well be one."""
    try:
        return _columns(table, scenario, notes)
    except InputError:
        label = cell_text(table.cells(0)[-1]) if len(table) > 1 else ""
        if not words("cell.summary").make_up(label):
            raise
    columns = _columns(table.subset(np.arange(len(table) - 1)), scenario, notes)
    notes.append((f"Row {table.row_numbers[-1]}, '{label}', is no point, and was left out.", True))
    return columns


def _columns(table: "Table", scenario: Scenario, notes: list[Remark]) -> dict[str, Any]:
    names = scenario.names
    found = [names.find_with_unit(heading) for heading in table.headings]
    has_predictions = any(each and each[0] not in names.settings for each in found)
    from_a_report = has_predictions and STATUS in map(squeeze, table.headings)
    misplaced = misplaced_columns(table.headings, scenario)
    columns: dict[str, Any] = {}
    places: dict[Quantity, int] = {}
    faults, unused = list[str](), list[int]()
    for column, (heading, match) in enumerate(zip(table.headings, found, strict=True)):
        try:
            if match and (quantity := match[0]) in names.settings:
                if places.setdefault(quantity, column) == column:
                    columns[quantity.name] = _setting(table, column, *match)
                elif any(table.texts(column)):  # else its heading is only merged across it
                    raise InputError(
                        f"{table.place(column)}: {quantity.name} has two columns. Keep one."
                    )
            elif not (from_a_report and (match or _is_a_result(heading, names))):
                if column in misplaced:
                    raise InputError(f"{table.place(column)}: {misplaced[column]}")
                if match or squeeze(heading) == STATUS:  # the results have such a column
                    heading = f"{heading} (given)"
                columns[_free_name(heading, column, columns)] = _as_given(table, column)
                unused.append(column)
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
    notes += _on_unused(table, unused, names)
    return columns


def _as_given(table: "Table", column: int) -> Any:
    """A column that a workbook stores as numbers or as dates keeps that type. Others are text."""
    import pandas as pd

    cells = table.cells(column)
    is_empty = cells == ""
    types, values = set(map(type, cells[~is_empty])), np.where(is_empty, np.array(None), cells)
    if types and types <= {float, int}:
        numbers = values.astype(float)
        is_whole = (np.abs(numbers[~is_empty]) < 1e15).all() and not (numbers[~is_empty] % 1).any()
        return pd.array(numbers, dtype="Int64") if is_whole else numbers
    if types and types <= {date, datetime} and min(each.year for each in cells[~is_empty]) > 1900:
        return values.astype("datetime64[ms]")
    return table.texts(column)


def _on_unused(table: "Table", unused: list[int], names: QuantityNames) -> Iterator[Remark]:
    for column in unused:
        heading, unit = table.headings[column], table.units[column] or _unit_in_cells(table, column)
        suited = [each for each in names.settings if unit and _same(unit, unit, each.kind.unit)]
        # Per cent and plain numbers are what most remarks are in.
        if suited and unit not in ("%", "1") and not names.find_with_unit(heading):
            yield (
                f"The column '{heading}' is in {unit}, as a setting would be, but has no effect on "
                f"the predictions. If it is one, head it with a name such as '{suited[-1].name}'.",
                True,
            )
    if headings := [table.headings[column] or "(no heading)" for column in unused]:
        more = f" and {len(headings) - _MOST_NAMED:,} more" if len(headings) > _MOST_NAMED else ""
        listed = ", ".join(f"'{heading}'" for heading in headings[:_MOST_NAMED])
        yield f"Not settings, and only copied to the results: {listed}{more}.", False


def _unit_in_cells(table: "Table", column: int) -> str:
    figures, unit = split_unit(cell_text(table.cells(column)[0]))
    return unit if readings(figures) else ""


def _on_the_file(
    tables: list["Table"], skipped: list["Table"], sheets: list[str]
) -> Iterator[Remark]:
    if hidden := sum(int(each.hidden.sum()) for each in tables):
        yield f"{hidden:,} rows of the table are hidden. They were simulated too.", False
    for table in skipped:
        yield f"{table.place(0)}: the table here has no setting, and was not read.", True
    if sheets and "Scenario" not in sheets:  # a report has many sheets, and one of points
        listed = ", ".join(f"'{name}'" for name in sheets[:_MOST_NAMED])
        yield f"The points are those of {tables[0].origin}. Sheets not read: {listed}.", False


def _setting(table: "Table", column: int, quantity: Quantity, in_heading: str) -> Floats:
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


def _free_name(heading: str, column: int, taken: dict[str, Any]) -> str:
    """A heading of its own for a column that passes through."""
    name = heading or f"column {column + 1}"
    return f"{name} ({column + 1})" if name in taken else name
