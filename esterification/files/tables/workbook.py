"""What the packed formats of workbooks share: .xlsx, .xlsb and .ods.

calamine reads their values, many times faster than openpyxl. It does not tell number formats,
errors, hidden rows or formulas without a value, and it builds a sheet of any size. So each format
is first searched for those.
"""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from zipfile import ZipFile

import numpy as np
from python_calamine import CalamineWorkbook

from esterification.errors import InputError
from esterification.files.tables.grid import Grid, Merged, refuse_too_many_cells, sheet_origin
from esterification.files.tables.number_formats import as_shown
from esterification.files.text import MEGABYTE

MOST_MEGABYTES_UNPACKED = 1000
MOST_COMPRESSION = 200
"""Real workbooks unpack to 5 to 50 times their size."""
HARMLESS_BYTES = 20 * MEGABYTE

Address = tuple[int, int]


@dataclass
class Findings:
    """What a search of a sheet found. Rows and columns count from zero."""

    rows: int = 0
    columns: int = 1
    texts: dict[Address, str] = field(default_factory=dict)
    """To stand in the place of calamine's values."""
    formats: dict[Address, str] = field(default_factory=dict)
    """The number formats that show a unit."""
    hidden_rows: list[int] = field(default_factory=list)
    merged: list[Merged] = field(default_factory=list)


@contextmanager
def refusing_damage(path: Path) -> Iterator[None]:
    """Turn whatever a library raises at a damaged workbook into a message."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in calamine is no Exception
        raise InputError(
            f"{path}: the file is damaged, has a password, or is not a workbook. "
            "Open it in Excel, and save it as .xlsx without a password."
        ) from None


class PackedBook:
    """A workbook that is a ZIP archive."""

    def __init__(self, data: bytes, path: Path) -> None:
        self.path, self._data = path, data
        self.archive = ZipFile(io.BytesIO(data))
        unpacked = sum(part.file_size for part in self.archive.infolist())
        plausible = max(HARMLESS_BYTES, MOST_COMPRESSION * len(data))
        if unpacked > min(plausible, MOST_MEGABYTES_UNPACKED * MEGABYTE):
            raise InputError(
                f"{path}: the workbook unpacks to {unpacked / MEGABYTE:,.0f} MB. petopt reads up "
                f"to {MOST_MEGABYTES_UNPACKED:,} MB, and {MOST_COMPRESSION} times the size of the "
                "file. Copy the table to a new workbook, or save it as CSV."
            )

    def has(self, part: str) -> bool:
        """Whether the archive holds a part."""
        return part in self.archive.namelist()

    @cached_property
    def values(self) -> CalamineWorkbook:
        """The workbook as calamine opens it."""
        return CalamineWorkbook.from_filelike(io.BytesIO(self._data))

    def grid(self, name: str, found: Findings) -> Grid:
        """A sheet's values, with what was found about them."""
        origin = sheet_origin(self.path, name)
        refuse_too_many_cells(origin, found.rows, found.columns)
        values = self.values.get_sheet_by_name(name).to_python(skip_empty_area=False)
        height, width = len(values), len(values[0]) if values else 0
        shape = np.max([(height, width), *((r + 1, c + 1) for r, c in found.texts)], axis=0)
        refuse_too_many_cells(origin, *shape)
        cells = np.full(shape, "", dtype=object)
        cells[:height, :width] = values
        for (row, column), number_format in found.formats.items():
            if row < height and column < width:
                cells[row, column] = as_shown(cells[row, column], number_format)
        for address, text in found.texts.items():
            cells[address] = text
        return Grid(origin, cells, hidden_rows=found.hidden_rows, merged=found.merged)
