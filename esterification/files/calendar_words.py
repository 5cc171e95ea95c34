"""Months, weekdays and halves of the day by name, from Unicode's CLDR tables as Babel has them."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

from esterification.files.vocabulary import folded

# Croatian is missing because it gives Polish and Czech names to other months.
LOCALES = (
    "en de de_AT fr es es_MX pt it nl pl cs sk hu ro bg el sv da nb fi lt ru uk be uz tr ar ar_SY "
    "fa ur hi bn th vi id ms zh zh_Hant ja ko"
)
_ENGLISH_MONTHS = (
    "january february march april may june july august september october november december"
)
# Windows and Excel write these, and CLDR has them otherwise.
_OTHER_MONTHS = {"mrz": 3, "maerz": 3, "agt": 8, "ags": 8, "nop": 11, "set": 9}
_OTHER_HALVES = {
    0: "vorm 凌晨 清晨 早上 pagi dp дп पूर्वाह्न",
    12: "nachm 中午 晚上 傍晚 sore petang пп अपराह्न",
}


@dataclass(frozen=True)
class CalendarWords:
    """Each word as `bare` gives it."""

    months: dict[str, int]
    halves: dict[str, int]
    """The hour at which that half of the day starts."""
    weekdays: frozenset[str]


def bare(word: str) -> str:
    """A word without case, accents, spaces and the points that shorten it."""
    return re.sub(r"[\s.॰]", "", folded(word))


@cache
def english() -> CalendarWords:
    """What most files need, without the half second that CLDR takes to load."""
    names = enumerate(_ENGLISH_MONTHS.split(), 1)
    months = {text: number for number, name in names for text in (name, name[:3])}
    return CalendarWords(months, {"am": 0, "pm": 12}, frozenset())


@cache
def all_languages() -> CalendarWords:
    """A word that means two things is left out, so that it is never guessed at."""
    from babel import Locale

    months, shortened, halves = defaultdict(set), defaultdict(set), defaultdict(set)
    weekdays: set[str] = set()
    for locale in map(Locale.parse, LOCALES.split()):
        for context in ("format", "stand-alone"):
            for width in ("abbreviated", "wide"):
                for number, name in locale.months[context][width].items():
                    months[bare(name)].add(number)
                    for length in (3, 4):
                        shortened[bare(name)[:length]].add(number)
                weekdays.update(map(bare, locale.days[context][width].values()))
                for half, hour in (("am", 0), ("pm", 12)):
                    if name := locale.day_periods[context][width].get(half):
                        halves[bare(name)].add(hour)
        weekdays.update(map(bare, locale.days["format"]["short"].values()))
    others = {bare(word): hour for hour, text in _OTHER_HALVES.items() for word in text.split()}
    return CalendarWords(
        _of_one_meaning(shortened | months) | _OTHER_MONTHS | english().months,
        _of_one_meaning(halves) | others | english().halves,
        frozenset(weekdays),
    )


def _of_one_meaning(meanings: dict[str, set[int]]) -> dict[str, int]:
    return {
        word: min(each)
        for word, each in meanings.items()
        if len(each) == 1 and not re.search(r"\d", word)
    }
