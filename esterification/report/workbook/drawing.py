"""Draws a report's sheets as an Excel workbook, streaming the rows."""

import io
import math
import re
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from itertools import chain, islice
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.drawing.image import Image
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from esterification.report.document import (
    Block,
    Cell,
    Chart,
    Gallery,
    Heading,
    Note,
    Sheet,
    Style,
    Table,
    Value,
)
from esterification.report.workbook import styles
from esterification.report.workbook.charts import DATA_SHEET, ChartData, excel_chart
from esterification.report.workbook.scenario_sheets import (
    add_further_scenarios,
    add_scenario_sheets,
)
from esterification.scenario import Scenario

_ROWS_MEASURED = 300
_NARROWEST, _WIDEST = 9.0, 48.0
_NOTE_WIDTH = 150.0
_PAGE_WIDTH = 140.0
_PLAIN_WIDTH, _GALLERY_WIDTH, _GALLERY_ROWS = 12.0, 168.0, 21
_PIXELS_A_CHARACTER, _EMU_A_PIXEL, _POINTS_A_PIXEL = 7, 9525, 0.75
_UPRIGHT_PAGE, _PAGE_ON_ITS_SIDE = 1.33, 0.61
"""Height over width within the margins, less a reserve: programs differ in their column widths."""
_FONTS = {"strong": styles.STRONG_FONT, "muted": styles.MUTED_FONT}
_FILLS = {"good": styles.GOOD_FILL, "warning": styles.WARNING_FILL}
_TEXT_IN_TABLE = Alignment(wrap_text=True, vertical="top", horizontal="left", indent=1)
_NUMBER_IN_TABLE = Alignment(vertical="top")
_ABOVE_FILTERS = Alignment(wrap_text=True, vertical="top", horizontal="center")


def workbook_bytes(
    sheets: Sequence[Sheet],
    scenario: Scenario | None = None,
    further_scenarios: Sequence[Scenario] = (),
) -> bytes:
    """With a scenario, the workbook ends with its inputs, and so is a scenario file itself."""
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "petopt"
    data = ChartData()
    for sheet in sheets:
        _SheetWriter(workbook.create_sheet(_sheet_name(sheet.name, workbook)), data).write(sheet)
    if scenario:
        add_scenario_sheets(workbook, scenario, embed_parameters=True)
        add_further_scenarios(workbook, further_scenarios)
    if data:
        hidden = workbook.create_sheet(DATA_SHEET)
        hidden.sheet_state = "hidden"
        styles.set_up_page(hidden)
        data.write(hidden)
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def _sheet_name(wanted: str, workbook: Workbook) -> str:
    stem = re.sub(r"[\\/*?:\[\]\n\r\t]", " ", styles.printable(wanted))[:31].strip("' ") or "Sheet"
    taken = {name.lower() for name in [*workbook.sheetnames, DATA_SHEET, "History"]}
    names = chain([stem], (f"{stem[:26]} {number}" for number in range(2, len(taken) + 3)))
    return next(name for name in names if name.lower() not in taken)


def _shown_width(item: Value | Cell, number_format: str) -> float:
    cell = item if isinstance(item, Cell) else Cell(item)
    if isinstance(cell.value, str):
        return 1.05 * styles.text_width(cell.value) + 3
    if cell.value is None or not math.isfinite(cell.value):
        return 0
    pattern = (cell.number_format or number_format).split(";")[0]
    if pattern == "General" or "E" in pattern:
        return min(len(f"{cell.value:g}") + 3, 13)
    return len(f"{cell.value:,.0f}") + len(pattern.rpartition("#")[2].replace('"', "")) + 2


