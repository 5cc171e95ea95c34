"""A column of cells as numbers, whichever decimal mark and units they are written with."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

import numpy as np

from esterification.files.tables.grid import (
    UNSAVED_FORMULA,
    UNSAVED_FORMULA_FAULT,
    Cells,
    cell_text,
)
from esterification.files.tables.number_formats import Measured
from esterification.quantities.numerals import DecimalMark, ambiguity, readings
from esterification.quantities.units import Conversion, conversion, split_unit
from optimizer.arrays import Floats, Integers

_CELLS_AT_ONCE = 256
_LARGEST = 1e100
"""Anything larger stands for a missing value, and would overflow in a sum."""
_DURATION = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?h)?")


@dataclass(frozen=True)
class Numbers:
    """A column as numbers."""

    values: Floats
    """In the quantity's own unit. NaN where a cell is empty or holds no number."""
    unread: dict[int, str]
    """By row: the text of each cell that holds something other than a number."""


def decimal_marks(cells: Iterable[object]) -> set[DecimalMark]:
    """The marks of those numbers, among the texts, that can be read in only one way."""
    texts = {cell for cell in cells if type(cell) is str}
    found = (readings(split_unit(text)[0]) for text in texts if "," in text or "." in text)
    return {mark for ways in found if len(ways) == 1 for mark in ways}


def read_numbers(
    cells: Cells, marks: set[DecimalMark], convert: Conversion, own: str
) -> tuple[Numbers, dict[int, str]]:
    """The numbers, and by row the faults that forbid a guess. `marks` are those of the file."""
    if len(marks) > 1:
        marks = decimal_marks(cells) or marks
    values = np.full(len(cells), np.nan)
    filled = np.flatnonzero(cells != "")
    if len(marks) < 2:
        _read_plain(cells, filled, "," in marks, values)
    values = convert(np.where(np.abs(values) < _LARGEST, values, np.nan))

    @cache
    def ways_to_read(text: str) -> dict[DecimalMark, float]:
        if own == "min" and (duration := _DURATION.fullmatch(text)):
            days, hours, minutes, seconds = (
                float(n.replace(",", ".")) for n in duration.groups("0")
            )
            return {".": round((days * 24 + hours) * 60 + minutes + seconds / 60, 10)}
        figures, unit = split_unit(text)
        try:
            to_own = conversion(unit, own) if unit else convert
        except ValueError:
            return {}
        return {mark: to_own(n) for mark, n in readings(figures).items() if abs(n) < _LARGEST}

    unread, faults, undecided = {}, {}, {}
    for row in filled[~np.isfinite(values[filled])].tolist():
        text = repr(cells[row]) if type(cells[row]) is float else cell_text(cells[row])
        is_measured = isinstance(cells[row], Measured)
        ways = _as_formatted(cells[row], convert, own) if is_measured else ways_to_read(text)
        values[row] = math.nan
        if type(cells[row]) is float and "." in ways:
            values[row] = ways["."]
        elif len(set(ways.values())) == 1:
            values[row] = next(iter(ways.values()))
        elif ways:
            undecided[row] = text
        elif text == UNSAVED_FORMULA:
            faults[row] = UNSAVED_FORMULA_FAULT
        elif text:
            unread[row] = text
    clear = np.abs(values[np.isfinite(values)])
    typical = float(np.median(clear)) if undecided and clear.size else math.nan
    for row, text in undecided.items():
        values[row] = _decide(ways_to_read(text), marks, typical)
        if math.isnan(values[row]):
            faults[row] = ambiguity(split_unit(text)[0])
    return Numbers(values, unread), faults


def _as_formatted(cell: Measured, of_the_column: Conversion, own: str) -> dict[DecimalMark, float]:
    if not abs(cell.number) < _LARGEST:
        return {}
    try:
        convert = conversion(cell.unit, own)
    except ValueError:
        return {}
    # A format that shows `bar` does not undo a heading that says `barg`.
    is_gauge = own == "kPa" and of_the_column.offset and convert.scale == of_the_column.scale
    return {".": (of_the_column if is_gauge else convert)(cell.number)}


def _read_plain(cells: Cells, rows: Integers, decimal_comma: bool, values: Floats) -> None:
    """Read at speed the numbers that need no thought: nearly all of a long export."""
    for start in range(0, len(rows), _CELLS_AT_ONCE):
        some = rows[start : start + _CELLS_AT_ONCE]
        block = cells[some].tolist()
        if decimal_comma:
            # A point becomes a comma, at which float() fails, and so gets a closer look.
            swap = str.maketrans(",.", ".,")
            if set(map(type, block)) == {str}:
                block = "\0".join(block).translate(swap).split("\0")
            else:
                block = [cell.translate(swap) if type(cell) is str else cell for cell in block]
        if bool not in set(map(type, block)):
            with suppress(ValueError, TypeError):
                values[some] = list(map(float, block))
                continue
        values[some] = list(map(_float_or_nan, block))


def _float_or_nan(cell: object) -> float:
    try:
        return float(cell) if isinstance(cell, str | float) else math.nan
    except ValueError:
        return math.nan


def _decide(ways: dict[DecimalMark, float], marks: set[DecimalMark], typical: float) -> float:
    """The meaning of `1,250` or `1.250`, or NaN where the file does not show it."""
    small, large = sorted(ways.values(), key=abs)
    if not marks and ways["."] == small:
        return small
    if len(marks) != 1:
        return math.nan
    meant = ways[next(iter(marks))]
    # A slip of the hand looks like grouped thousands too, so the column has to bear them out.
    return meant if meant == small or typical**2 > abs(small * large) else math.nan
