"""Numbers as people write them: with either decimal mark, grouped digits or full-width figures."""

import math
import re
import unicodedata
from typing import Literal

DecimalMark = Literal[".", ","]

_MINUS_SIGNS = str.maketrans("−–‐‑", "----")
_GROUP_GAP = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_NUMBER = {
    mark: re.compile(
        rf"[+-]?((\d+|[1-9]\d{{0,2}}(\{group}\d{{3}})+)(\{mark}\d*)?|\{mark}\d+)([eE][+-]?\d+)?"
    )
    for mark, group in (".,", ",.")
}


def plain_text(text: str) -> str:
    """Text without full-width, typographic or invisible characters: `℃` becomes `°C`."""
    if text.isascii():
        return text.strip()
    composed = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°"))
    visible = "".join(char for char in composed if unicodedata.category(char) != "Cf")
    return visible.translate(_MINUS_SIGNS).strip()


def readings(text: str) -> dict[DecimalMark, float]:
    """The number that a text is under each decimal mark. Empty if it is no number."""
    figures = _GROUP_GAP.sub("", plain_text(text).removeprefix("'"))
    found: dict[DecimalMark, float] = {}
    if _NUMBER["."].fullmatch(figures):
        found["."] = float(figures.replace(",", ""))
    if _NUMBER[","].fullmatch(figures):
        found[","] = float(figures.replace(".", "").replace(",", "."))
    return {mark: value for mark, value in found.items() if math.isfinite(value)}


def exact_text(value: str | float) -> str:
    """A number in the fewest figures that read back as itself. Text stays as it is."""
    return value if isinstance(value, str) else repr(float(value)).removesuffix(".0")


def ambiguity(text: str) -> str:
    """What to tell the writer of a number such as `1,250`."""
    small, large = sorted(readings(text).values(), key=abs)
    return f"'{text}' could mean {small:g} or {large:g}. Write {small:.4f} or {large:g}."


def read_number(text: str) -> float:
    """A number that stands alone, so that a point is its decimal mark unless it cannot be."""
    found = readings(text)
    if not found:
        raise ValueError(f"'{text}' is not a number.")
    if len(found) == 2 and "," in plain_text(text):
        raise ValueError(ambiguity(text))
    return next(iter(found.values()))
