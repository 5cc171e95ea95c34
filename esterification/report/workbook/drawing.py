"""Draws a report's sheets as an Excel workbook."""

import io
import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, time, timedelta
from itertools import accumulate, islice
from typing import Any

from esterification.report.document import (
    Block,
    Cell,
    Chart,
    Column,
    FrameRows,
    Gallery,
    Heading,
    Note,
    Picture,
    Sheet,
    Table,
    Value,
)
from esterification.report.workbook import styles
from esterification.report.workbook.book import PIXELS_A_CHARACTER, Book, SheetWriter
from esterification.report.workbook.charts import ChartData, excel_chart
from esterification.report.workbook.long_tables import LongTable, column_look
from esterification.report.workbook.scenario_sheets import (
    add_further_scenarios,
    add_scenario_sheets,
)
from esterification.scenario import Scenario

_ROWS_MEASURED = 300
_NARROWEST, _WIDEST = 9.0, 48.0
_NOTE_WIDTH = 150.0
_PAGE_WIDTH, _UPRIGHT_WIDTH = 140.0, 104.0
_PLAIN_WIDTH, _GALLERY_WIDTH, _GALLERY_ROWS = 12.0, 168.0, 21
_POINTS_A_PIXEL = 0.75
_UPRIGHT_PAGE, _PAGE_ON_ITS_SIDE = 1.33, 0.61
"""Height over width within the margins, less a reserve: programs differ in their column widths."""
_ABOVE_FILTERS = styles.WRAPPED | {"align": "center"}


def workbook_bytes(
    sheets: Sequence[Sheet],
    scenario: Scenario | None = None,
    further_scenarios: Sequence[Scenario] = (),
) -> bytes:
    """With a scenario, the workbook ends with its inputs, and so is a scenario file itself."""
    book, data = Book(), ChartData()
    for sheet in sheets:
        _ReportSheet(book, sheet, data).draw()
    if scenario:
        add_scenario_sheets(book, scenario, embed_parameters=True)
        add_further_scenarios(book, further_scenarios)
    data.write(book)
    return book.finished()


def _shown_width(item: Value | Cell, number_format: str) -> float:
    value = item.value if isinstance(item, Cell) else item
    if isinstance(value, str | date | time | timedelta):
        return 1.05 * styles.text_width(str(value)) + 3
    if not isinstance(value, int | float) or not math.isfinite(value):
        return 0
    pattern = ((isinstance(item, Cell) and item.number_format) or number_format).split(";")[0]
    if pattern == "General" or "E" in pattern:
        return min(len(f"{value:g}") + 3, 13)
    return len(f"{value:,.0f}") + len(pattern.rpartition("#")[2].replace('"', "")) + 2


def _samples(table: Table) -> list[list[Any]]:
    """For each column, the cells by which its width is judged."""
    if isinstance(table.rows, FrameRows):
        return [
            [float(values.min()), float(values.max())]
            if values.dtype == float and column.number_format != "General"
            else values.iloc[:_ROWS_MEASURED].tolist()
            for column, (_, values) in zip(table.columns, table.rows.frame.items(), strict=True)
        ]
    rows = list(islice(table.rows, _ROWS_MEASURED))
    return [[row[at] for row in rows if at < len(row)] for at in range(len(table.columns))]


def _column_widths(blocks: Sequence[Block]) -> list[float]:
    widths: list[float] = []
    for table in (block for block in blocks if isinstance(block, Table)):
        widths += [_NARROWEST] * (len(table.columns) - len(widths))
        for place, (column, cells) in enumerate(zip(table.columns, _samples(table), strict=True)):
            words = [styles.text_width(word) * 1.1 + 2 for word in column.label.split()]
            shown = [_shown_width(cell, column.number_format) for cell in cells]
            header = styles.text_width(column.label) / (3 if table.main else 2) + 2
            widths[place] = min(max([widths[place], header, *words, *shown]), _WIDEST)
    return widths


def _listed(block: Block) -> Block:
    """A table's rows may come from a generator, and are needed twice."""
    if isinstance(block, Table) and not isinstance(block.rows, FrameRows):
        return replace(block, rows=list(block.rows))
    return block


