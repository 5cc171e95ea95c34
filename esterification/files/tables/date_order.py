"""Settling which number of a date is the day, by its whole column and the columns beside it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from esterification.errors import InputError
from esterification.files.open_question import OpenQuestion
from esterification.files.tables.notation import DateForm
from esterification.files.tables.stamps import NONE, Stamps, unpacked
from optimizer.arrays import Floats, Integers

ORDERS = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}

_POSSIBLE = {
    DateForm.YEAR_FIRST: ("ymd",),
    DateForm.CERTAIN: ("ymd",),
    DateForm.YEAR_LAST: ("dmy", "mdy"),
    DateForm.YEAR_LAST_DOTTED: ("dmy", "mdy"),
    DateForm.SHORT: ("dmy", "mdy", "ymd"),
    DateForm.SHORT_DOTTED: ("dmy", "mdy", "ymd"),
    DateForm.SHORT_NAMED: ("dmy", "ymd"),
}
_DAY_FIRST_BY_CUSTOM = (DateForm.YEAR_LAST_DOTTED, DateForm.SHORT_DOTTED, DateForm.SHORT_NAMED)
_DAY_ZERO = date(1970, 1, 1)
_YEARS = range(1950, 2100)
_BUDDHIST_ERA = 543
_CLEARLY = 4.0
"""How many times closer together the days must lie in one order than in any other."""
_BEYOND_DOUBT = 100.0
_FEWEST_DAYS = 5
_MISTYPED_SHARE = 0.02


@dataclass
class DateColumn:
    """A column's stamps, and what `settle` makes of them."""

    stamps: Stamps
    place: Callable[[int], str]
    """The file and cell of one of its rows."""
    file: str = ""
    days: Floats = field(init=False)
    """Of each row, since 1970. NaN where there is none."""
    orders: list[str] = field(default_factory=list)
    """Those that were chosen, for dates that do not show their own."""
    was_swapped: bool = False
    notes: list[str] = field(default_factory=list)


class _Dates:
    """A column without its repeats: a day of minute data is one entry."""

    def __init__(self, column: DateColumn) -> None:
        self.column, packed = column, column.stamps.days
        self.rows = np.flatnonzero(np.diff(packed, prepend=NONE - 1))
        distinct, self.entries = np.unique(packed[self.rows], return_inverse=True)
        self.written = [None if day == NONE else unpacked(day) for day in distinct.tolist()]
        self.days = np.full(len(distinct), np.nan)

    def read(self, form: DateForm, order: str) -> Floats:
        """Each distinct date of a form in one order. NaN for the others."""
        return np.array([_day(w[1], order) if w and w[0] == form else np.nan for w in self.written])

    def cost(self, days: Floats, period: Floats) -> float:
        """How far the days jump from row to row, and how far they reach beyond a period."""
        path = days[self.entries]
        path = path[~np.isnan(path)]
        return max(float(np.abs(np.diff(path)).sum()) + _reach(days, period), 1.0)

    def first(self, flags: np.ndarray) -> tuple[int, str]:
        """The first row's date that is flagged, and its place."""
        entry = int(np.argmax(flags[self.entries]))
        return int(self.entries[entry]), self.column.place(int(self.rows[entry]))

    @property
    def has_one_time_a_day(self) -> bool:
        clocks = self.column.stamps.clocks
        return bool(np.isin(np.flatnonzero(np.diff(clocks)) + 1, self.rows).all())


