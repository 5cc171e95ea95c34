"""A workbook being written, and its sheets, which are filled from the top row down."""

import io
import re
from collections.abc import Sequence
from itertools import chain
from typing import Any

import xlsxwriter

from esterification.report.invocation import as_started
from esterification.report.workbook import styles
from esterification.report.workbook.long_tables import LongTable, with_long_tables
from esterification.report.workbook.styles import Look

PIXELS_A_CHARACTER = 7
CHART_DATA = "Chart data"
_A4 = 9
_TALLEST_ROW = 409


class Book:
    """An XlsxWriter workbook in memory, with one format for each look."""

    def __init__(self) -> None:
        self._content = io.BytesIO()
        self.excel = xlsxwriter.Workbook(self._content, {"in_memory": True})
        self.excel.set_properties({"author": "petopt"})
        self.long_tables: list[LongTable] = []
        self._formats: dict[tuple[object, ...], Any] = {}

    @property
    def sheet_names(self) -> list[str]:
        """Those of the sheets added so far."""
        return list(self.excel.sheetnames)

    def free_name(self, wanted: str) -> str:
        """The nearest name that Excel allows and no other sheet has."""
        stem = re.sub(r"[\\/*?:\[\]\n\r\t]", " ", styles.printable(wanted))[:31].strip("' ")
        stem = stem or "Sheet"
        taken = {name.lower() for name in [*self.sheet_names, CHART_DATA, "History"]}
        names = chain([stem], (f"{stem[:26]} {number}" for number in range(2, len(taken) + 3)))
        return next(name for name in names if name.lower() not in taken)

    def format(self, look: Look) -> Any:
        """XlsxWriter's format for a look."""
        key = tuple(look.items())
        if key not in self._formats:
            self._formats[key] = self.excel.add_format(dict(look))
        return self._formats[key]

    def finished(self) -> bytes:
        """The file. Nothing can be added afterwards."""
        self.excel.close()
        return with_long_tables(self._content.getvalue(), self.long_tables)


class SheetWriter:
    """A new sheet that prints on one A4 page's width. `row` counts from 0, and is the next one."""

    def __init__(
        self, book: Book, name: str, widths: Sequence[float] = (), *, landscape: bool = True
    ) -> None:
        self.book, self.widths, self.row = book, widths, 0
        self.excel = sheet = book.excel.add_worksheet(name)
        for column, width in enumerate(widths):
            sheet.set_column_pixels(column, column, round(width * PIXELS_A_CHARACTER))
        if landscape:
            sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(left=0.5, right=0.5, top=0.5, bottom=0.7)
        sheet.set_footer("&C&A, page &P of &N", {"margin": 0.3})
        sheet.hide_gridlines(2)

    def put(self, column: int, value: str | float | None, look: Look) -> None:
        """Write a cell of this row. Text stays text, even if it looks like a formula."""
        if value is None or value == "":
            self.excel.write_blank(self.row, column, None, self.book.format(look))
        elif isinstance(value, str):
            if value.startswith(styles.LIKE_A_FORMULA):
                look = {**look, **styles.STAYS_TEXT}
            self.excel.write_string(
                self.row, column, styles.printable(value), self.book.format(look)
            )
        elif isinstance(value, bool):
            self.excel.write_boolean(self.row, column, value, self.book.format(look))
        else:
            self.excel.write_number(self.row, column, value, self.book.format(look))

    def end_row(self, height: float | None = None) -> None:
        """Go on to the next row. Without a height, Excel fits this one to its text."""
        if height:
            # XlsxWriter leaves a row of the usual height to be fitted, so it gets a hair more.
            self.excel.set_row(self.row, min(height + 0.01, _TALLEST_ROW))
        self.row += 1

    def line(self, text: str, look: Look, height: float) -> None:
        """A row with one unwrapped text."""
        self.put(0, text, look)
        self.end_row(height)

    def paragraph(self, text: str, look: Look, columns: int) -> None:
        """A row with one text, wrapped across the first columns."""
        text, look = as_started(text), {**look, **styles.WRAPPED}
        if columns > 1:
            self.excel.merge_range(self.row, 0, self.row, columns - 1, "", self.book.format(look))
        self.put(0, text, look)
        scale = float(str(look.get("font_size", 11))) / 11
        width = sum(self.widths[:columns]) / scale * styles.LETTERS_A_DIGIT
        width /= 1.05 if look.get("bold") else 1
        self.end_row(styles.LINE_HEIGHT * scale * styles.line_count(text, width) + 3)
