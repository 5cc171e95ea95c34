"""Operating points side by side: the first sheet of a report."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from esterification.questions.optimization.choice import objective_label
from esterification.questions.optimization.robustness import CHANCE, CHANCE_AT_LEAST, SAMPLES
from esterification.questions.optimization.space import SearchSpace
from esterification.report.contents.tables import digits, number_format, shown_change
from esterification.report.document import Block, Cell, Column, Heading, Note, Style, Table, Value
from esterification.scenario import Scenario
from esterification.simulation.limits import Edge, edges
from esterification.simulation.simulator import headline_names, is_uncovered

Row = list[Value | Cell]

ON_A_BOUND = "▲ ▼ The setting sits on the high or low bound of the range searched."
UNCOVERED = "! Outside the range that the calibration data covered: an extrapolation."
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

    def __getitem__(self, name: str) -> float:
        return float(self.values.get(name, np.nan))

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
        """`missed`, `binds` within one resolution, or `met`. Spreads count if searched with."""
        name = edge.quantity.name
        margin = edge.margin(self[name])
        if not margin >= 0:
            return "missed"
        if self.scenario.search.probability:
            margin = edge.margin(self[f"{name}.p95" if edge.sign > 0 else f"{name}.p05"])
        return "binds" if margin < edge.quantity.kind.resolution else "met"


def side_by_side(base: Point, others: Sequence[Point]) -> list[Block]:
    """Quality and settings of each point, each with its change from `base`."""
    points = [base, *others]
    owners = {
        name: point.scenario for point in reversed(points) for name in point.scenario.quantities
    }
    predicted = dict.fromkeys(name for point in points for name in headline_names(point.scenario))
    settings = dict.fromkeys(name for point in points for name in point.scenario.settings)
    reached = [point.bounds_reached() for point in points]

    def row(name: str) -> Row:
        quantity = owners[name].quantities[name]
        cells: Row = [quantity.title, Cell(quantity.kind.unit, style="muted")]
        for point, ends in zip(points, reached, strict=True):
            scenario = point.scenario if name in point.scenario.quantities else owners[name]
            mark = {"low": "▼ ", "high": "▲ "}.get(ends.get(name, ""), "")
            uncovered = is_uncovered(point.scenario, name, point[name])
            mark += "! " if uncovered else ""
            pattern = (f'"{mark}"' if mark else "") + number_format(scenario, name)
            cells.append(Cell(point[name], pattern, "warning" if uncovered else "strong"))
            if point is not base:
                change = shown_change(scenario, name, point[name], base[name])
                cells.append(Cell(change, number_format(scenario, name, signed=True), "muted"))
        return cells

    blocks: list[Block] = [
        Table(_columns("Predicted quality", points, "Change"), [row(name) for name in predicted]),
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
        cells: Row = [edge.text, Cell(edge.quantity.kind.unit, style="muted")]
        for point in points:
            pair: Row = [None, None]
            if edge in edges(point.scenario):
                name, standing = edge.quantity.name, point.standing(edge)
                pattern = number_format(point.scenario, name, signed=True)
                pair = [Cell(edge.margin(point[name]), pattern, styles[standing])]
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
            quantity, pattern = scenario.quantities[name], number_format(scenario, name)
            for end, word in zip(ends, ("from", "to"), strict=True):
                row = _figure_row(f"{quantity.title}, {word}", points, f"{name}.{end}", pattern)
                rows.append([row[0], Cell(quantity.kind.unit, style="muted"), *row[2:]])
        if rows:
            blocks += [Heading(heading), Table(_columns("Quantity", points, ""), rows)]
    return blocks


def gains_sentence(base: Point, point: Point) -> str:
    """`Mn 21,400 g/mol (+3,335), ...` over the objectives."""
    scenario, parts = point.scenario, []
    for name in (objective.quantity for objective in scenario.objectives):
        value = f"{digits(scenario, name, point[name])} {scenario.quantities[name].kind.unit}"
        gain = shown_change(scenario, name, point[name], base[name])
        change = digits(scenario, name, gain, signed=True)
        parts.append(f"{objective_label(scenario, name)} {value.strip()} ({change})")
    return ", ".join(parts)


def limit_sentences(point: Point) -> list[str]:
    """The limits that a point misses, and those that hold it back."""
    standings = [(edge, point.standing(edge)) for edge in edges(point.scenario)]
    missed = [
        f"{edge.text}, by {edge.quantity.text(-edge.margin(point[edge.quantity.name]))}"
        for edge, standing in standings
        if standing == "missed" and np.isfinite(point[edge.quantity.name])
    ]
    binding = [edge.text for edge, standing in standings if standing == "binds" and point.searched]
    return _listing(point, "misses", missed) + _listing(point, "is bound by", binding)


def bound_sentences(point: Point) -> list[str]:
    """The settings that would go further if their ranges allowed."""
    quantities = point.scenario.quantities
    bounds = [f"{quantities[name].title} ({end})" for name, end in point.bounds_reached().items()]
    return _listing(point, "sits on a bound of", bounds)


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
