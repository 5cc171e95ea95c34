"""The times of a table's rows, from its columns of dates and clocks."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime, tzinfo

import numpy as np

from esterification.calibration.exports.profiles import Profile
from esterification.calibration.exports.time_columns import TimeColumns
from esterification.errors import InputError
from esterification.files.tables import Table
from esterification.files.tables.date_order import ORDERS, DateColumn, settle
from esterification.files.tables.grid import Cells, cell_place, cell_text, column_letters
from esterification.files.tables.stamps import DAY_MS, NO_OFFSET, NONE, Stamps, read_stamps
from esterification.files.tables.times import on_one_clock, stated_offset, time_zone
from esterification.files.vocabulary import words
from esterification.quantities.numerals import readings
from esterification.scenario.plant_data import PlantData
from optimizer.arrays import Floats, Integers, Mask

_MOST_UNREADABLE_SHARE = 0.1
_HOUR_MS = 3_600_000
_LONGEST_LABEL = 40


@dataclass(eq=False)
class Timeline:
    """The rows of one table that share a time column, or that have none."""

    origin: str
    file: str
    column: int | None
    """Where its dates stand in the sheet."""
    is_turned: bool = False
    wording: str = ""
    """Where the times were taken from, and how they were read."""
    zone: str = ""
    """That the scenario gives for this column."""
    has_times: bool = False
    count: int = 0
    unreadable: int = 0
    first_unreadable: str = ""
    _parts: list[tuple[Integers, Stamps, Mask, Mask]] = field(default_factory=list)
    rows: Integers = field(init=False)
    is_hidden: Mask = field(init=False)
    is_summary: Mask = field(init=False)
    moments: Floats = field(init=False)
    """Milliseconds since 1970. NaN where a row has no time."""
    has_clocks: bool = False
    """Whether any time is not midnight."""
    states_clocks: bool = False
    orders: list[str] = field(default_factory=list)
    """Those that were taken for dates that do not show their own."""
    was_swapped: bool = False
    has_two_columns: bool = False

    def add(
        self, table: Table, time: TimeColumns | None, labels: list[int], sheet: str, fills: bool
    ) -> None:
        """Take in a piece of the table. With `fills`, an empty time is the one above it."""
        stamps = self._stamps(table, time, sheet, fills) if time else Stamps.blank(len(table))
        is_timeless = stamps.days == NONE
        is_summary = np.zeros(len(table), dtype=bool)
        if is_timeless.any():
            columns = [*labels, *(each.column for each in time.both)] if time else labels
            for column in {0, *columns}:
                is_summary[is_timeless] |= _are_labels(table.cells(column)[is_timeless], False)
        for column in labels:
            labelled = _are_labels(table.cells(column), True)
            # A column that says `average` all the way down tells how the values were retrieved.
            is_summary |= labelled & (labelled.mean() <= 0.5)
        if time and self.has_times:
            self._count_unreadable(table, time, is_timeless & ~is_summary)
        self._parts.append((table.row_numbers, stamps, table.hidden, is_summary))
        self.count += len(table)

    def close(self) -> Stamps:
        """Join the pieces."""
        rows, stamps, hidden, summaries = zip(*self._parts, strict=True)
        self.rows, self.is_hidden = np.concatenate(rows), np.concatenate(hidden)
        self.is_summary, self._parts = np.concatenate(summaries), []
        joined = Stamps.joined(stamps)
        joined.days[self.is_summary] = NONE
        self.has_clocks = bool((joined.clocks[joined.days != NONE] > 0).any())
        self.states_clocks = bool((joined.clocks != NONE).any())
        return joined

    def place(self, row: int) -> str:
        """The cell of a row's date."""
        return cell_place(self.origin, int(self.rows[row]), self.column or 0, self.is_turned)

    def _stamps(self, table: Table, time: TimeColumns, sheet: str, fills: bool) -> Stamps:
        for each in time.both:
            table.refuse_unsaved_formulas(each.column)
        self.wording = " and ".join(_called(table, each) for each in time.every)
        if time.date:
            stamps = read_stamps(_joined(table, time, time.date))
        else:
            stamps = _title_date(table, sheet)
        self.has_times = time.date is not None or bool((stamps.days != NONE).any())
        self.has_two_columns = time.clock is not None
        if time.date and (time.clock or fills):
            is_empty = table.cells(time.date.column) == ""
            if is_empty.any():
                stamps = self._filled_down(stamps, is_empty)
        if time.clock:
            clocks = _clocks(_joined(table, time, time.clock))
            # A lab value in a row whose clock is empty must not pass for one taken at midnight.
            days = np.where(clocks.clocks == NONE, NONE, stamps.days)
            stamps = Stamps(days, clocks.clocks, np.maximum(clocks.offsets, stamps.offsets))
        zones = [title for title in table.header.titles if re.search("(?i)time ?zone", title)]
        stated = [f"{each.label} {table.units[each.column]}" for each in time.both] + zones
        if (
            offset := next((o for o in map(stated_offset, stated) if o is not None), None)
        ) is not None:
            stamps.offsets[stamps.offsets == NO_OFFSET] = offset
        self.zone = next((e.tag.unit for e in time.both if e.tag and e.tag.unit), "")
        return stamps

    def _filled_down(self, stamps: Stamps, is_empty: Mask) -> Stamps:
        before = self._parts[-1][1].subset(np.array([-1])) if self._parts else Stamps.blank(1)
        sources = np.maximum.accumulate(np.where(is_empty, 0, np.arange(1, len(is_empty) + 1)))
        return Stamps.joined([before, stamps]).subset(sources)

    def _count_unreadable(self, table: Table, time: TimeColumns, lacks_a_time: Mask) -> None:
        rows = np.flatnonzero(lacks_a_time)
        texts = [list(map(cell_text, table.cells(each.column)[rows])) for each in time.both]
        for row, *cells in zip(rows.tolist(), *texts, strict=True):
            if re.search(r"\d", cells[-1]):
                self.unreadable += 1
                self.first_unreadable = self.first_unreadable or (
                    f"{table.place(time.both[0].column, row)}: '{' '.join(cells)[:60]}'"
                )


