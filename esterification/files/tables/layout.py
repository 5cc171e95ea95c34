"""Finding the headers, units and rows of tables among titles, notes and empty lines."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from esterification.files.tables.grid import Cells, Grid, cell_text, filled_rows
from esterification.files.tables.notation import notation_of
from esterification.files.tables.shapes import shapes
from esterification.files.vocabulary import words
from esterification.quantities.numerals import plain_text, readings
from esterification.quantities.units import is_unit, split_unit
from optimizer.arrays import Integers, Mask

Recognise = Callable[[str], object]
"""True of the headings that a caller knows."""

_ROWS_SEARCHED = 300
_MOST_HEADER_ROWS = 6
"""Above or below the headings."""
_FEWEST_ROWS_OF_A_TABLE = 3
_LONGEST_HEADING = 200
_NO_UNIT = re.compile(r"[(\[]?[-/\s]*[)\]]?")


@dataclass(frozen=True)
class Header:
    """What stands above a table's values. Each list has an entry for each column of the grid."""

    row_number: int
    """Of the headings, as Excel shows it."""
    headings: list[str]
    units: list[str]
    captions: list[list[str]]
    """The other texts above and below each heading, from the top: a description, say."""
    titles: list[str] = field(default_factory=list)
    recognised: int = 0
    """How many headings the caller knows."""


@dataclass(frozen=True)
class Layout:
    """A header, and the rows of a grid that belong to it."""

    header: Header
    body: Integers


def find_layouts(grid: Grid, recognise: Recognise, earlier: Header | None = None) -> list[Layout]:
    """The tables of a grid, one below the other. It may go on from an `earlier` piece's header."""
    rows = filled_rows(grid.cells)
    if earlier:
        return list(_split(grid, Layout(earlier, rows), recognise))
    layouts: list[Layout] = []
    while first := _best_layout(grid, rows, recognise):
        if layouts and has_values(grid.cells, first.body).sum() < _FEWEST_ROWS_OF_A_TABLE:
            break
        layouts[:0] = _split(grid, first, recognise)
        rows = rows[grid.rows_before + rows + 1 < first.header.row_number]
    return layouts


def has_values(cells: Cells, rows: Integers) -> Mask:
    """Which of some rows hold a number or a time."""
    found = np.zeros(len(rows), dtype=bool)
    for column in cells.T:
        if not len(others := np.flatnonzero(~found)):
            break
        for shape in shapes(column[rows[others]]):
            found[others[shape.places]] = _is_value(shape.text)
    return found


def stated_unit(heading: str, below: str) -> str:
    """A column's unit: from the row of units, or else from the brackets that end its heading."""
    if below != heading and not _NO_UNIT.fullmatch(plain_text(below)):
        return below
    plain = plain_text(heading)
    endings = (plain[bracket.end() : -1] for bracket in re.finditer(r"[(\[]", plain))
    return next((end for end in endings if plain[-1] in ")]" and is_unit(end)), "")


def _texts(cells: Cells, row: int) -> list[str]:
    return [text for text in map(cell_text, cells[row]) if text]


def _known(texts: list[str], recognise: Recognise) -> int:
    """A row of a long table names a quantity too, but beside its time and value."""
    count = sum(bool(recognise(text)) for text in set(texts) if len(text) <= _LONGEST_HEADING)
    return count if count and count > sum(map(_is_value, texts)) else 0


def _best_layout(grid: Grid, rows: Integers, recognise: Recognise) -> Layout | None:
    """The header is the row with the most known headings, or else the fullest above the numbers."""
    with_values = has_values(grid.cells, rows[:_ROWS_SEARCHED])
    count = len(with_values)
    # Further down, only rows without numbers are worth the time that a closer look takes.
    judged = [n for n in range(count) if n < 30 or not with_values[n]]
    top = {n: _texts(grid.cells, rows[n]) for n in judged}
    known = {n: _known(texts, recognise) for n, texts in top.items()}
    likely = _likely_header(top)
    for n, texts in top.items():
        is_far = with_values.any() and not with_values[n : n + _MOST_HEADER_ROWS + 2].any()
        is_a_title = likely is not None and n < likely and 3 * len(texts) < len(top[likely])
        if known[n] == 1 and (is_far or is_a_title):
            known[n] = 0
    if any(known.values()):
        return _layout(grid, rows, max(top, key=lambda n: (known[n], len(top[n]))), recognise)
    if likely is not None:
        return _layout(grid, rows, likely, recognise)
    if count and with_values.all() and any(map(recognise, top[0])):  # a long table has no need
        blank = [""] * grid.cells.shape[1]
        return Layout(Header(int(rows[0]) + 1, blank, blank, [[] for _ in blank]), rows)
    return None


def _likely_header(top: dict[int, list[str]]) -> int | None:
    width = max(map(len, top.values()), default=0)
    # A line of export details, such as `Interval, 60`, is narrower than the data.
    for least_values in (max(2, width / 3), 1):
        data = (n for n, texts in top.items() if sum(map(_is_value, texts)) >= least_values)
        end = next(data, 0)
        if above := [n for n in top if n < end and not _are_units(top[n])]:
            return max(above, key=lambda n: len(set(top[n])))
    return None


