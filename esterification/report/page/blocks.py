"""A workbook's notes and tables as HTML."""

import math
import re
from collections.abc import Iterable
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
    header = "".join(f'<th scope="col">{escape(column.label)}</th>' for column in table.columns)
    rows = "".join(f"<tr>{''.join(map(_cell, row, table.columns))}</tr>" for row in table.rows)
    return (
        f'<div class="wide"><table><thead><tr>{header}</tr></thead>'
        f"<tbody>{rows}</tbody></table></div>"
    )


def _cell(content: Value | Cell, column: Column) -> str:
    cell = content if isinstance(content, Cell) else Cell(content)
    text = cell_text(cell.value, cell.number_format or column.number_format)
    return f'<td class="{cell.style}">{escape(text)}</td>'


def cell_text(value: Value, number_format: str) -> str:
    """A value as Excel shows it, in the number formats that reports use."""
    if value is None or isinstance(value, str | bool):
        return "" if value is None else str(value)
    if not math.isfinite(value):
        return "" if math.isnan(value) else "infinite"
    if number_format == "General":
        return f"{value:.15g}"
    mark, _, pattern = number_format.rpartition('"')
    if ";" in pattern and value == 0:
        return "0"
    places = len(found[1]) if (found := re.search(r"\.(0+)", pattern)) else 0
    sign, grouping = "+" * pattern.startswith("+"), "," * ("," in pattern)
    notation = next((each for each in "%E" if each in pattern), "f")
    return mark.lstrip('"') + format(value, f"{sign}{grouping}.{places}{notation}")
