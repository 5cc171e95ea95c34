"""A sheet's cells as they are stored, whatever the format of the file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from pathlib import Path
from string import ascii_uppercase

import numpy as np
from numpy.typing import NDArray

from esterification.errors import InputError
from optimizer.arrays import Integers

MOST_MEGABYTES = 300
MOST_CELLS = 30_000_000
"""Held at once: of a sheet, or of a text file that is not read piece by piece."""
MOST_COLUMNS = 16_384
MOST_FAULTS_A_COLUMN = 10

Cells = NDArray[np.object_]
"""Text (empty for an empty cell), floats, truth values, dates, times and durations. A number whose
format shows a unit is the text `95%` or `1.5 mbar`, and an error is its text, such as `#VALUE!`."""

Merged = tuple[int, int, int, int]
"""The first row and column of a merged range, and the last."""

# A duration of more than a day in the format h:mm comes as one of the first days of the calendar.
_EXCEL_DAY_ZERO, _END_OF_DURATIONS = datetime(1899, 12, 31), date(1900, 2, 1)

UNSAVED_FORMULA = "#NO STORED VALUE"
UNSAVED_FORMULA_FAULT = "this formula has no stored value. Open the file in Excel and save it."


@dataclass(frozen=True)
class Grid:
    """A sheet, or a piece of a long text file."""

    origin: str
    """The file, and the sheet if it has sheets."""
    cells: Cells
    """From column A onwards."""
    separator: str | None = None
    """What parts the fields of a text file."""
    rows_before: int = 0
    """In the earlier pieces of the file."""
    encoding: str = ""
    hidden_rows: Sequence[int] = ()
    merged: Sequence[Merged] = ()
    is_turned: bool = False
    """Whether its rows are the columns of the sheet."""

    def place(self, row: int, column: int) -> str:
        """The file, sheet and cell."""
        return cell_place(self.origin, self.rows_before + row + 1, column, self.is_turned)


@dataclass(frozen=True)
class Sheet:
    """A sheet of a workbook, not yet read."""

    name: str
    is_hidden: bool
    read: Callable[[], Grid]


Sheets = dict[str, Callable[[], Grid]]
"""A file's sheets by name. Each is read only when it is called."""


def sheet_origin(path: Path, sheet: str) -> str:
    """A sheet as messages name it."""
    return f"{path}, sheet '{sheet}'"


def cell_place(origin: str, row_number: int, column: int, is_turned: bool = False) -> str:
    """A cell as messages name it."""
    if is_turned:
        row_number, column = column + 1, row_number - 1
    return f"{origin}, cell {column_letters(column)}{row_number}"


def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + ascii_uppercase[last]


def refuse_too_many_cells(origin: str, rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS or columns > MOST_COLUMNS:
        raise InputError(
            f"{origin}: the table spans {rows:,} rows and {columns:,} columns, and petopt reads up "
            f"to {MOST_CELLS:,} cells in {MOST_COLUMNS:,} columns. Leave out what is not needed, "
            "and clear stray cells far from the table."
        )


def filled_rows(cells: Cells) -> Integers:
    """The rows that hold something."""
    blank = np.arange(len(cells))
    for column in cells.T:
        some = column[blank].tolist()
        try:
            blank = blank[~np.fromiter(map(bool, map(str.strip, some)), bool, len(some))]
        except TypeError:  # not all are text
            blank = blank[[isinstance(cell, str) and not cell.strip() for cell in some]]
    return np.delete(np.arange(len(cells)), blank)


def cell_text(cell: object) -> str:
    """A cell as its reader would type it."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime) and cell.date() < _END_OF_DURATIONS:
        cell = cell.replace(tzinfo=None) - _EXCEL_DAY_ZERO
    if isinstance(cell, timedelta):
        minutes, milliseconds = divmod(round(abs(cell).total_seconds() * 1000), 60_000)
        seconds = f"{milliseconds / 1000:06.3f}".rstrip("0").rstrip(".")
        return f"{'-' * (cell < timedelta())}{minutes // 60}:{minutes % 60:02}:{seconds}"
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return str(cell).strip()
