"""The look that all workbooks share."""

import math
import re
import unicodedata
from typing import Any, TypeAlias

from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.properties import PageSetupProperties

AnySheet: TypeAlias = Any
"""An openpyxl sheet, ordinary or write-only. The two share no base type."""

_DARK = "1F3864"
TITLE_FONT = Font(name="Calibri", size=16, bold=True, color=_DARK)
HEADING_FONT = Font(name="Calibri", size=12, bold=True, color=_DARK)
HEADER_FONT = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
PLAIN_FONT = Font(name="Calibri", size=11)
STRONG_FONT = Font(name="Calibri", size=11, bold=True)
MUTED_FONT = Font(name="Calibri", size=11, color="666666")
HEADER_FILL = PatternFill("solid", fgColor=_DARK)
GOOD_FILL = PatternFill("solid", fgColor="DDEBF7")
WARNING_FILL = PatternFill("solid", fgColor="FCE4C4")
INPUT_FILL = PatternFill("solid", fgColor="FFFBE6")
RULE = Border(bottom=Side(style="thin", color="D9D9D9"))
WRAPPED = Alignment(wrap_text=True, vertical="top")
CENTRED = Alignment(wrap_text=True, vertical="center", horizontal="center")
LINE_HEIGHT = 15.0

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MOST_CHARACTERS_IN_A_CELL = 32_767


def printable(text: str) -> str:
    """`text` with a visible mark in the place of each character that a workbook cannot hold."""
    return _NOT_IN_XML.sub("\ufffd", text)[:_MOST_CHARACTERS_IN_A_CELL]


def text_cell(sheet: AnySheet, text: str) -> Cell:
    """A cell that Excel shows as this text, even if it looks like a formula or an error."""
    cell = WriteOnlyCell(sheet, printable(text))
    cell.data_type = "s"
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # so that it stays text when the cell is edited
    return cell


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


def set_up_page(sheet: AnySheet, *, landscape: bool = True) -> None:
    """Print on one page's width, with the sheet's name and the page number at the foot."""
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    sheet.page_setup.paperSize = 9  # A4
    sheet.page_setup.fitToWidth = 1
    sheet.page_setup.fitToHeight = 0
    sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = 0.5
    sheet.page_margins.bottom = 0.7
    sheet.page_margins.footer = 0.3
    sheet.oddFooter.center.text = "&A, page &P of &N"
    sheet.sheet_view.showGridLines = False
