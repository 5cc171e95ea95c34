"""A report's sheets for the page: notes and tables as its HTML draws them, charts as data."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from itertools import groupby, islice, takewhile
from typing import Any

from esterification.app.wording import in_page_words
from esterification.report.document import Block, Chart, Gallery, Note, Picture, Sheet, Table
from esterification.report.page.blocks import blocks_html
from esterification.report.palette import GREY, colour

_MOST_ROWS = 200


def sheet_views(sheets: Sequence[Sheet]) -> list[dict[str, Any]]:
    """Each sheet of results as its name and its parts, which are `markup` or `charts`."""
    return [
        {"name": sheet.name, "parts": list(_parts(sheet))}
        for sheet in sheets
        if sheet.name != "About"
    ]


def split_opening(sheet: Sheet) -> tuple[list[Block], Sheet]:
    """The notes that open a sheet, which are its answer in words; and the sheet without them."""
    opening = list(takewhile(lambda block: isinstance(block, Note), sheet.blocks))
    return opening, replace(sheet, blocks=sheet.blocks[len(opening) :])


def _parts(sheet: Sheet) -> Iterator[dict[str, Any]]:
    for are_charts, blocks in groupby(sheet.blocks, lambda block: isinstance(block, Gallery)):
        if are_charts:
            items = (item for each in blocks if isinstance(each, Gallery) for item in each.items)
            yield {"charts": [_chart(item) for item in items]}
        else:
            yield {"markup": blocks_html(part for each in blocks for part in _for_the_page(each))}


def _for_the_page(block: Block) -> list[Block]:
    if isinstance(block, Note):
        return [replace(block, text=in_page_words(block.text))]
    if not isinstance(block, Table):
        return [block]
    rows = list(islice(block.rows, _MOST_ROWS + 1))
    more = [Note(f"The first {_MOST_ROWS} rows. The workbook has them all.", "muted")]
    return [*more * (len(rows) > _MOST_ROWS), replace(block, rows=rows[:_MOST_ROWS])]


def _chart(item: Chart | Picture) -> dict[str, Any]:
    if isinstance(item, Picture):
        return {"png": f"data:image/png;base64,{b64encode(item.png).decode('ascii')}"}
    chart = asdict(item)
    for place, series in enumerate(chart["series"]):
        own = place if series["colour"] is None else series["colour"]
        series["colour"] = f"#{GREY if series['look'] == 'guide' else colour(own)}"
    return chart
