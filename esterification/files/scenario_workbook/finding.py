"""Finding a scenario's sheets, and the rows of their tables, in a workbook that people edited."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

from esterification.errors import InputError
from esterification.files.fields import Field
from esterification.files.scenario_workbook import layout
from esterification.files.scenario_workbook.layout import SheetLayout, TableLayout
from esterification.files.tables.grid import (
    UNSAVED_FORMULA,
    UNSAVED_FORMULA_FAULT,
    Grid,
    Sheets,
    cell_text,
    filled_rows,
    sheet_origin,
)
from esterification.scenario.names import squeeze

MOST_ROWS = 5000
"""Filled ones, on one sheet of a scenario."""

_ROWS_OF_NOTES = 20
_REMARKS = ("remark", "remarks", "note", "notes", "comment", "comments", "备注")
_ALIKE_ENOUGH_FOR_A_SLIP = 0.8


@dataclass(frozen=True)
class Spot:
    """A cell: its text (empty for an empty cell) or number, and where it lies."""

    value: str | float
    place: str

    @property
    def text(self) -> str:
        return cell_text(self.value)


@dataclass(frozen=True)
class Row:
    cells: dict[str, Spot]
    """By the key of each column of the layout. One that the sheet lacks is empty."""
    entries: list[Spot]
    """Under each of the table's own headings."""


@dataclass(frozen=True)
class Found:
    """A table. One that is not there has no rows."""

    place: str
    rows: list[Row] = field(default_factory=list)
    entries: list[Spot] = field(default_factory=list)
    """The further headings of an open-ended table."""