class _SheetWriter:
    def __init__(self, sheet: styles.AnySheet, data: ChartData) -> None:
        self._sheet, self._data = sheet, data
        self._row = 0
        self._page_height = self._height_used = 0.0  # in points, before the page is scaled
        self._widths: list[float] = []
        self._looks: dict[tuple[object, ...], Any] = {}

    def write(self, sheet: Sheet) -> None:
        blocks = [self._measured(block) for block in sheet.blocks]
        has_gallery = any(isinstance(block, Gallery) for block in blocks)
        while sum(self._widths) < (_GALLERY_WIDTH if has_gallery else _PAGE_WIDTH - 20):
            self._widths.append(_PLAIN_WIDTH)
        for column, width in enumerate(self._widths, 1):
            self._sheet.column_dimensions[get_column_letter(column)].width = width
        width = sum(self._widths)
        upright = has_gallery and width < _GALLERY_WIDTH + 2 * _PLAIN_WIDTH
        styles.set_up_page(self._sheet, landscape=not upright)
        shape = _UPRIGHT_PAGE if upright else _PAGE_ON_ITS_SIDE
        # A sheet narrower than the page is not enlarged.
        self._page_height = shape * max(width, _PAGE_WIDTH) * _PIXELS_A_CHARACTER * _POINTS_A_PIXEL
        # A streamed sheet needs its frozen panes before its first row.
        for place, block in enumerate(blocks):
            if isinstance(block, Table) and block.main:
                if all(isinstance(above, Note) for above in blocks[:place]):
                    self._sheet.freeze_panes = f"B{place + 4}"
                    if not has_gallery:
                        self._sheet.print_title_rows = f"{place + 3}:{place + 3}"
                break
        self._line(sheet.title, styles.TITLE_FONT, height=26)
        before: Block | None = None
        for place, block in enumerate(blocks):
            if not isinstance(before, Heading):
                self._keep_together(blocks[place:])
            in_a_run = isinstance(block, Note) and isinstance(before, Note | None)
            if not in_a_run and not isinstance(before, Heading):
                self._append([], height=8)
            self._block(block)
            before = block

    def _measured(self, block: Block) -> Block:
        """Widen the columns for a table, judging a long one by its first rows."""
        if not isinstance(block, Table):
            return block
        rows = iter(block.rows)
        first = list(islice(rows, _ROWS_MEASURED))
        self._widths += [_NARROWEST] * (len(block.columns) - len(self._widths))
        for place, column in enumerate(block.columns):
            words = [styles.text_width(word) * 1.1 + 2 for word in column.label.split()]
            cells = [
                _shown_width(row[place], column.number_format) for row in first if place < len(row)
            ]
            header = styles.text_width(column.label) / (3 if block.main else 2) + 2
            wanted = max([self._widths[place], header, *words, *cells])
            self._widths[place] = min(wanted, _WIDEST)
        return replace(block, rows=first if len(first) < _ROWS_MEASURED else chain(first, rows))

    def _keep_together(self, blocks: Sequence[Block]) -> None:
        """Start a new page if a short table, with any heading and note above it, would be cut."""
        tables = (place for place, block in enumerate(blocks[:3]) if isinstance(block, Table))
        above = next(tables, 0) if isinstance(blocks[0], Heading) else 0
        table = blocks[above]
        if isinstance(table, Table) and not table.main and isinstance(table.rows, list):
            height = (len(table.rows) + 2 * above + 2) * styles.LINE_HEIGHT
            if height < self._page_height < self._height_used + height:
                self._sheet.row_breaks.append(Break(id=self._row))
                self._height_used = 0.0

    def _block(self, block: Block) -> None:
        if isinstance(block, Heading):
            self._line(block.text, styles.HEADING_FONT, height=20)
        elif isinstance(block, Note):
            self._note(block)
        elif isinstance(block, Table):
            self._table(block)
        else:
            self._gallery(block)

    def _append(self, cells: Iterable[Any], height: float | None = None) -> None:
        self._row += 1
        self._height_used += height or styles.LINE_HEIGHT
        if height:
            self._sheet.row_dimensions[self._row].height = min(height, 409)
        self._sheet.append(cells)

    def _line(self, text: str, font: Any, height: float) -> None:
        cell = styles.text_cell(self._sheet, text)
        cell.font = font
        self._append([cell], height)

    def _note(self, note: Note) -> None:
        reach = np.cumsum(self._widths)
        last = min(int(np.searchsorted(reach, _NOTE_WIDTH)), len(reach) - 1)
        cell = styles.text_cell(self._sheet, note.text)
        cell.font, cell.alignment = _FONTS.get(note.style, styles.PLAIN_FONT), styles.WRAPPED
        if note.style in _FILLS:
            cell.fill = _FILLS[note.style]
        self._append([cell], styles.LINE_HEIGHT * styles.line_count(note.text, reach[last]) + 3)
        self._sheet.merged_cells.add(f"A{self._row}:{get_column_letter(last + 1)}{self._row}")

    def _table(self, table: Table) -> None:
        header, lines = [], 1
        for column, width in zip(table.columns, self._widths, strict=False):
            cell = styles.text_cell(self._sheet, column.label)
            cell.font, cell.fill = styles.HEADER_FONT, styles.HEADER_FILL
            cell.alignment = _ABOVE_FILTERS if table.main else styles.CENTRED
            header.append(cell)
            lines = max(lines, styles.line_count(column.label, (width - 1) / 1.1))
        # The filter buttons get a line of their own, so that they cover no text.
        self._append(header, styles.LINE_HEIGHT * (lines + table.main) + 2)
        top, formats = self._row, [column.number_format for column in table.columns]
        for row in table.rows:
            self._append(self._cell(item, form) for item, form in zip(row, formats, strict=False))
        if table.main:
            self._sheet.auto_filter.ref = f"A{top}:{get_column_letter(len(formats))}{self._row}"
        if table.printed:
            self._sheet.print_area = f"A1:{get_column_letter(table.printed)}{self._row}"

    def _cell(self, item: Value | Cell, number_format: str) -> Any:
        style: Style = "plain"
        if isinstance(item, Cell):
            value, style = item.value, item.style
            number_format = item.number_format or number_format
        else:
            value = item
        if isinstance(value, str) and value:
            cell: Any = styles.text_cell(self._sheet, value)
            quoted = cell.quotePrefix
            cell._style = copy(self._look("General", style, _TEXT_IN_TABLE)._style)
            cell.quotePrefix = quoted
            return cell
        # Each cell is written as soon as it is made, so one object serves all that look alike.
        cell = self._look(number_format, style, _NUMBER_IN_TABLE)
        is_number = value is not None and not isinstance(value, str) and math.isfinite(value)
        cell.value = value if is_number else None
        return cell

    def _look(self, number_format: str, style: Style, alignment: Alignment) -> Any:
        key = (number_format, style, alignment is _TEXT_IN_TABLE)
        if key not in self._looks:
            cell = self._looks[key] = WriteOnlyCell(self._sheet)
            cell.number_format, cell.alignment, cell.border = number_format, alignment, styles.RULE
            cell.font = _FONTS.get(style, styles.PLAIN_FONT)
            if style in _FILLS:
                cell.fill = _FILLS[style]
        return self._looks[key]

    def _gallery(self, gallery: Gallery) -> None:
        half = _GALLERY_WIDTH / 2
        for first in range(0, len(gallery.items), 2):
            if self._height_used + (_GALLERY_ROWS + 1) * styles.LINE_HEIGHT > self._page_height:
                # The first pair takes the heading above it along to the new page.
                self._sheet.row_breaks.append(Break(id=self._row - (not first)))
                self._height_used = 0.0 if first else styles.LINE_HEIGHT
            for side, item in enumerate(gallery.items[first : first + 2]):
                anchor = TwoCellAnchor(
                    _from=self._marker(side * half, self._row),
                    to=self._marker((side + 1) * half - 1, self._row + _GALLERY_ROWS),
                )
                if isinstance(item, Chart):
                    self._sheet.add_chart(excel_chart(item, self._data), anchor)
                else:
                    self._sheet.add_image(Image(io.BytesIO(item.png)), anchor)
            for _ in range(_GALLERY_ROWS + 1):
                self._append([], styles.LINE_HEIGHT)

    def _marker(self, characters: float, row: int) -> AnchorMarker:
        """The place that many character widths from the sheet's left edge."""
        edges = np.cumsum([0, *self._widths])
        column = int(np.searchsorted(edges, characters, side="right")) - 1
        offset = (characters - edges[column]) * _PIXELS_A_CHARACTER * _EMU_A_PIXEL
        # A little below the row's top, or the page before a break shows the chart's edge.
        return AnchorMarker(col=column, colOff=int(offset), row=row, rowOff=8 * _EMU_A_PIXEL)
