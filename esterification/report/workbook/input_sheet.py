"""Draws a sheet that people fill in: yellow cells, drop-downs, and numbers that stay exact."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from esterification.files.fields import Field
from esterification.files.scenario_workbook import layout
from esterification.files.scenario_workbook.layout import SheetLayout, TableLayout
from esterification.report.workbook import styles
from esterification.scenario.schema import MOST_STAGES

_TAB_COLOUR = "E6C84F"
_EDGE = styles.RULE.bottom
_BOX = Border(_EDGE, _EDGE, _EDGE, _EDGE)
_WIDEST_NOTE = 150
_WIDEST_UNWRAPPED = 140
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


@dataclass(frozen=True)
class Label:
    """Text that is not to be edited."""

    text: str
    strong: bool = False
    muted: bool = False


@dataclass(frozen=True)
class Input:
    value: str | float | None
    choices: tuple[str, ...] = ()
    is_text: bool = False


Rows = Sequence[Sequence[Label | Input | str | float | None]]
"""A bare value is an input with the choices of its column."""


@dataclass(frozen=True)
class InputTable:
    rows: Rows
    spare_rows: int = 0
    entries: Sequence[str] = ()
    """The further headings of an open-ended table."""


def add_input_sheet(workbook: Workbook, sheet: SheetLayout, tables: Sequence[InputTable]) -> None:
    first, row = len(layout.STAGES.tables[0].columns) + 1, _header_row(layout.STAGES)
    ends = (f"${get_column_letter(column)}${row}" for column in (first, first + MOST_STAGES - 1))
    stage_names = f"{layout.STAGES.name}!{':'.join(ends)}"
    _Writer(workbook.create_sheet(sheet.name), stage_names).write(sheet, tables)


def _header_row(sheet: SheetLayout) -> int:
    return len(sheet.notes) + 3


class _Writer:
    def __init__(self, sheet: styles.AnySheet, stage_names: str) -> None:
        self._sheet, self._stage_names = sheet, stage_names
        self._row = 0
        self._widths: list[int] = []
        self._drop_downs: dict[str, DataValidation] = {}

    def write(self, sheet: SheetLayout, tables: Sequence[InputTable]) -> None:
        pairs = list(zip(sheet.tables, tables, strict=True))
        count = max(len(shape.columns) + len(table.entries) for shape, table in pairs)
        self._widths = [*sheet.widths, *[sheet.widths[-1]] * count][:count]
        for column, width in enumerate(self._widths, 1):
            self._sheet.column_dimensions[get_column_letter(column)].width = width
        styles.set_up_page(self._sheet)
        self._sheet.sheet_properties.tabColor = _TAB_COLOUR
        if sheet.tables[0].open_ended:
            header = _header_row(sheet)
            self._sheet.freeze_panes = f"A{header + 1}"
            self._sheet.print_title_rows = f"{header}:{header}"
        self._append([self._text(sheet.title, styles.TITLE_FONT)], 26)
        for note in sheet.notes:
            self._note(note)
        for shape, table in pairs:
            self._append([], 8)
            self._table(shape, table)
        for drop_down in self._drop_downs.values():
            self._sheet.data_validations.append(drop_down)

    def _append(self, cells: list[Cell], height: float) -> None:
        self._row += 1
        self._sheet.row_dimensions[self._row].height = min(height, 409)
        self._sheet.append(cells)

    def _text(self, text: str, font: Font) -> Cell:
        # Excel would take `_x0041_` for the letter A.
        cell = styles.text_cell(self._sheet, _LIKE_AN_ESCAPE.sub("_x005F_", text))
        cell.font = font
        return cell

    def _note(self, note: str) -> None:
        reaches = (sum(self._widths[:end]) for end in range(1, len(self._widths) + 1))
        columns = max(1, sum(reach <= _WIDEST_NOTE for reach in reaches))
        cell = self._text(note, styles.PLAIN_FONT)
        cell.alignment = styles.WRAPPED
        lines = styles.line_count(note, sum(self._widths[:columns]))
        self._append([cell], styles.LINE_HEIGHT * lines + 3)
        if columns > 1:
            self._sheet.merged_cells.add(f"A{self._row}:{get_column_letter(columns)}{self._row}")

    def _table(self, shape: TableLayout, table: InputTable) -> None:
        header = [self._text(column.label, styles.HEADER_FONT) for column in shape.columns]
        for cell, column in zip(header, shape.columns, strict=True):
            cell.fill = styles.HEADER_FILL
            cell.alignment = Alignment("left" if column.is_text else "center", "center")
        for name in table.entries:
            header.append(self._input(Input(name, is_text=True), len(header)))
            header[-1].font, header[-1].alignment = styles.STRONG_FONT, styles.CENTRED
        self._append(header, self._height(header) + 4)
        for row in [*table.rows, *[[]] * table.spare_rows]:
            items = zip_longest(range(len(header)), row, shape.columns)
            cells = [self._cell(item, field, column) for column, item, field in items]
            self._append(cells, self._height(cells))

    def _height(self, cells: list[Cell]) -> float:
        lines = [
            styles.line_count(cell.value, width)
            for cell, width in zip(cells, self._widths, strict=False)
            if isinstance(cell.value, str) and cell.fill == styles.INPUT_FILL
        ]
        return styles.LINE_HEIGHT * max([1, *lines]) + 1

    def _cell(
        self, item: Label | Input | str | float | None, field: Field | None, column: int
    ) -> Cell:
        if isinstance(item, Label):
            font = styles.STRONG_FONT if item.strong else styles.PLAIN_FONT
            cell = self._text(item.text, styles.MUTED_FONT if item.muted else font)
            # A record's long line is cut off by its row, and does not run on beyond the page.
            wrapped = len(item.text) > _WIDEST_UNWRAPPED
            cell.alignment = Alignment("left", "top", wrap_text=wrapped)
            cell.border = styles.RULE
            return cell
        if field and field.label == layout.STAGE.label:
            self._offer(self._stage_names, column)
        if not isinstance(item, Input):
            item = Input(item, field.choices, field.is_text) if field else Input(item)
        return self._input(item, column)

    def _input(self, item: Input, column: int) -> Cell:
        value = item.value
        is_inexact = isinstance(value, float) and float(f"{value:.15g}") != value
        if is_inexact:  # spreadsheets keep 15 figures, and a result depends on all 17
            cell = self._text(repr(value), styles.PLAIN_FONT)
        elif isinstance(value, str) and value:
            cell = self._text(value, styles.PLAIN_FONT)
        else:
            cell = WriteOnlyCell(self._sheet, None if value == "" else value)
            cell.font = styles.PLAIN_FONT
        if item.is_text:
            cell.number_format = "@"  # so that Excel makes no date or formula of a name
        cell.fill, cell.border = styles.INPUT_FILL, _BOX
        cell.alignment = Alignment(
            horizontal="left" if item.is_text else "center",
            vertical="top",
            wrap_text=not is_inexact,
            shrink_to_fit=is_inexact,
        )
        if item.choices:
            self._offer(f'"{",".join(item.choices)}"', column)
        return cell

    def _offer(self, choices: str, column: int) -> None:
        """Give the cell of the coming row a drop-down. Typing stays free: loading checks it."""
        if choices not in self._drop_downs:
            self._drop_downs[choices] = DataValidation("list", choices, allowBlank=True)
        self._drop_downs[choices].add(f"{get_column_letter(column + 1)}{self._row + 1}")