def _layout(grid: Grid, rows: Integers, place: int, recognise: Recognise) -> Layout:
    """The table whose headings stand in `rows[place]`."""
    cells, heading_row = grid.cells, int(rows[place])
    above, below, units, start = list[int](), list[int](), None, place + 1
    for row in rows[:place][::-1][:_MOST_HEADER_ROWS].tolist():
        texts = _texts(cells, row)
        if row + len(above) + 1 < heading_row or (
            any(map(_is_value, texts)) and not _are_units(texts)
        ):
            break
        above.insert(0, row)
    for n, row in enumerate(rows[place + 1 :][:_MOST_HEADER_ROWS].tolist(), place + 2):
        if units is None and _are_units(texts := _texts(cells, row)):
            units, start = row, n
        elif any(map(_is_value, texts := _texts(cells, row))):
            break
        else:
            below.append(row)
    if units is None:
        units = next((r for r in above if _are_units(t := _texts(cells, r)) and len(t) > 1), None)
    headings = [cell_text(cell) for cell in cells[heading_row]]
    unit_texts = [""] * len(headings) if units is None else list(map(cell_text, cells[units]))
    # One text from column A on is a title, even where it is merged across the table.
    described = [
        row
        for row in (*above, *below)
        if row != units and (len(set(_texts(cells, row))) > 1 or not cell_text(cells[row, 0]))
    ]
    header = Header(
        grid.rows_before + heading_row + 1,
        headings,
        list(map(stated_unit, headings, unit_texts)),
        [[text for text in map(cell_text, column) if text] for column in cells[described].T],
        [
            " ".join(dict.fromkeys(_texts(cells, row)))
            for row in rows[:place][-2 * _MOST_HEADER_ROWS :]
        ],
        _known(_texts(cells, heading_row), recognise),
    )
    return Layout(header, rows[start:])


def _split(grid: Grid, layout: Layout, recognise: Recognise) -> Iterator[Layout]:
    """A table, and those that were appended to it, each under its own header."""
    rows, header = layout.body, layout.header
    worded = [n for n, text in enumerate(header.headings) if not _is_value(text)]
    judged = grid.cells if len(worded) == len(header.headings) else grid.cells[:, worded]
    with_values, start = has_values(judged, rows), 0
    # Each run of rows without values that has values on both sides may hold a header.
    edges = np.flatnonzero(np.diff(with_values, prepend=True))
    for first, end in zip(edges[::2].tolist(), edges[1::2].tolist(), strict=False):
        if first == 0 and header.row_number > grid.rows_before:
            continue
        is_set_apart = first > 0 and rows[end] - rows[first - 1] > end - first + 1
        near = range(max(first, end - _MOST_HEADER_ROWS - 1), end)
        likeness = {
            n: _header_likeness(_texts(grid.cells, rows[n]), header, recognise, is_set_apart)
            for n in near
        }
        best = max(likeness, key=likeness.__getitem__)
        if any(likeness[best]):
            yield Layout(header, rows[start:first])
            found = _layout(grid, rows[first:], best - first, recognise)
            header, start = found.header, len(rows) - len(found.body)
            header = _with_units_of(layout.header, header)
    yield Layout(header, rows[start:])


def _header_likeness(
    texts: list[str], header: Header, recognise: Recognise, is_set_apart: bool
) -> tuple[int, int, int]:
    """All zero for a row that is no header."""
    if len(set(texts)) < 2 or _are_units(texts):
        return 0, 0, 0
    shared, known = len(set(texts) & set(header.headings)), _known(texts, recognise)
    is_like_one = len(set(texts)) > 0.8 * len(texts) and (
        words("heading.time").make_up(texts[0]) or (is_set_apart and len(texts) > 2)
    )
    is_one = shared > 1 or known > 1 or texts[0] == header.headings[0] or is_like_one
    return (known, shared, len(texts)) if is_one else (0, 0, 0)


def _with_units_of(first: Header, later: Header) -> Header:
    """A header that is repeated on each page may come without its row of units."""
    units = dict(zip(first.headings, first.units, strict=False))
    if not any(later.units) and len(units) == len(first.headings):
        later.units[:] = [units.get(heading, "") for heading in later.headings]
    return later


def _is_value(text: str) -> bool:
    return _is_value_shape(re.sub(r"\d", "0", text[:_LONGEST_HEADING]))


@lru_cache(maxsize=4096)
def _is_value_shape(shape: str) -> bool:
    figures, unit = split_unit(shape.replace("0", "1"))
    figures = re.sub(r"(?<=[eE])([+-]?)1+", r"\g<1>1", figures)
    return bool((readings(figures) and (not unit or is_unit(unit))) or notation_of(shape))


def _are_units(texts: list[str]) -> bool:
    stated = [text for text in texts if text != "1" and not _NO_UNIT.fullmatch(text)]
    units = sum(map(is_unit, stated))
    return (
        units >= max(1, len(stated) / 3)
        and not any(map(_is_value, stated))
        and (units > 1 or "1" not in texts)
    )
