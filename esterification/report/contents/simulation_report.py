"""The report of `simulate`."""

import pandas as pd

from esterification.quantities.table import STATUS
from esterification.report.contents.notes import (
    INPUTS,
    SCOPE,
    TERMS,
    about_sheet,
    scenario_facts,
    trust_notes,
)
from esterification.report.contents.profiles import profiles_sheet
from esterification.report.contents.summary import Point
from esterification.report.contents.tables import points_table
from esterification.report.document import Block, Note, Sheet
from esterification.report.formats import Report
from esterification.scenario import Scenario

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
    """Each row under the text in its first own column, or else under its number."""
    first = str(points.columns[0])
    names = [""] * len(points) if first in scenario.quantities else points[first].fillna("")
    return [
        Point(str(name) or f"Point {place + 1}", scenario, points.iloc[place], searched=False)
        for place, name in enumerate(names)
    ]


def simulation_notes(scenario: Scenario, points: pd.DataFrame) -> list[Note]:
    notes = trust_notes(scenario, points)
    if failed := int(points[STATUS].str.startswith("failed").sum()):
        text = f"The model failed at {failed:,} of {len(points):,} points. Their status says why."
        notes.append(Note(text, "warning"))
    return notes
