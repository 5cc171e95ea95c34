"""Native Excel charts. Their numbers live on one hidden sheet."""

import math
from collections.abc import Sequence
from typing import Any

from esterification.report.document import Chart, Series
from esterification.report.palette import GREY, colour
from esterification.report.ticks import round_ticks
from esterification.report.workbook import styles
from esterification.report.workbook.book import CHART_DATA, Book, SheetWriter

_SYMBOLS = ("circle", "diamond", "triangle", "square")
_FULL_COLUMN = 200
_GRID = {"visible": True, "line": {"color": "#E6E6E6"}}

Options = dict[str, Any]


class ChartData:
    """Collects the charts' numbers and names in columns, and hands out references to them."""

    def __init__(self) -> None:
        self._columns: list[list[str | float | None]] = []

    def place(self, values: Sequence[str] | Sequence[float]) -> list[str | int]:
        """The sheet, first row and column, and last row and column that will hold the values."""
        # Short series share a column, since a sheet has far fewer columns than rows.
        if not self._columns or len(self._columns[-1]) > _FULL_COLUMN:
            self._columns.append([])
        column, place = self._columns[-1], len(self._columns) - 1
        first = len(column)
        column += [v if isinstance(v, str) or math.isfinite(v) else None for v in values] or [None]
        return [CHART_DATA, first, place, len(column) - 1, place]

    def write(self, book: Book) -> None:
        """Add the hidden sheet, if there are charts."""
        if not self._columns:
            return
        sheet = SheetWriter(book, CHART_DATA)
        sheet.excel.hide()
        for place, column in enumerate(self._columns):
            for sheet.row, value in enumerate(column):
                if value is not None:
                    sheet.put(place, value, styles.PLAIN)


def excel_chart(book: Book, chart: Chart, data: ChartData) -> Any:
    """XlsxWriter's chart, still to be sized and placed."""
    is_bars = chart.kind == "bars"
    drawn = book.excel.add_chart({"type": "bar" if is_bars else "scatter"})
    for place, series in enumerate(chart.series):
        shade = colour(place if series.colour is None else series.colour)
        shade = "#" + (GREY if series.look == "guide" else shade)
        look = {"fill": {"color": shade}, "gap": 50} if is_bars else _trace(series, place, shade)
        cells = {"categories": data.place(series.x), "values": data.place(series.y)}
        drawn.add_series({"name": data.place([series.name])[:3], **cells, **look})
    x = _axis(_title(chart.x_label, 10, data), chart.x_format)
    y = _axis(_title(chart.y_label, 10, data), chart.y_format)
    if is_bars:  # the first bar on top, and the scale still at the foot
        drawn.set_y_axis(x | {"reverse": True, "crossing": "max", "major_gridlines": {}})
        drawn.set_x_axis(y | {"label_position": "next_to"})
    else:
        drawn.set_x_axis(x | _scale([float(v) for series in chart.series for v in series.x]))
        drawn.set_y_axis(y | _scale([v for series in chart.series for v in series.y]))
    drawn.set_title(_title(chart.title, 12, data) or {"none": True})
    drawn.set_legend({"position": "bottom"} if len(chart.series) > 1 else {"none": True})
    return drawn


def _title(text: str, size: int, data: ChartData) -> Options:
    # XlsxWriter takes a title such as `a!B1` for a reference, so it is given a true one.
    name = data.place([text])[:3] if "!" in text else styles.printable(text)
    return {"name": name, "name_font": {"size": size, "bold": size > 10}} if text else {}


def _axis(title: Options, number_format: str) -> Options:
    look = {"label_position": "low", "line": {"color": f"#{GREY}"}, "major_gridlines": _GRID}
    return title | look | {"num_format": number_format}


def _trace(series: Series, place: int, shade: str) -> Options:
    dashes = "dash" if series.look in ("guide", "dashes") else "solid"
    line = {"color": shade, "width": 1.5, "dash_type": dashes}
    marker = {
        "type": _SYMBOLS[place % len(_SYMBOLS)],
        "size": {"marked": 12, "dots": 3}.get(series.look, 5),
        "fill": {"color": shade},
        "border": {"color": "#000000" if series.look == "marked" else shade},
    }
    return {
        "line": {"none": True} if series.look in ("dots", "marked") else line,
        "marker": {"type": "none"} if series.look in ("line", "dashes", "guide") else marker,
    }


def _scale(values: Sequence[float]) -> Options:
    """Left alone, Excel often starts at zero."""
    ticks = round_ticks(values, 7)
    if not ticks:
        return {}
    step = float(f"{ticks[1] - ticks[0]:.3g}")
    return {"min": ticks[0], "max": ticks[-1], "major_unit": step, "crossing": "min"}
