"""A sheet's cells as they are stored, whatever the format of the file."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, time
from pathlib import Path
from string import ascii_uppercase

import numpy as np
from numpy.typing import NDArray

from esterification.errors import InputError

MOST_MEGABYTES = 300
MOST_CELLS = 30_000_000
MOST_COLUMNS = 16_384

Cells = NDArray[np.object_]
"""Text (empty for an empty cell), floats, truth values, dates and times. A cell that is formatted
as a percentage is the text `95%`, and an error is its text, such as `#VALUE!`."""

UNSAVED_FORMULA = "#NO STORED VALUE"
UNSAVED_FORMULA_FAULT = "this formula has no stored value. Open the file in Excel and save it."


@dataclass(frozen=True)
class Grid:
    origin: str
    """The file, and the sheet if it has sheets."""
    cells: Cells
    """From A1 onwards."""
    separator: str | None = None
    """What parts the fields of a text file."""

    def place(self, row: int, column: int) -> str:
        return f"{self.origin}, cell {column_letters(column)}{row + 1}"


Sheets = dict[str, Callable[[], Grid]]
"""A file's sheets by name. Each is read only when it is called."""


def sheet_origin(path: Path, sheet: str) -> str:
    return f"{path}, sheet '{sheet}'"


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


def is_percent_format(number_format: str) -> bool:
    """Whether Excel shows a hundred times the value. A % in quotes is only a label."""
    unquoted = "".join(number_format.split('"')[::2])
    return "%" in unquoted.replace("\\%", "").replace("_%", "")


def as_percentage(fraction: float) -> str:
    return f"{fraction * 100:.15g}%"


def cell_text(cell: object) -> str:
    """A cell as its reader would type it."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return str(cell).strip()
