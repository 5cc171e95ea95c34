from datetime import datetime

import openpyxl
import pytest
import xlwt

from esterification import InputError, load_scenario


@pytest.fixture(scope="session")
def line():
    return load_scenario()


@pytest.fixture
def faults():
    """The faults with which a call is refused."""

    def of(function, *arguments):
        with pytest.raises(InputError) as caught:
            function(*arguments)
        return caught.value.faults

    return of


@pytest.fixture
def text_file(tmp_path):
    def write(text, encoding="utf-8", name="table.csv"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write


@pytest.fixture
def book_file(tmp_path):
    """Saves rows, by sheet. A cell given as a pair is a value and its number format."""

    def write(sheets, extension="xlsx"):
        sheets = sheets if isinstance(sheets, dict) else {"Data": sheets}
        book = xlwt.Workbook() if extension == "xls" else openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name) if extension == "xls" else book.create_sheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    plain = "yyyy-mm-dd" if isinstance(cell, datetime) else "General"
                    value, look = cell if isinstance(cell, tuple) else (cell, plain)
                    if extension == "xls":
                        sheet.write(row, column, value, xlwt.easyxf(num_format_str=look))
                    else:
                        sheet.cell(row + 1, column + 1, value).number_format = look
        book.save(tmp_path / f"book.{extension}")
        return tmp_path / f"book.{extension}"

    return write
