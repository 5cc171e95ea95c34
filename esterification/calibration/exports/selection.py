"""Reading all sources, and choosing the tables among them that hold plant data."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from esterification.calibration.exports.headings import Headings
from esterification.calibration.exports.profiles import is_number
from esterification.calibration.exports.streams import Harvest, Harvester, Stream, all_streams
from esterification.errors import InputError, suggest
from esterification.files.tables import Table
from esterification.files.tables.grid import Grid, sheet_origin
from esterification.files.tables.layout import Header, Layout, stated_unit
from esterification.files.tables.sources import parts_of, tables_in
from esterification.files.vocabulary import words
from esterification.quantities.numerals import DecimalMark
from esterification.scenario.names import squeeze
from esterification.scenario.plant_data import PlantData

OneSource = pd.DataFrame | str | PathLike[str]

_MARKS: dict[str | None, DecimalMark] = {"point": ".", "comma": ","}
_CELLS_AT_ONCE = 1_000_000


@dataclass
class Selection:
    """The tables to be used, and the others with the reason."""

    names: list[str] = field(default_factory=list)
    """Of the sources."""
    files: list[str] = field(default_factory=list)
    used: list[Harvest] = field(default_factory=list)
    skipped: list[tuple[str, str]] = field(default_factory=list)
    legends: list[list[list[str]]] = field(default_factory=list)

    def skip(self, harvests: Sequence[Harvest], reason: str) -> None:
        """Set some of the tables aside."""
        for harvest in list(harvests):
            self.used.remove(harvest)
            self.skipped.append((harvest.origin, reason))
            self.legends.append(harvest.legend)


def select(sources: Sequence[OneSource], headings: Headings, options: PlantData) -> Selection:
    """Raises InputError at a source that holds no table."""
    selection, mark = Selection(), _MARKS.get(options.decimal_mark)
    unwanted = [
        name.strip() for name in re.split("[,;]", options.skip_sheets or "") if name.strip()
    ]
    sheets: list[str] = []
    for number, source in enumerate(sources, 1):
        if isinstance(source, pd.DataFrame):
            name = "a table" if len(sources) == 1 else f"table {number}"
            harvests = Harvester(Path(name), headings, mark).harvest(_pieces(source, name), "")
        else:
            path, harvests = Path(source), []
            selection.files.append(str(path))
            name, harvester = path.name, Harvester(path, headings, mark)
            for part in parts_of(path, options.encoding, in_pieces=True):
                sheets.append(part.name)
                reason = "it is hidden" if part.is_hidden else ""
                reason = "as asked" if squeeze(part.name) in map(squeeze, unwanted) else reason
                tables = iter(()) if reason else tables_in(part, headings.is_heading, turn=True)
                harvests += (found := harvester.harvest(tables, part.name))
                if part.name and not found:
                    selection.skipped.append((sheet_origin(path, part.name), reason or "no table"))
        if not harvests:
            raise InputError(
                f"{name if isinstance(source, pd.DataFrame) else source}: no table was found, or "
                "there are no rows below the headings. It needs a row of headings above its values."
            )
        selection.names.append(name)
        selection.used += harvests
    for name in unwanted:
        if squeeze(name) not in map(squeeze, sheets):
            advice = suggest(name, filter(None, sheets)) if any(sheets) else "Remove the option."
            raise InputError(f"There is no sheet '{name}' to skip. {advice}")
    _set_aside(selection)
    return selection


def is_unknown(stream: Stream) -> bool:
    """Whether a stream holds numbers, and nothing says what they are."""
    return stream.tag is None and bool(stream.name) and any(map(is_number, stream.texts))


def _known(harvest: Harvest) -> set[str]:
    return {each.quantity.name for each in harvest.streams.values() if each.quantity and each.count}


def _set_aside(selection: Selection) -> None:
    """Each rule gives way where it would leave nothing."""

    def skip(harvests: list[Harvest], reason: str) -> None:
        if len(harvests) < len(selection.used):
            selection.skip(harvests, reason)

    def holds_data(harvest: Harvest) -> bool:
        streams = harvest.streams.values()
        return bool(harvest.faults or _known(harvest) or any(map(is_unknown, streams)))

    skip([each for each in selection.used if not holds_data(each)], "no settings or lab values")
    timeless = [each for each in selection.used if not each.has_times]
    if len(timeless) < len(selection.used):
        with_times = {each.file for each in selection.used if each.has_times}
        for each in timeless:
            if each.file not in with_times and _known(each):
                raise InputError(
                    f"{each.origin}: no column holds the times, so its rows cannot be matched with "
                    "those of the other files. Add one, or map one to 'time'."
                )
        skip(timeless, "no times")
    else:
        skip([each for each in timeless if not (_known(each) or each.faults)], "no times")
    summaries = [each for each in selection.used if words("cell.summary").within(each.sheet)]
    others = [each for each in selection.used if each not in summaries]
    rows = sum(timeline.count for each in others for timeline in each.timelines.values())
    names = {each.name for each in all_streams(others)}
    skip(
        [
            each
            for each in summaries
            if {stream.name for stream in each.streams.values()} <= names
            and sum(timeline.count for timeline in each.timelines.values()) < rows / 2
        ],
        "it sums up the others",
    )


def _pieces(frame: pd.DataFrame, name: str) -> Iterator[Table]:
    """The frame as if it were a sheet, with its headings in row 1."""
    if any(
        isinstance(frame.index.get_level_values(n), pd.DatetimeIndex)
        for n in range(frame.index.nlevels)
    ):
        frame = frame.reset_index(allow_duplicates=True)
    headings = [" ".join(map(str, h)) if isinstance(h, tuple) else str(h) for h in frame.columns]
    units = [stated_unit(heading, "") for heading in headings]
    header = Header(1, headings, units, [[] for _ in headings])
    height = _CELLS_AT_ONCE // max(len(headings), 1) + 1
    for start in range(0, len(frame), height):
        some = frame.iloc[start : start + height]
        cells = np.empty(some.shape, dtype=object)
        for place, (_, column) in enumerate(some.items()):
            kind = column.dtype.kind
            plain = column if kind in "mO" else column.astype(float if kind in "iuf" else str)
            cells[:, place] = np.where(column.isna(), "", plain.to_numpy(dtype=object))
        yield Table(Grid(name, cells, rows_before=start + 1), Layout(header, np.arange(len(some))))
