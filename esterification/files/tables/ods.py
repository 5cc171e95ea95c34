"""OpenDocument spreadsheets."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from xml.etree.ElementTree import Element, iterparse

from esterification.files.tables.grid import (
    UNSAVED_FORMULA,
    Grid,
    Sheet,
    refuse_too_many_cells,
    sheet_origin,
)
from esterification.files.tables.number_formats import PERCENTAGE, shown_unit
from esterification.files.tables.workbook import Findings, PackedBook, refusing_damage
from esterification.quantities.units import split_unit

_OFFICE, _STYLE, _TABLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def ods_sheets(book: PackedBook) -> Iterator[Sheet]:
    """The sheets, in their order. All are searched first, since calamine reads all at once."""
    hidden_styles, found, row = set(), Findings(), 0
    with book.archive.open("content.xml") as xml:
        for _, element in iterparse(xml):
            if element.tag == f"{_TABLE}table-row":
                row += _search(element, row, found, str(book.path))
                element.clear()
            elif element.tag == f"{_STYLE}style":
                if element.find(f"*[@{_TABLE}display='false']") is not None:
                    hidden_styles.add(element.get(f"{_STYLE}name"))
            elif element.tag == f"{_TABLE}table":
                name = element.get(f"{_TABLE}name", "")
                refuse_too_many_cells(sheet_origin(book.path, name), found.rows, found.columns)
                is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                yield Sheet(name, is_hidden, partial(_grid, book, name, found))
                found, row = Findings(), 0
                element.clear()


def _grid(book: PackedBook, name: str, found: Findings) -> Grid:
    with refusing_damage(book.path):
        return book.grid(name, found)


def _search(element: Element, row: int, found: Findings, origin: str) -> int:
    """Note what a row holds, and give the number of rows that it stands for."""
    height, column = int(element.get(f"{_TABLE}number-rows-repeated", 1)), 0
    for cell in element:
        width = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        kind, has_formula = cell.get(f"{_OFFICE}value-type"), f"{_TABLE}formula" in cell.attrib
        if kind or has_formula:
            found.rows, found.columns = row + height, max(found.columns, column + width)
            refuse_too_many_cells(origin, found.rows, found.columns)
            places = product(range(row, row + height), range(column, column + width))
            shown = "".join(text for line in cell.iterfind("{*}p") for text in line.itertext())
            if cell.get(f"{_CALC}value-type") == "error":
                found.texts |= dict.fromkeys(places, shown)
            elif not kind and not len(cell):
                found.texts |= dict.fromkeys(places, UNSAVED_FORMULA)
            elif kind == "percentage":
                found.formats |= dict.fromkeys(places, PERCENTAGE)
            elif kind == "float" and not shown[-1:].isdecimal():
                number_format = f'0"{split_unit(shown)[1]}"'
                found.formats |= (
                    dict.fromkeys(places, number_format) if shown_unit(number_format) else {}
                )
            down, across = (
                int(cell.get(f"{_TABLE}number-{w}-spanned", 1)) for w in ("rows", "columns")
            )
            if down * across > 1:
                found.merged.append((row, column, row + down - 1, column + across - 1))
        column += width
    if element.get(f"{_TABLE}visibility", "visible") != "visible":
        found.hidden_rows += range(row, min(row + height, found.rows))
    return height