def set_clocks(timelines: list[Timeline], options: PlantData) -> tuple[tzinfo | None, list[str]]:
    """Give each timeline its moments. Returns the plant's time zone, and notes on the dates."""
    columns = [DateColumn(each.close(), each.place, each.file) for each in timelines]
    settle(columns, options.date_order, options.swapped_dates)
    notes = list(dict.fromkeys(note for column in columns for note in column.notes))
    for timeline, column in zip(timelines, columns, strict=True):
        _refuse_unreadable(timeline, column)
        timeline.orders, timeline.was_swapped = column.orders, column.was_swapped
        timeline.wording += "".join(f" ({ORDERS[order]})" for order in dict.fromkeys(column.orders))
        if timeline.has_two_columns and _go_past_midnight(column):
            notes.append(
                f"{timeline.origin}: each day's rows run past midnight, so the early hours were "
                "put on the next day."
            )
    zones = [time_zone(each.zone) if each.zone else None for each in timelines]
    given = time_zone(options.time_zone) if options.time_zone else None
    moments, zone = on_one_clock(columns, given, zones)
    for timeline, each in zip(timelines, moments, strict=True):
        timeline.moments = np.round(each, -3)  # Excel's fractions of a day just miss many a second
    return zone, notes


def _called(table: Table, profile: Profile) -> str:
    letters = column_letters(table.positions[profile.column])
    return f"'{profile.heading}'" if profile.heading else f"column {letters}"


def _joined(table: Table, time: TimeColumns, profile: Profile) -> Cells:
    """The cells of the date or the clock, with the parts of it that stand in other columns."""
    before = time.year_and_month if profile is time.date else ()
    after = time.endings if profile is time.own else ()
    if not (before or after):
        return table.cells(profile.column)
    pattern = "{}-" * len(before) + "{}"
    pattern += "".join(":{:0>2}" if each.is_called("minute") else " {}" for each in after)
    columns = [table.cells(each.column).tolist() for each in (*before, profile, *after)]
    texts = [[_in_full(cell) for cell in each] for each in columns]
    return np.array(list(map(pattern.format, *texts)), dtype=object)


