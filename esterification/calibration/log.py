"""A plant's readings in the model's own names and units, and what is left out of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Self

import numpy as np
import pandas as pd

from optimizer.arrays import Floats, Integers, Mask

RECORDS_A_TABLE = 2**32
"""A record is a row of a table: its number there, plus this many for each table before it."""


class Reason(StrEnum):
    """Why readings were left out."""

    BAD_TEXT = "text in place of a number"
    BAD_STATUS = "its status is not good"
    HIDDEN = "in a hidden row"
    SUMMARY = "a row of totals or averages"
    NO_TIME = "no readable time"
    REPEATED = "repeats an earlier row"
    SUPERSEDED = "a later export has another value for this time"
    HELD = "a lab value that the historian repeats"
    INTERPOLATED = "a lab value that the historian interpolated"
    SHUTDOWN = "shutdown, or a dead instrument"
    RESTART = "sampled during or too soon after a shutdown"
    SPIKE = "gross outlier in a setting"
    IMPLAUSIBLE = "gross outlier among the lab values"
    OUTLIER = "gross outlier against the fitted model"
    NO_SETTING = "no reading of this setting for the lab sample"
    TOO_FEW = "too few lab values of this quantity"
    UNSOLVED = "the model fails at these settings"


@dataclass(frozen=True)
class Omission:
    """Neighbouring readings or rows that were left out for one reason."""

    reason: Reason
    quantity: str
    """Empty where whole rows were left out."""
    first_row: int
    last_row: int
    count: int
    value: str | float | None = None
    """What the first of the rows holds."""
    source: str = ""
    """The file, and the sheet if it has sheets."""


@dataclass(frozen=True)
class Source:
    """A column, or a tag of a long table, that a quantity was read from."""

    table: str
    heading: str
    unit: str
    """As it was read. Empty where nothing states it, so that the quantity's own was taken."""
    count: int = 0
    """Of its numbers, before any was left out."""
    times: str = ""
    """Where its times stand, and how they were read."""
    status: str = ""
    """The heading of the status column that goes with it."""


@dataclass(frozen=True)
class Readings:
    """One quantity over time. Each has its own times, as a historian stores it."""

    minutes: Floats
    """Since the start of the log, ascending."""
    values: Floats
    records: Integers

    def __len__(self) -> int:
        return len(self.values)

    def subset(self, chosen: Mask | Integers) -> Self:
        """The chosen readings."""
        return type(self)(self.minutes[chosen], self.values[chosen], self.records[chosen])


