"""Workbooks of Excel 97 to 2003."""

import io
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xlrd

from esterification.files.tables.grid import Grid, Sheet, sheet_origin
from esterification.files.tables.number_formats import as_shown
from esterification.files.tables.workbook import refusing_damage

_LAST_DATE = 2_958_465
_LONGEST_DURATION_DAYS = 60


def xls_sheets(data: bytes, path: Path) -> list[Sheet]:
    """The worksheets, in their order."""
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
    return [
        Sheet(sheet.name, sheet.visibility != 0, partial(_grid, book, sheet, path))
        for sheet in book.sheets()
    ]


def _grid(book: Any, sheet: Any, path: Path) -> Grid:
    formats = {key: each.format_str for key, each in book.format_map.items()}
    styles = [formats.get(style.format_key) or "" for style in book.xf_list]

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < _LONGEST_DURATION_DAYS:
            return timedelta(milliseconds=round(cell.value * 86_400_000))
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value <= _LAST_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return as_shown(cell.value, styles[cell.xf_index])

    with refusing_damage(path):
        cells = np.empty((sheet.nrows, sheet.ncols), dtype=object)
        for row in range(sheet.nrows):
            cells[row] = [value(cell) for cell in sheet.row(row)]
    return Grid(
        sheet_origin(path, sheet.name),
        cells,
        hidden_rows=[row for row, info in sheet.rowinfo_map.items() if info.hidden],
        merged=[(top, left, end - 1, edge - 1) for top, end, left, edge in sheet.merged_cells],
    )
