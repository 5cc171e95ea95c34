"""Finding a table's header, units and rows among titles, notes and empty lines."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from esterification.files.tables.grid import Cells, cell_text
from esterification.quantities.numerals import plain_text, readings
from esterification.quantities.units import is_unit, split_unit
from optimizer.arrays import Integers

Recognise = Callable[[str], object]
"""True of the headings that a caller knows."""

_ROWS_SEARCHED = 100
_MOST_ROWS_DOWN_TO_UNITS = 3
_LONGEST_HEADING = 200
_DATE = re.compile(r"\d{1,4}[-/.年 ]\w{1,3}[-/.月 ]\d{1,4}")
_NO_UNIT = re.compile(r"[(\[]?[-/\s]*[)\]]?")


@dataclass(frozen=True)
class Layout:
    header: int
    units: int | None
    body: Integers
    recognised: int
    """How many headings the caller knows."""


def find_layout(cells: Cells, recognise: Recognise) -> Layout | None:
    """The header is the row with the most known headings, or else the fullest above the numbers."""
    rows = filled_rows(cells)
    top = [[text for text in map(cell_text, cells[row]) if text] for row in rows[:_ROWS_SEARCHED]]
    if not top:
        return None
    known = [
        sum(bool(recognise(text)) for text in texts if len(text) <= _LONGEST_HEADING)
        for texts in top
    ]
    header = int(np.argmax(known)) if any(known) else _likely_header(top)
    if header is None:
        return None
    for below, texts in enumerate(top[header + 1 :][:_MOST_ROWS_DOWN_TO_UNITS], header + 1):
        if _are_units(texts):
            return Layout(int(rows[header]), int(rows[below]), rows[below + 1 :], known[header])
        if any(map(_is_value, texts)):
            break
    return Layout(int(rows[header]), None, rows[header + 1 :], known[header])


def filled_rows(cells: Cells) -> Integers:
    blank = np.arange(len(cells))
    for column in cells.T:
        blank = blank[[isinstance(cell, str) and not cell.strip() for cell in column[blank]]]
    return np.delete(np.arange(len(cells)), blank)


def stated_unit(heading: str, below: str) -> str:
    """A column's unit: from the row of units, or else from the brackets that end its heading."""
    if not _NO_UNIT.fullmatch(plain_text(below)):
        return below
    plain = plain_text(heading)
    endings = (plain[bracket.end() : -1] for bracket in re.finditer(r"[(\[]", plain))
    return next((end for end in endings if plain[-1] in ")]" and is_unit(end)), "")


def _likely_header(top: list[list[str]]) -> int | None:
    width = max(map(len, top))
    # A line of export details, such as `Interval, 60`, is narrower than the data.
    for least_values in (max(2, width / 3), 1):
        data = (n for n, texts in enumerate(top) if sum(map(_is_value, texts)) >= least_values)
        above = [n for n in range(next(data, 0)) if not _are_units(top[n])]
        if above:
            return max(above, key=lambda n: len(top[n]))
    return None


def _is_value(text: str) -> bool:
    figures, unit = split_unit(text)
    return bool(_DATE.match(text) or (readings(figures) and (not unit or is_unit(unit))))


def _are_units(texts: list[str]) -> bool:
    stated = [text for text in texts if text != "1" and not _NO_UNIT.fullmatch(text)]
    units = sum(map(is_unit, stated))
    return (
        units >= max(1, len(stated) / 3)
        and not any(map(_is_value, stated))
        and (units > 1 or "1" not in texts)
    )