@dataclass(frozen=True)
class PlantLog:
    """The readings of settings and lab values, from however many files and sheets."""

    name: str
    readings: dict[str, Readings]
    """By quantity. Each has at least one reading."""
    start: pd.Timestamp | None
    """On the plant's clock. None for rows without times, which count as a day apart."""
    tables: list[str]
    """The file and sheet of each table that records count through."""
    zone: str = ""
    """Of the plant's clock. Empty where nothing states it."""
    stops: Floats = field(default_factory=lambda: np.empty(0))
    """The minutes at which the line stood still, ascending."""
    omissions: list[Omission] = field(default_factory=list)
    sources: dict[str, list[Source]] = field(default_factory=dict)
    held: list[str] = field(default_factory=list)
    """The lab quantities of which only the changes were taken."""
    account: list[str] = field(default_factory=list)
    """Sentences on what was taken from each file and sheet, and in which time zone."""
    notes: list[str] = field(default_factory=list)
    """What the user should know of the reading, such as the columns that were not used."""
    doubts: list[str] = field(default_factory=list)

    def times(self, minutes: Floats) -> pd.DatetimeIndex:
        """Minutes of the log as times on the plant's clock. Only for a log with a start."""
        assert self.start is not None
        passed = pd.to_timedelta(np.round(minutes * 60_000).astype(np.int64), unit="ms")
        return pd.DatetimeIndex(self.start + passed).tz_localize(None)

    def place(self, record: int) -> tuple[str, int]:
        """The table and the row of a record."""
        table, row = divmod(int(record), RECORDS_A_TABLE)
        return self.tables[table], row

    def side_by_side(self, names: Sequence[str]) -> tuple[pd.DataFrame, Floats]:
        """The values of one moment in one row, indexed by the first one's record, and its minute.

        Where a quantity has several values at a moment, as when only the day is logged, the rows
        of the file stay apart.
        """
        each = [self.readings[name] for name in names]
        if not each:
            return pd.DataFrame(index=pd.Index([], dtype=np.int64)), np.empty(0)
        minutes = np.concatenate([one.minutes for one in each])
        records = np.concatenate([one.records for one in each])
        shared = np.concatenate([one.minutes[1:][np.diff(one.minutes) == 0] for one in each])
        order = np.lexsort((records, minutes))
        apart = np.isin(minutes[order], shared) & (np.diff(records[order], prepend=-1) != 0)
        opens = (np.diff(minutes[order], prepend=-np.inf) > 0) | apart
        values = np.full((opens.sum(), len(each)), np.nan)
        columns = np.repeat(np.arange(len(each)), list(map(len, each)))
        given = np.concatenate([one.values for one in each])
        values[np.cumsum(opens) - 1, columns[order]] = given[order]
        return pd.DataFrame(values, records[order][opens], list(names)), minutes[order][opens]

    def own_records(self, name: str, samples: Integers) -> Integers:
        """The records of a quantity's values in samples that `side_by_side` has indexed.

        In a long table, a sample is spread over several rows.
        """
        own, found = self.readings[name], samples.copy()
        is_of_another = ~np.isin(samples, own.records)
        for each in self.readings.values() if is_of_another.any() else ():
            for place in np.flatnonzero(np.isin(each.records, samples[is_of_another])).tolist():
                at = min(int(np.searchsorted(own.minutes, each.minutes[place])), len(own) - 1)
                found[samples == each.records[place]] = own.records[at]
        return found

    def omitted(
        self,
        reason: Reason,
        quantity: str,
        records: Integers,
        flags: Mask,
        values: np.ndarray | None = None,
    ) -> Iterator[Omission]:
        """One omission for each run of flagged records."""
        return omissions(self.tables, reason, quantity, records, flags, values)


def runs(flags: Mask) -> tuple[Integers, Integers]:
    """Where each unbroken run of true values starts, and where it has ended."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2]


def row_omissions(
    tables: Sequence[str], reason: Reason, records: Sequence[Integers]
) -> Iterator[Omission]:
    """One omission for each run of rows, given as the records of any number of quantities."""
    flagged = np.unique(np.concatenate([np.empty(0, np.int64), *records]))
    with_ends = np.union1d(flagged, flagged + 1)  # a record that is not flagged ends each run
    return omissions(tables, reason, "", with_ends, np.isin(with_ends, flagged))


def omissions(
    tables: Sequence[str],
    reason: Reason,
    quantity: str,
    records: Integers,
    flags: Mask,
    values: np.ndarray | None = None,
) -> Iterator[Omission]:
    """One omission for each run of flagged records within a table."""
    places = np.flatnonzero(flags)
    if not len(places):
        return
    of_table, rows = np.divmod(np.asarray(records)[places], RECORDS_A_TABLE)
    order = np.argsort(of_table, kind="stable")
    places, of_table, rows = places[order], of_table[order], rows[order]
    starts = np.flatnonzero(
        (np.diff(places, prepend=-2) != 1) | (np.diff(of_table, prepend=-1) != 0)
    )
    for table, first, last, count, value in zip(
        of_table[starts].tolist(),
        np.minimum.reduceat(rows, starts).tolist(),
        np.maximum.reduceat(rows, starts).tolist(),
        np.diff(starts, append=len(rows)).tolist(),
        [None] * len(starts) if values is None else values[places[starts]].tolist(),
        strict=True,
    ):
        yield Omission(reason, quantity, first, last, count, value, tables[table])
