"""Excel's binary workbooks. The numbers of the records are those of Microsoft's [MS-XLSB]."""

import posixpath
from collections.abc import Iterator
from functools import partial
from struct import unpack_from
from xml.etree import ElementTree

from esterification.files.tables.grid import Grid, Sheet
from esterification.files.tables.number_formats import BUILT_IN_FORMATS, shown_unit
from esterification.files.tables.workbook import Findings, PackedBook, refusing_damage

_ROW, _FORMAT, _STYLE, _SHEET, _MERGED, _CELL_STYLES = 0, 44, 47, 156, 176, 617
_FILLED_CELLS = range(2, 12)
_ERROR_CELLS = (3, 11)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_HIDDEN = 0x10


def xlsb_sheets(book: PackedBook) -> Iterator[Sheet]:
    """The worksheets, in their order."""
    links = ElementTree.fromstring(book.archive.read("xl/_rels/workbook.bin.rels"))
    targets = {link.get("Id"): link.attrib["Target"] for link in links}
    formats = _formats_with_units(book)
    data = book.archive.read("xl/workbook.bin")
    for kind, start in _records(data):
        if kind == _SHEET:
            link, end = _text(data, start + 8)
            name, part = _text(data, end)[0], posixpath.join("xl", targets[link]).lstrip("/")
            if "worksheets" in part:
                yield Sheet(name, data[start] != 0, partial(_grid, book, name, part, formats))


def _records(data: bytes) -> Iterator[tuple[int, int]]:
    """The kind of each record, and where its content starts. Numbers have seven bits a byte."""
    at = 0
    while at < len(data):
        kind, at = data[at], at + 1
        if kind > 127:
            kind, at = kind - 128 + (data[at] << 7), at + 1
        size = shift = 0
        while data[at] > 127:
            size, shift, at = size + ((data[at] - 128) << shift), shift + 7, at + 1
        yield kind, at + 1
        at += 1 + size + (data[at] << shift)


def _text(data: bytes, start: int) -> tuple[str, int]:
    end = start + 4 + 2 * unpack_from("<I", data, start)[0]
    return data[start + 4 : end].decode("utf-16-le", "replace"), end


def _formats_with_units(book: PackedBook) -> dict[int, str]:
    """By the number of a cell's style."""
    data = book.archive.read("xl/styles.bin") if book.has("xl/styles.bin") else b""
    formats, styles = dict(BUILT_IN_FORMATS), list[str]()
    for kind, start in _records(data):
        if kind == _FORMAT:
            formats[unpack_from("<H", data, start)[0]] = _text(data, start + 2)[0]
        elif kind == _CELL_STYLES:  # those before it are the named styles
            styles.clear()
        elif kind == _STYLE:
            styles.append(formats.get(unpack_from("<H", data, start + 2)[0], ""))
    return {number: each for number, each in enumerate(styles) if shown_unit(each)}


def _grid(book: PackedBook, name: str, part: str, formats: dict[int, str]) -> Grid:
    with refusing_damage(book.path):
        data, found, row = book.archive.read(part), Findings(), 0
        for kind, start in _records(data):
            if kind in _FILLED_CELLS:
                column, style = unpack_from("<IH", data, start)
                found.rows, found.columns = max(found.rows, row + 1), max(found.columns, column + 1)
                if kind in _ERROR_CELLS:
                    found.texts[row, column] = _ERRORS.get(data[start + 8], "#N/A")
                elif style in formats:
                    found.formats[row, column] = formats[style]
            elif kind == _ROW:
                (row,) = unpack_from("<I", data, start)
                if data[start + 11] & _HIDDEN:
                    found.hidden_rows.append(row)
            elif kind == _MERGED:
                top, bottom, left, right = unpack_from("<4I", data, start)
                found.merged.append((top, left, bottom, right))
        return book.grid(name, found)
