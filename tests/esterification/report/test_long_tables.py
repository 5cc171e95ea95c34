"""Rows written as XML read back, by two other libraries, as what went in."""

import io
from datetime import UTC, date, datetime, time, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from esterification.report.document import Column, FrameRows, Note, Sheet, Table
from esterification.report.workbook.drawing import workbook_bytes


def written(frame, number_format="General"):
    table = Table([Column(str(name), number_format) for name in frame], FrameRows(frame), main=True)
    return workbook_bytes([Sheet("First", "A"), Sheet("Rows", "B", [table, Note("Below")])])


def cells_of(frame, number_format="General"):
    sheet = openpyxl.load_workbook(io.BytesIO(written(frame, number_format)))["Rows"]
    return sheet[sheet.auto_filter.ref][1:]


@pytest.mark.parametrize("count", [0, 1, 1000, 1001])
def test_every_number_is_in_its_cell(count):
    rng = np.random.default_rng(count)
    numbers = rng.normal(size=(count, 28)) * 10.0 ** rng.integers(-20, 20, (count, 28))
    book = CalamineWorkbook.from_filelike(io.BytesIO(written(pd.DataFrame(numbers))))
    _, _, header, *rows, _, below = book.get_sheet_by_name("Rows").to_python()
    assert (header[-1], below[0]) == ("27", "Below")
    np.testing.assert_allclose(np.reshape(rows, (count, 28)), numbers, rtol=1e-15)


def test_what_is_no_finite_number_leaves_its_cell_empty_and_formatted():
    cells = [row[0] for row in cells_of(pd.DataFrame({"a": [np.nan, -np.inf, 1.5]}), "0.000")]
    assert [cell.value for cell in cells] == [None, None, 1.5]
    assert {cell.number_format for cell in cells} == {"0.000"}


def test_text_stays_as_it_was_written():
    texts = ["=1+1", " a & <b> ", "%s %d", "<v>nan</v>", "终聚釜", "007", "a\nb"]
    cells = [row[0] for row in cells_of(pd.DataFrame({"a": [*texts, None, "\0"]}))]
    assert [cell.value for cell in cells] == [*texts, None, "\ufffd"]
    assert cells[0].quotePrefix
    book = CalamineWorkbook.from_filelike(io.BytesIO(written(pd.DataFrame({"a": ["_x0041_"]}))))
    assert book.get_sheet_by_name("Rows").to_python()[3][0] == "_x0041_"


def test_dates_times_and_whole_numbers_keep_their_types():
    given = {
        "stamp": pd.to_datetime(["2026-03-01 08:30", None]),
        "day": [date(2026, 3, 1), "shut down"],
        "time": [time(6, 15), timedelta(hours=30)],
        "batch": [17, 12345678901234567],
        "checked": [True, False],
        "nullable": pd.array([1, None], dtype="Int64"),
        "no number in Excel": [datetime(1850, 1, 1), datetime(2026, 1, 1, tzinfo=UTC)],
    }
    rows = cells_of(pd.DataFrame(given))
    assert [[cell.value for cell in column] for column in zip(*rows, strict=True)] == [
        [datetime(2026, 3, 1, 8, 30), None],
        [datetime(2026, 3, 1), "shut down"],
        [timedelta(hours=6, minutes=15), timedelta(hours=30)],
        [17, "12345678901234567"],
        [True, False],
        [1, None],
        ["1850-01-01 00:00:00", "2026-01-01 00:00:00+00:00"],
    ]
    assert [cell.number_format for cell in rows[0][:2]] == ["yyyy-mm-dd hh:mm", "yyyy-mm-dd"]
