"""Where the parts of a date and time stand in a text, whatever its language."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from itertools import pairwise

from esterification.files.calendar_words import CalendarWords, all_languages, bare, english
from esterification.files.vocabulary import folded

Span = tuple[int, int]
"""Of a run of figures, in the text."""


class DateForm(IntEnum):
    """What a date's own text says of the order of its three numbers."""

    YEAR_FIRST = 0
    """As ISO and Excel have it. Excel may have swapped the day and the month on the way."""
    CERTAIN = 1
    """The year, the month and the day, as a month's name or a count of seconds gives them."""
    YEAR_LAST = 2
    YEAR_LAST_DOTTED = 3
    SHORT = 4
    SHORT_DOTTED = 5
    SHORT_NAMED = 6


@dataclass(frozen=True)
class Notation:
    """A date, a time of day or both."""

    form: DateForm
    date: tuple[Span | int, ...]
    """Three numbers, or none. A month's name is its number."""
    era: int
    """To be added to the first of them."""
    clock: tuple[Span, ...]
    """The hour, minute, second and its fraction, as far as they are there."""
    half: int | None
    """The hour at which the named half of the day starts."""
    offset: tuple[Span, ...] | int | None
    """From UTC: the places of its hours and minutes, or the minutes of a named zone."""
    offset_sign: int


_ZONES = {
    **dict.fromkeys(("z", "utc", "gmt", "wet"), 0),
    **{"cet": 60, "mez": 60, "west": 60, "cest": 120, "mesz": 120, "eet": 120, "eest": 180},
    **{"msk": 180, "trt": 180, "pkt": 300, "ict": 420, "wib": 420, "sgt": 480, "myt": 480},
    **{"hkt": 480, "jst": 540, "kst": 540, "brt": -180, "edt": -240, "est": -300, "cdt": -300},
    **{"mdt": -360, "mst": -420, "pdt": -420, "pst": -480},
}
# CST, IST and BST each name several zones, so they count as the plant's own clock.
_FILLERS = frozenset(
    folded(
        "t at de del as a las le um den uhr h hrs st nd rd th er of г гв года р r в ngay nam luc "
        "เวลา น พศ คศ 年 日 号 號 년 일 分 秒 분 초 民國 民国 cst ist bst"
    ).split()
)
_MONTH_AFTER, _MONTH_BEFORE = ("月", "월"), ("thg", "thang")
_ERAS = {"令和": 2018, "r": 2018, "平成": 1988}
_OFFSET = re.compile(r"(?:utc|gmt)? ?([+-])(0{1,2}):?(00)?(?: ?\[.*\]| ?\(.*\)| [a-z]{3,4})?$")
_CLOCKS = tuple(
    re.compile(rf"(?<!0){pattern}(?!0)")
    for pattern in (
        r"(0{1,2}):(0{1,2})(?::(0{1,2})(?:[.,:](0+))?)?(?![:])",
        r"(0{1,2}) ?[h時时点點시](?![a-z]) ?(?:(0{1,2})(?: ?[m分분] ?(0{1,2}))?)?",
        r"(?<=[ t-])(0{1,2})\.(00)(?:\.(00)(?:[.,](0+))?)?(?=[^0.]*(?:\.[^0]*)?$|[+-]| [+-])",
        r"(?<=0[ t_])(00)(00)(?:(00)(?:[.,](0+))?)?",
        r"(?<=[ t_])(00)-(00)-(00)$",
        r"(?<= )(0{1,2})(?= ?[ap]\.? ?m\b)",
    )
)
_LETTER = r"[^0\s/,()\[\]_:.'-]"
_WORD = re.compile(rf"{_LETTER}+(?:(?:\.{_LETTER}{{1,2}}|\. {_LETTER})(?!{_LETTER}))*")
"""With the points of a shortened one, as in `p. m.`"""
_MOST_DECIMALS = 3


@lru_cache(maxsize=4096)
def notation_of(shape: str) -> Notation | None:
    """The notation of a text whose figures are all zeros. A word that is unknown gives None."""
    # Folding may change the length of the text, but keeps its figures.
    places = [place for place, char in enumerate(shape) if char == "0"]
    text = " ".join(folded(shape).split())
    if len(places) < 3 or text.count("0") != len(places) or re.search("[1-9]", text):
        return None
    for clock in (*filter(None, (_last(pattern, text) for pattern in _CLOCKS)), None):
        parse = _Parse(text, places, clock)
        if parse.is_possible and (found := parse.using(english()) or parse.using(all_languages())):
            return found
    return None


def _last(pattern: re.Pattern[str], text: str) -> re.Match[str] | None:
    """The clock's match, which an offset after it must not pass for."""
    matches = list(pattern.finditer(text))
    if len(matches) > 1 and text[matches[-1].start() - 1] in "+-":
        matches.pop()
    return matches[-1] if matches else None


