"""How a table is arranged: which of its columns hold times, tags, values and their status."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from esterification.calibration.exports.headings import TAG, VALUE, Headings
from esterification.calibration.exports.profiles import Content, Profile, is_number, profiles
from esterification.calibration.exports.time_columns import TimeColumns, assign, time_columns
from esterification.files.tables import Table
from esterification.files.vocabulary import spaced, words
from esterification.quantities.numerals import readings
from esterification.quantities.units import is_unit

_UNNAMED_SHEET = re.compile(r"(sheet|tabelle|hoja|feuil|foglio|planilha|лист|工作表)? ?\d*", re.I)
_INSTRUMENT = re.compile(r"(?=.*\d)(?=.*[^\W\d])\S+")
_NOT_VALUES = (
    Content.PART_OF_A_TIME,
    Content.DATES,
    Content.CLOCKS,
    Content.STATUS,
    Content.UNUSED,
)


@dataclass
class Values:
    """A column of values."""

    profile: Profile
    name: str
    """As the mapping calls it. Empty where the tags of its rows say all."""
    unit: str
    description: str
    time: TimeColumns | None = None
    statuses: list[Profile] = field(default_factory=list)


@dataclass
class Arrangement:
    """A wide table has no keys. A long one has a single column of values."""

    values: list[Values]
    keys: list[Profile]
    """The columns whose texts say what a row's values are: a tag, or a place and a test."""
    unit: Profile | None
    description: Profile | None
    texts: list[Profile]
    """Those that may label a row as a total."""
    unused: list[Profile]
    doubtful_times: list[Profile]


def arrange(table: Table, headings: Headings, sheet: str, path: Path) -> Arrangement:
    """`sheet` and `path` name a table's only tag, if nothing in it does."""
    found = profiles(table, headings)
    times = time_columns(table, found)
    _name_values_after_their_times(found, headings)
    keys, value = _keys_and_value(table, found, headings)
    rest = [each for each in found if each not in keys and each.content not in _NOT_VALUES]
    unit = description = None
    if value:
        others = [each for each in rest if each is not value]
        unit = next(filter(_holds_units, others), None)
        description = next((e for e in others if e is not unit and _describes(e, keys)), None)
        values = [Values(value, "", table.units[value.column], "")]
        if not any(not each.is_called("place") for each in keys) or not keys:
            _name_by_its_surroundings(values[0], table, headings, sheet, path)
    else:
        values = [_values(table, each, found) for each in rest if _holds_values(each)]
    owners, doubtful = assign(table, times, [each.profile for each in values], headings)
    for each in values:
        each.time = owners.get(each.profile.column)
    _attach_statuses(found, values, headings)
    used = [*keys, unit, description]
    for each in values:
        used += [each.profile, *each.statuses, *(each.time.every if each.time else ())]
    unused = [each for each in found if not any(each is one for one in used)]
    return Arrangement(
        values,
        keys,
        unit,
        description,
        [each for each in unused if each.content in (Content.TEXT, Content.UNUSED)],
        unused,
        [each for time in doubtful for each in time.both],
    )


def _holds_values(profile: Profile) -> bool:
    return (profile.content is Content.NUMBERS and bool(profile.names)) or (
        profile.content is Content.EMPTY and profile.tag is not None
    )


def _name_values_after_their_times(found: list[Profile], headings: Headings) -> None:
    """Add-ins write a tag's name over its times, and leave the values beside them bare."""
    count = sum(each.content is Content.DATES for each in found)
    for time, value in pairwise(found):
        is_pair = time.content is Content.DATES and value.content is Content.NUMBERS
        if is_pair and all(map(words("heading.value").make_up, value.names)):
            own = [name for name in time.names if words("heading.time").without(name)]
            is_a_name = count > 1 or not (value.names or time.mentions("time"))
            if headings.find(*own) or (own and is_a_name):
                value.names[:0], value.tag = own, headings.find(*own)


def _values(table: Table, profile: Profile, found: list[Profile]) -> Values:
    """A column is named by its instrument's tag, or else by its heading, unless that is `Value`."""
    names = [name for name in profile.names if not words("heading.value").make_up(name)]
    name = next(filter(_INSTRUMENT.fullmatch, names), (names or profile.names)[0])
    is_shared = sum(each.heading == name and _holds_values(each) for each in found) > 1
    if is_shared and len(names) > 1:
        name = f"{names[1]} {name}"
    description = ", ".join(each for each in names if each not in name and name not in each)
    return Values(profile, name, table.units[profile.column], description)


