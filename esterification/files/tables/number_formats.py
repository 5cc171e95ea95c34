"""What a cell's number format says of its number: that it is a percentage, or in which unit."""

import re
from functools import lru_cache
from typing import Self

from esterification.quantities.units import is_unit

PERCENTAGE = "0%"
BUILT_IN_FORMATS = {9: PERCENTAGE, 10: PERCENTAGE} | dict.fromkeys(
    (*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)), "d"
)
"""By their number in a workbook, as far as they are percentages or dates."""

_PART = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|(General|[eE][+-]|.)')
_OF_A_NUMBER = ("General", "E+", "E-", "e+", "e-", *"0#?.,+-")


class Measured(str):
    """A number whose format shows a unit, as the text `1.5 mbar`."""

    number: float
    unit: str

    def __new__(cls, number: float, unit: str) -> Self:
        text = super().__new__(cls, f"{number:.15g}{'' if unit == '%' else ' '}{unit}")
        text.number, text.unit = float(f"{number:.15g}"), unit
        return text

    def __getnewargs__(self) -> tuple[float, str]:  # type: ignore[override]
        return self.number, self.unit


@lru_cache(maxsize=1024)
def shown_unit(number_format: str) -> tuple[float, str] | None:
    """The factor and the unit with which a format shows a number. A % in quotes is only a label."""
    label, codes = _label_and_codes(number_format)
    if "%" in codes:
        return 100.0, "%"
    is_scaled = codes.endswith(",")  # as in 12 K for 12,000
    has_letters = re.search(r"[^\W\d]|%", label) is not None
    is_a_number = not is_date_format(number_format) and not is_scaled
    return (1.0, label) if has_letters and is_a_number and is_unit(label) else None


def is_date_format(number_format: str) -> bool:
    """Whether a format shows a number as a date, a time or a duration."""
    unquoted = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General', "", number_format)
    return re.search("[dmyhs]", unquoted, re.IGNORECASE) is not None


def as_shown(cell: object, number_format: str) -> object:
    """A number with the unit of its format, if that has one."""
    if isinstance(cell, float | int) and not isinstance(cell, bool):
        shown = shown_unit(number_format)
        return Measured(cell * shown[0], shown[1]) if shown else cell
    return cell


def _label_and_codes(number_format: str) -> tuple[str, str]:
    """The literal text of the format for positive numbers, and the signs that place its figures."""
    label = codes = ""
    for part in _PART.finditer(number_format):
        if part[4] == ";":
            break
        if part[4] in (*_OF_A_NUMBER, "%"):
            codes += part[4]
        else:
            label += part[1] or part[2] or part[3] or part[4] or ""
    return label.strip(), codes
