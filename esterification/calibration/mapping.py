"""The mapping that a user completes when the columns of an export are unknown."""

import math
from dataclasses import dataclass

import numpy as np

from esterification.calibration.columns import (
    IGNORE,
    TIME,
    Columns,
    absent_tags,
    like_an_absent_tag,
    sample_texts,
)
from esterification.errors import InputError
from esterification.files.tables import Table
from esterification.quantities.table import LINE, Quantity
from esterification.scenario import Scenario
from esterification.scenario.plant_data import Tag
from esterification.simulation.simulator import simulate

_ALIKE = 0.8
_NEAR_DEGREES = 15.0
_NEAR_FACTOR = 2.5
_MOST_CANDIDATES = 3
_MOST_NAMED = 15


@dataclass(frozen=True)
class UnknownColumn:
    heading: str
    unit: str
    example: str
    candidates: list[Quantity]
    """What its heading, or its unit and size, would suit. Never taken without the user's word."""


class UnknownColumnsError(InputError):
    """`draft` is the scenario with a tag for each column, and no quantity in the unknown ones."""

    draft: Scenario
    columns: list[UnknownColumn]


def unknown_columns(table: Table, columns: Columns, scenario: Scenario) -> UnknownColumnsError:
    names, absent = scenario.names, absent_tags(table, scenario)
    current = simulate(scenario).iloc[0]
    expected = {
        quantity: float(current[name])
        for name, quantity in scenario.quantities.items()
        if quantity.place != LINE
    }
    unknown, faults = [], []
    for column in columns.unknown:
        heading, texts = table.headings[column], sample_texts(table, column)
        by_name = names.nearest(heading, _ALIKE)
        candidates = [by_name] if by_name else _by_size(table, column, expected)
        unknown.append(
            UnknownColumn(heading, table.units[column], texts[len(texts) // 2], candidates)
        )
        tag = like_an_absent_tag(heading, absent)
        if meant := tag.column if tag else by_name and by_name.name:
            faults.append(f"{table.place(column)}: '{heading}' is unknown. Is it '{meant}'?")
    listed = ", ".join(f"'{each.heading}'" for each in unknown[:_MOST_NAMED])
    more = f" and {len(unknown) - _MOST_NAMED:,} more" if len(unknown) > _MOST_NAMED else ""
    error = UnknownColumnsError(
        f"{table.origin}: nothing says what these columns hold: {listed}{more}. "
        f"Map each to a quantity, '{TIME}' or '{IGNORE}' in the scenario's plant data.",
        *faults[:_MOST_NAMED],
    )
    error.draft, error.columns = _draft(table, columns, scenario), unknown
    return error


def _by_size(table: Table, column: int, expected: dict[Quantity, float]) -> list[Quantity]:
    """The quantities in the column's unit whose current values lie near its median."""
    if not table.units[column]:
        return []
    medians = {own: _median(table, column, own) for own in {each.kind.unit for each in expected}}
    distances = {}
    for quantity, value in expected.items():
        median = medians[quantity.kind.unit]
        if quantity.kind.key == "temperature_c":
            distances[quantity] = abs(median - value) / _NEAR_DEGREES
        elif quantity.kind.unit and median > 0 and value > 0:
            distances[quantity] = abs(math.log(median / value, _NEAR_FACTOR))
    near = [quantity for quantity, distance in distances.items() if distance < 1]
    return sorted(near, key=distances.__getitem__)[:_MOST_CANDIDATES]


def _median(table: Table, column: int, own: str) -> float:
    try:
        values = table.numbers(column, own).values
    except InputError:
        return math.nan
    return math.nan if np.isnan(values).all() else float(np.nanmedian(values))


def _draft(table: Table, columns: Columns, scenario: Scenario) -> Scenario:
    """Columns that their headings explain get a tag too, as a place for their lab error."""
    tags = scenario.plant_data.tags
    found = {column: tag for column, (_, tag) in columns.quantities.items()}
    roles = dict.fromkeys(columns.unknown, "") | dict.fromkeys(columns.dates + columns.clocks, TIME)
    if any(tag.quantity == TIME and tag not in absent_tags(table, scenario) for tag in tags):
        roles = dict.fromkeys(columns.unknown, "")
    found |= {
        column: Tag(column=table.headings[column], quantity=role)
        for column, role in roles.items()
        if table.headings[column]
    }
    all_tags = tuple(dict.fromkeys([*tags, *(found[column] for column in sorted(found))]))
    plant_data = scenario.plant_data.model_copy(update={"tags": all_tags})
    return scenario.model_copy(update={"plant_data": plant_data})
