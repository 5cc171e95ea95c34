"""Every table of every source as streams: one tag's readings, with their rows and status."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from esterification.calibration.exports.columns import Arrangement, Values, arrange
from esterification.calibration.exports.headings import Headings
from esterification.calibration.exports.profiles import CELLS_JUDGED, Content, Profile, sample_texts
from esterification.calibration.exports.status import StatusCodes
from esterification.calibration.exports.time_columns import TimeColumns
from esterification.calibration.exports.timelines import Timeline
from esterification.errors import InputError
from esterification.files.tables import Table
from esterification.files.tables.grid import Cells, cell_text
from esterification.files.vocabulary import words
from esterification.quantities.numerals import DecimalMark
from esterification.quantities.table import Quantity
from esterification.scenario.plant_data import Tag
from optimizer.arrays import Floats, Integers

MOST_TAGS = 5000
_MOST_CHARACTERS = 60
_MOST_HEADERS_APART = 30
_ROWS_OF_A_LEGEND = 5000


@dataclass(eq=False)
class Stream:
    """One tag of one table, in the pieces in which it was read."""

    timeline: Timeline
    name: str
    place: str
    unit: str
    """As the file states it."""
    description: str
    tag: Tag | None
    quantity: Quantity | None
    """None for a tag that is unknown or not used, of which only `texts` are kept."""
    marks: set[DecimalMark]
    header_row: int
    column: int
    status_headings: list[str]
    codes: list[StatusCodes]
    count: int = 0
    """Of its filled cells."""
    texts: list[str] = field(default_factory=list)
    rows: list[Integers] = field(default_factory=list)
    """Places in the timeline."""
    values: list[Floats] = field(default_factory=list)
    """NaN where a cell holds text."""
    unread: list[str] = field(default_factory=list)
    """Those texts."""
    statuses: list[list[Integers]] = field(default_factory=list)
    """Of each piece, for each of `codes`."""


@dataclass(eq=False)
class Harvest:
    """What one table of a sheet or a file gave."""

    origin: str
    sheet: str
    file: str
    encoding: str
    arrangement: Arrangement
    streams: dict[tuple[int, tuple[str, ...]], Stream] = field(default_factory=dict)
    timelines: dict[TimeColumns | None, Timeline] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    legend: list[list[str]] = field(default_factory=list)
    """The rows of a table without times, which may describe the tags of others."""
    last_keys: dict[int, str] = field(default_factory=dict)

    @property
    def has_times(self) -> bool:
        return any(each.has_times for each in self.timelines.values())


class Harvester:
    """Takes in the tables of one file, piece by piece."""

    def __init__(self, path: Path, headings: Headings, mark: DecimalMark | None) -> None:
        self._path, self._headings, self._mark = path, headings, mark
        self._codes: dict[str, StatusCodes] = {}

    def harvest(self, tables: Iterator[Table], sheet: str) -> list[Harvest]:
        """The pieces of one table make one harvest, as long as the same columns are filled."""
        harvests: list[Harvest] = []
        outline, marks = None, set[DecimalMark]()
        for table in filter(len, tables):
            earlier, outline = outline, _outline(table, len(harvests) >= _MOST_HEADERS_APART)
            if outline != earlier or _fills_more(table, harvests[-1].arrangement):
                arrangement = arrange(table, self._headings, sheet, self._path)
                harvests.append(
                    Harvest(table.origin, sheet, str(self._path), table.encoding, arrangement)
                )
                marks = set()
            table.decimal_marks = marks = (
                {self._mark} if self._mark else marks or table.decimal_marks
            )
            self._take(table, harvests[-1])
        return harvests

    def _take(self, table: Table, harvest: Harvest) -> None:
        arrangement, starts = harvest.arrangement, {}
        labels = [each.column for each in arrangement.texts]
        for time in dict.fromkeys(each.time for each in arrangement.values):
            if time not in harvest.timelines:
                column = table.positions[time.both[0].column] if time else None
                harvest.timelines[time] = Timeline(
                    table.origin, harvest.file, column, table.is_turned
                )
            starts[time] = harvest.timelines[time].count
            harvest.timelines[time].add(table, time, labels, harvest.sheet, bool(arrangement.keys))
        if not harvest.has_times and not harvest.legend:
            some = table.subset(np.arange(min(len(table), _ROWS_OF_A_LEGEND)))
            columns = [list(map(cell_text, some.cells(n))) for n in range(len(table.headings))]
            harvest.legend = [table.headings, *map(list, zip(*columns, strict=True))]
        for key, rows in _groups(table, harvest):
            some = table.subset(rows) if key else table
            for values in arrangement.values:
                identity = values.profile.column, key
                if identity not in harvest.streams:
                    harvest.streams[identity] = self._stream(some, harvest, values, key)
                try:
                    _read(some, values, harvest.streams[identity], starts[values.time] + rows)
                except InputError as error:
                    harvest.faults += error.faults
        if len(harvest.streams) > MOST_TAGS:
            raise InputError(
                f"{table.origin}: petopt reads up to {MOST_TAGS:,} tags. Export only the line's "
                "settings and lab values."
            )

    def _stream(
        self, table: Table, harvest: Harvest, values: Values, key: tuple[str, ...]
    ) -> Stream:
        arrangement, column = harvest.arrangement, values.profile.column
        keys, description = key[: len(arrangement.keys)], values.description
        unit = (key[-1] if arrangement.unit else "") or values.unit
        name, tag, place = values.name, values.profile.tag, table.place(column)
        if keys:
            name = " ".join(filter(None, [*keys, values.name]))
            tag = self._headings.find(name, values.name or keys[-1])
            place = table.place(arrangement.keys[-1].column, 0)
        if arrangement.description:
            description = next(iter(sample_texts(table, arrangement.description.column)), "")
        codes = [self._codes_of(table, status, values.name) for status in values.statuses]
        timeline, quantity = harvest.timelines[values.time], self._headings.quantity(tag)
        unit = "" if unit in ("-", "/") else unit
        return Stream(
            timeline,
            name,
            place,
            unit,
            description,
            tag,
            quantity,
            table.decimal_marks,
            table.header.row_number,
            column,
            [each.heading for each in values.statuses],
            codes,
        )

    def _codes_of(self, table: Table, status: Profile, name: str) -> StatusCodes:
        """`TI-1 quality` and `TI-2 quality` are of one kind, and `OPC quality` is of another."""
        kind = words("heading.status", "heading.true_if_good", "heading.true_if_bad")
        is_own = not kind.without(status.heading) or not name
        key = status.heading if is_own else kind.found_in(status.heading)
        return self._codes.setdefault(
            key, StatusCodes(self._path.name, table.place(status.column), status.heading)
        )


def _outline(table: Table, is_paged: bool) -> tuple[object, ...]:
    """What the pieces of one table share. A printout repeats its header on every page."""
    if is_paged and not any(map(words("heading.value").make_up, table.headings)):
        return table.headings, table.units, table.positions
    return table.header.row_number, table.positions


def _fills_more(table: Table, arrangement: Arrangement) -> bool:
    empty = (each for each in arrangement.unused if each.content is Content.EMPTY)
    return any((table.cells(each.column) != "").any() for each in empty)


def _groups(table: Table, harvest: Harvest) -> Iterator[tuple[tuple[str, ...], Integers]]:
    """The rows of each tag and unit. A tag that is left empty is the one above it."""
    arrangement = harvest.arrangement
    columns: list[Cells] = []
    for each in arrangement.keys:
        cells = np.insert(table.cells(each.column), 0, harvest.last_keys.get(each.column, ""))
        if (is_empty := cells == "")[1:].any():
            cells = cells[np.maximum.accumulate(np.where(is_empty, 0, np.arange(len(cells))))]
        harvest.last_keys[each.column] = cell_text(cells[-1])
        columns.append(cells[1:])
    if arrangement.unit:
        columns.append(table.cells(arrangement.unit.column))
    codes = np.zeros(len(table), dtype=np.int64)
    for cells in columns:
        own, distinct = pd.factorize(cells)
        codes = codes * len(distinct) + own
    order = np.argsort(codes, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1):
        yield tuple(cell_text(cells[rows[0]]) for cells in columns), rows


def _read(table: Table, values: Values, stream: Stream, places: Integers) -> None:
    column, quantity = values.profile.column, stream.quantity
    if quantity is None or stream.tag is None:
        if stream.tag is None:
            stream.texts += sample_texts(table, column)[:: 1 + len(stream.texts) // CELLS_JUDGED]
        return
    numbers = table.numbers(column, quantity.kind.unit, stream.tag.unit or stream.unit or None)
    is_filled = ~np.isnan(numbers.values)
    if quantity.kind.role == "quality":  # one result, however many rows its cell spans
        is_filled &= ~table.merged_into_the_one_above(column)
    has_value = is_filled.copy()
    is_filled[list(numbers.unread)] = True
    stream.count += int(is_filled.sum())
    stream.rows.append(places[is_filled].astype(np.int32))
    stream.values.append(numbers.values[is_filled])
    stream.unread += [text[:_MOST_CHARACTERS] for text in numbers.unread.values()]
    stream.statuses.append([])
    for status, codes in zip(values.statuses, stream.codes, strict=True):
        cells = table.cells(status.column)[is_filled]
        of_rows, distinct = pd.factorize(cells)
        texts = list(map(cell_text, distinct))
        stream.statuses[-1].append(codes.numbered(texts, of_rows, has_value[is_filled]))


def all_streams(harvests: Sequence[Harvest]) -> list[Stream]:
    """In the order of the files."""
    return [stream for harvest in harvests for stream in harvest.streams.values()]
