"""From a file to the tables in it: of every sheet, and below one another."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path

import numpy as np

from esterification.errors import InputError
from esterification.files.tables.delimited import read_delimited
from esterification.files.tables.formats import all_sheets, is_workbook
from esterification.files.tables.grid import MOST_MEGABYTES, Grid, refuse_too_many_cells
from esterification.files.tables.layout import Layout, Recognise, find_layouts, has_values
from esterification.files.tables.stamps import NONE, read_stamps
from esterification.files.tables.table import Table
from esterification.files.text import MEGABYTE, opened, read_bytes

MOST_MEGABYTES_IN_PIECES = 2000
"""Of a text file that is never held whole."""

BYTES_A_PIECE = 8 * MEGABYTE
_FEWEST_DATES_ACROSS = 8
_MOST_ROWS_OF_A_HEADER = 30


@dataclass(frozen=True)
class Part:
    """A sheet of a workbook, or a text file, which has no name."""

    name: str
    is_hidden: bool
    grids: Callable[[], Iterator[Grid]]


def parts_of(path: Path, encoding: str | None = None, *, in_pieces: bool = False) -> list[Part]:
    """What a file holds, not yet read. A text file may come `in_pieces`."""
    most = MOST_MEGABYTES_IN_PIECES if in_pieces else MOST_MEGABYTES
    with opened(path, most) as file:
        is_packed = is_workbook(file.read(8))
    if is_packed:
        return [
            Part(sheet.name, sheet.is_hidden, partial(_one_grid, sheet.read))
            for sheet in all_sheets(read_bytes(path, MOST_MEGABYTES), path)
        ]

    def grids() -> Iterator[Grid]:
        with opened(path, most) as file:
            pieces = read_delimited(file, path, encoding, BYTES_A_PIECE)
            yield from _with_whole_headers(pieces) if in_pieces else [_joined(pieces, path)]

    return [Part("", False, grids)]


def tables_in(part: Part, recognise: Recognise, *, turn: bool = False) -> Iterator[Table]:
    """Each table of a part, in order. One that spans pieces comes as several with one header.

    With `turn`, a table whose dates run across the columns is turned so that they run down.
    """
    header, is_turned = None, False
    for grid in part.grids():
        if header and is_turned:
            raise InputError(f"{grid.origin}: a table this long needs its times down a column.")
        _spread_merged_cells(grid)
        if turn and header is None and _has_dates_across(grid):
            grid = replace(grid, cells=grid.cells.T, hidden_rows=(), merged=(), is_turned=True)
        if header and (lacking := len(header.headings) - grid.cells.shape[1]) > 0:
            grid = replace(
                grid, cells=np.pad(grid.cells, [(0, 0), (0, lacking)], constant_values="")
            )
        for layout in find_layouts(grid, recognise, header):
            _refuse_split_numbers(grid, layout)
            header, is_turned = layout.header, grid.is_turned
            yield Table(grid, layout)
        if header is None:
            return


def _has_dates_across(grid: Grid) -> bool:
    if grid.cells.shape[1] < _FEWEST_DATES_ACROSS:
        return False
    top = grid.cells[:12, :40]
    is_text = np.vectorize(lambda cell: not isinstance(cell, float | int), otypes=[bool])(top)
    counts = ((read_stamps(top.ravel()).days.reshape(top.shape) != NONE) & is_text).sum(axis=1)
    is_full = counts > 0.6 * top.shape[1]
    return bool(is_full.any() and (counts > 1).sum() <= 2 and counts.argmax() < len(top) - 1)


def best_tables(
    path: Path, recognise: Recognise, preferred_sheets: Sequence[str], encoding: str | None
) -> tuple[list[Table], list[str]]:
    """The tables of the sheet that `read_table` picks, and the names of the other sheets."""
    parts = {part.name: part for part in parts_of(path, encoding) if not part.is_hidden}
    preferred = [name for name in preferred_sheets if name in parts]
    best, chosen = list[Table](), ""
    for name in dict.fromkeys([*preferred, *parts]):
        tables = list(tables_in(parts[name], recognise))
        is_known, rows = any(each.header.recognised for each in tables), sum(map(len, tables))
        if tables and (not best or is_known or rows > sum(map(len, best))):
            best, chosen = tables, name
        if is_known and rows:
            break
    if not best:
        raise InputError(
            f"{path}: no table was found. It needs a row of headings above its values."
        )
    return best, [name for name in parts if name != chosen]


def read_table(
    path: str | PathLike[str],
    recognise: Recognise = lambda heading: False,
    preferred_sheets: Sequence[str] = (),
    *,
    encoding: str | None = None,
) -> Table:
    """The table in a workbook or a text file, with the rows of those appended to it.

    `recognise` is true of the headings that the caller knows. It picks the header row and the
    sheet: the first that has such a heading, or else the one with the most rows of data.
    """
    tables, _ = best_tables(Path(path), recognise, preferred_sheets, encoding)
    first = max(tables, key=lambda each: each.header.recognised)
    later = tables[tables.index(first) + 1 :]
    for table in later:
        if (table.header.headings, table.header.units) != (
            first.header.headings,
            first.header.units,
        ):
            raise InputError(
                f"{table.place(0)}: another table starts here, with other headings or units. "
                "Give each table a file of its own."
            )
    return first.with_rows_of(later)


def _one_grid(read: Callable[[], Grid]) -> Iterator[Grid]:
    yield read()


def _with_whole_headers(pieces: Iterator[Grid]) -> Iterator[Grid]:
    """The rows without values that end a piece go to the next, since they may be its header."""
    grid = next(pieces)
    for following in pieces:
        rows = np.arange(len(grid.cells))[-_MOST_ROWS_OF_A_HEADER:]
        filled = rows[has_values(grid.cells, rows)]
        end = int(filled[-1]) + 1 if len(filled) else len(grid.cells)
        yield replace(grid, cells=grid.cells[:end])
        rest = replace(grid, cells=grid.cells[end:], rows_before=grid.rows_before + end)
        grid = _joined(iter([rest, following]), Path(grid.origin)) if len(rest.cells) else following
    yield grid


def _joined(pieces: Iterator[Grid], path: Path) -> Grid:
    grids, width = list[Grid](), 0
    for grid in pieces:
        grids.append(grid)
        width = max(width, grid.cells.shape[1])
        refuse_too_many_cells(str(path), sum(len(each.cells) for each in grids), width)
    cells = np.full((sum(len(grid.cells) for grid in grids), width), "", dtype=object)
    for grid in grids:
        start = grid.rows_before - grids[0].rows_before
        cells[start : start + len(grid.cells), : grid.cells.shape[1]] = grid.cells
    return replace(grids[0], cells=cells)


def _spread_merged_cells(grid: Grid) -> None:
    """What a merged range shows holds for all its rows; a text holds for all its columns too."""
    height, width = grid.cells.shape
    for top, left, bottom, right in grid.merged:
        if top < height and left < width:
            cell = grid.cells[top, left]
            grid.cells[top : bottom + 1, left : (right if type(cell) is str else left) + 1] = cell


def _refuse_split_numbers(grid: Grid, layout: Layout) -> None:
    """A comma or space within a value pushes the rest of its row under the wrong headings."""
    header = layout.header
    headed = [n for n, text in enumerate(header.headings) if text or header.captions[n]]
    if grid.separator in (None, "\t", ";") or not headed:
        return
    width = headed[-1] + 1
    beyond = np.argwhere(grid.cells[layout.body, width:] != "")
    if len(beyond) and (read_stamps(grid.cells[layout.body[:1], width - 1]).days != NONE).all():
        beyond = beyond[beyond[:, 1] > 0]  # a tag's name stands over its times, not its values
    for row, column in beyond[:1]:
        raise InputError(
            f"{grid.place(layout.body[row], width + column)}: this row has more values than there "
            "are headings. Give each column a heading. If values hold commas or spaces, "
            "part the columns with semicolons."
        )
