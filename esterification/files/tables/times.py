"""Columns of dates and times on one clock, whatever zones they state."""

import re
from collections.abc import Sequence
from datetime import UTC, timedelta, timezone, tzinfo

import numpy as np
from numpy.typing import NDArray

from esterification.files.open_question import OpenQuestion
from esterification.files.tables.date_order import DateColumn
from esterification.files.tables.stamps import DAY_MS, NO_OFFSET
from esterification.quantities.numerals import plain_text
from optimizer.arrays import Floats

Times = NDArray[np.datetime64]

MINUTE_MS = 60_000
_OFFSET = re.compile(r"(?:UTC|GMT)? ?(?:([+-]?) ?(\d{1,2})(?::?(\d\d)(?::00)?)?)?", re.IGNORECASE)
_IN_A_HEADING = re.compile(r"(?<![a-z])(?:utc|gmt)(?![a-z])(?: ?[+-] ?\d{1,2}(?::?\d\d)?)?")
_EXAMPLES = ("UTC+8", "Europe/Berlin")


def time_zone(name: str) -> tzinfo:
    """The zone called `UTC+8`, `+05:30` or `Europe/Berlin`."""
    from zoneinfo import ZoneInfo, available_timezones

    text = plain_text(name)
    if match := _OFFSET.fullmatch(text):
        hours, minutes = int(match[2] or 0), int(match[3] or 0)
        if hours <= 14 and minutes < 60:
            return _fixed((hours * 60 + minutes) * (-1 if match[1] == "-" else 1))
    wanted = text.casefold().replace(" ", "_")
    for zone in sorted(available_timezones()):
        if wanted in (zone.casefold(), zone.casefold().rpartition("/")[2]):
            return ZoneInfo(zone)
    raise OpenQuestion(f"'{name}' is not a time zone.", "time_zone", _EXAMPLES)


def stated_offset(heading: str) -> int | None:
    """The minutes ahead of UTC that a heading such as `Time (UTC+8)` states."""
    match = _IN_A_HEADING.search(re.sub(r"(?<=[a-z])(?=U[Tt])", " ", plain_text(heading)).lower())
    offset = time_zone(match[0]).utcoffset(None) if match else None
    return None if offset is None else offset // timedelta(minutes=1)


def on_one_clock(
    columns: Sequence[DateColumn], zone: tzinfo | None, own_zones: Sequence[tzinfo | None] = ()
) -> tuple[list[Floats], tzinfo | None]:
    """Settled columns in milliseconds since 1970, and the zone of the plant's clock.

    They count in UTC if there is a zone: the one given, or else the one that the times state.
    A column's own zone goes before it.
    """
    stated = [np.isfinite(c.days) & (c.stamps.offsets != NO_OFFSET) for c in columns]
    local = [np.isfinite(c.days) & (c.stamps.offsets == NO_OFFSET) for c in columns]
    own_zones = own_zones or [None] * len(columns)
    zoned = [s | (own is not None) for s, own in zip(stated, own_zones, strict=True)]
    if zone is None and any(map(np.any, zoned)):
        zone = _usual_zone([c.stamps.offsets[s] for c, s in zip(columns, stated, strict=True)])
        zone = next((own for own in own_zones if own not in (None, UTC)), zone)
        unzoned = [is_local & ~z for is_local, z in zip(local, zoned, strict=True)]
        if any(map(np.any, unzoned)):
            one, other = (
                next(
                    c.place(int(f.argmax())) for c, f in zip(columns, flags, strict=True) if f.any()
                )
                for flags in (zoned, unzoned)
            )
            raise OpenQuestion(
                f"{one} is in UTC or states its offset from UTC, and {other} does not. "
                "In which time zone are the times without an offset?",
                "time_zone",
                list(dict.fromkeys([str(zone), *_EXAMPLES[zone is not UTC :]])),
            )
    moments = []
    for column, has_offset, is_local, own in zip(columns, stated, local, own_zones, strict=True):
        each = column.days * DAY_MS + np.maximum(column.stamps.clocks, 0)
        each[has_offset] -= column.stamps.offsets[has_offset] * float(MINUTE_MS)
        if zone is not None and is_local.any():
            each[is_local] = _in_utc(each[is_local], own or zone)
        moments.append(each)
    return moments, zone


def wall_clock(moments: Floats, zone: tzinfo | None) -> Times:
    """Moments as the clock of a zone with a fixed offset shows them, to the second."""
    ahead = (zone and zone.utcoffset(None)) or timedelta()
    seconds = np.floor(moments / 1000 + ahead.total_seconds() + 0.5)
    times, known = np.full(len(moments), np.datetime64("NaT", "s")), np.isfinite(seconds)
    times[known] = seconds[known].astype(np.int64).astype(times.dtype)
    return times


def _fixed(minutes: int) -> tzinfo:
    return timezone(timedelta(minutes=minutes)) if minutes else UTC


def _usual_zone(offsets: list[NDArray[np.int16]]) -> tzinfo:
    """A historian may count in UTC anywhere, so any other offset is more likely the plant's."""
    others = np.concatenate([each[(each != 0) & (np.abs(each) < 1440)] for each in offsets])
    values, counts = np.unique(others, return_counts=True)
    return _fixed(int(values[counts.argmax()]) if len(values) else 0)


def _in_utc(milliseconds: Floats, zone: tzinfo) -> Floats:
    import pandas as pd

    times = pd.DatetimeIndex(milliseconds.astype(np.int64).astype("datetime64[ms]"))

    def localized(is_summer: bool) -> Floats:
        flags = np.full(len(times), is_summer)
        aware = times.tz_localize(zone, ambiguous=flags, nonexistent="shift_forward")
        return aware.tz_convert(None).to_numpy("datetime64[ms]").astype(np.float64)

    summer, winter = localized(True), localized(False)
    # When summer time ends, an hour comes twice: the rows go on into the second after a step back.
    twice = np.flatnonzero(summer != winter)
    is_newest_first = milliseconds[0] > milliseconds[-1]
    for rows in np.split(twice, np.flatnonzero(np.diff(twice) > 1) + 1):
        rows = rows[::-1] if is_newest_first else rows
        steps = np.diff(milliseconds[rows], prepend=-np.inf)
        is_hourly = len(rows) == 2
        later = rows[np.cumsum(steps <= 0 if is_hourly else steps < 0) > 0]
        summer[later] = winter[later]
    return summer
