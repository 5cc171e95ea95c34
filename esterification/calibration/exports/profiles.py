"""What a single column holds, judged by its heading and a sample of its cells."""

import re
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from esterification.calibration.exports.headings import IGNORE, STATUS, TAG, TIME, VALUE, Headings
from esterification.calibration.exports.status import looks_like_status
from esterification.files.tables import Table
from esterification.files.tables.grid import UNSAVED_FORMULA, cell_text
from esterification.files.tables.stamps import NO_OFFSET, NONE, read_stamps
from esterification.files.vocabulary import words
from esterification.quantities.numerals import readings
from esterification.quantities.units import split_unit
from esterification.scenario.plant_data import Tag

CELLS_JUDGED = 200
_FEWEST_WITH_TIMES = 0.3
_ROUNDED_EPOCH = re.compile(r"1[.,]\d+E\+(09|12)", re.IGNORECASE)
_MOST_CODES = 20
_DURATION = re.compile(r"\d+:\d\d(:[\d.]+)?")
_VALUE_ENDING = re.compile(
    r"(?i)[\s._:/-]+(value ?y?|val|wert|valor|valeur)$|[\s._(-]*[值値값]\)?$"
)


class Content(Enum):
    """What a column holds."""

    EMPTY = auto()
    TEXT = auto()
    NUMBERS = auto()
    DATES = auto()
    CLOCKS = auto()
    """Times of day without a date."""
    PART_OF_A_TIME = auto()
    """AM and PM, a zone, or the year, the month or the minute as a number."""
    STATUS = auto()
    UNUSED = auto()


@dataclass
class Profile:
    """A column of a table."""

    column: int
    heading: str
    names: list[str]
    """All that its header may call it, the heading first."""
    label: str
    """All the words of its header."""
    texts: list[str]
    """Some of its filled cells, from all over it."""
    tag: Tag | None
    content: Content = Content.TEXT

    @property
    def role(self) -> str:
        """The quantity or the role that the scenario gives it. Empty if none."""
        return self.tag.quantity if self.tag else ""

    def is_called(self, *kinds: str) -> bool:
        """Whether a text of its header is made up of such words, a unit in brackets aside."""
        named = words(*(f"heading.{kind}" for kind in kinds))
        return any(named.make_up(re.sub(r"[(\[（].*", "", name)) for name in self.names)

    def mentions(self, kind: str) -> bool:
        """Whether its header holds such a word."""
        return words(f"heading.{kind}").within(self.label)


def profiles(table: Table, headings: Headings) -> list[Profile]:
    """One for each column."""
    found = [_profile(table, column, headings) for column in range(len(table.headings))]
    if not any(each.content is Content.DATES for each in found):
        for each in found[:1]:  # nothing else is a rising number of 10 or 13 figures
            if each.content is Content.NUMBERS and not each.tag and _are_epochs(each.texts):
                each.content = Content.DATES
    return found


def sample_texts(table: Table, column: int) -> list[str]:
    """Some of a column's filled cells, from all over it."""
    cells = table.cells(column)
    filled = cells[cells != ""]
    # Evenly spaced rows of a long table could all be of one tag.
    picks = np.random.default_rng(0).choice(len(filled), min(len(filled), CELLS_JUDGED), False)
    return list(filter(None, map(cell_text, filled[np.sort(picks)])))


def is_number(text: str) -> bool:
    """Whether a text is a number, with a unit or without, or a duration."""
    return bool(readings(split_unit(text)[0]) or _DURATION.fullmatch(text))


def _profile(table: Table, column: int, headings: Headings) -> Profile:
    heading, captions = table.headings[column], table.captions[column]
    joined = [f"{caption} {heading}" for caption in captions if heading]
    names = list(dict.fromkeys(filter(None, [heading, _VALUE_ENDING.sub("", heading), *captions])))
    # `Value` may be mapped for one table, and stand under each tag's name in another.
    tag = headings.find(*joined, *sorted(names, key=words("heading.value").make_up))
    label = " ".join([heading, *captions])
    profile = Profile(column, heading, names, label, sample_texts(table, column), tag)
    profile.content = _content(profile, table, headings)
    if profile.content in (Content.DATES, Content.CLOCKS, Content.STATUS):
        profile.tag = tag if profile.role in (TIME, STATUS) else None
    return profile


