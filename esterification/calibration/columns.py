"""Telling what each column of a plant's export holds."""

import re
from dataclasses import dataclass, field
from difflib import get_close_matches

import numpy as np

from esterification.errors import InputError
from esterification.files.tables import Table
from esterification.files.tables.grid import cell_text
from esterification.files.tables.times import read_times
from esterification.quantities.numerals import readings
from esterification.quantities.table import LINE, Quantity
from esterification.quantities.units import split_unit
from esterification.scenario import Scenario
from esterification.scenario.names import squeeze
from esterification.scenario.plant_data import Tag

TIME = "time"
IGNORE = "ignore"

_CELLS_JUDGED = 200
_TIME_HEADING = re.compile(
    r"(sample|sampling|采样|取样)?(time|date|day|datetime|timestamp|zeit|datum|时间|日期)"
)
_CLOCK = re.compile(r"\d{1,2}:\d\d(:\d\d)?( ?[AP]M)?", re.IGNORECASE)


class Headings:
    """The headings that a scenario gives a meaning: its tags, and the names of its quantities."""

    def __init__(self, scenario: Scenario) -> None:
        tags = scenario.plant_data.tags
        self._tags = {squeeze(tag.column): tag for tag in tags} | {tag.column: tag for tag in tags}
        self._names = scenario.names

    def find(self, heading: str) -> Tag | None:
        for text in (heading, squeeze(heading), _bare(heading)):
            if text in self._tags:
                return self._tags[text]
        if found := self._names.find_with_unit(heading):
            return Tag(column=heading, quantity=found[0].name, unit=found[1] or None)
        return None


@dataclass
class Columns:
    """Columns by their place in the table."""

    quantities: dict[int, tuple[Quantity, Tag]] = field(default_factory=dict)
    dates: list[int] = field(default_factory=list)
    clocks: list[int] = field(default_factory=list)
    """Times of day without a date."""
    unknown: list[int] = field(default_factory=list)
    unused: list[int] = field(default_factory=list)
    """Those to be ignored, and those that cannot matter, such as remarks and row numbers."""


def identify(table: Table, scenario: Scenario) -> Columns:
    headings, quantities, columns = Headings(scenario), scenario.quantities, Columns()
    tags = [headings.find(heading) for heading in table.headings]
    time_is_mapped = any(tag and tag.quantity == TIME for tag in tags)
    for column, (heading, tag) in enumerate(zip(table.headings, tags, strict=True)):
        if tag and tag.quantity in quantities and quantities[tag.quantity].place != LINE:
            columns.quantities[column] = quantities[tag.quantity], tag
            continue
        texts = sample_texts(table, column)
        times = columns.clocks if _mostly([*map(_CLOCK.fullmatch, texts)]) else columns.dates
        if tag:
            (times if tag.quantity == TIME else columns.unused).append(column)
        elif times is columns.clocks or _are_dates(heading, texts):
            (columns.unused if time_is_mapped else times).append(column)
        elif heading and any(map(_is_number, texts)) and not _is_counter(table, column):
            columns.unknown.append(column)
        else:
            columns.unused.append(column)
    for times in (columns.dates, columns.clocks):
        if len(times) > 1 and not time_is_mapped:
            columns.unknown += times
            times.clear()
    columns.unknown.sort()
    if faults := _clashes(table, columns):
        raise InputError(*faults)
    return columns


def absent_tags(table: Table, scenario: Scenario) -> list[Tag]:
    """The scenario's tags of quantities or times that have no column in this table."""
    present = set(map(Headings(scenario).find, table.headings))
    return [t for t in scenario.plant_data.tags if t not in present and t.quantity != IGNORE]


def like_an_absent_tag(heading: str, absent: list[Tag]) -> Tag | None:
    by_column = {tag.column: tag for tag in absent}
    return next((by_column[each] for each in get_close_matches(heading, by_column, 1)), None)


def sample_texts(table: Table, column: int) -> list[str]:
    """Some of a column's filled cells, from all over it."""
    cells = table.cells(column)
    filled = cells[cells != ""]
    return list(filter(None, map(cell_text, filled[:: len(filled) // _CELLS_JUDGED + 1])))


def _bare(heading: str) -> str:
    return squeeze(re.sub(r"[(\[（].*", "", heading))


def _mostly(flags: list[object]) -> bool:
    return 2 * sum(map(bool, flags)) > len(flags)


def _is_number(text: str) -> bool:
    return bool(readings(split_unit(text)[0]))


def _are_dates(heading: str, texts: list[str]) -> bool:
    """Plain numbers count as Excel's day numbers only under a heading that says so."""
    if not _TIME_HEADING.fullmatch(_bare(heading)):
        texts = ["" if readings(text) else text for text in texts]
    times, _ = read_times(np.array(texts, dtype=object))
    return _mostly((~np.isnat(times)).tolist())


def _is_counter(table: Table, column: int) -> bool:
    """Row numbers, or a time in plain numbers, whose unit nothing tells."""
    if _TIME_HEADING.fullmatch(squeeze(table.headings[column])):
        return True
    texts = [cell_text(cell) for cell in table.cells(column)[:_CELLS_JUDGED]]
    whole = len(texts) > 2 and all(text.isdecimal() and len(text) < 15 for text in texts)
    return whole and bool((np.diff(list(map(int, texts))) == 1).all())


def _clashes(table: Table, columns: Columns) -> list[str]:
    """Two columns with one meaning, or with one heading, so that no mapping can part them."""
    meanings = {column: quantity.name for column, (quantity, _) in columns.quantities.items()}
    meanings |= dict.fromkeys(columns.dates, "the date") | dict.fromkeys(columns.clocks, "the time")
    meanings |= {column: f"'{table.headings[column]}'" for column in columns.unknown}
    faults, seen = [], dict[str, str]()
    for column, meaning in sorted(meanings.items()):
        heading, earlier = table.headings[column], seen.get(meaning)
        if earlier == heading:
            faults.append(
                f"{table.place(column)}: '{heading}' heads two columns. Rename or remove one."
            )
        elif earlier is not None:
            faults.append(
                f"{table.place(column)}: both '{earlier}' and '{heading}' stand for {meaning}. "
                f"Remove one, or map it to '{IGNORE}' in the scenario's plant data."
            )
        seen[meaning] = heading
    return faults