def _in_full(cell: object) -> str:
    """With its clock even at midnight, so that a zone can follow it."""
    if isinstance(cell, date):
        return str(cell) if isinstance(cell, datetime) else f"{cell} 0:00"
    return cell_text(cell)


def _title_date(table: Table, sheet: str) -> Stamps:
    """A sheet for each day has its date in its name or a title."""
    texts = [sheet, *(re.sub(r"^\D*[:：]", "", title) for title in table.header.titles)]
    texts += [word for title in table.header.titles for word in title.split() if not readings(word)]
    stamps = read_stamps(np.array(texts, dtype=object))
    return stamps.subset(np.full(len(table), np.argmax(stamps.days != NONE)))


def _clocks(cells: Cells) -> Stamps:
    """Times of day, also as plain numbers: fractions of a day, hours, 8.30, 830 or 83000."""
    import pandas as pd

    stamps = read_stamps(cells)
    if not (stamps.clocks == NONE).any():
        return stamps
    codes, distinct = pd.factorize(cells)
    texts = list(map(cell_text, distinct))
    numbers = np.array([min(readings(text).values(), default=np.nan) for text in texts])
    if np.isfinite(numbers).any():
        numbers = np.where((numbers >= 0) & (numbers <= 240_000), numbers, np.nan)
        top = np.nanmax(np.append(numbers, 0))
        figures = np.round(numbers * (10_000 if top <= 24 else 100 if top <= 2400 else 1))
        hours, minutes, seconds = figures // 10_000, figures // 100 % 100, figures % 100
        clocks = hours * _HOUR_MS + minutes * 60_000 + seconds * 1000
        if top <= 1:
            clocks = numbers * DAY_MS
        elif top <= 24 and not all(re.fullmatch(r"\d+([.,][0-5]\d)?|\D*", text) for text in texts):
            is_decimal = ((minutes > 59) | (minutes % 25 == 0) | (seconds > 0))[
                np.isfinite(numbers)
            ]
            clocks = numbers * _HOUR_MS if is_decimal.all() else clocks
        plain = np.nan_to_num(np.round(clocks), nan=NONE)[codes]
        stamps.clocks[plain != NONE] = plain[plain != NONE]
    return stamps


def _are_labels(cells: Cells, strictly: bool) -> Mask:
    """The cells that call their row a total or an average."""
    import pandas as pd

    codes, distinct = pd.factorize(cells)
    summary, with_period = words("cell.summary"), words("cell.summary", "cell.period")
    flags = [
        isinstance(text, str)
        and len(text) <= _LONGEST_LABEL
        and not (strictly and text[-1:].isdecimal())
        and summary.within(text)
        and (not strictly or with_period.make_up(text))
        for text in distinct
    ]
    return np.array(flags, dtype=bool)[codes]


def _refuse_unreadable(timeline: Timeline, column: DateColumn) -> None:
    impossible = np.isnan(column.days) & (column.stamps.days != NONE)
    count, read = timeline.unreadable + int(impossible.sum()), int(np.isfinite(column.days).sum())
    if not read or count > max(3, _MOST_UNREADABLE_SHARE * (count + read)):
        first = timeline.first_unreadable or timeline.place(int(impossible.argmax()))
        rounded = "E+" in first.upper().rpartition("'")[0]
        remedy = (
            "Excel has rounded them: export again, and do not save the file from Excel."
            if rounded
            else "Write them as 2026-01-31 08:00."
        )
        share = (
            f"nor can {count - 1:,} more of this column" if read else "nor can any of this column"
        )
        raise InputError(f"{first} cannot be read as a time, and {share}. {remedy}")


def _go_past_midnight(column: DateColumn) -> bool:
    """Move on the rows of a shift log whose day runs from morning to morning."""
    rows = np.flatnonzero(np.isfinite(column.days))
    days, clocks = column.days[rows], column.stamps.clocks[rows].astype(np.int64)
    is_early = clocks < clocks[0]
    is_same_day = np.diff(days) == 0
    wraps = is_same_day & (np.diff(clocks) < 0)
    mended = (days + is_early) * DAY_MS + clocks
    is_regular = wraps.sum() > 0.8 * len(np.unique(days)) > 1 and (np.diff(mended) >= 0).all()
    if is_regular:
        column.days[rows] += is_early
    return bool(is_regular)
