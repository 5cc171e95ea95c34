"""Finding the words of vocabulary.toml in headings and cells."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from esterification.quantities.numerals import plain_text

_ACCENTS = re.compile("[\u0300-\u036f]")
_PLAIN_LETTERS = str.maketrans("ıłđø", "ildo")
_WITHOUT_SPACES = re.compile("[\u0e00-\u0e7f\u3040-\u9fff\uac00-\ud7af]+")
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])")
_LONGEST_TEXT = 200


def folded(text: str) -> str:
    """A text without case or accents."""
    if text.isascii():
        return text.lower()
    parts = unicodedata.normalize("NFD", plain_text(text).casefold())
    return unicodedata.normalize("NFC", _ACCENTS.sub("", parts)).translate(_PLAIN_LETTERS)


@lru_cache(maxsize=10_000)
def spaced(text: str) -> str:
    """A text's folded words and numbers, one space apart: `TagName_2` gives `tag name 2`."""
    apart = _WITHOUT_SPACES.sub(r" \g<0> ", _WORD_BREAK.sub(" ", text[:_LONGEST_TEXT]))
    kept = (c if unicodedata.category(c)[0] in "LMN" else " " for c in folded(apart))
    return " ".join("".join(kept).split())


class Words:
    """The words for one thing."""

    def __init__(self, listed: str) -> None:
        patterns = []
        for word in sorted(folded(listed).split(), key=len, reverse=True):
            pattern = word.replace("_", " ").replace("*", r"\S*")
            patterns.append(pattern if _WITHOUT_SPACES.match(word) else rf"(?<!\S){pattern}(?!\S)")
        self._pattern = re.compile("|".join(patterns))

    def within(self, text: str) -> bool:
        """Whether a text holds one of the words."""
        return self._pattern.search(spaced(text)) is not None

    def found_in(self, text: str) -> str:
        """Those of the words that a text holds."""
        return " ".join(self._pattern.findall(spaced(text)))

    def without(self, text: str) -> str:
        """The rest of a text, spaced."""
        return " ".join(self._pattern.sub(" ", spaced(text)).split())

    def make_up(self, text: str) -> bool:
        """Whether a text holds some of the words, and nothing else."""
        return self.within(text) and not self.without(text)


@cache
def words(*names: str) -> Words:
    """The words under one or more names, such as `heading.time`."""
    return Words(" ".join(listed_words()[name] for name in names))


@cache
def listed_words() -> dict[str, str]:
    """The whole vocabulary by name."""
    sections = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    return {f"{part}.{key}": text for part, each in sections.items() for key, text in each.items()}