class Finder:
    def __init__(self, sheets: Sheets, path: Path) -> None:
        self._sheets, self._path = sheets, path
        self._names = {squeeze(name): name for name in reversed(sheets)}
        self.faults: list[str] = []
        """Of the sheets and headings. The values are judged later."""
        self.version = math.inf
        """The workbook's format version, once it is known."""

    def has(self, sheet: SheetLayout) -> bool:
        return squeeze(sheet.name) in self._names

    def tables(self, sheet: SheetLayout) -> list[Found]:
        absent, is_newer = (
            [Found(str(self._path)) for _ in sheet.tables],
            sheet.since > self.version,
        )
        if not self.has(sheet):
            if not is_newer:
                self._report_if_renamed(sheet)
            return absent
        grid = self._sheets[self._names[squeeze(sheet.name)]]()
        rows = filled_rows(grid.cells).tolist()
        if is_newer and not _has_all_headings(grid, rows[:_ROWS_OF_NOTES], sheet.tables[0]):
            return absent
        if len(rows) > MOST_ROWS:
            raise InputError(
                f"{grid.origin}: a sheet of a scenario may have {MOST_ROWS:,} rows. "
                "If this sheet is your own, give it another name."
            )
        headers = [_header(grid, rows, table) for table in sheet.tables]
        found = []
        for table, header in zip(sheet.tables, headers, strict=True):
            if header is None:
                labels = ", ".join(column.label for column in table.columns)
                if not table.optional:
                    self.faults.append(f"{grid.origin}: the row of headings ({labels}) is missing.")
                found.append(Found(grid.origin))
                continue
            end = min((row for row in headers if row and row > header), default=len(grid.cells))
            found.append(self._table(grid, table, header, [r for r in rows if header < r < end]))
        return found

    def match(self, spot: Spot, known: Sequence[Field], taken: Iterable[str]) -> Field | None:
        """The field that a cell names. At a slip, the nearest, so that no other fault follows."""
        labels = {squeeze(text): each for each in known for text in (each.key, each.label)}
        if (meant := labels.get(squeeze(spot.text))) is not None:
            if meant.key not in taken:
                return meant
            self.faults.append(f"{spot.place}: '{spot.text}' is there twice. Keep one.")
            return None
        free = {text: each for text, each in labels.items() if each.key not in taken}
        close = get_close_matches(squeeze(spot.text), free, n=1, cutoff=0.6)
        advice = (
            f"Did you mean '{free[close[0]].label}'?"
            if close
            else f"Clear it, or use one of: {', '.join(each.label for each in known)}."
        )
        self.faults.append(f"{spot.place}: '{spot.text}' is unknown here. {advice}")
        return free[close[0]] if close else None

    def _table(self, grid: Grid, table: TableLayout, header: int, body: list[int]) -> Found:
        def spot(row: int, column: int) -> Spot:
            cell, place = grid.cells[row, column], grid.place(row, column)
            if cell == UNSAVED_FORMULA:
                self.faults.append(f"{place}: {UNSAVED_FORMULA_FAULT}")
            return Spot(float(cell) if type(cell) in (float, int) else cell_text(cell), place)

        labels = {squeeze(column.label): column.key for column in table.columns}
        columns: dict[str, int] = {}
        others: dict[int, Spot] = {}
        for column in filled_rows(grid.cells[[header, *body]].T).tolist():
            heading = spot(header, column)
            key = labels.get(squeeze(heading.text))
            if key and key not in columns:
                columns[key] = column
            else:
                others[column] = heading
        if not table.open_ended:
            self._take_other_columns(table, columns, others)
        elif lacking := [c for c in table.columns if c.key not in {*columns, layout.MEANING.key}]:
            fault = f"this row needs the heading '{lacking[0].label}'. Put it back."
            self.faults.append(f"{grid.place(header, min(columns.values()))}: {fault}")
            return Found(grid.origin)
        entries = others if table.open_ended else {}
        rows = []
        for row in body:
            cells = {key: spot(row, column) for key, column in columns.items()}
            below = [spot(row, column) for column in entries]
            if any(each.text for each in (*cells.values(), *below)):
                absent = Spot("", f"{grid.origin}, row {row + 1}")
                rows.append(Row({c.key: cells.get(c.key, absent) for c in table.columns}, below))
        return Found(grid.origin, rows, list(entries.values()))

    def _take_other_columns(
        self, table: TableLayout, columns: dict[str, int], others: dict[int, Spot]
    ) -> None:
        for column, heading in others.items():
            is_remark = squeeze(heading.text) in ("", *_REMARKS)
            if not is_remark and (meant := self.match(heading, table.columns, columns)):
                columns[meant.key] = column
        # Side calculations need no heading, but a column that lost its own must not pass for one.
        expected = [c for c in table.columns if c.key != "target" or self.version > 1]
        if lacking := [column for column in expected if column.key not in columns]:
            self.faults += [
                f"{heading.place}: this column has no heading. Is it '{lacking[0].label}'?"
                for heading in others.values()
                if not heading.text
            ]

    def _report_if_renamed(self, sheet: SheetLayout) -> None:
        wanted = squeeze(sheet.name)
        ours = {squeeze(each.name) for each in layout.SHEETS}
        for squeezed, name in self._names.items():
            if squeezed in ours:
                continue
            stem = squeezed.partition("(")[0]  # Excel names a copy `Limits (2)`
            alike = get_close_matches(wanted, [stem], cutoff=_ALIKE_ENOUGH_FOR_A_SLIP)
            if alike and sheet.since > 1:  # `Line 2` and `Labs` may well be the user's own
                rows = filled_rows((grid := self._sheets[name]()).cells).tolist()
                alike = (
                    alike if _has_all_headings(grid, rows[:_ROWS_OF_NOTES], sheet.tables[0]) else []
                )
            if alike or (sheet in layout.ALWAYS_WRITTEN and self._has_title(name, sheet.title)):
                self.faults.append(
                    f"{sheet_origin(self._path, name)}: did you mean the sheet '{sheet.name}'? "
                    "Name it so, or remove it."
                )

    def _has_title(self, name: str, title: str) -> bool:
        return title in self._sheets[name]().cells[:10, :10].ravel().tolist()


def _has_all_headings(grid: Grid, rows: list[int], table: TableLayout) -> bool:
    labels = {squeeze(column.label) for column in table.columns}
    return any(labels <= {squeeze(str(cell)) for cell in grid.cells[row]} for row in rows)


def _header(grid: Grid, rows: list[int], table: TableLayout) -> int | None:
    """The first of the rows that hold most of a table's headings."""
    labels = {squeeze(column.label) for column in table.columns}
    counts = [
        len(labels & {squeeze(cell) for cell in grid.cells[row] if cell and type(cell) is str})
        for row in rows
    ]
    best = max(counts, default=0)
    return rows[counts.index(best)] if best >= min(2, len(labels)) else None
