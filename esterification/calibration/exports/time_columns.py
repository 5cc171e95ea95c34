"""Which columns of a table hold times, and to which of them each column of values belongs."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from esterification.calibration.exports.headings import TIME, Headings
from esterification.calibration.exports.profiles import Content, Profile
from esterification.files.tables import Table
from esterification.files.tables.stamps import NONE, read_stamps
from esterification.files.vocabulary import spaced, words
from esterification.scenario.names import squeeze
from optimizer.arrays import Mask

_FEWEST_DISTINCT_SHARE = 0.2


@dataclass(frozen=True, eq=False)
class TimeColumns:
    """A column of dates, of times of day, or one of each."""

    date: Profile | None
    clock: Profile | None
    year_and_month: tuple[Profile, ...] = ()
    """Where the date's own column holds only the day."""
    endings: tuple[Profile, ...] = ()
    """The columns that go on from the time of day: its minute, AM and PM, or its zone."""

    @property
    def own(self) -> Profile:
        """The column that is not shared with others."""
        own = self.clock or self.date
        assert own is not None
        return own

    @property
    def both(self) -> list[Profile]:
        return [each for each in (self.date, self.clock) if each]

    @property
    def every(self) -> list[Profile]:
        return [*self.both, *self.year_and_month, *self.endings]


def time_columns(table: Table, found: list[Profile]) -> list[TimeColumns]:
    """From left to right. A column that turns out to hold no times gets another content."""
    parts = [each for each in found if each.content is Content.PART_OF_A_TIME]
    year_and_month = _date_in_three_columns(found, parts)
    is_mapped = any(each.role == TIME for each in found)
    candidates = [each for each in found if each.content in (Content.DATES, Content.CLOCKS)]
    for each in candidates:
        is_named_time = (
            each.role == TIME or each.mentions("time") or not each.heading or bool(year_and_month)
        )
        is_later = each.mentions("booking") and not each.mentions("sampling") and each.role != TIME
        if is_later and any(not other.mentions("booking") for other in candidates):
            each.content = Content.UNUSED  # when the result was entered, not when it was true
        elif is_mapped and not is_named_time and each.content is Content.DATES:
            each.content = Content.UNUSED
    dates = [each for each in found if each.content is Content.DATES]
    times = {each.column: TimeColumns(each, None) for each in dates}
    for clock in (each for each in found if each.content is Content.CLOCKS):
        date = min(dates, key=lambda d: abs(d.column - clock.column + 0.1), default=None)
        is_called_so = clock.role == TIME or clock.is_called("time", "sampling", "hour")
        has_no_clocks = date is not None and _has_no_clocks(date)
        is_beside = date is not None and abs(date.column - clock.column) == 1
        if not (is_called_so or (is_beside and has_no_clocks)):
            clock.content = Content.NUMBERS  # a duration
        elif _is_plain(clock) and not has_no_clocks:
            clock.content = Content.UNUSED
        else:
            if date and (is_beside or has_no_clocks):
                times.pop(date.column, None)
            times[clock.column] = TimeColumns(date, clock)
    endings = [each for each in parts if not each.is_called("year", "month")]

    def completed(time: TimeColumns) -> TimeColumns:
        own = [
            e
            for e in endings
            if min(times, key=lambda n: abs(n - e.column + 0.1)) == time.own.column
        ]
        return replace(time, year_and_month=year_and_month, endings=tuple(own))

    return [completed(times[column]) for column in sorted(times)]


def _date_in_three_columns(found: list[Profile], parts: list[Profile]) -> tuple[Profile, ...]:
    """The year's and the month's column, if there are dates only in that form."""
    year, month, day, hour = (
        next((each for each in among if each.is_called(part) and each.texts), None)
        for part, among in (("year", parts), ("month", parts), ("day", found), ("hour", found))
    )
    if not (year and month and day) or any(each.content is Content.DATES for each in found):
        return ()
    day.content = Content.DATES
    if hour:
        hour.content = Content.CLOCKS
    return year, month


def assign(
    table: Table, times: list[TimeColumns], values: list[Profile], headings: Headings
) -> tuple[dict[int, TimeColumns], list[TimeColumns]]:
    """The times of each column of values, and those whose meaning only the user can tell."""
    times = _without_twins(table, times)
    if len(times) <= 1:
        return {each.column: time for each in values for time in times}, []
    owners = {each.column: _by_place(table, times, values, each) for each in values}
    of_samples = [t for t in times if any(each.mentions("sampling") for each in t.both)]
    others = [time for time in times if time not in of_samples]
    for each in values:
        quantity = headings.quantity(each.tag)
        if named := [time for time in times if _names(time.own, each)]:
            owners[each.column] = named[0]
        elif quantity and len(of_samples) == len(others) == 1:
            owners[each.column] = (of_samples if quantity.kind.role == "quality" else others)[0]
    used, idle = set(owners.values()), [t for t in times if t not in owners.values()]
    are_known = all(each.tag for each in values)
    is_open = [t for t in idle if _has_rival(table, t, times, used) and t.own.role != TIME]
    strays = [time for time in used if time.own.role != TIME and _is_stray(table, time, times)]
    if any(time.own.role == TIME for time in used):
        is_open = [time for time in idle if time.own.role == TIME and are_known]
    doubtful = is_open + strays
    return owners, [time for time in times if time in used or time in doubtful] if doubtful else []