def settle(
    columns: Sequence[DateColumn], order: str | None = None, swapped: str | None = None
) -> None:
    """Give each column its days. `order` and `swapped` answer what the dates leave open."""
    every = [_Dates(column) for column in columns]
    open_ones = [
        (dates, form, _readings(dates, form, order))
        for dates in every
        for form in sorted({each[0] for each in dates.written if each})
    ]
    chosen: dict[tuple[str, DateForm], set[str]] = {}
    # The clearest come first, since they tell the period in which the others lie.
    for dates, form, readings in sorted(open_ones, key=lambda e: (len(e[2]) > 1, -len(e[0].rows))):
        if not readings:
            continue
        of_the_file = chosen.setdefault((dates.column.file, form), set())
        best = _choose(dates, form, readings, _period(every), of_the_file)
        dates.days = np.fmin(dates.days, readings[best])
        if len(_POSSIBLE[form]) > 1:
            dates.column.orders.append(best)
            of_the_file.add(best)
    for dates in sorted(every, key=lambda each: not each.column.orders):
        _unswap(dates, _period([each for each in every if each is not dates]), swapped, every)
        lengths = np.diff(dates.rows, append=len(dates.column.stamps.days))
        dates.column.days = np.repeat(dates.days[dates.entries], lengths)


def _day(numbers: tuple[int, int, int], order: str) -> float:
    year, month, day = (numbers[order.index(part)] for part in "ymd")
    if year < 100:  # from 60 on, only a Thai year is near the present
        year += 2000 if year < 60 else 2500 if year < 90 else 1900
    if year - _BUDDHIST_ERA in _YEARS:
        year -= _BUDDHIST_ERA
    try:
        return (date(year, month, day) - _DAY_ZERO).days if year in _YEARS else np.nan
    except ValueError:
        return np.nan


def _count(days: Floats) -> int:
    return int(np.isfinite(days).sum())


def _period(every: Sequence[_Dates]) -> Floats:
    days = np.concatenate([[], *(each.days for each in every)])
    return np.array([np.nanmin(days), np.nanmax(days)]) if _count(days) else np.empty(0)


def _reach(days: Floats, period: Floats) -> float:
    """By how many days a period would grow with these."""
    known = np.append(days[np.isfinite(days)], period)
    return float(np.ptp(known) - (np.ptp(period) if len(period) else 0))


def _text(day: float) -> str:
    return f"{date.fromordinal(_DAY_ZERO.toordinal() + int(day)):%d %B %Y}"


def _readings(dates: _Dates, form: DateForm, given: str | None) -> dict[str, Floats]:
    """The orders in which about as many dates exist as in any, and which differ in their days."""
    readings = {order: dates.read(form, order) for order in _POSSIBLE[form]}
    most = max(map(_count, readings.values()))
    slips = max(1, _MISTYPED_SHARE * most)
    if "mdy" in readings:
        _refuse_both_orders(dates, readings, slips)
    if given in readings and _count(readings[given]) == most:
        return {given: readings[given]} if most else {}
    kept: dict[str, Floats] = {}
    for order, days in readings.items():
        is_new = not any(np.array_equal(days, each, equal_nan=True) for each in kept.values())
        if is_new and _count(days) >= max(most - slips, 1):
            kept[order] = days
    return kept


def _refuse_both_orders(dates: _Dates, readings: dict[str, Floats], slips: float) -> None:
    exists = {order: np.isfinite(days) for order, days in readings.items()}
    only = exists["dmy"] & ~exists["mdy"], exists["mdy"] & ~exists["dmy"]
    if min(each.sum() for each in only) > slips:
        raise InputError(
            f"{dates.first(only[0])[1]} has the day before the month, and "
            f"{dates.first(only[1])[1]} has it after. Put each export in a file of its own, or "
            "write the dates as 2026-01-31."
        )