def _keys_and_value(
    table: Table, found: list[Profile], headings: Headings
) -> tuple[list[Profile], Profile | None]:
    """The keys of a table's rows, and the one column of values if they need no heading."""
    if any(headings.quantity(each.tag) and not each.is_called("value") for each in found):
        return [], None
    free = [each for each in found if each.content not in _NOT_VALUES and each.texts]
    places = [e for e in free if e.is_called("place") and not all(map(readings, e.texts))][:1]

    def likeness_to_tags(each: Profile) -> tuple[bool, bool, bool, bool, int]:
        distinct = set(each.texts)
        return (
            each.role == TAG,
            not each.mentions("description")
            and any(headings.find(t) for t in distinct if not readings(t)),
            each.is_called("tag") or (each.mentions("tag") and not each.mentions("description")),
            all(map(_INSTRUMENT.fullmatch, distinct)),
            len(distinct),
        )

    def likeness_to_values(each: Profile) -> tuple[bool, bool, bool, bool]:
        has_fractions = any(re.search(r"[.,]\d", text) for text in each.texts)
        return each.role == VALUE, each.is_called("value"), each.mentions("value"), has_fractions

    numeric = [each for each in free if sum(map(is_number, each.texts)) > 0 and each not in places]
    plain = [each for each in numeric if any(map(readings, each.texts)) or each.is_called("value")]
    candidates = [
        each
        for each in free
        if each not in places
        and not _holds_units(each)
        and (each not in plain or each.role == TAG or each.is_called("tag"))
    ]
    tag = max(candidates, key=likeness_to_tags, default=None)
    numbers = [each for each in plain or numeric if each is not tag]
    ranked = sorted(numbers, key=likeness_to_values, reverse=True)
    if not ranked:
        return [], None
    value, (is_mapped, is_called, is_mentioned, _) = ranked[0], likeness_to_values(ranked[0])
    stands_out = len(ranked) == 1 or likeness_to_values(ranked[1]) < likeness_to_values(value)
    if tag and stands_out:
        *is_told, looks_so, count = likeness_to_tags(tag)
        says_value = is_mapped or is_called or (is_mentioned and is_told[2])
        is_alone = (
            len(ranked) == 1
            and 2 * count <= len(tag.texts)
            and (looks_so or (count > 1 and _times_repeat(found)))
        )
        if any(is_told[:2]) or (is_told[2] and (says_value or len(ranked) == 1)) or is_alone:
            return [*places, tag], value
        if any(map(headings.find, tag.texts)):  # quantities by name, under `Description`
            return [tag], value
    is_bare = all(map(words("heading.value").make_up, value.names))
    if stands_out and is_called and is_bare and not headings.quantity(value.tag):
        return places, value
    return places, None


def _times_repeat(found: list[Profile]) -> bool:
    dates = [each for each in found if each.content is Content.DATES]
    has_clocks = any(each.content is Content.CLOCKS for each in found)
    return not has_clocks and any(len(set(each.texts)) < 0.9 * len(each.texts) for each in dates)


def _holds_units(profile: Profile) -> bool:
    distinct = [text for text in set(profile.texts) if not readings(text)]
    are_units = 2 * sum(map(is_unit, distinct)) > len(distinct)
    # `Unit` is also what a plant calls a vessel.
    return (
        any(map(is_unit, distinct))
        if profile.is_called("unit")
        else are_units and len(distinct) > 1
    )


def _describes(profile: Profile, keys: list[Profile]) -> bool:
    has_words = profile.content is Content.TEXT and bool(keys)
    return has_words and (
        profile.mentions("description") or len(set(profile.texts)) == len(set(keys[-1].texts))
    )


def _name_by_its_surroundings(
    values: Values, table: Table, headings: Headings, sheet: str, path: Path
) -> None:
    """A table of one tag names it in a title, or in the name of its sheet or file."""
    titles = table.header.titles
    parts = [p.strip() for title in titles for p in (title, *re.split(r"[:：]|\s", title)[::-1])]
    labelled = [
        rest
        for word, rest in (re.split(r"[:：\s]+|$", title, maxsplit=1) for title in titles)
        if rest and words("heading.tag").make_up(word)
    ]
    known = next(
        (name for name in (*labelled, *parts, sheet, path.stem) if headings.find(name)), None
    )
    named_sheet = "" if _UNNAMED_SHEET.fullmatch(sheet) else sheet
    values.name = known or next(iter(labelled), "") or named_sheet or path.stem
    values.profile.tag = headings.find(values.name)
    values.description = ", ".join(title for title in titles if title != values.name)


def _attach_statuses(found: list[Profile], values: list[Values], headings: Headings) -> None:
    """A status goes with the column that it names, or else with its neighbour or its whole row."""
    statuses = [each for each in found if each.content is Content.STATUS]
    if not values:
        return
    first, last = values[0].profile.column, values[-1].profile.column
    is_before = len(statuses) > 1 and statuses[0].column < first and statuses[-1].column < last
    for status in statuses:
        left = [each for each in values if each.profile.column < status.column]
        right = [each for each in values if each.profile.column > status.column]
        neighbour = (right[:1] or left[-1:]) if is_before else (left[-1:] or right[:1])
        group = [each for each in values if each.time is neighbour[0].time]
        own = [each for each in statuses if _is_within(each, group)]
        is_at_an_end = not group[0].profile.column < status.column < group[-1].profile.column
        stem = _stem(status)
        named = [each for each in values if stem and _stem(each.profile, each.name) == stem]
        if not named and stem and words("heading.sampling").make_up(stem):
            named = [each for each in values if _is_lab_value(each, headings)]
        if not named and stem:
            named = [e for e in values if f" {stem} " in f" {spaced(e.name)} "]
            named = [each for each in neighbour if each in named] or named
        is_for_the_row = is_at_an_end and not own
        for each in named or (group if is_for_the_row else neighbour):
            each.statuses.append(status)


def _is_within(status: Profile, group: list[Values]) -> bool:
    """Whether a status that names no column stands between the values."""
    return group[0].profile.column < status.column < group[-1].profile.column and not _stem(status)


def _stem(profile: Profile, name: str = "") -> str:
    generic = words(
        "heading.status", "heading.value", "heading.true_if_good", "heading.true_if_bad"
    )
    return next(filter(None, map(generic.without, [name] if name else profile.names)), "")


def _is_lab_value(values: Values, headings: Headings) -> bool:
    quantity = headings.quantity(values.profile.tag)
    return quantity is not None and quantity.kind.role == "quality"
