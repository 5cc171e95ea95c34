"""One front and its points, as the page's scripts take them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from esterification.quantities.table import Quantity
from esterification.questions.optimization.choice import (
    CHOICE,
    CLOSEST,
    RECOMMENDED,
    choice_label,
    shortfalls,
)
from esterification.questions.optimization.outcome import Outcome
from esterification.questions.optimization.space import SearchSpace
from esterification.questions.studies import counterparts
from esterification.report.contents.first_page import summary_points
from esterification.report.contents.summary import Point
from esterification.report.contents.tables import in_shown_units, shown_quantities
from esterification.report.palette import BLACK, colour
from esterification.scenario import Scenario
from esterification.simulation.limits import edges
from esterification.simulation.simulator import headline_names, is_uncovered, meant_for
from optimizer.arrays import Floats

_PREDICTED_FIGURES = 8  # halves the file, and is more than the solver is sure of


@dataclass(frozen=True, eq=False)
class Front:
    """Points of one scenario that the charts draw in one colour."""

    name: str
    colour: str
    scenario: Scenario
    points: pd.DataFrame
    current: pd.DataFrame
    chosen: pd.DataFrame | None = None
    """None where the front is not one to choose from."""
    backdrop: bool = False
    """Drawn faintly behind the others, and only on request."""
    leader: Point | None = None
    """The first of the chosen points."""


def searched_front(name: str, shade: str, outcome: Outcome) -> Front:
    """The front of an outcome, with its choices."""
    tables = outcome.front, outcome.current, outcome.chosen
    return Front(name, shade, outcome.scenario, *tables, leader=summary_points(outcome)[1][0])


def front_data(front: Front, scenarios: Sequence[Scenario]) -> dict[str, Any]:
    """The charts show all fronts under the names of the first of `scenarios`, and in its units."""
    scenario = front.scenario
    stand_ins = counterparts(scenarios[0], scenario)
    shared = {own: name for name, own in stand_ins.items()}
    table, choices = _with_choices(front)
    space = SearchSpace(scenario)
    units = shown_quantities(scenarios)
    units |= {own: units[name] for name, own in stand_ins.items()}
    shown = in_shown_units(table, units)
    return {
        "name": front.name,
        "colour": f"#{front.colour}",
        "backdrop": front.backdrop,
        "stages": scenario.stage_names,
        "headline": headline_names(scenario),
        "standIns": stand_ins,
        "settings": list(scenario.settings),
        "objectives": [
            {"name": shared.get(each.quantity, each.quantity), "weight": each.weight}
            for each in scenario.objectives
        ],
        "shortfalls": list(shortfalls(scenario, front.points)) if choices else [],
        "choices": choices,
        "feasible": front.chosen is None or CLOSEST not in set(front.chosen[CHOICE]),
        "limits": _limits(scenario, _points(front, table, choices), units),
        "probability": scenario.search.probability,
        "marks": _marks(scenario, table, space.ends()),
        "columns": {name: _column(scenario, name, values) for name, values in shown.items()},
        # For the downloads, which are in each quantity's own unit as every CSV is.
        "unconverted": {
            name: _column(scenario, name, table[name])
            for name in scenario.quantities
            if units[name].unit != units[name].kind.unit
        },
    }


def _with_choices(front: Front) -> tuple[pd.DataFrame, list[dict[str, Any]]]:
    """The numbers of all points, current operation last; and the row of each choice."""
    scenario = front.scenario
    table = pd.concat([front.points, front.current], ignore_index=True).select_dtypes("number")
    choices = []
    if front.chosen is not None:
        settings = front.points[list(scenario.settings)].to_numpy()
        for place, (_, chosen) in enumerate(front.chosen.iterrows(), 1):
            same = settings == chosen[list(scenario.settings)].to_numpy(dtype=float)
            row = int(np.flatnonzero(same.all(axis=1))[0])
            table.loc[row] = chosen[table.columns].astype(float)  # only these know their wander
            label = choice_label(scenario, chosen[CHOICE])
            leads = chosen[CHOICE] == RECOMMENDED
            choices.append(
                {
                    "label": label,
                    "row": row,
                    "colour": f"#{colour(place + (place >= BLACK))}",
                    "leads": leads,
                }
            )
    return table, choices


def _points(front: Front, table: pd.DataFrame, choices: Sequence[dict[str, Any]]) -> list[Point]:
    """One for each row. The recommended point is judged with the margins that it keeps."""
    points = [Point("", front.scenario, row) for _, row in table.iterrows()]
    if front.leader:
        points[choices[0]["row"]] = front.leader
    return points


def _limits(
    scenario: Scenario, points: Sequence[Point], units: Mapping[str, Quantity]
) -> list[dict[str, Any]]:
    return [
        {
            "text": edge.text,
            "name": edge.quantity.name,
            "value": units[edge.quantity.name].shown(edge.value),
            "margins": [
                units[edge.quantity.name].shown_difference(edge.margin(point[edge.quantity.name]))
                for point in points
            ],
            "standings": [point.standing(edge) for point in points],
        }
        for edge in edges(scenario)
    ]


def _marks(scenario: Scenario, table: pd.DataFrame, ends: Floats) -> dict[str, dict[str, Any]]:
    """For each setting, the rows that deserve each of the marks beside its value."""
    marks, quantities = {}, scenario.quantities
    searched = np.arange(len(table)) < len(table) - 1
    for name, low, high in zip(scenario.settings, *ends, strict=True):
        values = table[name].to_numpy()
        least, most = meant_for(scenario, quantities[name])
        masks = {
            "low": searched & (low < high) & (values <= low),
            "high": searched & (low < high) & (values >= high),
            "uncovered": is_uncovered(scenario, name, values),
            "outOfRange": (values < least) | (values > most),
        }
        marks[name] = {mark: np.flatnonzero(mask) for mark, mask in masks.items()}
    return marks


def _column(scenario: Scenario, name: object, values: "pd.Series[Any]") -> list[float]:
    if name in scenario.settings:
        return values.tolist()
    return [float(f"{value:.{_PREDICTED_FIGURES}g}") for value in values]