class _Parse:
    """A text taken apart around one guess at its clock."""

    def __init__(self, text: str, places: list[int], clock: re.Match[str] | None) -> None:
        self._text, self._places, self._clock = text, places, clock
        self._offset = _OFFSET.search(text, clock.end()) if clock else None
        rest = text
        for match in filter(None, (clock, self._offset)):
            rest = rest[: match.start()] + " " * len(match[0]) + rest[match.end() :]
        self._runs = [run.span() for run in re.finditer("0+", rest)]
        self._words = list(_WORD.finditer(rest))
        lengths = [stop - start for start, stop in self._runs]
        if lengths in ([8], [6]) and clock:
            start, year = self._runs[0][0], lengths[0] - 4
            ends = [start, start + year, start + year + 2, start + year + 4]
            self._runs = list(pairwise(ends))
        self._is_dotted = "." in rest
        self.is_possible = (
            len(self._runs) in (2, 3) or (clock is not None and not self._runs)
        ) and all(stop - start <= 4 for start, stop in self._runs)

        if clock is None and text.isascii() and " " not in text and self._words:
            # A tag such as `TI-1201-01` is not worth loading the names of all months for.
            is_led_by_a_word = self._words[0].start() == 0 and self._words[0][0] not in _ERAS
            self.is_possible &= len(self._words) == 1 and 3 not in lengths
            self.is_possible &= not is_led_by_a_word or (len(lengths) == 2 and lengths[0] <= 2)

    def using(self, calendar: CalendarWords) -> Notation | None:
        fields: list[tuple[int, Span | int]] = [(run[0], self._span(run)) for run in self._runs]
        half, month, era = None, None, 0
        offset: tuple[Span, ...] | int | None = None
        for match in reversed(self._words):
            word = bare(match[0])
            if word in calendar.halves and self._is_beside_the_clock(match) and half is None:
                half = calendar.halves[word]
            elif word in calendar.months and len(fields) == 2:
                fields.append((match.start(), calendar.months[word]))
                month = match.start()
            elif word in _MONTH_AFTER and month is None and self._ends_a_run(match):
                month = max(start for start, _ in self._runs if start < match.start())
            elif word in _MONTH_BEFORE:
                month = min((s for s, _ in self._runs if s > match.start()), default=None)
            elif word in _ERAS and match.start() == 0:
                era = _ERAS[word]
            elif word in _ZONES and self._clock:
                offset = _ZONES[word]
            elif word[:1] in "日일" and word[1:] in calendar.halves:  # no space after the day
                half = calendar.halves[word[1:]]
            elif word not in _FILLERS and word not in calendar.weekdays:
                return None
        fields.sort(key=lambda field: field[0])
        starts, date = [start for start, _ in fields], tuple(field for _, field in fields)
        ordered = self._ordered(date, starts.index(month) if month in starts else None, era)
        if ordered is None:
            return None
        sign = -1 if self._offset and self._offset[1] == "-" else 1
        offset = self._spans(self._offset, 2) if self._offset else offset
        return Notation(*ordered, self._spans(self._clock, 1), half, offset, sign)

    def _ordered(
        self, date: tuple[Span | int, ...], month: int | None, era: int
    ) -> tuple[DateForm, tuple[Span | int, ...], int] | None:
        if len(date) != 3:
            return None if date else (DateForm.CERTAIN, (), 0)
        first, middle, last = (0 if isinstance(f, int) else f[1] - f[0] for f in date)
        if middle > 2 or (last in (1, 3) and first < 2 and not era and month is None):
            return None
        if era or first == 3:  # Taiwan counts its years from 1912
            return (DateForm.CERTAIN, date, era or 1911) if last <= 2 else None
        if first == 4 or (month == 1 and re.search("0 ?[年년]", self._text) and last <= 2):
            form = DateForm.YEAR_FIRST if month is None else DateForm.CERTAIN
            return (form, date, 0) if last <= 2 else None
        if month == 0:
            return DateForm.CERTAIN, (date[2], date[0], date[1]), 0
        if month == 1:
            return (
                (DateForm.CERTAIN, date[::-1], 0) if last == 4 else (DateForm.SHORT_NAMED, date, 0)
            )
        if month is not None or last == 3:
            return None
        if last == 4:
            return DateForm.YEAR_LAST_DOTTED if self._is_dotted else DateForm.YEAR_LAST, date, 0
        return DateForm.SHORT_DOTTED if self._is_dotted else DateForm.SHORT, date, 0

    def _ends_a_run(self, word: re.Match[str]) -> bool:
        return self._text[: word.start()].rstrip().endswith("0")

    def _is_beside_the_clock(self, word: re.Match[str]) -> bool:
        if self._clock is None:
            return False
        ends = sorted((*word.span(), *self._clock.span()))
        return not self._text[ends[1] : ends[2]].strip(" .分秒분초")

    def _spans(self, match: re.Match[str] | None, first: int) -> tuple[Span, ...]:
        groups = range(first, match.re.groups + 1) if match else ()
        spans = [match.span(group) for group in groups if match and match[group]]
        return tuple(self._span((a, min(b, a + _MOST_DECIMALS))) for a, b in spans)

    def _span(self, span: Span) -> Span:
        """From the folded text to the one that was given."""
        start = self._places[self._text.count("0", 0, span[0])]
        return start, start + span[1] - span[0]
