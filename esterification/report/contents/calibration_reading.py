"""The sheet that shows how a plant's files were read."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from esterification.calibration.log import PlantLog
from esterification.report.contents.values import number_format
from esterification.report.document import (
    Cell,
    Chart,
    Column,
    Gallery,
    Heading,
    Note,
    Series,
    Sheet,
    Table,
    Value,
)
from esterification.scenario import Scenario
from optimizer.arrays import Floats, Integers

_MOST_POINTS_DRAWN = 600


def reading_sheet(log: PlantLog, scenario: Scenario) -> Sheet:
    """What was taken from where, and each setting and lab value over time."""
    labels = ["Quantity", "File", "Column or tag", "Read in", "Numbers", "Kept, of all files"]
    rows: list[list[Value | Cell]] = [
        [
            quantity.title,
            source.table,
            source.heading,
            source.unit or Cell(f"{quantity.kind.unit} (none stated)".strip(), style="muted"),
            Cell(source.count, "#,##0"),
            None if place else Cell(len(log.readings.get(name, ())), "#,##0"),
            source.times,
            source.status,
        ]
        for name, quantity in scenario.quantities.items()
        for place, source in enumerate(log.sources.get(name, ()))
    ]
    advice = (
        "A jump, a gap or a flat stretch that you do not know from the plant points to a misread "
        "date, unit or tag. What was left out is not drawn. Of a long series, the lowest and the "
        "highest reading of each short stretch are drawn."
    )
    return Sheet(
        "Reading",
        "How the data were read",
        [
            *map(Note, [*log.account, *log.notes]),
            Table([*map(Column, [*labels, "Times from", "Status from"])], rows),
            Heading("Over time"),
            Note(advice, "muted"),
            Gallery([*_charts(log, scenario)]),
        ],
    )


def _charts(log: PlantLog, scenario: Scenario) -> Iterator[Chart]:
    for name, readings in log.readings.items():
        quantity, drawn = scenario.quantities[name], readings.subset(_extremes(readings.values))
        if log.start is None:
            label, when = "Row of the data", drawn.minutes / 1440 + 1
        else:
            first_day = log.start.tz_localize(None).normalize()
            label = f"Days since {first_day:%Y-%m-%d}"
            when = np.asarray((log.times(drawn.minutes) - first_day) / pd.Timedelta(days=1))
        series = Series(quantity.title, when.tolist(), quantity.shown(drawn.values).tolist())
        pattern = number_format(scenario, name)
        yield Chart(quantity.title, label, quantity.heading, [series], "scatter", "0", pattern)


def _extremes(values: Floats) -> Integers:
    """Taking every hundredth reading would hide just the ones that matter."""
    if len(values) <= _MOST_POINTS_DRAWN:
        return np.arange(len(values))
    stretches = np.array_split(np.arange(len(values)), _MOST_POINTS_DRAWN // 2)
    return np.unique(
        [each[pick(values[each])] for each in stretches for pick in (np.argmin, np.argmax)]
    )
