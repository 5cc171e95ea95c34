"""Excel workbooks. What calamine does not tell is picked out of a sheet's XML here."""

import posixpath
import re
from collections.abc import Iterator
from functools import partial
from xml.etree import ElementTree

from esterification.errors import InputError
from esterification.files.tables.grid import (
    UNSAVED_FORMULA,
    Grid,
    Sheet,
    column_letters,
    refuse_too_many_cells,
    sheet_origin,
)
from esterification.files.tables.number_formats import BUILT_IN_FORMATS, is_date_format, shown_unit
from esterification.files.tables.workbook import (
    HARMLESS_BYTES,
    Address,
    Findings,
    PackedBook,
    refusing_damage,
)
from esterification.files.text import MEGABYTE

_BYTES_AT_ONCE = 4 * MEGABYTE
_ADDRESS = re.compile(rb'\br="([A-Z]{1,3})(\d+)"')
_STYLE = re.compile(rb' s="(\d+)"')
_FILLED_BEYOND_Z = re.compile(rb' r="([A-Z]{2,3})\d+"[^>/]*>(?!</)')
_CELL = re.compile(rb"<[\w:]+( [^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>)", re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?[vt](?: [^>]*)?>([^<]+)")
_HIDDEN = re.compile(rb' hidden="(?:1|true)"')
_ROW_NUMBER = re.compile(rb'<(?:\w+:)?row [^>]*?(?<= )r="(\d+)"')
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)"')
_HUGE_NUMBER = rb"v>-?(?:\d{10}|[\d.]+[eE]\+?\d)"
_MOST_DAYS = 1e9
"""calamine fails at a date or duration beyond this."""


def xlsx_sheets(packed: PackedBook) -> list[Sheet]:
    """The worksheets, in their order."""
    return _Book(packed).sheets


class _Book:
    def __init__(self, packed: PackedBook) -> None:
        self._packed, self._archive = packed, packed.archive
        workbook = self._xml("xl/workbook.xml")
        links = self._xml("xl/_rels/workbook.xml.rels")
        targets = {link.get("Id"): link.attrib["Target"] for link in links}
        self.sheets = []
        for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
            target = targets[next((v for k, v in sheet.items() if k.endswith("}id")), "")]
            name, part = sheet.attrib["name"], posixpath.join("xl", target).lstrip("/")
            if "chartsheets" not in target:
                is_hidden = sheet.get("state", "visible") != "visible"
                self.sheets.append(Sheet(name, is_hidden, partial(self._grid, name, part)))
        # Programs that cannot calculate set this, and some of them store 0 for every formula.
        self._never_calculated = workbook.find("{*}calcPr[@fullCalcOnLoad='1']") is not None
        self._formats = dict(enumerate(self._number_formats()))

    def _grid(self, name: str, part: str) -> Grid:
        origin, found = sheet_origin(self._packed.path, name), Findings()
        with refusing_damage(self._packed.path):
            for rows in self._whole_rows(part):
                self._search(rows, found, origin)
                refuse_too_many_cells(origin, found.rows, found.columns)
            return self._packed.grid(name, found)

    def _xml(self, part: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._archive.read(part))

    def _number_formats(self) -> Iterator[str]:
        """Of each style."""
        if not self._packed.has("xl/styles.xml"):
            return
        styles = self._xml("xl/styles.xml")
        own = styles.iterfind("{*}numFmts/{*}numFmt")
        formats = BUILT_IN_FORMATS | {
            int(f.attrib["numFmtId"]): f.attrib["formatCode"] for f in own
        }
        for style in styles.iterfind("{*}cellXfs/{*}xf"):
            yield formats.get(int(style.get("numFmtId", 0)), "")

    def _format_of(self, attributes: bytes) -> str:
        style = _STYLE.search(attributes)
        return self._formats.get(int(style[1]) if style else 0, "")

    def _whole_rows(self, part: str) -> Iterator[bytes]:
        """A sheet's XML in pieces that end with a row."""
        rest = b""
        with self._archive.open(part) as xml:
            while piece := xml.read(_BYTES_AT_ONCE):
                rows, end, rest = (rest + piece).rpartition(b"row>")
                yield rows + end
                rest = rest[-HARMLESS_BYTES:]
        yield rest

    def _search(self, xml: bytes, found: Findings, origin: str) -> None:
        found.merged += [
            (int(top) - 1, _column_number(left), int(bottom) - 1, _column_number(right))
            for left, top, right, bottom in _MERGED.findall(xml)
        ]
        for mark in _HIDDEN.finditer(xml):
            if row := _ROW_NUMBER.match(xml, xml.rfind(b"<", 0, mark.start())):
                found.hidden_rows.append(int(row[1]) - 1)
        if (row_end := re.search(rb"</(\w+:|)row>", xml)) is None:
            return
        prefix = row_end[1]

        def cells_with(sign: bytes) -> Iterator[tuple[Address, bytes, bytes]]:
            """The address, attributes and stored value of each cell in which `sign` stands."""
            for mark in re.finditer(sign, xml):
                start = xml.rfind(b"<%bc " % prefix, 0, mark.end())
                cell = _CELL.match(xml, start) if start >= 0 else None
                if cell and mark.end() <= cell.end() and (address := _ADDRESS.search(cell[1])):
                    value = _VALUE.search(cell[2] or b"")
                    place = int(address[2]) - 1, _column_number(address[1])
                    yield place, cell[1], value[1] if value else b""

        last_value = max(xml.rfind(b"</%b%b>" % (prefix, tag)) for tag in (b"v", b"is"))
        if last_value >= 0:
            last_cell = xml[xml.rfind(b"<%bc " % prefix, 0, last_value) : last_value]
            if address := _ADDRESS.search(last_cell):
                found.rows = max(found.rows, int(address[2]))
        # The width is exact only beyond column Z, which is where it matters for the size.
        for letters in set(_FILLED_BEYOND_Z.findall(xml)):
            found.columns = max(found.columns, _column_number(letters) + 1)
        for place, _, value in cells_with(rb' t="e"'):
            found.texts[place] = value.decode(errors="replace") or "#N/A"
        for place, attributes, value in cells_with(rb"<%bf[ >/]" % prefix):
            gives_empty_text = b't="str"' in attributes
            if not (value or gives_empty_text) or (value == b"0" and self._never_calculated):
                found.texts[place] = UNSAVED_FORMULA
        for (row_place, column), attributes, value in cells_with(_HUGE_NUMBER):
            is_date = is_date_format(self._format_of(attributes)) and b't="s' not in attributes
            if is_date and abs(float(value)) >= _MOST_DAYS:
                raise InputError(
                    f"{origin}, cell {column_letters(column)}{row_place + 1}: {float(value):g} is "
                    "formatted as a date or time, and cannot be one. Mend or clear the cell."
                )
        if styles := [b"%d" % number for number, each in self._formats.items() if shown_unit(each)]:
            for place, attributes, _ in cells_with(rb' s="(?:%b)"' % b"|".join(styles)):
                found.formats[place] = self._format_of(attributes)


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1
