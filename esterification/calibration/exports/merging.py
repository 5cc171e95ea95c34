"""From streams to each quantity's readings in order of time, each reading once."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from esterification.calibration.exports.headings import IGNORE
from esterification.calibration.exports.streams import Stream
from esterification.calibration.exports.timelines import Timeline
from esterification.calibration.log import (
    RECORDS_A_TABLE,
    Omission,
    Readings,
    Reason,
    omissions,
    row_omissions,
)
from esterification.errors import InputError
from esterification.scenario.names import squeeze
from esterification.scenario.plant_data import PlantData
from optimizer.arrays import Integers, Mask

_SAME_WITHIN = 1e-3
"""Two exports of one reading may be rounded differently."""
_FEWEST_CONFLICTS = 5


class Merger:
    """`left_out` gathers what does not become a reading."""

    def __init__(
        self, timelines: list[Timeline], tables: list[str], start: float, options: PlantData
    ) -> None:
        self._timelines, self._tables, self._start = timelines, tables, start
        self._options, self._numbers = options, {each: n for n, each in enumerate(timelines)}
        self._rows: dict[Reason, list[Integers]] = defaultdict(list)
        self._left_out: list[Omission] = []

    @property
    def left_out(self) -> list[Omission]:
        """Of all the quantities that were merged."""
        rows = (row_omissions(self._tables, reason, each) for reason, each in self._rows.items())
        return [*self._left_out, *(each for some in rows for each in some)]

    def merged(self, name: str, streams: Sequence[Stream]) -> Readings:
        """One quantity's readings. The streams are emptied, to free their memory."""
        _refuse_rivals(name, streams)
        parts = [self._usable(name, stream) for stream in streams]
        arrays = zip(*((each.minutes, each.values, each.records) for each in parts), strict=True)
        readings = Readings(*map(np.concatenate, arrays))
        readings = readings.subset(np.lexsort((readings.records, readings.minutes)))
        is_same_time = np.diff(readings.minutes) == 0
        shared = np.flatnonzero(np.append(is_same_time, False) | np.append(False, is_same_time))
        if len(readings) < 2 or not len(shared):
            return readings
        is_kept = np.ones(len(readings), dtype=bool)
        is_kept[shared] = self._once(name, readings.subset(shared), streams)
        return readings.subset(is_kept)

    def _usable(self, name: str, stream: Stream) -> Readings:
        timeline = stream.timeline
        rows, values = np.concatenate(stream.rows), np.concatenate(stream.values)
        records = self._numbers[timeline] * RECORDS_A_TABLE + timeline.rows[rows]
        minutes = (timeline.moments[rows] - self._start) / 60_000
        is_text, is_out = np.isnan(values), np.zeros(len(rows), dtype=bool)
        for reason, flags in (
            (Reason.HIDDEN, timeline.is_hidden[rows] & (self._options.hidden_rows != "use")),
            (Reason.SUMMARY, timeline.is_summary[rows]),
            (Reason.NO_TIME, np.isnan(minutes)),
        ):
            self._rows[reason].append(records[flags & ~is_out & ~is_text])
            is_out |= flags
        texts = np.empty(len(rows) if stream.unread else 0, dtype=object)
        texts[np.flatnonzero(is_text)] = stream.unread
        self._omit(Reason.BAD_TEXT, name, records, is_text & ~is_out, texts)
        is_out |= is_text
        for place, codes in enumerate(stream.codes):
            numbers = np.concatenate([piece[place] for piece in stream.statuses])
            is_bad = ~codes.good(self._options.good_status)[numbers] & ~is_out
            statuses = np.array(list(codes.numbers), dtype=object)[numbers]
            self._omit(Reason.BAD_STATUS, name, records, is_bad, statuses)
            is_out |= is_bad
        stream.rows, stream.values, stream.statuses = [], [], []
        return Readings(minutes, values, records).subset(~is_out)

    def _once(self, name: str, shared: Readings, streams: Sequence[Stream]) -> Mask:
        """Which of the readings that share their time with others are kept."""
        tables = shared.records // RECORDS_A_TABLE
        frame = pd.DataFrame({"minute": shared.minutes, "value": shared.values, "table": tables})
        # Where exports overlap, the later one counts: a result may have been corrected since.
        last = frame.groupby("minute").transform("last")
        is_earlier = tables != last["table"].to_numpy()
        is_matched = frame.duplicated(["minute", "value"], keep="last").to_numpy()
        is_close = np.isclose(shared.values, last["value"], rtol=_SAME_WITHIN, atol=0)
        differs = is_earlier & ~is_matched & ~is_close
        if differs.sum() >= max(_FEWEST_CONFLICTS, is_earlier.sum() / 2):
            first = int(differs.argmax())
            self._refuse_conflict(
                name, shared, first, int(last["table"][first]), int(differs.sum())
            )
        is_repeat = frame.duplicated().to_numpy() & ~is_earlier
        # Where only the day is logged, a setting may well be the same in two of the day's rows.
        quantity = streams[0].quantity
        if quantity and quantity.kind.role != "quality":
            is_repeat &= np.array([each.has_clocks for each in self._timelines])[tables]
        self._omit(Reason.SUPERSEDED, name, shared.records, differs, shared.values)
        is_repeat |= is_earlier & ~differs
        self._rows[Reason.REPEATED].append(shared.records[is_repeat])
        return np.asarray(~(is_repeat | differs))

    def _refuse_conflict(
        self, name: str, shared: Readings, first: int, other: int, count: int
    ) -> None:
        table, row = divmod(int(shared.records[first]), RECORDS_A_TABLE)
        raise InputError(
            f"{self._tables[table]} (from row {row}) and {self._tables[other]} give different "
            f"values of {name} for the same times, {count:,} times. Are they of two lines, or "
            "in different units? Give only one of them, leave a sheet out with --skip-sheets, or "
            f"map one of the tags to '{IGNORE}'."
        )

    def _omit(
        self, reason: Reason, name: str, records: Integers, flags: Mask, values: np.ndarray
    ) -> None:
        self._left_out += omissions(self._tables, reason, name, records, flags, values)


def _refuse_rivals(name: str, streams: Sequence[Stream]) -> None:
    """Two columns or tags of one table with one meaning."""
    seen: dict[tuple[str, int], Stream] = {}
    for stream in streams:
        earlier = seen.setdefault((stream.timeline.origin, stream.header_row), stream)
        is_one_tag = squeeze(earlier.name) == squeeze(stream.name)
        if is_one_tag and earlier.timeline is stream.timeline and earlier.column != stream.column:
            raise InputError(
                f"{stream.place}: '{stream.name}' heads two columns. Rename or remove one."
            )
        if not is_one_tag:
            raise InputError(
                f"{stream.place}: both '{earlier.name}' and '{stream.name}' stand for {name}. "
                f"Remove one, or map it to '{IGNORE}' in the scenario's plant data."
            )