def _has_no_clocks(date: Profile) -> bool:
    return bool((read_stamps(np.array(date.texts, dtype=object)).clocks <= 0).all())


def _is_plain(clock: Profile) -> bool:
    return bool((read_stamps(np.array(clock.texts, dtype=object)).clocks == NONE).all())


def _filled(table: Table, profile: Profile) -> Mask:
    return np.asarray(table.cells(profile.column) != "")


def _without_twins(table: Table, times: list[TimeColumns]) -> list[TimeColumns]:
    """Of neighbours, such as the time in UTC and on the plant's clock, one is enough."""
    kept = times[:1]
    for before, time in pairwise(times):
        is_next = time.both[0].column - before.own.column == 1
        if not is_next or before.own.mentions("sampling") != time.own.mentions("sampling"):
            kept.append(time)
        elif time.own.role == TIME and before.own.role != TIME:
            kept[-1] = time
        elif before.own.role != TIME and not _go_together(table, before.own, time.own):
            kept.append(time)
    return kept


def _go_together(table: Table, one: Profile, other: Profile) -> bool:
    """Whether two columns have the same minutes and seconds, and one of them states its zone."""
    first, second = (read_stamps(table.cells(each.column)[:1000]) for each in (one, other))
    apart = np.maximum(first.clocks, 0) - np.maximum(second.clocks, 0)
    if (first.days == second.days).all() and not apart.any():
        return True
    has_zone = (first.offsets != second.offsets).any() or any(
        word in spaced(each.label).split() for each in (one, other) for word in ("utc", "gmt")
    )
    return bool(has_zone and (apart % 900_000 == 0).all())


def _by_place(
    table: Table, times: list[TimeColumns], values: list[Profile], value: Profile
) -> TimeColumns:
    """The time on the left, unless gaps, the table's ends or the filled rows point to the right."""
    left = next((time for time in reversed(times) if time.own.column < value.column), None)
    right = next((time for time in times if time.own.column > value.column), None)
    if left is None or right is None:
        return left or right or times[0]

    def is_apart(time: TimeColumns) -> bool:
        low, high = sorted((time.own.column, value.column))
        return table.positions[high] - table.positions[low] > high - low

    filled = _filled(table, value)
    misfits = [int((filled & ~_filled(table, time.own)).sum()) for time in (left, right)]
    if is_apart(left) != is_apart(right) and not any(misfits):
        follows = [each for each in values if each.column > right.own.column]
        if not (is_apart(left) and follows and not _is_gap_after(table, right)):
            return right if is_apart(left) else left
    if abs(misfits[0] - misfits[1]) > 0.1 * filled.sum():
        return left if misfits[0] < misfits[1] else right
    ends_the_table = values[-1].column < times[-1].own.column
    if ends_the_table and values[0].column < times[0].own.column:
        return right
    fits = [np.array_equal(filled, _filled(table, time.own)) for time in (left, right)]
    return right if ends_the_table and right is times[-1] and fits == [False, True] else left


def _is_gap_after(table: Table, time: TimeColumns) -> bool:
    column = time.own.column
    return table.positions[column + 1] - table.positions[column] > 1


def _names(time: Profile, value: Profile) -> bool:
    """Whether a heading such as `TI-101 time` names a column of values."""
    stems = {squeeze(words("heading.time").without(name)) for name in time.names} - {""}
    return any(squeeze(words("heading.time").without(name)) in stems for name in value.names)


def _has_rival(
    table: Table, idle: TimeColumns, times: list[TimeColumns], used: set[TimeColumns]
) -> bool:
    """Whether values could as well belong to a time column that got none."""
    cells = table.cells(idle.own.column)
    is_a_copy = any(np.array_equal(cells, table.cells(time.own.column)) for time in used)
    # A tag without readings, or one to be ignored, leaves its own time column idle.
    return bool(idle.own.heading) and not is_a_copy and len(times) == len(used) + 1 <= 3


def _is_stray(table: Table, time: TimeColumns, times: list[TimeColumns]) -> bool:
    """A date such as that of the last filter change stands among the values, and seldom moves."""
    first = times[0]
    if time is first or time.clock or first.clock or not time.own.heading:
        return False
    return len(set(time.own.texts)) < _FEWEST_DISTINCT_SHARE * min(
        len(time.own.texts), len(set(first.own.texts))
    )
