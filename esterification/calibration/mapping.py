"""The mapping that a user confirms when the tags of an export are unknown."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from esterification.calibration.exports.headings import IGNORE, TIME, Headings
from esterification.calibration.exports.proposals import Clues, propose
from esterification.calibration.exports.selection import Selection, is_unknown
from esterification.calibration.exports.streams import Stream, all_streams
from esterification.errors import InputError
from esterification.files.tables.numbers import read_numbers
from esterification.quantities.numerals import readings
from esterification.quantities.table import Quantity
from esterification.quantities.units import Conversion, is_unit, split_unit
from esterification.scenario import Scenario
from esterification.scenario.plant_data import Tag
from optimizer.arrays import Floats

_ALIKE = 0.8
_MOST_NAMED = 15


@dataclass(frozen=True)
class UnknownColumn:
    """A column, or a tag of a long table."""

    heading: str
    source: str
    description: str = ""
    unit: str = ""
    example: str = ""
    """The median of its values."""
    low: float = math.nan
    high: float = math.nan
    """Nine in ten of its values lie between these."""
    proposal: str = ""
    """A quantity's name, `time` or `ignore`. Empty where nothing suggests itself."""
    proposed_unit: str = ""
    candidates: Sequence[Quantity] = ()
    """All that its words, unit and values would suit. Never taken without the user's word."""


class UnknownColumnsError(InputError):
    """`draft` is the scenario with a tag for each column: the unknown ones hold the proposal."""

    draft: Scenario
    columns: list[UnknownColumn]
    known: list[UnknownColumn]
    """The columns that have a meaning already, with their values in the quantity's own unit."""
    data: str
    """The names of the files."""


def require_meanings(selection: Selection, headings: Headings, scenario: Scenario) -> None:
    """Raises UnknownColumnsError, unless all that is unknown is on sheets about other things."""
    streams = all_streams(selection.used)
    unknown: dict[str, list[Stream]] = {}
    for stream in filter(is_unknown, streams):
        unknown.setdefault(stream.name, []).append(stream)
    doubtful = [
        UnknownColumn(each.heading, harvest.origin, "Dates or times", example=each.texts[0])
        for harvest in selection.used
        for each in harvest.arrangement.doubtful_times
        if each.heading
    ]
    if not unknown and not doubtful:
        return
    taken = {each.quantity for each in streams if each.quantity}
    every = (headings.quantity(Tag(column=name, quantity=name)) for name in scenario.quantities)
    free = [each for each in every if each and each not in taken]
    columns = _described(unknown, selection, free, scenario)
    promising = {each.heading for each in columns if each.proposal not in ("", IGNORE)}
    foreign = [
        harvest
        for harvest in selection.used
        if harvest.sheet
        and not any(each.tag or each.name in promising for each in harvest.streams.values())
    ]
    if {each.kind.role for each in taken} >= {"setting", "quality"}:
        selection.skip(foreign, "none of its columns is known")
        remaining = {each.name for each in all_streams(selection.used)}
        columns = [each for each in columns if each.heading in remaining]
    columns += {each.heading: each for each in doubtful}.values()
    if columns:
        error = UnknownColumnsError(*_faults(columns, unknown, selection, scenario))
        error.columns, error.data = columns, ", ".join(selection.names)
        error.known = list({each.name: _known(each) for each in streams if each.count}.values())
        error.draft = _draft(columns, selection, scenario)
        raise error


def absent_tags(selection: Selection, scenario: Scenario) -> list[Tag]:
    """The scenario's tags of quantities that none of the tables has."""
    present = {each.tag for each in all_streams(selection.used)}
    tags = scenario.plant_data.tags
    return [tag for tag in tags if tag not in present and tag.quantity in scenario.quantities]


