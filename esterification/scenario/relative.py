"""The side of a limit that is stated against today's value: `1.1*current`, `current+2`."""

import re
from dataclasses import dataclass

from esterification.quantities.numerals import exact_text, plain_text
from esterification.quantities.units import read_value

_TODAY = "(?:current|today)"
_FORM = re.compile(
    rf"(?:(?P<before>[\d.,]+\s*%?)\s*(?:[*x×]|of)?\s*)?{_TODAY}"
    r"(?:\s*[*x×]\s*(?P<after>[\d.,]+\s*%?))?(?:\s*(?P<sign>[+-])\s*(?P<offset>.+))?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Relative:
    """factor x today's value + offset, in the quantity's own unit."""

    factor: float = 1.0
    offset: float = 0.0

    def __str__(self) -> str:
        factor = "" if self.factor == 1 else f"{exact_text(self.factor)}*"
        sign = "+" if self.offset > 0 else ""
        return f"{factor}current{sign}{exact_text(self.offset) if self.offset else ''}"

    def at(self, today: float) -> float:
        """The limit's value."""
        return self.factor * today + self.offset


def is_relative(given: object) -> bool:
    """Whether a limit's side speaks of today's value."""
    return isinstance(given, str) and re.search(_TODAY, given, re.IGNORECASE) is not None


def read_side(given: object, unit: str) -> float | str:
    """A limit's side: its number, or its relative form in standard words. Raises ValueError."""
    if is_relative(given):
        return str(read_relative(str(given), unit))
    try:
        return read_value(given, unit)
    except ValueError as fault:
        if not str(given).rstrip().endswith("%"):
            raise
        raise ValueError(f"{fault} For a share of today's value, write 1.1*current.") from None


def read_relative(text: str, unit: str) -> Relative:
    """What a text such as `110 % of current` means for a quantity in `unit`. Raises ValueError."""
    match = _FORM.fullmatch(plain_text(text))
    if match is None or (match["before"] and match["after"]):
        raise ValueError(f"'{text}' cannot be read. Write it as 1.1*current, or as current+5.")
    factor = read_value(match["before"] or match["after"] or 1, "")
    if match["offset"] and match["offset"].endswith("%"):
        raise ValueError(
            f"'{text}' could mean a share or a difference. Write 1.05*current, or current+5."
        )
    offset = read_value(match["offset"] or 0, unit, difference=True)
    return Relative(factor, -offset if match["sign"] == "-" else offset)