class _ReportSheet(SheetWriter):
    def __init__(self, book: Book, sheet: Sheet, data: ChartData) -> None:
        self._sheet, self._data = sheet, data
        self._blocks = [_listed(block) for block in sheet.blocks]
        self._has_gallery = any(isinstance(block, Gallery) for block in self._blocks)
        widths = _column_widths(self._blocks)
        least = _UPRIGHT_WIDTH if sheet.one_page else _PAGE_WIDTH - 20
        if sheet.one_page and 0 < sum(widths) < least:
            widths = [width * least / sum(widths) + 0.01 for width in widths]
        while sum(widths) < (_GALLERY_WIDTH if self._has_gallery else least):
            widths.append(_PLAIN_WIDTH)
        width = sum(widths)
        upright = self._has_gallery and width < _GALLERY_WIDTH + 2 * _PLAIN_WIDTH
        landscape = not (upright or sheet.one_page)
        super().__init__(book, book.free_name(sheet.name), widths, landscape=landscape)
        # In points, before the page is scaled. A sheet narrower than the page is not enlarged.
        shape = _UPRIGHT_PAGE if upright else _PAGE_ON_ITS_SIDE
        self._page_height = shape * max(width, _PAGE_WIDTH) * PIXELS_A_CHARACTER * _POINTS_A_PIXEL
        self._height_used = 0.0
        self._breaks: list[int] = []

    def draw(self) -> None:
        blocks = self._blocks
        self.line(self._sheet.title, styles.TITLE, 26)
        before: Block | None = None
        for place, block in enumerate(blocks):
            if not isinstance(before, Heading):
                self._keep_together(blocks[place:])
            in_a_run = isinstance(block, Note) and isinstance(before, Note | None)
            if not in_a_run and not isinstance(before, Heading):
                self.end_row(8)
            if isinstance(block, Heading):
                self.line(block.text, styles.HEADING, 20)
            elif isinstance(block, Note):
                self._note(block)
            elif isinstance(block, Table):
                self._table(block, leads=all(isinstance(b, Note) for b in blocks[:place]))
            else:
                self._gallery(block)
            before = block
        if self._sheet.one_page:
            self.excel.fit_to_pages(1, 1)
        else:
            self.excel.set_h_pagebreaks(self._breaks)

    def end_row(self, height: float | None = None) -> None:
        self._height_used += height or styles.LINE_HEIGHT
        super().end_row(height)

    def _keep_together(self, blocks: Sequence[Block]) -> None:
        """Start a new page if a short table, with any heading and note above it, would be cut."""
        tables = (place for place, block in enumerate(blocks[:3]) if isinstance(block, Table))
        above = next(tables, 0) if isinstance(blocks[0], Heading) else 0
        table = blocks[above]
        if isinstance(table, Table) and not table.main and isinstance(table.rows, list):
            height = (len(table.rows) + 2 * above + 2) * styles.LINE_HEIGHT
            if height < self._page_height < self._height_used + height:
                self._breaks.append(self.row)
                self._height_used = 0.0

    def _note(self, note: Note) -> None:
        columns = min(bisect_left([*accumulate(self.widths)], _NOTE_WIDTH) + 1, len(self.widths))
        self.paragraph(note.text, styles.BY_STYLE[note.style], columns)

    def _table(self, table: Table, *, leads: bool) -> None:
        top, lines = self.row, 1
        for place, (column, width) in enumerate(zip(table.columns, self.widths, strict=False)):
            look = _ABOVE_FILTERS if table.main else styles.CENTRED
            self.put(place, column.label, styles.HEADER | look)
            lines = max(lines, styles.line_count(column.label, (width - 1) / 1.1))
        # The filter buttons get a line of their own, so that they cover no text.
        self.end_row(styles.LINE_HEIGHT * (lines + table.main) + 2)
        if isinstance(table.rows, FrameRows):
            self._long_rows(table, table.rows)
        else:
            for row in table.rows:
                cells = enumerate(zip(row, table.columns, strict=False))
                lines = max((self._cell(at, *pair) for at, pair in cells), default=1)
                self.end_row(styles.LINE_HEIGHT * lines if lines > 1 else None)
        if table.main:
            self.excel.autofilter(top, 0, self.row - 1, len(table.columns) - 1)
        if table.main and leads:
            self.excel.freeze_panes(top + 1, 1)
            if not self._has_gallery:
                self.excel.repeat_rows(top)
        if table.printed:
            self.excel.print_area(0, 0, self.row - 1, table.printed - 1)

    def _long_rows(self, table: Table, rows: FrameRows) -> None:
        if frame_rows := len(rows.frame):
            self.book.long_tables.append(LongTable(self.excel.index, self.row, rows.frame))
            self.row += frame_rows - 1
            for place, (_, values) in enumerate(rows.frame.items()):
                self.put(place, None, column_look(values, table.columns[place].number_format))
            self.end_row()

    def _cell(self, place: int, item: Value | Cell, column: Column) -> int:
        """Write a cell, and return the lines that it takes."""
        cell = item if isinstance(item, Cell) else Cell(item)
        value, look = cell.value, styles.BY_STYLE[cell.style]
        if isinstance(value, str):
            self.put(place, value, look | styles.TEXT_IN_TABLE)
            return styles.line_count(value, self.widths[place] * styles.LETTERS_A_DIGIT)
        pattern = {"num_format": cell.number_format or column.number_format}
        known = value if value is not None and math.isfinite(value) else None
        self.put(place, known, look | styles.NUMBER_IN_TABLE | pattern)
        return 1

    def _gallery(self, gallery: Gallery) -> None:
        for first in range(0, len(gallery.items), 2):
            if self._height_used + (_GALLERY_ROWS + 1) * styles.LINE_HEIGHT > self._page_height:
                # The first pair takes the heading above it along to the new page.
                self._breaks.append(self.row - (not first))
                self._height_used = 0.0 if first else styles.LINE_HEIGHT
            for side, item in enumerate(gallery.items[first : first + 2]):
                self._figure(item, side * _GALLERY_WIDTH / 2)
            for _ in range(_GALLERY_ROWS + 1):
                self.end_row(styles.LINE_HEIGHT)

    def _figure(self, item: Chart | Picture, characters: float) -> None:
        """Place a chart or a picture that many character widths from the sheet's left edge."""
        edges = [0, *accumulate(self.widths)]
        column = bisect_right(edges, characters) - 1
        width = (_GALLERY_WIDTH / 2 - 1) * PIXELS_A_CHARACTER
        height = _GALLERY_ROWS * styles.LINE_HEIGHT / _POINTS_A_PIXEL
        # A little below the row's top, or the page before a break shows the chart's edge.
        offset = round((characters - edges[column]) * PIXELS_A_CHARACTER)
        options: dict[str, Any] = {"x_offset": offset, "y_offset": 8, "object_position": 1}
        if isinstance(item, Chart):
            chart = excel_chart(self.book, item, self._data)
            chart.set_size({"width": width, "height": height})
            self.excel.insert_chart(self.row, column, chart, options | {"description": item.title})
        else:
            across, down = item.pixels
            options |= {"x_scale": width / across, "y_scale": height / down}
            options |= {"image_data": io.BytesIO(item.png)}
            self.excel.insert_image(self.row, column, "picture.png", options)
