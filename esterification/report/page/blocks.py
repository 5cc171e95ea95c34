"""A workbook's notes and tables as HTML."""

import math
import re
from collections.abc import Iterable, Sequence
from html import escape

from esterification.report.document import Block, Cell, Column, Heading, Note, Table, Value
from esterification.report.invocation import as_started


def blocks_html(blocks: Iterable[Block]) -> str:
    """Galleries are left out: the page draws charts of its own."""
    parts = []
    for block in blocks:
        if isinstance(block, Heading):
            parts.append(f"<h3>{escape(block.text)}</h3>")
        elif isinstance(block, Note):
            parts.append(f'<p class="{block.style}">{escape(as_started(block.text))}</p>')
        elif isinstance(block, Table):
            parts.append(_table(block))
    return "\n".join(parts)


def _table(table: Table) -> str:
    cells = [[each if isinstance(each, Cell) else Cell(each) for each in row] for row in table.rows]
    worded = [" words" * _is_worded(cells, place) for place in range(len(table.columns))]
    header = "".join(
        f'<th scope="col" class="{kind}">{escape(column.label)}</th>'
        for column, kind in zip(table.columns, worded, strict=True)
    )
    rows = "".join(f"<tr>{''.join(map(_cell, row, table.columns, worded))}</tr>" for row in cells)
    return (
        f'<div class="wide"><table><thead><tr>{header}</tr></thead>'
        f"<tbody>{rows}</tbody></table></div>"
    )


def _is_worded(rows: Sequence[Sequence[Cell]], place: int) -> bool:
    """Whether a column holds text and no numbers."""
    kinds = {type(row[place].value) for row in rows if place < len(row)} - {type(None)}
    return kinds == {str}


def _cell(cell: Cell, column: Column, kind: str) -> str:
    text = cell_text(cell.value, cell.number_format or column.number_format)
    return f'<td class="{cell.style}{kind}">{escape(text)}</td>'


def cell_text(value: Value, number_format: str) -> str:
    """A value as Excel shows it, in the number formats that reports use."""
    if value is None or isinstance(value, str | bool):
        return "" if value is None else str(value)
    if not math.isfinite(value):
        return "" if math.isnan(value) else "infinite"
    if number_format == "General":
        return f"{value:.15g}"
    # Text in quotes may stand before the digits, and after them.
    found = re.fullmatch(r'(?:"([^"]*)")?([^"]*)(?:"([^"]*)")?', number_format)
    before, pattern, after = found.groups("") if found else ("", number_format, "")
    if ";" in pattern and value == 0:
        return "0"
    places = len(zeros[1]) if (zeros := re.search(r"\.(0+)", pattern)) else 0
    sign, grouping = "+" * pattern.startswith("+"), "," * ("," in pattern)
    notation = next((each for each in "%E" if each in pattern), "f")
    return before + format(value, f"{sign}{grouping}.{places}{notation}") + after
