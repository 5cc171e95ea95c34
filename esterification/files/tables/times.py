"""A column of cells as dates and times, in any usual notation and without a guess."""

import re
from datetime import date, datetime, timedelta
from functools import cache

import numpy as np
from numpy.typing import NDArray

from esterification.files.tables.grid import (
    UNSAVED_FORMULA,
    UNSAVED_FORMULA_FAULT,
    Cells,
    cell_text,
)
from esterification.quantities.numerals import plain_text

Times = NDArray[np.datetime64]

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_EXCEL_DAY_ZERO = datetime(1899, 12, 30)
_UNIX_DAY_ZERO = date(1970, 1, 1)
_SERIAL_DAY = re.compile(r"[2-7]\d{4}([.,]\d+)?")
_DAY_AND_CLOCK = re.compile(r"([^:]*?)[ T,]+((?:[上下]午 ?)?\d{1,2}:.*)")
_CLOCK = re.compile(
    r"(?:([上下])午 ?)?(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([AP])M)?"
    r" ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?)?",
    re.IGNORECASE,
)
_ORDERS = ("ymd", "dmy", "mdy")
_SECONDS_A_DAY = 86_400


def read_times(cells: Cells) -> tuple[Times, dict[int, str]]:
    """The times as the plant's clock showed them (NaT if unreadable), and by row the faults."""
    parts = [_day_and_clock(cell) for cell in cells.tolist()]
    day_texts = dict.fromkeys(day for day, _ in parts)
    candidates = [{text: _day(text, order) for text in day_texts} for order in _ORDERS]
    counts = [sum(day is not None for day in days.values()) for days in candidates]
    days, *rivals = (c for c, count in zip(candidates, counts, strict=True) if count == max(counts))
    faults = dict.fromkeys(np.flatnonzero(cells == UNSAVED_FORMULA).tolist(), UNSAVED_FORMULA_FAULT)
    if doubt := next(((t, r[t]) for r in rivals for t in day_texts if r[t] != days[t]), None):
        text, other = doubt
        meanings = " or ".join(f"{day:%d %B %Y}" for day in (days[text], other) if day)
        row = next(row for row, (day, _) in enumerate(parts) if day == text)
        faults[row] = (
            f"'{text}' could mean {meanings}, and no other date in the column tells which. "
            "Write the dates as 2026-01-31, or save the file from Excel as .xlsx."
        )
    midnights = {
        text: (day - _UNIX_DAY_ZERO).days * _SECONDS_A_DAY if day else np.nan
        for text, day in days.items()
    }
    since_midnight = cache(_seconds)
    seconds = np.array([midnights[day] + since_midnight(clock) for day, clock in parts])
    times = np.full(len(cells), np.datetime64("NaT", "s"))
    known = np.isfinite(seconds)
    times[known] = seconds[known].astype(np.int64).astype(times.dtype)
    return times, faults


def _day_and_clock(cell: object) -> tuple[str, str]:
    if isinstance(cell, datetime):  # Excel's fractions of a day fall just short of many a second
        cell += timedelta(milliseconds=500)
    text = plain_text(cell_text(cell))
    if _SERIAL_DAY.fullmatch(text):
        return _day_and_clock(_EXCEL_DAY_ZERO + timedelta(days=float(text.replace(",", "."))))
    match = _DAY_AND_CLOCK.fullmatch(text)
    return (match[1], match[2]) if match else (text, "0:00")


def _day(text: str, order: str) -> date | None:
    """The date under one order of year, month and day. Where the text shows its order, by that."""
    if re.fullmatch(r"\d{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    fields = re.findall(r"\d+|[a-z]+", text.lower())
    if len(fields) != 3 or max(map(len, fields)) > len("september"):
        return None
    if len(fields[0]) == 4 and fields[0].isdigit():
        order = "ymd"
    elif fields[0].isalpha():
        order = "mdy"
    elif fields[1].isalpha() or "." in text:
        order = "dmy"
    year, month, day = (fields[order.index(part)] for part in "ymd")
    try:
        if len(year) not in (2, 4) or len(day) > 2:
            return None
        month_number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
        return date(int(year) + (2000 if len(year) == 2 else 0), month_number, int(day))
    except ValueError:
        return None


def _seconds(clock: str) -> float:
    if (match := _CLOCK.fullmatch(clock)) is None:
        return np.nan
    hour, minute, second = (int(figures or 0) for figures in match.group(2, 3, 4))
    if half := match[1] or match[5]:
        hour = hour % 12 + (12 if half in "下Pp" else 0)
    return hour * 3600 + minute * 60 + second if hour <= 24 and max(minute, second) < 60 else np.nan
