"""The report of `simulate`."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from esterification.quantities.table import STATUS
from esterification.report.contents.notes import (
    INPUTS,
    SCOPE,
    TERMS,
    about_sheet,
    as_notes,
    scenario_facts,
    trust_notes,
)
from esterification.report.contents.profiles import profiles_sheet
from esterification.report.contents.summary import Point
from esterification.report.contents.tables import points_table
from esterification.report.document import Block, Note, Sheet
from esterification.report.formats import Report
from esterification.scenario import Scenario
from esterification.simulation.limits import edges
from esterification.simulation.simulator import is_uncovered

_MOST_PROFILES = 8


def simulation_report(scenario: Scenario, points: pd.DataFrame) -> Report:
    """`points` are as `predict` gives them."""

    def sheets() -> list[Sheet]:
        blocks: list[Block] = [
            *simulation_notes(scenario, points),
            points_table([scenario], points),
        ]
        result = [Sheet("Points", f"{scenario.name}: simulated points", blocks)]
        if 0 < len(points) <= _MOST_PROFILES:
            result.append(profiles_sheet(named_points(scenario, points), range(len(points))))
        facts = [*scenario_facts(scenario), ("Points", len(points))]
        return [*result, about_sheet(facts, [TERMS, SCOPE, INPUTS])]

    return Report(
        "simulate",
        scenario,
        sheets=sheets,
        table=lambda: points,
        data=lambda: {
            "notes": [note.text for note in simulation_notes(scenario, points)],
            "points": points,
        },
    )


def named_points(scenario: Scenario, points: pd.DataFrame) -> list[Point]:
    """Each row under what its first own column holds, or else under its number."""
    first = str(points.columns[0])
    names = [None] * len(points) if first in scenario.quantities else points[first].tolist()
    return [
        Point(_name(first, name) or f"Point {place + 1}", scenario, points.iloc[place], False)
        for place, name in enumerate(names)
    ]


def _name(heading: str, value: Any) -> str:
    """A bare number would not say what it is."""
    if pd.isna(value):
        return ""
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    return f"{heading} {value:.15g}" if isinstance(value, int | float) else str(value)


def simulation_notes(scenario: Scenario, points: pd.DataFrame) -> list[Note]:
    """What is wrong with these points, then how far to trust the model."""
    notes = as_notes(points.attrs.get("notes", ()))  # from the reading of their file
    if failed := int(points[STATUS].astype(str).str.startswith("failed").sum()):
        text = f"The model failed at {failed:,} of {len(points):,} points. Their status says why."
        notes.append(Note(text, "warning"))
    warnings = [*_missed_limits(scenario, points), *_beyond_the_data(scenario, points)]
    notes += [Note(text, "warning") for text in warnings]
    return notes + trust_notes(scenario, points, "simulate")


def _missed_limits(scenario: Scenario, points: pd.DataFrame) -> Iterator[str]:
    for edge in edges(scenario):
        margins = edge.sign * (edge.value - points[edge.quantity.name])
        if count := int((margins < 0).sum()):
            by = f"{'up to ' if count > 1 else ''}{edge.quantity.difference_text(-margins.min())}"
            verb = "miss" if count > 1 else "misses"
            yield f"{_some(count, len(points))} {verb} the limit {edge.text}, by {by}."


def _beyond_the_data(scenario: Scenario, points: pd.DataFrame) -> Iterator[str]:
    masks = {n: is_uncovered(scenario, n, points[n].to_numpy(float)) for n in scenario.settings}
    if titles := [scenario.quantities[name].title for name, mask in masks.items() if mask.any()]:
        count = int(np.any(list(masks.values()), axis=0).sum())
        yield (
            f"{_some(count, len(points))} {'lie' if count > 1 else 'lies'} outside the "
            f"calibration data, in: {'; '.join(titles)}. There the predictions are extrapolated, "
            "and their intervals may be too narrow."
        )


def _some(count: int, total: int) -> str:
    return "This point" if total == 1 else f"{count:,} of the {total:,} points"