def _content(profile: Profile, table: Table, headings: Headings) -> Content:
    texts, role = profile.texts, profile.role
    if role == IGNORE:
        return Content.UNUSED
    if not texts:
        return Content.EMPTY
    if role in (STATUS, TAG, VALUE):
        return {STATUS: Content.STATUS, TAG: Content.TEXT, VALUE: Content.NUMBERS}[role]
    # A tag's name may stand over its times and its status too, with their own headings.
    is_named = headings.quantity(profile.tag) is not None
    is_called_time = role == TIME or profile.is_called("time", "sampling")
    if not is_named and _is_part_of_a_time(profile):
        return Content.PART_OF_A_TIME
    stamps = read_stamps(np.array(texts, dtype=object))
    is_plain = np.array([bool(readings(text)) for text in texts])
    is_serial = not profile.label.strip() and any(re.search(r"^\d{5}[.,]", text) for text in texts)
    may_count = role == TIME or is_serial or (not is_named and profile.mentions("time"))
    if ((stamps.days != NONE) & (may_count | ~is_plain)).mean() >= _FEWEST_WITH_TIMES:
        return Content.DATES
    if not is_named and ((stamps.clocks != NONE) & ~is_plain).mean() >= _FEWEST_WITH_TIMES:
        return Content.CLOCKS
    numbers = sum(map(is_number, texts))
    # `Data` is a date in Portuguese, and a value in English.
    is_data = profile.heading.lower() == "data" and is_plain.mean() > 0.5
    if role == TIME or (is_called_time and profile.mentions("time") and not (is_named or is_data)):
        if is_plain.mean() > 0.5 and not _ROUNDED_EPOCH.fullmatch(texts[0]):
            return Content.CLOCKS  # or a time in plain numbers, whose unit nothing tells
        if role == TIME or texts[0] == UNSAVED_FORMULA or re.search(r"\d\D+\d", texts[0]):
            return Content.DATES
    if _is_status(profile, is_named, numbers):
        return Content.STATUS
    if is_named or (numbers and not _is_counter(table, profile.column) and not _is_label(profile)):
        return Content.NUMBERS
    return Content.UNUSED if numbers else Content.TEXT


def _is_part_of_a_time(profile: Profile) -> bool:
    distinct = set(profile.texts)
    if all(text.isdecimal() for text in distinct):
        return profile.is_called("year", "month", "minute")
    if len(distinct) > 2 or not all(
        re.fullmatch(r"[^\d\s]{2,6}|\D{0,4}[+-][\d:]+", t) for t in distinct
    ):
        return False
    # After a clock, such a text must change the time or give it an offset.
    stamps = read_stamps(np.array([f"12:30 {text}" for text in distinct], dtype=object))
    is_a_zone = (stamps.offsets != NO_OFFSET).all() and (
        profile.mentions("zone") or "UTC" in distinct
    )
    return bool(is_a_zone or ((stamps.clocks != NONE).all() and len(set(stamps.clocks)) == 2))


def _is_status(profile: Profile, is_named: bool, numbers: int) -> bool:
    distinct = set(profile.texts)
    are_codes = len(distinct) <= _MOST_CODES and all(
        re.fullmatch(r"-?\d+([.,]0+)?|0x\w+", text) or not readings(text) for text in distinct
    )
    if is_named:
        by_a_word = any(words("heading.status").make_up(name) for name in profile.names)
        ends_so = words("heading.status").within(re.split(r"[,/(\[]", profile.heading)[-1])
        return are_codes and (
            by_a_word or (ends_so and profile.tag is not None and bool(profile.tag.unit))
        )
    if profile.mentions("status") and not profile.mentions("description"):
        return are_codes or not numbers
    if {text.lower() for text in distinct} <= {"true", "false", "0", "1"}:
        return profile.mentions("true_if_good") or profile.mentions("true_if_bad")
    return not profile.mentions("description") and looks_like_status(profile.texts, profile.label)


def _are_epochs(texts: list[str]) -> bool:
    stamps = read_stamps(np.array(texts, dtype=object))
    return bool((stamps.offsets != NO_OFFSET).all()) and all(text[0] == "1" for text in texts)


def _is_label(profile: Profile) -> bool:
    """Numbers of lots, samples or shifts."""
    are_whole = all(text.isdecimal() or not readings(text) for text in profile.texts)
    return are_whole and profile.mentions("label") and profile.is_called("label", "sampling")


def _is_counter(table: Table, column: int) -> bool:
    texts = [cell_text(cell) for cell in table.cells(column)[:CELLS_JUDGED]]
    texts = [text for text in texts if text.isdecimal() or is_number(text)]
    whole = len(texts) > 2 and all(text.isdecimal() and len(text) < 10 for text in texts)
    return whole and bool((np.abs(np.diff(list(map(int, texts)))) == 1).all())
