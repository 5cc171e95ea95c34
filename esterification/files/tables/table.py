"""A table as its author meant it: headings, units, and columns of numbers, text or times."""

from collections.abc import Sequence
from functools import cached_property, partial
from os import PathLike
from pathlib import Path

import numpy as np

from esterification.errors import InputError
from esterification.files.tables.delimited import read_delimited
from esterification.files.tables.formats import workbook_sheets
from esterification.files.tables.grid import (
    MOST_MEGABYTES,
    UNSAVED_FORMULA,
    UNSAVED_FORMULA_FAULT,
    Cells,
    Grid,
    cell_text,
)
from esterification.files.tables.layout import Layout, Recognise, find_layout, stated_unit
from esterification.files.tables.numbers import Numbers, decimal_marks, read_numbers
from esterification.files.tables.times import Times, read_times
from esterification.files.text import read_bytes
from esterification.quantities.numerals import DecimalMark
from esterification.quantities.units import conversion

MOST_FAULTS_A_COLUMN = 10
_CELLS_JUDGED_FOR_MARKS = 20_000


class Table:
    """Columns and rows count from zero, and leave out those that are wholly empty."""

    def __init__(self, grid: Grid, layout: Layout) -> None:
        self._grid = grid
        self._layout = layout
        header = [_unguarded(cell_text(cell)) for cell in grid.cells[layout.header]]
        self._columns = [
            column
            for column, heading in enumerate(header)
            if heading or any(map(cell_text, grid.cells[layout.body, column]))
        ]
        self.origin = grid.origin
        """The file, and the sheet if it has sheets."""
        self.headings = [header[column] for column in self._columns]
        self.units = [
            stated_unit(
                header[column],
                "" if layout.units is None else cell_text(grid.cells[layout.units, column]),
            )
            for column in self._columns
        ]
        """As the file states them, in a row of units or in a heading's brackets. Else empty."""
        self.row_numbers = layout.body + 1
        """Of each row, as Excel shows them."""

    def __len__(self) -> int:
        return len(self._layout.body)

    def place(self, column: int, row: int | None = None) -> str:
        """The file, sheet and cell of a value or, without a row, of a heading."""
        stored_row = self._layout.header if row is None else int(self._layout.body[row])
        return self._grid.place(stored_row, self._columns[column])

    def cells(self, column: int) -> Cells:
        return self._grid.cells[:, self._columns[column]].take(self._layout.body)

    def texts(self, column: int) -> list[str]:
        """A column as text. Raises InputError at a formula without a value."""
        texts = [_unguarded(cell_text(cell)) for cell in self.cells(column)]
        unsaved = (row for row, text in enumerate(texts) if text == UNSAVED_FORMULA)
        self._refuse(column, dict.fromkeys(unsaved, UNSAVED_FORMULA_FAULT))
        return texts

    def numbers(self, column: int, own: str, unit: str | None = None) -> Numbers:
        """A column in the unit `own`, from `unit` or else from the unit that the file states.

        A unit written in a cell counts for that cell. Raises InputError at an unknown unit, a
        number that can be read in two ways, or a formula without a value.
        """
        numbers, faults = self.numbers_and_faults(column, own, unit)
        self._refuse(column, faults)
        return numbers

    def numbers_and_faults(
        self, column: int, own: str, unit: str | None = None
    ) -> tuple[Numbers, dict[int, str]]:
        """As `numbers`, with the faults of single cells by row, for a caller that adds its own."""
        try:
            convert = conversion(unit or self.units[column], own)
        except ValueError as fault:
            raise InputError(f"{self.place(column)} ({self.headings[column]}): {fault}") from None
        return read_numbers(self.cells(column), self._decimal_marks, convert, own)

    def times(self, column: int) -> Times:
        """A column in seconds, NaT where unreadable. Raises InputError at an ambiguous date."""
        times, faults = read_times(self.cells(column))
        self._refuse(column, faults)
        return times

    def told(self, column: int, faults: dict[int, str]) -> list[str]:
        """The first of a column's faults, which are given by row, each with its place."""
        rows = sorted(faults)
        told = [f"{self.place(column, row)}: {faults[row]}" for row in rows[:MOST_FAULTS_A_COLUMN]]
        if more := len(rows) - len(told):
            told.append(f"{self.origin}: '{self.headings[column]}' has {more:,} more such cells.")
        return told

    def _refuse(self, column: int, faults: dict[int, str]) -> None:
        if faults:
            raise InputError(*self.told(column, faults))

    @cached_property
    def _decimal_marks(self) -> set[DecimalMark]:
        stride = len(self) * len(self._columns) // _CELLS_JUDGED_FOR_MARKS + 1
        return decimal_marks(self._grid.cells[self._layout.body[::stride]].ravel())


def read_table(
    path: str | PathLike[str],
    recognise: Recognise = lambda heading: False,
    preferred_sheets: Sequence[str] = (),
) -> Table:
    """The table in a workbook or a text file.

    `recognise` is true of the headings that the caller knows. It picks the header row and the
    sheet: the first that has such a heading, or else the one with the most rows of data.
    """
    path = Path(path)
    data = read_bytes(path, MOST_MEGABYTES)
    sheets = workbook_sheets(data, path)
    if sheets is None:
        sheets = {"": partial(read_delimited, data, path)}
    preferred = [name for name in preferred_sheets if name in sheets]
    best: tuple[Grid, Layout] | None = None
    for name in dict.fromkeys([*preferred, *sheets]):
        grid = sheets[name]()
        if (layout := find_layout(grid.cells, recognise)) is None:
            continue
        if best is None or layout.recognised or len(layout.body) > len(best[1].body):
            best = grid, layout
        if layout.recognised and len(layout.body):
            break
    if best is None:
        raise InputError(
            f"{path}: no table was found. It needs a row of headings above its values."
        )
    _refuse_split_numbers(*best)
    return Table(*best)


def _refuse_split_numbers(grid: Grid, layout: Layout) -> None:
    """A comma or space within a value pushes the rest of its row under the wrong headings."""
    if grid.separator in (None, "\t", ";"):
        return
    width = np.flatnonzero(grid.cells[layout.header] != "")[-1] + 1
    for row, column in np.argwhere(grid.cells[layout.body, width:] != "")[:1]:
        raise InputError(
            f"{grid.place(layout.body[row], width + column)}: this row has more values than there "
            "are headings. Give each column a heading. If values hold commas or spaces, "
            "part the columns with semicolons."
        )


def _unguarded(text: str) -> str:
    """Text without the apostrophe that keeps Excel from taking it for a formula."""
    return text[1:] if text[:1] == "'" and text[1:].lstrip(" ")[:1] in (*"=+-@\t\r",) else text
