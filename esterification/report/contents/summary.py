"""Operating points side by side."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from esterification.questions.optimization.choice import objective_label
from esterification.questions.optimization.robustness import CHANCE, CHANCE_AT_LEAST, SAMPLES
from esterification.questions.optimization.space import SearchSpace
from esterification.questions.optimization.standing import standings
from esterification.report.contents.values import (
    change_cell,
    change_digits,
    difference_cell,
    unit_cell,
    value_cell,
    with_unit,
)
from esterification.report.document import Block, Cell, Column, Heading, Note, Style, Table, Value
from esterification.scenario import Scenario
from esterification.simulation.limits import Edge, edges
from esterification.simulation.simulator import headline_names, is_uncovered

Row = list[Value | Cell]

ON_A_BOUND = "▲ ▼ The setting sits on the high or low bound of the range searched."
UNCOVERED = "! Outside the range that the calibration data covered: an extrapolation."
_NEAR = 5
"""In resolutions. Rounding and settings left alone can leave a point so far from what holds it."""
_MARKS = {"low": "▼ ", "high": "▲ "}
RANGES = {
    "90 % prediction intervals for a lab value": ("low", "high"),
    "Spread of quality as settings wander: 90 % of the time": ("p05", "p95"),
}


@dataclass(frozen=True)
class Point:
    """One column of a summary: an operating point, and the scenario that it belongs to."""

    label: str
    scenario: Scenario
    values: "pd.Series[Any]"
    searched: bool = True
    held_by: Collection[tuple[str, int]] = ()
    """The quantity and sign of each limit that was found to be worth easing."""

    def __getitem__(self, name: str) -> float:
        return float(self._by_name.get(name, np.nan))

    @cached_property
    def _by_name(self) -> dict[Any, Any]:
        return self.values.to_dict()  # a Series takes microseconds to find one

    def bounds_reached(self) -> dict[str, str]:
        """The free settings that sit on the `low` or the `high` end of what was searched."""
        if not self.searched:
            return {}
        space = SearchSpace(self.scenario)
        return {
            name: "low" if self[name] <= low else "high"
            for name, low, high in zip(space.names, *space.ends(), strict=True)
            if low < high and not low < self[name] < high
        }

    def is_extrapolated(self) -> bool:
        """Whether any setting lies outside the calibration data."""
        return any(is_uncovered(self.scenario, name, self[name]) for name in self.scenario.settings)

    def standing(self, edge: Edge) -> str:
        """`missed`, `binds` or `met`, judged as the search judged it."""
        standing = self._standings[edge]
        is_near = 0 <= edge.margin(self[edge.quantity.name]) <= _NEAR * edge.resolution
        return "binds" if is_near and (edge.quantity.name, edge.sign) in self.held_by else standing

    @cached_property
    def _standings(self) -> Mapping[Edge, str]:
        return standings(self.scenario, self.values)


def side_by_side(base: Point, others: Sequence[Point], more: Sequence[str] = ()) -> list[Block]:
    """Predictions and settings of each point, each with its change from `base`.

    `more` names predictions besides the headline ones.
    """
    points = [base, *others]
    owners = {
        name: point.scenario for point in reversed(points) for name in point.scenario.quantities
    }
    predicted = dict.fromkeys(name for point in points for name in headline_names(point.scenario))
    settings = dict.fromkeys(name for point in points for name in point.scenario.settings)
    predicted |= dict.fromkeys(name for name in more if name not in settings)
    reached = [point.bounds_reached() for point in points]

    def row(name: str) -> Row:
        owner = owners[name]  # its unit serves the whole row
        quantity = owner.quantities[name]
        cells: Row = [quantity.title, unit_cell(owner, name)]
        for point, ends in zip(points, reached, strict=True):
            own = quantity if point.scenario is owner else point.scenario.quantities.get(name)
            scenario = point.scenario if own and own.unit == quantity.unit else owner
            uncovered = is_uncovered(point.scenario, name, point[name])
            cell = value_cell(scenario, name, point[name], "warning" if uncovered else "strong")
            if mark := _MARKS.get(ends.get(name, ""), "") + ("! " if uncovered else ""):
                cell = replace(cell, number_format=f'"{mark}"{cell.number_format}')
            cells.append(cell)
            if point is not base:
                cells.append(change_cell(scenario, name, point[name], base[name]))
        return cells

    blocks: list[Block] = [
        Table(_columns("Predicted", points, "Change"), [row(name) for name in predicted]),
        Table(_columns("Set-points", points, "Change"), [row(name) for name in settings]),
    ]
    legend = []
    if any(reached):
        legend.append(ON_A_BOUND)
    if any(point.is_extrapolated() for point in points):
        legend.append(UNCOVERED)
    return blocks + ([Note("   ".join(legend), "muted")] if legend else [])


def _columns(title: str, points: Sequence[Point], second: str) -> list[Column]:
    pairs = [column for point in points[1:] for column in (Column(point.label), Column(second))]
    return [Column(title), Column("Unit"), Column(points[0].label), *pairs]


def limits_blocks(base: Point, others: Sequence[Point]) -> list[Block]:
    """The room left to each limit, and the chance of meeting them all under wander."""
    points = [base, *others]
    styles: dict[str, Style] = {"missed": "warning", "binds": "good", "met": "plain"}
    rows: list[Row] = []
    for edge in {edge.text: edge for point in points for edge in edges(point.scenario)}.values():
        cells: Row = [edge.text, Cell(edge.quantity.unit, style="muted")]
        for point in points:
            pair: Row = [None, None]
            if own := {each.text: each for each in edges(point.scenario)}.get(edge.text):
                name, standing = own.quantity.name, point.standing(own)
                margin = own.margin(point[name])
                pair = [difference_cell(point.scenario, name, margin, styles[standing])]
                pair.append(Cell(standing, style=styles[standing]))
            cells += pair[:1] if point is base else pair
        rows.append(cells)
    if not rows:
        return []
    if any(CHANCE in point.values for point in points):
        rows += [
            _figure_row("Chance of meeting all limits as settings wander", points, CHANCE, "0.0%"),
            _figure_row("... at least, with 95 % confidence", points, CHANCE_AT_LEAST, "0.0%"),
            _figure_row("... from this many fresh samples", points, SAMPLES, "#,##0"),
        ]
    return [Table(_columns("Room left to each limit", points, "Limit"), rows)]


def _figure_row(label: str, points: Sequence[Point], key: str, pattern: str) -> Row:
    cells: Row = [label, None, Cell(points[0][key], pattern)]
    return cells + [cell for point in points[1:] for cell in (Cell(point[key], pattern), None)]


def range_blocks(points: Sequence[Point]) -> list[Block]:
    """How far each prediction can be off: by the model's error, and by wandering settings."""
    blocks: list[Block] = []
    for heading, ends in RANGES.items():
        scenario = points[0].scenario
        rows: list[Row] = []
        for name in headline_names(scenario):
            if not any(f"{name}.{ends[0]}" in point.values for point in points):
                continue
            for end, word in zip(ends, ("from", "to"), strict=True):
                first, *others = (value_cell(scenario, name, p[f"{name}.{end}"]) for p in points)
                spaced = [cell for other in others for cell in (other, None)]
                label = f"{scenario.quantities[name].title}, {word}"
                rows.append([label, unit_cell(scenario, name), first, *spaced])
        if rows:
            blocks += [Heading(heading), Table(_columns("Quantity", points, ""), rows)]
    return blocks