def _choose(
    dates: _Dates,
    form: DateForm,
    readings: dict[str, Floats],
    period: Floats,
    of_the_file: set[str],
) -> str:
    if len(readings) == 1:
        return next(iter(readings))
    costs = {order: dates.cost(days, period) for order, days in readings.items()}
    best, rival = sorted(costs, key=costs.__getitem__)[:2]
    most = max(map(_count, readings.values()))
    fullest = [order for order, days in readings.items() if _count(days) == most]
    is_custom = form in _DAY_FIRST_BY_CUSTOM and "dmy" in fullest
    lead, has_many = costs[rival] / costs[best], _count(readings[best]) >= _FEWEST_DAYS
    fits_the_period = len(period) > 0 and (
        _reach(readings[rival], period) > _reach(readings[best], period) + _FEWEST_DAYS
    )
    is_clear_alone = has_many and not _may_be_monthly(dates, readings[rival])
    is_clear = lead >= _BEYOND_DOUBT and "ymd" in (best, rival)
    is_clear |= lead >= _CLEARLY and (fits_the_period or is_clear_alone)
    if fullest == [best] or (is_custom and best == "dmy"):
        return best
    differing = np.abs(readings[best] - readings[rival]) > 0
    if is_clear and (best in fullest or has_many) and differing.any():
        entry, place = dates.first(differing)
        dates.column.notes.append(
            f"{place} was read as {_text(readings[best][entry])} and not as "
            f"{_text(readings[rival][entry])}, since only so do the days follow one another. "
            "If that is wrong, give --date-order."
        )
        return best
    near = [o for o in fullest if o != "ymd" or costs[o] < _BEYOND_DOUBT * costs[best]] or fullest
    if len(near) == 1 or is_custom:
        return near[0]
    if len(of_the_file) == 1 and of_the_file <= set(near):
        return min(of_the_file)
    entry, place = dates.first(np.nan_to_num(readings[near[0]]) != np.nan_to_num(readings[near[1]]))
    days = dict.fromkeys(readings[order][entry] for order in near)
    meanings = " or ".join(_text(day) for day in days if np.isfinite(day))
    question = f"{place}: this date could mean {meanings}, and no other date tells which."
    raise OpenQuestion(question, "date_order", near)


def _may_be_monthly(dates: _Dates, days: Floats) -> bool:
    """Twelve days of a month look like one day of each month."""
    steps = np.diff(np.sort(days[np.isfinite(days)]))
    return bool(np.median(steps) <= 31) and dates.has_one_time_a_day


def _unswap(dates: _Dates, period: Floats, answer: str | None, every: Sequence[_Dates]) -> None:
    """Excel, set to the other order, swaps the days up to the 12th, and leaves the rest as text."""
    stored, turned = dates.read(DateForm.YEAR_FIRST, "ymd"), dates.read(DateForm.YEAR_FIRST, "ydm")
    changes = np.abs(stored - turned) > 0
    if answer == "no" or not changes.any():
        return
    mended = np.where(changes, turned, dates.days)
    lead = dates.cost(dates.days, period) / dates.cost(mended, period)
    of_the_file = [each for each in every if each.column.file == dates.column.file]
    shows_it = _count(turned) == _count(stored) and any(map(_has_leftover_texts, of_the_file))
    if lead <= 1 or not (shows_it or (lead >= _CLEARLY and changes.sum() >= _FEWEST_DAYS - 1)):
        return
    entry, place = dates.first(changes)
    finding = f"{place} holds {_text(stored[entry])}, where {_text(turned[entry])} would fit"
    if answer is None and not (shows_it and lead >= 1.5):
        question = f"{finding} better. Has Excel swapped the day and the month of such dates?"
        raise OpenQuestion(question, "swapped_dates", ("yes", "no"))
    dates.days, dates.column.was_swapped = mended, True
    dates.column.notes.append(
        f"{finding}: Excel has swapped the day and the month of the days up to the 12th. "
        f"They were swapped back, on {changes.sum():,} days. If that is wrong, give "
        "--swapped-dates no."
    )


def _has_leftover_texts(dates: _Dates) -> bool:
    """Whether some dates are texts, and Excel could have read none of them in the other order."""
    texts: Integers = np.array(
        [each[1] for each in dates.written if each and "mdy" in _POSSIBLE[each[0]]]
    )
    return len(texts) > 0 and bool((texts[:, :2].max(axis=1) > 12).all())
