"""Native Excel charts. Their numbers live on one hidden sheet."""

import math
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from openpyxl.chart import BarChart, ScatterChart
from openpyxl.chart.data_source import (
    AxDataSource,
    NumData,
    NumDataSource,
    NumRef,
    NumVal,
    StrData,
    StrRef,
    StrVal,
)
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series as ExcelSeries
from openpyxl.chart.series import SeriesLabel
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
)
from openpyxl.utils import get_column_letter

from esterification.report.document import Chart, Series
from esterification.report.palette import GREY, colour
from esterification.report.workbook.styles import AnySheet, printable, text_cell

DATA_SHEET = "Chart data"
_POINT = 12_700  # in the drawing's units
_SYMBOLS: tuple[Any, ...] = ("circle", "diamond", "triangle", "square")
_FULL_COLUMN = 200


class ChartData:
    """Collects the charts' numbers in columns, and hands out references to them."""

    def __init__(self) -> None:
        self._columns: list[list[Any]] = []

    def __bool__(self) -> bool:
        return bool(self._columns)

    def _place(self, values: Sequence[Any]) -> str:
        # Short series share a column, since a sheet has far fewer columns than rows.
        if not self._columns or len(self._columns[-1]) > _FULL_COLUMN:
            self._columns.append([])
        column, letter = self._columns[-1], get_column_letter(len(self._columns))
        first = len(column) + 1
        column.extend(values or [None])
        return f"'{DATA_SHEET}'!${letter}${first}:${letter}${len(column)}"

    def numbers(self, values: Sequence[Any]) -> NumRef:
        known = [float(value) if math.isfinite(value) else None for value in values]
        # The copy inside the chart lets previews draw it without calculating.
        points = [NumVal(idx=at, v=value) for at, value in enumerate(known) if value is not None]
        return NumRef(self._place(known), numCache=NumData(ptCount=len(known), pt=points))

    def texts(self, values: Sequence[Any]) -> StrRef:
        texts = [printable(str(value)) for value in values]
        points = [StrVal(idx=at, v=text) for at, text in enumerate(texts)]
        return StrRef(self._place(texts), strCache=StrData(ptCount=len(texts), pt=points))

    def write(self, sheet: AnySheet) -> None:
        for row in zip_longest(*self._columns):
            sheet.append([text_cell(sheet, v) if isinstance(v, str) else v for v in row])


def excel_chart(chart: Chart, data: ChartData) -> Any:
    drawn = _scatter(chart, data) if chart.kind == "scatter" else _bars(chart, data)
    drawn.title = _title(chart.title, 12)
    drawn.roundedCorners = False
    drawn.varyColors = False
    for axis, label, number_format in (
        (drawn.x_axis, chart.x_label, chart.x_format),
        (drawn.y_axis, chart.y_label, chart.y_format),
    ):
        axis.title = _title(label, 10) if label else None
        axis.delete = False
        axis.number_format = number_format
        # Reversed bars have their low side at the top, away from the axis and its title.
        axis.tickLblPos = "nextTo" if chart.kind == "bars" and axis is drawn.y_axis else "low"
        axis.graphicalProperties = GraphicalProperties(ln=LineProperties(solidFill=GREY))
        if axis.majorGridlines:
            axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E6E6E6"))
    if len(chart.series) > 1:
        drawn.legend.position = "b"
        drawn.legend.overlay = False
    else:
        drawn.legend = None
    return drawn


def _title(text: str, size: int) -> Title:
    font = CharacterProperties(sz=size * 100, b=size > 10)
    run = RegularTextRun(rPr=font, t=printable(text))
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=font), r=[run])
    return Title(tx=Text(rich=RichText(p=[paragraph])), overlay=False)


def _new_series(series: Series, place: int, data: ChartData) -> tuple[Any, str]:
    name = SeriesLabel(strRef=data.texts([series.name]))
    shade = (
        GREY
        if series.look == "guide"
        else colour(place if series.colour is None else series.colour)
    )
    return ExcelSeries(idx=place, order=place, tx=name), shade


def _scatter(chart: Chart, data: ChartData) -> Any:
    drawn = ScatterChart(scatterStyle="lineMarker")
    drawn.x_axis.axPos = "b"
    for place, series in enumerate(chart.series):
        item, shade = _new_series(series, place, data)
        item.xVal = AxDataSource(numRef=data.numbers(list(series.x)))
        item.yVal = NumDataSource(numRef=data.numbers(list(series.y)))
        item.smooth = False
        if series.look in ("dots", "marked"):
            line = LineProperties(noFill=True)
        else:
            line = LineProperties(solidFill=shade, w=int(1.5 * _POINT))
            line.prstDash = "dash" if series.look in ("guide", "dashes") else "solid"
        item.graphicalProperties = GraphicalProperties(ln=line)
        if series.look in ("line", "dashes", "guide"):
            item.marker = Marker(symbol="none")
        else:
            edge = LineProperties(solidFill="000000" if series.look == "marked" else shade)
            item.marker = Marker(
                symbol=_SYMBOLS[place % len(_SYMBOLS)],
                size={"marked": 12, "dots": 3}.get(series.look, 5),
                spPr=GraphicalProperties(solidFill=shade, ln=edge),
            )
        drawn.series.append(item)
    _fit_axis(drawn.x_axis, [float(x) for series in chart.series for x in series.x])
    _fit_axis(drawn.y_axis, [y for series in chart.series for y in series.y])
    return drawn


def _bars(chart: Chart, data: ChartData) -> Any:
    drawn = BarChart(barDir="bar", gapWidth=50)
    drawn.x_axis.scaling.orientation = "maxMin"  # the first bar on top
    drawn.y_axis.crosses = "max"
    for place, series in enumerate(chart.series):
        item, shade = _new_series(series, place, data)
        item.cat = AxDataSource(strRef=data.texts(list(series.x)))
        item.val = NumDataSource(numRef=data.numbers(list(series.y)))
        item.graphicalProperties = GraphicalProperties(solidFill=shade)
        item.invertIfNegative = False
        drawn.series.append(item)
    return drawn


def _fit_axis(axis: Any, values: list[float]) -> None:
    """Round ends just outside the data. Left alone, Excel often starts at zero."""
    known = [float(value) for value in values if math.isfinite(value)]
    if not known:
        return
    low, high = min(known), max(known)
    if high - low <= 1e-9 * abs(high):
        low, high = low - (abs(low) * 0.05 or 1), high + (abs(high) * 0.05 or 1)
    power = 10.0 ** math.floor(math.log10((high - low) / 7))
    tick = next(power * factor for factor in (1, 2, 5, 10) if (high - low) / (power * factor) <= 7)
    axis.scaling.min = float(f"{math.floor(low / tick) * tick:.12g}")
    axis.scaling.max = float(f"{math.ceil(high / tick) * tick:.12g}")
    axis.majorUnit = tick
    axis.crosses = "min"
