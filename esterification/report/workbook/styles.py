"""The look that all workbooks share, as XlsxWriter's format properties."""

import math
import re
import unicodedata
from collections.abc import Mapping

Look = Mapping[str, object]
"""Looks are joined with `|`."""

_DARK = "#1F3864"
PLAIN: dict[str, object] = {}
TITLE = PLAIN | {"font_size": 16, "bold": True, "font_color": _DARK}
HEADING = PLAIN | {"font_size": 12, "bold": True, "font_color": _DARK}
HEADER = PLAIN | {"bold": True, "font_color": "#FFFFFF", "bg_color": _DARK}
STRONG = PLAIN | {"bold": True}
MUTED = PLAIN | {"font_color": "#666666"}
BY_STYLE = {
    "plain": PLAIN,
    "strong": STRONG,
    "muted": MUTED,
    "lead": PLAIN | {"font_size": 13, "bold": True},
    "good": PLAIN | {"bg_color": "#DDEBF7"},
    "warning": PLAIN | {"bg_color": "#FCE4C4"},
}
INPUT = PLAIN | {"bg_color": "#FFFBE6", "border": 1, "border_color": "#D9D9D9"}
RULE = PLAIN | {"bottom": 1, "bottom_color": "#D9D9D9"}
WRAPPED = PLAIN | {"text_wrap": True, "valign": "top"}
CENTRED = PLAIN | {"text_wrap": True, "valign": "vcenter", "align": "center"}
TEXT_IN_TABLE = RULE | WRAPPED | {"align": "left", "indent": 1}
NUMBER_IN_TABLE = RULE | {"valign": "top"}
STAYS_TEXT = PLAIN | {"quote_prefix": True}
"""For text that Excel would take for a formula once the cell is edited."""
LIKE_A_FORMULA = ("=", "+", "-", "@")
LINE_HEIGHT = 15.0
LETTERS_A_DIGIT = 1.13
"""Columns are measured in digits, and the letters of prose are narrower."""

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MOST_CHARACTERS_IN_A_CELL = 32_767


def printable(text: str) -> str:
    """`text` with a visible mark in the place of each character that a workbook cannot hold."""
    return _NOT_IN_XML.sub("\ufffd", text)[:_MOST_CHARACTERS_IN_A_CELL]


def text_width(text: str) -> int:
    """The width of one line in Excel's units. Chinese characters take two."""
    if text.isascii():
        return len(text)
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def line_count(text: str, width: float) -> int:
    """How many lines `text` takes when wrapped at spaces. Excel fits no merged cell by itself."""
    lines = 0
    for paragraph in text.split("\n"):
        used = math.inf
        for length in map(text_width, paragraph.split(" ")):
            if used + 1 + length > width:
                lines += max(1, math.ceil(length / width))
                used = length % width
            else:
                used += 1 + length
    return lines
