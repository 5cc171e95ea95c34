"""Excel workbooks.

calamine reads the values, many times faster than openpyxl. It does not tell percentages, errors
and formulas without a value from other cells, so those are picked out of the sheet's XML here.
"""

import io
import posixpath
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook

from esterification.errors import InputError
from esterification.files.tables.grid import (
    UNSAVED_FORMULA,
    Grid,
    Sheets,
    as_percentage,
    is_percent_format,
    refuse_too_many_cells,
    sheet_origin,
)
from esterification.files.text import MEGABYTE

MOST_MEGABYTES_UNPACKED = 1000
MOST_COMPRESSION = 200
"""Real workbooks unpack to 5 to 50 times their size."""

_HARMLESS_BYTES = 20 * MEGABYTE
_BYTES_AT_ONCE = 4 * MEGABYTE
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_ADDRESS = re.compile(rb'\br="([A-Z]{1,3})(\d+)"')
_FILLED_BEYOND_Z = re.compile(rb' r="([A-Z]{2,3})\d+"[^>/]*>(?!</)')
_CELL = re.compile(rb"<[\w:]+( [^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>)", re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?[vt](?: [^>]*)?>([^<]+)")

Address = tuple[int, int]


@dataclass
class _Findings:
    rows: int = 0
    columns: int = 1
    """Exact only beyond column Z, which is where it matters for the size."""
    texts: dict[Address, str] = field(default_factory=dict)
    percentages: list[Address] = field(default_factory=list)


def xlsx_sheets(data: bytes, path: Path, hidden: bool) -> Sheets:
    with _refusing_damage(path):
        book = _Book(data, path, hidden)
    return {name: partial(book.grid, name) for name in book.parts}


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    damage = (BadZipFile, CalamineError, ElementTree.ParseError, zlib.error)
    try:
        yield
    except (*damage, KeyError, EOFError, OSError, RuntimeError):
        raise InputError(
            f"{path}: the file is damaged, or is not an .xlsx workbook. "
            "Open it in Excel, and save it as .xlsx."
        ) from None


class _Book:
    def __init__(self, data: bytes, path: Path, hidden: bool) -> None:
        self._path = path
        self._archive = ZipFile(io.BytesIO(data))
        unpacked = sum(part.file_size for part in self._archive.infolist())
        plausible = max(_HARMLESS_BYTES, MOST_COMPRESSION * len(data))
        if unpacked > min(plausible, MOST_MEGABYTES_UNPACKED * MEGABYTE):
            raise InputError(
                f"{path}: the workbook unpacks to {unpacked / MEGABYTE:,.0f} MB. petopt reads up "
                f"to {MOST_MEGABYTES_UNPACKED:,} MB, and {MOST_COMPRESSION} times the size of the "
                "file. Copy the table to a new workbook, or save it as CSV."
            )
        workbook = self._xml("xl/workbook.xml")
        links = self._xml("xl/_rels/workbook.xml.rels")
        targets = {link.get("Id"): link.attrib["Target"] for link in links}
        self.parts = {}
        for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
            target = targets[next((v for k, v in sheet.items() if k.endswith("}id")), "")]
            wanted = hidden or sheet.get("state", "visible") == "visible"
            if wanted and "chartsheets" not in target:
                self.parts[sheet.attrib["name"]] = posixpath.join("xl", target).lstrip("/")
        # Programs that cannot calculate set this, and some of them store 0 for every formula.
        self._never_calculated = workbook.find("{*}calcPr[@fullCalcOnLoad='1']") is not None
        self._percent_styles = list(self._find_percent_styles())
        self._values = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def grid(self, name: str) -> Grid:
        origin = sheet_origin(self._path, name)
        with _refusing_damage(self._path):
            found = _Findings()
            for rows in self._whole_rows(self.parts[name]):
                self._search(rows, found)
                refuse_too_many_cells(origin, found.rows, found.columns)
            values = self._values.get_sheet_by_name(name).to_python(skip_empty_area=False)
        height, width = len(values), len(values[0]) if values else 0
        shape = np.max([(height, width), *((r + 1, c + 1) for r, c in found.texts)], axis=0)
        refuse_too_many_cells(origin, *shape)
        cells = np.full(shape, "", dtype=object)
        cells[:height, :width] = values
        for row, column in found.percentages:
            if row < height and column < width and type(cells[row, column]) in (float, int):
                cells[row, column] = as_percentage(cells[row, column])
        for address, text in found.texts.items():
            cells[address] = text
        return Grid(origin, cells)

    def _xml(self, part: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._archive.read(part))

    def _find_percent_styles(self) -> Iterator[int]:
        if "xl/styles.xml" not in self._archive.namelist():
            return
        styles = self._xml("xl/styles.xml")
        own = styles.iterfind("{*}numFmts/{*}numFmt")
        formats = _BUILT_IN_FORMATS | {f.attrib["numFmtId"]: f.attrib["formatCode"] for f in own}
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
            if is_percent_format(formats.get(style.get("numFmtId", ""), "")):
                yield number

    def _whole_rows(self, part: str) -> Iterator[bytes]:
        """A sheet's XML in pieces that end with a row."""
        rest = b""
        with self._archive.open(part) as xml:
            while piece := xml.read(_BYTES_AT_ONCE):
                rows, end, rest = (rest + piece).rpartition(b"row>")
                yield rows + end
                rest = rest[-_HARMLESS_BYTES:]

    def _search(self, xml: bytes, found: _Findings) -> None:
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
        for letters in set(_FILLED_BEYOND_Z.findall(xml)):
            found.columns = max(found.columns, _column_number(letters) + 1)
        for place, _, value in cells_with(rb' t="e"'):
            found.texts[place] = value.decode(errors="replace") or "#N/A"
        for place, attributes, value in cells_with(rb"<%bf[ >/]" % prefix):
            gives_empty_text = b't="str"' in attributes
            if not (value or gives_empty_text) or (value == b"0" and self._never_calculated):
                found.texts[place] = UNSAVED_FORMULA
        if self._percent_styles:
            styles = b"|".join(b"%d" % number for number in self._percent_styles)
            found.percentages += [place for place, _, _ in cells_with(rb' s="(?:%b)"' % styles)]


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1