def _described(
    unknown: dict[str, list[Stream]], selection: Selection, free: list[Quantity], scenario: Scenario
) -> list[UnknownColumn]:
    legend = {
        text: [other for other in row if other and other != text]
        for rows in selection.legends
        for row in rows
        for text in row
        if text in unknown and sum(each in unknown for each in row) == 1
    }
    clues, ranges, stated = [], [], []
    for name, streams in unknown.items():
        values, unit = _numbers(streams)
        told = [text for text in legend.get(name, ()) if not readings(text)]
        description = streams[0].description or ", ".join(t for t in told if not is_unit(t))
        stated.append(unit)
        unit = unit or next(filter(is_unit, told), "")
        low, median, high = _spread(values)
        clues.append(Clues(name, description, unit, median))
        ranges.append((low, high))
    return [
        UnknownColumn(
            tag.name,
            unknown[tag.name][0].timeline.origin,
            tag.description,
            tag.unit,
            _example(tag.median),
            *ends,
            proposal.quantity,
            proposal.unit or ("" if in_file or proposal.quantity in ("", IGNORE) else tag.unit),
            proposal.candidates,
        )
        for tag, ends, in_file, proposal in zip(
            clues, ranges, stated, propose(clues, free, scenario), strict=True
        )
    ]


def _known(stream: Stream) -> UnknownColumn:
    assert stream.quantity is not None
    low, median, high = _spread(np.concatenate(stream.values))
    source, quantity = stream.timeline.origin, stream.quantity
    return UnknownColumn(
        stream.name,
        source,
        stream.description,
        quantity.kind.unit,
        _example(median),
        low,
        high,
        quantity.name,
    )


def _spread(values: Floats) -> list[float]:
    """The low end, the median and the high end of most values."""
    known = values[np.isfinite(values)]
    return np.quantile(known, [0.05, 0.5, 0.95]).tolist() if len(known) else [math.nan] * 3


def _example(median: float) -> str:
    return "" if math.isnan(median) else f"{median:.6g}"


def _numbers(streams: list[Stream]) -> tuple[Floats, str]:
    """A sample of a tag's numbers, and the unit that its header or its cells state."""
    first = streams[0]
    texts = [text for each in streams if each.unit == first.unit for text in each.texts]
    if any(":" in text for text in texts if text[0].isdecimal()):
        cells, unit, own = texts, "min", "min"
    else:
        cells, units = map(list, zip(*map(split_unit, texts), strict=True))
        unit, own = next(filter(is_unit, units), first.unit), ""
    values = read_numbers(np.array(cells, dtype=object), first.marks, Conversion(), own)[0].values
    return values, unit


def _faults(
    columns: list[UnknownColumn],
    unknown: dict[str, list[Stream]],
    selection: Selection,
    scenario: Scenario,
) -> list[str]:
    sources = {each.source for each in columns}
    origin = min(sources) if len(sources) == 1 else ", ".join(selection.names)
    listed = ", ".join(f"'{each.heading}'" for each in columns[:_MOST_NAMED])
    more = f" and {len(columns) - _MOST_NAMED:,} more" if len(columns) > _MOST_NAMED else ""
    faults = [
        f"{origin}: nothing says what these columns hold: {listed}{more}. "
        f"Map each to a quantity, '{TIME}' or '{IGNORE}' in the scenario's plant data."
    ]
    absent = [tag.column for tag in absent_tags(selection, scenario)]
    for each in [each for each in columns if each.heading in unknown][:_MOST_NAMED]:
        name, place = each.heading, unknown[each.heading][0].place
        slips = get_close_matches(name, absent, 1) or get_close_matches(
            name, [each.proposal], 1, _ALIKE
        )
        if absence := scenario.names.absence(name):
            faults.append(f"{place}: {absence}")
        elif slips:
            faults.append(f"{place}: '{name}' is unknown. Is it '{slips[0]}'?")
    return faults


def _draft(columns: list[UnknownColumn], selection: Selection, scenario: Scenario) -> Scenario:
    """Columns that their headings explain get a tag too, as a place for their lab error."""
    tags = {tag.column: tag for tag in scenario.plant_data.tags}
    proposed = {
        each.heading: Tag(
            column=each.heading, quantity=each.proposal, unit=each.proposed_unit or None
        )
        for each in columns
    }
    for harvest in selection.used:
        for time in filter(None, harvest.timelines):
            for each in time.both:
                if each.mentions("time") and each.heading not in ("", *proposed) and not each.tag:
                    tags.setdefault(each.heading, Tag(column=each.heading, quantity=TIME))
        for stream in harvest.streams.values():
            tag = proposed.get(stream.name) or (stream.quantity and stream.tag)
            if tag and tag not in scenario.plant_data.tags:
                tags.setdefault(stream.name, tag.model_copy(update={"column": stream.name}))
    plant_data = scenario.plant_data.model_copy(update={"tags": tuple((tags | proposed).values())})
    return scenario.model_copy(update={"plant_data": plant_data})
