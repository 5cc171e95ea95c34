"""CSV and other text tables, whatever parts their fields."""

import csv
import io
import re
from collections import Counter
from pathlib import Path

from esterification.errors import InputError
from esterification.files.tables.grid import Grid, refuse_too_many_cells
from esterification.files.text import decode
from esterification.quantities.numerals import readings

_SEPARATORS = "\t;|,，"
"""In order of preference: a comma may as well be a decimal mark."""
_SPACES = r"\s+"
_LINES_JUDGED = 200
_CHARACTERS_JUDGED = 130_000


def read_delimited(data: bytes, path: Path) -> Grid:
    import pandas as pd

    text = decode(data, path)
    if not text or text.isspace():
        raise InputError(f"{path}: the file is empty.")
    if re.match(r"\s*(<[?!a-zA-Z]|\{\s*\")", text):
        raise InputError(f"{path}: this is not a table. Open it in Excel and save it as .xlsx.")
    if stated := re.match(r'"?sep=(.)"?[^\w\n]*\n', text, re.IGNORECASE):
        text = text[stated.end() :]  # Excel does not count this line as a row either
    separator = stated[1] if stated else _separator(text)
    if not separator.isascii():  # pandas' quick parser takes one byte
        text, separator = text.replace(separator, ","), ","
    rows = text.count("\n") + (not text.endswith("\n"))
    refuse_too_many_cells(str(path), rows, 1)
    widths = (
        len(line.split()) if separator == _SPACES else line.count(separator) + 1
        for line in map(re.Match.group, re.finditer(".+", text))
    )
    columns = max(widths, default=1)
    refuse_too_many_cells(str(path), rows, columns)
    # Without a first line of full width, pandas refuses some tables whose rows differ in length.
    ruler = (" " if separator == _SPACES else separator).join("x" * columns)
    try:
        frame = pd.read_csv(
            io.BytesIO(f"{ruler}\n{text}".encode()),
            sep=separator,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError as error:
        row = re.search(r"starting at row (\d+)", str(error))
        fault = f"row {row[1]} opens a quotation mark that never closes" if row else str(error)
        raise InputError(f"{path}: {fault.strip()}. Mend it, or save the file as .xlsx.") from None
    return Grid(str(path), frame.to_numpy(), separator)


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
