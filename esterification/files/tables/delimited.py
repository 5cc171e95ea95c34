"""CSV and other text tables, whatever parts their fields."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from esterification.errors import InputError
from esterification.files.tables.grid import Cells, Grid, refuse_too_many_cells
from esterification.files.text import encoding_of, text_pieces
from esterification.quantities.numerals import readings
from optimizer.arrays import Integers

_SEPARATORS = "\t;|,，"
"""In order of preference: a comma may as well be a decimal mark."""
_SPACES = r"\s+"
_LINES_JUDGED = 200
_CHARACTERS_JUDGED = 130_000


def read_delimited(file: BinaryIO, path: Path, encoding: str | None, size: int) -> Iterator[Grid]:
    """A text table in pieces of about `size` bytes, so that a long one needs little memory."""
    encoding = encoding_of(file, path, encoding)
    pieces = text_pieces(file, path, encoding, size)
    text = next(pieces, "")
    if not text or text.isspace():
        raise InputError(f"{path}: the file is empty.")
    if re.match(r"\s*(<[?!a-zA-Z]|\{\s*\")", text):
        raise InputError(f"{path}: this is not a table. Open it in Excel and save it as .xlsx.")
    if stated := re.match(r'"?sep=(.)"?[^\w\n]*\n', text, re.IGNORECASE):
        text = text[stated.end() :]  # Excel does not count this line as a row either
    if not text:
        raise InputError(f"{path}: the file is empty.")
    separator, rows_before = stated[1] if stated else _separator(text), 0
    while text:
        try:
            cells = _cells(text, separator, path, rows_before)
        except InputError:
            if not (more := next(pieces, "")):
                raise
            cells = _cells(text + more, separator, path, rows_before)  # a cell of several lines
        yield Grid(str(path), cells, separator, rows_before, encoding)
        text, rows_before = next(pieces, ""), rows_before + len(cells)


def _cells(text: str, separator: str, path: Path, rows_before: int) -> Cells:
    import pandas as pd

    if not separator.isascii():  # pandas' quick parser takes one byte
        text, separator = text.replace(separator, ","), ","
    data = text.encode(errors="replace")
    rows = data.count(b"\n") + (not data.endswith(b"\n"))
    refuse_too_many_cells(str(path), rows, 1)
    widths = _widths(text, data, separator)
    columns = int(widths.max())
    refuse_too_many_cells(str(path), rows, columns)
    is_plain = separator != _SPACES and not any(
        sign in text for sign in ('"', f"{separator} ", "\n ")
    )
    if (
        is_plain and (widths[:rows] == columns).all()
    ):  # as historians write; pandas takes twice as long
        fields = text.removesuffix("\n").replace("\n", separator).split(separator)
        return np.fromiter(fields, object, len(fields)).reshape(rows, columns)
    # Without a first line of full width, pandas refuses some tables whose rows differ in length.
    ruler = (" " if separator == _SPACES else separator).join("x" * columns)
    try:
        frame = pd.read_csv(
            io.BytesIO(f"{ruler}\n".encode() + data),
            sep=separator,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except ValueError as error:
        fault = str(error).strip()
        if row := re.search(r"starting at row (\d+)", fault):
            fault = f"row {rows_before + int(row[1])} opens a quotation mark that never closes"
        raise InputError(f"{path}: {fault}. Mend it, or save the file as .xlsx.") from None
    return frame.to_numpy(copy=True)


def _widths(text: str, data: bytes, separator: str) -> Integers:
    """The most fields that each line may have."""
    if separator == _SPACES:
        return np.array([len(line.split()) or 1 for line in text.split("\n")])
    codes = np.frombuffer(data, np.uint8)
    ends = np.append(np.flatnonzero(codes == ord("\n")), len(codes))
    if b'"' in data:  # a line that ends inside quotation marks goes on
        is_open = np.searchsorted(np.flatnonzero(codes == ord('"')), ends) % 2 == 1
        starts_a_field = np.isin(
            codes[np.flatnonzero(codes == ord('"'))[::2] - 1], list(f'\n"{separator}'.encode())
        )
        ends = ends[~is_open] if starts_a_field[1:].all() and not is_open[-1] else ends
    before_each_end = np.searchsorted(np.flatnonzero(codes == ord(separator)), ends)
    return np.diff(before_each_end, prepend=0) + 1


def _separator(text: str) -> str:
    """The character that gives the most rows of one length."""
    sample = text[:_CHARACTERS_JUDGED].split("\n")
    lines = [line for line in sample if line.strip()][:_LINES_JUDGED]

    def agreeing_rows(separator: str) -> int:
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)

    if lines and "," not in lines[0] and all(readings(line) for line in lines[1:]):
        spaced = len(lines) > 1 and len(lines[0].split()) == len(lines[1].split()) > 1
        return _SPACES if spaced else "\t"  # one column, in which a comma is a decimal mark
    best = max(_SEPARATORS, key=agreeing_rows)
    in_columns = sum(sum(bool(readings(word)) for word in line.split()) > 1 for line in lines)
    return _SPACES if in_columns >= agreeing_rows(best) < len(lines) / 2 and in_columns else best
