"""How the melt and the loads change from stage to stage."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from esterification.quantities.table import LINE, STAGE_KINDS, Quantity, place_label
from esterification.report.contents.summary import Point, Row
from esterification.report.contents.tables import quantity_column
from esterification.report.contents.values import value_cell
from esterification.report.document import (
    Cell,
    Chart,
    Column,
    Gallery,
    Heading,
    Series,
    Sheet,
    Table,
)
from esterification.scenario import Scenario

CHARTED = ("iv_dl_g", "es_pct", "wt_pct", "cooh_meq_kg")
_PER_TONNE = {kind.rate_of[0]: key for key, kind in STAGE_KINDS.items() if kind.rate_of}
_POINTS_IN_BARS = 2


def stage_keys(scenario: Scenario) -> list[str]:
    """The kinds of quantity that any stage of this line has."""
    known = scenario.quantities
    return [key for key in STAGE_KINDS if any(f"{s}.{key}" in known for s in scenario.stage_names)]


def profiles_sheet(points: Sequence[Point], colours: Sequence[int]) -> Sheet:
    """Points of one line. The loads of the first two are drawn."""
    scenario = points[0].scenario
    keys = stage_keys(scenario)
    units = {key: {each.unit for each in _along(scenario, key)} for key in keys}
    columns = [Column("Point"), Column("Stage")]
    for key in keys:
        heading = _along(scenario, key)[0].heading
        columns.append(Column(heading if len(units[key]) == 1 else heading.rpartition(" (")[0]))
    rows: list[Row] = [
        [
            point.label,
            place_label(stage),
            *(_cell(point, f"{stage}.{key}", with_unit=len(units[key]) > 1) for key in keys),
        ]
        for point in points
        for stage in scenario.stage_names
    ]
    coloured = list(zip(points, colours, strict=True))
    charts = [_quality_chart(coloured, key) for key in CHARTED]
    charts += [
        _load_chart(coloured[:_POINTS_IN_BARS], key)
        for key in keys
        if STAGE_KINDS[key].role == "load" and _PER_TONNE.get(key) not in keys
    ]
    blocks = Table(columns, rows, main=True), Heading("The whole line"), _line_table(points)
    return Sheet("Profiles", "Stage by stage", [*blocks, Gallery(charts)])


def _along(scenario: Scenario, key: str) -> list[Quantity]:
    known = scenario.quantities
    return [known[name] for stage in scenario.stage_names if (name := f"{stage}.{key}") in known]


def _cell(point: Point, name: str, *, with_unit: bool) -> Cell | None:
    """Where the stages' units differ, each cell shows its own."""
    if math.isnan(point[name]):  # the point failed, or this stage has no such quantity
        return None
    cell = value_cell(point.scenario, name, point[name])
    if not with_unit:
        return cell
    unit = point.scenario.quantities[name].unit
    return replace(cell, number_format=f'{cell.number_format}" {unit}"')


def _line_table(points: Sequence[Point]) -> Table:
    scenario = points[0].scenario
    own = {name: each for name, each in scenario.quantities.items() if each.place == LINE}
    columns = [replace(quantity_column(scenario, n), label=each.heading) for n, each in own.items()]
    rows: list[Row] = [
        [point.label, None, *(value_cell(scenario, name, point[name]) for name in own)]
        for point in points
    ]
    return Table([Column("Point"), Column(""), *columns], rows)


def _values(point: Point, key: str) -> list[float]:
    """In the unit of the last stage."""
    along = _along(point.scenario, key)
    return [along[-1].shown(point[each.name]) for each in along]


def _quality_chart(points: Sequence[tuple[Point, int]], key: str) -> Chart:
    scenario = points[0][0].scenario
    series = [
        Series(
            point.label,
            list(accumulate(point[f"{s}.residence_time_min"] for s in scenario.stage_names)),
            _values(point, key),
            "line_and_dots",
            colour,
        )
        for point, colour in points
    ]
    last = _along(scenario, key)[-1]
    title = f"{last.kind.label} at each stage's outlet"
    return Chart(title, "Time in the line (min)", last.heading, series)


def _load_chart(points: Sequence[tuple[Point, int]], key: str) -> Chart:
    along = _along(points[0][0].scenario, key)
    stages = [place_label(each.place) for each in along]
    series = [Series(point.label, stages, _values(point, key), colour=c) for point, c in points]
    label = along[-1].kind.label
    return Chart(f"{label[0].upper()}{label[1:]} by stage", "", along[-1].heading, series, "bars")
