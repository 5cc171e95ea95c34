"""How the melt changes from stage to stage."""

from collections.abc import Sequence
from itertools import accumulate

from esterification.quantities.table import OUTLETS, STAGE_SETTINGS, place_label
from esterification.report.contents.summary import Point, Row
from esterification.report.contents.tables import number_format
from esterification.report.document import Cell, Chart, Column, Gallery, Series, Sheet, Table

CHARTED = ("mn_g_mol", "es_pct", "wt_pct", "cooh_meq_kg")


def profiles_sheet(points: Sequence[Point], colours: Sequence[int]) -> Sheet:
    kinds = {**STAGE_SETTINGS, **OUTLETS}
    columns = [Column("Point"), Column("Stage"), *(Column(kind.heading) for kind in kinds.values())]
    rows: list[Row] = [
        [
            point.label,
            place_label(stage),
            *(
                Cell(point[f"{stage}.{key}"], number_format(point.scenario, f"{stage}.{key}"))
                for key in kinds
            ),
        ]
        for point in points
        for stage in point.scenario.stage_names
    ]
    charts = [
        Chart(
            f"{OUTLETS[key].label} at each stage's outlet",
            "Time in the line (min)",
            OUTLETS[key].heading,
            [_profile(point, key, colour) for point, colour in zip(points, colours, strict=True)],
        )
        for key in CHARTED
    ]
    return Sheet("Profiles", "Stage by stage", [Table(columns, rows, main=True), Gallery(charts)])


def _profile(point: Point, key: str, colour: int) -> Series:
    stages = point.scenario.stage_names
    times = list(accumulate(point[f"{stage}.residence_time_min"] for stage in stages))
    values = [point[f"{stage}.{key}"] for stage in stages]
    return Series(point.label, times, values, "line_and_dots", colour)
