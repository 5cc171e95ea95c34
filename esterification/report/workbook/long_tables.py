"""The rows of tables of points, written as XML straight into the finished workbook.

XlsxWriter and openpyxl spend five to ten times as long on a cell as writing its number takes. So
XlsxWriter draws all else, with one blank row in each column's format, and that row is replaced.
"""

import io
import math
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from html import escape
from typing import TYPE_CHECKING, Any

from xlsxwriter.utility import xl_col_to_name

from esterification.report.workbook import styles

if TYPE_CHECKING:
    import pandas as pd

_ROWS_AT_ONCE = 1000
_MOST_BYTES_A_CELL = 64
_DAY, _DAY_ZERO, _FIRST_SOUND_DAY = timedelta(days=1), datetime(1899, 12, 30), datetime(1900, 3, 1)
_FIRST_INEXACT = 10**15
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # Excel takes `_x0041_` for the letter A
_ROW = "\0"


@dataclass(frozen=True, eq=False)
class LongTable:
    """Rows still to be written. The blank row stands where the last of them belongs."""

    sheet: int
    first_row: int
    """Counted from 0, like `sheet`."""
    frame: "pd.DataFrame"


def column_look(values: "pd.Series[Any]", number_format: str) -> styles.Look:
    """The one look of a column: that of numbers, of dates or times, or of text."""
    if values.dtype.kind in "fiu":
        return styles.NUMBER_IN_TABLE | {"num_format": number_format}
    known = values.dropna().tolist()
    pattern = time_format(known)
    texts = [value for value in known if isinstance(value, str)]
    look = styles.TEXT_IN_TABLE if texts else styles.NUMBER_IN_TABLE
    if any(text.startswith(styles.LIKE_A_FORMULA) for text in texts):
        look = look | styles.STAYS_TEXT
    return look | {"num_format": pattern or number_format}


def time_format(values: Sequence[Any]) -> str | None:
    """The number format for dates, for times of day or for durations, if that is all they are."""
    others = [value for value in values if not isinstance(value, str)]
    if others and all(isinstance(value, date) for value in others):
        clocks = {value.time() for value in others if isinstance(value, datetime)} - {time()}
        seconds = ":ss" if any(clock.second for clock in clocks) else ""
        return f"yyyy-mm-dd hh:mm{seconds}" if clocks else "yyyy-mm-dd"
    if others and all(isinstance(value, time | timedelta) for value in others):
        return "[h]:mm:ss"
    return None


def with_long_tables(workbook: bytes, tables: Sequence[LongTable]) -> bytes:
    """The workbook with the rows of its long tables. A sheet has at most one."""
    if not tables:
        return workbook
    by_part = {f"xl/worksheets/sheet{table.sheet + 1}.xml": table for table in tables}
    content = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as old,
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            if (table := by_part.get(name)) is None:
                new.writestr(name, old.read(name))
                continue
            is_huge = table.frame.size * _MOST_BYTES_A_CELL > zipfile.ZIP64_LIMIT
            with new.open(name, "w", force_zip64=is_huge) as part:
                for text in _sheet_xml(old.read(name).decode("utf-8"), table):
                    part.write(text.encode("utf-8"))
    return content.getvalue()


def _sheet_xml(drawn: str, table: LongTable) -> Iterator[str]:
    frame = table.frame
    start = drawn.index(f'<row r="{table.first_row + len(frame)}"')
    end = drawn.index("</row>", start) + len("</row>")
    formats = re.findall(r' s="(\d+)"', drawn[start:end])
    cells, columns = [], []
    for place, ((_, values), number) in enumerate(zip(frame.items(), formats, strict=True)):
        head = f'<c r="{xl_col_to_name(place)}{_ROW}" s="{number}"'
        if values.dtype == float:
            cells.append(f"{head}><v>%.16g</v></c>")
            columns.append(values.where(values.abs() < math.inf).to_numpy())
        else:
            cells.append(f"{head}%s</c>")
            columns.append(_contents(values))
    template = f'<row r="{_ROW}">{"".join(cells)}</row>'
    yield drawn[:start]
    for first in range(0, len(frame), _ROWS_AT_ONCE):
        rows = zip(*(each[first : first + _ROWS_AT_ONCE].tolist() for each in columns), strict=True)
        numbered = enumerate(rows, table.first_row + first + 1)
        text = "".join([(template % row).replace(_ROW, str(number)) for number, row in numbered])
        yield text.replace("<v>nan</v>", "")
    yield drawn[end:]


def _contents(values: "pd.Series[Any]") -> Any:
    """What follows the style in the XML of each cell."""
    holds_times = time_format(values.dropna().tolist()) is not None
    contents = values.astype(object).map(lambda v: _content(v, holds_times), na_action="ignore")
    return contents.astype(object).where(contents.notna(), ">").to_numpy()


def _content(value: Any, holds_times: bool) -> str:
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v>'
    if holds_times and (days := _days(value)) is not None:
        value = days
    if isinstance(value, float) or (isinstance(value, int) and abs(value) < _FIRST_INEXACT):
        return f"><v>{value:.16g}</v>" if math.isfinite(value) else ">"
    text = _LIKE_AN_ESCAPE.sub("_x005F_", escape(styles.printable(str(value)), quote=False))
    return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is>' if text else ">"


def _days(value: Any) -> float | None:
    """Excel's number for a time. It has none with a zone, before March 1900 or below zero."""
    if isinstance(value, time) and not value.tzinfo:
        value = datetime.combine(_DAY_ZERO, value) - _DAY_ZERO
    if isinstance(value, timedelta):
        return value / _DAY if value >= timedelta() else None
    if isinstance(value, date) and not isinstance(value, datetime):
        value = datetime.combine(value, time())
    if isinstance(value, datetime) and not value.tzinfo and value >= _FIRST_SOUND_DAY:
        return (datetime.combine(value.date(), value.time()) - _DAY_ZERO) / _DAY
    return None
