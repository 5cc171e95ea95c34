"""Dates and times as their cells state them, before the order of a date is settled."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray

from esterification.files.tables.grid import Cells
from esterification.files.tables.notation import DateForm, Notation, notation_of
from esterification.files.tables.shapes import Shape, shapes
from optimizer.arrays import Floats, Integers, Mask

NONE = -1
NO_OFFSET = -10_000
DAY_MS = 86_400_000

_FIELD = 10_000
_NUMBER = re.compile(r" *(0+)(?:[.,](0+))? *")
_EXCEL_DAYS_TO_1970 = 25_569
_EPOCH_FIGURES = {10: 1e3, 13: 1.0, 16: 1e-3, 19: 1e-6}
"""Milliseconds in the unit of a count since 1970 that has so many figures."""
_LAST_YEAR_OF_A_CLOCK = 1904
"""Excel shows a time of day as one on the first day of its calendar."""


@dataclass(frozen=True)
class Stamps:
    """For each cell of a column. What a cell lacks is NONE, or NO_OFFSET."""

    days: Integers
    """A date's form and its three numbers in one, as `unpacked` takes it."""
    clocks: NDArray[np.int32]
    """Milliseconds since midnight."""
    offsets: NDArray[np.int16]
    """Minutes ahead of UTC."""

    @classmethod
    def blank(cls, count: int) -> Self:
        """So many cells without a time."""
        none = np.full(count, NONE, np.int64)
        return cls(none, none.astype(np.int32), np.full(count, NO_OFFSET, np.int16))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """The parts of a column, one below the other."""
        return cls(*(np.concatenate(arrays) for arrays in zip(*map(_arrays, parts), strict=True)))

    def subset(self, chosen: Mask | Integers) -> Self:
        """The chosen cells."""
        return type(self)(*(each[chosen] for each in _arrays(self)))


def _arrays(stamps: Stamps) -> tuple[np.ndarray, ...]:
    return stamps.days, stamps.clocks, stamps.offsets


def unpacked(day: int) -> tuple[DateForm, tuple[int, int, int]]:
    """A date's form, and its numbers as they were written."""
    form, *numbers = (day // _FIELD**power % _FIELD for power in (3, 2, 1, 0))
    return DateForm(form), (numbers[0], numbers[1], numbers[2])


def read_stamps(cells: Cells) -> Stamps:
    """Texts in any known notation, Excel's dates and day numbers, and counts since 1970."""
    stamps = Stamps.blank(len(cells))
    for shape in shapes(cells):
        if number := _NUMBER.fullmatch(shape.text):
            part = _from_number(shape, number)
        else:
            notation = notation_of(shape.text)
            part = _from_notation(shape, notation) if notation else None
        if part:
            for whole, values in zip(_arrays(stamps), _arrays(part), strict=True):
                whole[shape.places] = values
    return stamps


def _packed(form: DateForm, numbers: Sequence[Integers]) -> Integers:
    return ((form * _FIELD + numbers[0]) * _FIELD + numbers[1]) * _FIELD + numbers[2]


def _from_notation(shape: Shape, notation: Notation) -> Stamps:
    count = len(shape.places)
    stamps = Stamps.blank(count)
    if notation.date:
        numbers = [
            np.full(count, field) if isinstance(field, int) else shape.number(*field)
            for field in notation.date
        ]
        numbers[0] += notation.era
        stamps.days[:] = _packed(notation.form, numbers)
        if notation.form == DateForm.YEAR_FIRST:
            stamps.days[(numbers[0] >= 1899) & (numbers[0] <= _LAST_YEAR_OF_A_CLOCK)] = NONE
    if notation.clock:
        parts = [shape.number(*span) for span in notation.clock]
        hour, minute, second, fraction = parts + [np.zeros(count, np.int64)] * (4 - len(parts))
        if len(parts) == 4:
            fraction = fraction * 10 ** (3 - (notation.clock[3][1] - notation.clock[3][0]))
        if notation.half is not None:
            hour = np.where(hour <= 12, hour % 12 + notation.half, hour)
        stamps.clocks[:] = ((hour * 60 + minute) * 60 + second) * 1000 + fraction
        impossible = (hour > 24) | (minute > 59) | (second > 60)
        stamps.clocks[impossible] = stamps.days[impossible] = NONE
    if isinstance(notation.offset, tuple):
        ahead = sum(shape.number(*s) * n for s, n in zip(notation.offset, (60, 1), strict=False))
        stamps.offsets[:] = notation.offset_sign * ahead
    elif notation.offset is not None:
        stamps.offsets[:] = notation.offset
    return stamps


def _from_number(shape: Shape, number: re.Match[str]) -> Stamps | None:
    (start, stop), figures = number.span(1), len(number[1])
    if figures in (8, 10, 12, 14) and not number[2]:
        ends = [start, *range(start + 4, stop + 1, 2)]
        spans = tuple(pairwise(ends))
        year, month = shape.number(*spans[0]), shape.number(*spans[1])
        # As seconds since 1970, ten such figures would lie after 2033.
        if figures != 10 or ((year >= 2000) & (month <= 12)).all():
            notation = Notation(DateForm.CERTAIN, spans[:3], 0, spans[3:], None, None, 1)
            return _from_notation(shape, notation)
    if figures != 5 and figures not in _EPOCH_FIGURES:
        return None
    values = shape.number(start, stop).astype(np.float64)
    if number[2]:
        decimals = min(len(number[2]), 12)
        values += shape.number(number.start(2), number.start(2) + decimals) / 10**decimals
    if figures == 5:
        seconds = np.round((values - _EXCEL_DAYS_TO_1970) * 86_400)
        stamps = _since_1970(seconds * 1000, DateForm.YEAR_FIRST)
        stamps.days[(values < 20_000) | (values >= 80_000)] = NONE
        stamps.clocks[(stamps.days == NONE) | (not number[2])] = NONE
        return stamps
    stamps = _since_1970(values * _EPOCH_FIGURES[figures], DateForm.CERTAIN)
    stamps.offsets[:] = 0
    return stamps


def _since_1970(milliseconds: Floats, form: DateForm) -> Stamps:
    days, clocks = np.divmod(np.round(milliseconds).astype(np.int64), DAY_MS)
    dates = days.astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    years, month = np.divmod(months.astype(np.int64), 12)
    numbers = years + 1970, month + 1, (dates - months).astype(np.int64) + 1
    offsets = np.full(len(days), NO_OFFSET, np.int16)
    return Stamps(_packed(form, numbers), clocks.astype(np.int32), offsets)