def gains_sentence(base: Point, point: Point, leaving_out: Collection[str] = ()) -> str:
    """`Mn 21,400 g/mol (+3,335), ...` over the objectives: those of `base`, on another line."""
    is_comparable = all(each.quantity in base.values for each in point.scenario.objectives)
    scenario = point.scenario if is_comparable else base.scenario
    return ", ".join(
        f"{objective_label(scenario, name)} {with_unit(scenario, name, point[name])} "
        f"({change_digits(scenario, name, point[name], base[name])})"
        for name in (objective.quantity for objective in scenario.objectives)
        if name not in leaving_out
    )


def missed_limits(point: Point) -> list[str]:
    """Each limit that a point misses, and by how much."""
    margins = [(edge, edge.margin(point[edge.quantity.name])) for edge in edges(point.scenario)]
    return [
        f"{edge.text}, by {edge.quantity.difference_text(-margin)}"
        for edge, margin in margins
        if margin < 0
    ]


def limit_sentences(point: Point) -> list[str]:
    """The limits that a point misses, and those that hold it back."""
    searched = edges(point.scenario) if point.searched else []
    binding = [*dict.fromkeys(edge.text for edge in searched if point.standing(edge) == "binds")]
    return _listing(point, "misses", missed_limits(point)) + _listing(point, "is bound by", binding)


def extrapolation_notes(points: Sequence[Point]) -> list[Note]:
    """A warning that names the points with settings outside the calibration data, if any."""
    if not (labels := [point.label for point in points if point.is_extrapolated()]):
        return []
    text = (
        f"Outside the settings that the calibration data covered: {'; '.join(labels)}. There the "
        "predictions are extrapolated, and their intervals may be too narrow. "
        "--within-calibration keeps the search inside."
    )
    return [Note(text, "warning")]


def _listing(point: Point, verb: str, items: list[str]) -> list[str]:
    return [f"{point.label} {verb}: {'; '.join(items)}."] if items else []
