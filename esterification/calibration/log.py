"""A plant's records in the model's own names and units, and what is left out of them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np
import pandas as pd

from optimizer.arrays import Floats, Integers, Mask

TIME = "time"
_MINUTES_A_DAY = 1440.0


class Reason(StrEnum):
    BAD_TEXT = "text in place of a number"
    NO_TIME = "no readable time"
    REPEATED = "repeats an earlier row"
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
    """Neighbouring rows that were left out for one reason."""

    reason: Reason
    quantity: str
    """Empty where whole rows were left out."""
    first_row: int
    last_row: int
    count: int
    value: str | float | None = None
    """What the first of the rows holds."""


@dataclass(frozen=True)
class Source:
    """The column that a quantity was read from."""

    heading: str
    unit: str
    """As it was read. Empty where nothing states it, so that the quantity's own was taken."""
    overruled: str = ""
    """The unit that the file states, where the scenario gives another."""


@dataclass(frozen=True)
class PlantLog:
    """Readings of settings and lab values, a column for each quantity. NaN is no reading."""

    name: str
    values: pd.DataFrame
    """Indexed by the number of the row in its file."""
    times: "pd.Series[pd.Timestamp] | None"
    omissions: list[Omission] = field(default_factory=list)
    sources: dict[str, Source] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)
    """The headings of the columns that were not read."""
    absent: list[str] = field(default_factory=list)
    """The columns that the scenario maps, but the file lacks."""

    @property
    def rows(self) -> Integers:
        return self.values.index.to_numpy()

    @property
    def minutes(self) -> Floats:
        """Since the first row. Rows without times count as a day apart."""
        if self.times is None:
            return np.arange(len(self.values), dtype=np.float64) * _MINUTES_A_DAY
        return np.asarray((self.times - self.times.min()) / pd.Timedelta(minutes=1), np.float64)


def runs(flags: Mask) -> tuple[Integers, Integers]:
    """Where each unbroken run of true values starts, and where it has ended."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2]


def omissions(
    reason: Reason, quantity: str, rows: Integers, flags: Mask, values: np.ndarray | None = None
) -> Iterator[Omission]:
    """One omission for each run of flagged rows."""
    for start, stop in zip(*runs(flags), strict=True):
        run = rows[start:stop]
        value = None if values is None else values[start]
        yield Omission(reason, quantity, int(run.min()), int(run.max()), len(run), value)
