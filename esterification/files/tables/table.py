"""A table as its author meant it: headings, units, and columns of numbers, text or times."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import Self

import numpy as np

from esterification.errors import InputError
from esterification.files.open_question import OpenQuestion
from esterification.files.tables.date_order import DateColumn, settle
from esterification.files.tables.grid import (
    MOST_FAULTS_A_COLUMN,
    UNSAVED_FORMULA,
    UNSAVED_FORMULA_FAULT,
    Cells,
    Grid,
    cell_place,
    cell_text,
)
from esterification.files.tables.layout import Layout
from esterification.files.tables.numbers import Numbers, decimal_marks, read_numbers
from esterification.files.tables.stamps import read_stamps
from esterification.files.tables.times import Times, on_one_clock, wall_clock
from esterification.quantities.numerals import DecimalMark
from esterification.quantities.units import conversion
from optimizer.arrays import Integers, Mask

_CELLS_JUDGED_FOR_MARKS = 20_000


class Table:
    """Columns and rows count from zero, and leave out those that are wholly empty."""

    def __init__(self, grid: Grid, layout: Layout) -> None:
        self._grid, self._body = grid, layout.body
        self.header = header = layout.header
        headed = len(header.headings)
        self.positions = [
            column
            for column in range(grid.cells.shape[1])
            if (column < headed and header.headings[column])
            or any(map(cell_text, grid.cells[layout.body, column]))
        ]
        """Of each column in its sheet."""
        self.origin = grid.origin
        """The file, and the sheet if it has sheets."""
        self.is_turned = grid.is_turned
        self.encoding = grid.encoding
        """Empty for a workbook."""
        self.headings = [
            _unguarded(header.headings[n]) if n < headed else "" for n in self.positions
        ]
        self.units = [header.units[n] if n < headed else "" for n in self.positions]
        """As the file states them, in a row of units or in a heading's brackets. Else empty."""
        self.captions = [header.captions[n] if n < headed else [] for n in self.positions]
        """The other texts above and below each heading."""

    def __len__(self) -> int:
        return len(self._body)

    @property
    def row_numbers(self) -> Integers:
        """Of each row, as Excel shows them."""
        return self._body + self._grid.rows_before + 1

    @property
    def hidden(self) -> Mask:
        """The rows that a filter or the user has hidden."""
        return np.isin(self._body, self._grid.hidden_rows)

    def subset(self, rows: Integers | Mask) -> Self:
        """The table with only these rows. Its decimal mark stays that of the whole."""
        some = copy(self)
        some.decimal_marks, some._body = self.decimal_marks, self._body[rows]
        return some

    def with_rows_of(self, others: Sequence[Self]) -> Self:
        """This table, going on through others of its sheet."""
        body = np.concatenate([each._body for each in (self, *others)])
        return type(self)(self._grid, Layout(self.header, body)) if others else self

    def place(self, column: int, row: int | None = None) -> str:
        """The file, sheet and cell of a value or, without a row, of a heading."""
        if row is None:
            return cell_place(
                self.origin, self.header.row_number, self.positions[column], self.is_turned
            )
        return self._grid.place(int(self._body[row]), self.positions[column])

    def cells(self, column: int) -> Cells:
        """A column as it is stored."""
        return np.asarray(self._grid.cells[self._body, self.positions[column]])

    def merged_into_the_one_above(self, column: int) -> Mask:
        """The cells of a column that only continue a merged range."""
        flags = np.zeros(len(self._grid.cells), dtype=bool)
        for top, left, bottom, _ in self._grid.merged:
            flags[top + 1 : bottom + 1] |= left == self.positions[column]
        return flags[self._body]

    def texts(self, column: int) -> list[str]:
        """A column as text. Raises InputError at a formula without a value."""
        self.refuse_unsaved_formulas(column)
        return [_unguarded(cell_text(cell)) for cell in self.cells(column)]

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
        return read_numbers(self.cells(column), self.decimal_marks, convert, own)

    def times(self, column: int) -> Times:
        """A column in seconds, NaT where unreadable. Raises InputError at an ambiguous date.

        Times that state offsets from UTC are given on one clock: that of the usual offset.
        """
        self.refuse_unsaved_formulas(column)
        dates = DateColumn(read_stamps(self.cells(column)), lambda row: self.place(column, row))
        try:
            settle([dates])
            (moments,), zone = on_one_clock([dates], None)
        except OpenQuestion as doubt:
            raise InputError(f"{doubt.question} Write all as 2026-01-31 08:00.") from None
        return wall_clock(moments, zone)

    def refuse_unsaved_formulas(self, column: int) -> None:
        """Raises InputError at a formula without a value."""
        if self._grid.separator is None:
            unsaved = np.flatnonzero(self.cells(column) == UNSAVED_FORMULA).tolist()
            self._refuse(column, dict.fromkeys(unsaved, UNSAVED_FORMULA_FAULT))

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
    def decimal_marks(self) -> set[DecimalMark]:
        """Those that the table's numbers show."""
        stride = len(self) * len(self.positions) // _CELLS_JUDGED_FOR_MARKS + 1
        return decimal_marks(self._grid.cells[self._body[::stride]].ravel())


def _unguarded(text: str) -> str:
    """Text without the apostrophe that keeps Excel from taking it for a formula."""
    return text[1:] if text[:1] == "'" and text[1:].lstrip(" ")[:1] in (*"=+-@\t\r",) else text
