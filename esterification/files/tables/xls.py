"""Workbooks of Excel 97 to 2003."""

import io
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xlrd

from esterification.errors import InputError
from esterification.files.tables.grid import (
    Grid,
    Sheets,
    as_percentage,
    is_percent_format,
    sheet_origin,
)

_LAST_DATE = 2_958_465


def xls_sheets(data: bytes, path: Path, hidden: bool) -> Sheets:
    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
    except Exception:  # a damaged file makes xlrd raise all sorts
        raise InputError(
            f"{path}: the workbook is damaged or has a password. "
            "Open it in Excel, and save it as .xlsx without one."
        ) from None
    wanted = (sheet for sheet in book.sheets() if hidden or sheet.visibility == 0)
    return {sheet.name: partial(_grid, book, sheet, path) for sheet in wanted}


def _grid(book: Any, sheet: Any, path: Path) -> Grid:
    formats = {key: each.format_str for key, each in book.format_map.items()}
    percent = [is_percent_format(formats.get(style.format_key) or "") for style in book.xf_list]

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value <= _LAST_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment if cell.value >= 1 else moment.time()
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_NUMBER and percent[cell.xf_index]:
            return as_percentage(cell.value)
        return cell.value

    cells = np.empty((sheet.nrows, sheet.ncols), dtype=object)
    for row in range(sheet.nrows):
        cells[row] = [value(cell) for cell in sheet.row(row)]
    return Grid(sheet_origin(path, sheet.name), cells)
