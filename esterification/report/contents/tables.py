"""The tables and charts of operating points that reports share."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import pandas as pd

from esterification.quantities.table import STATUS, Quantity
from esterification.report.contents.values import number_format
from esterification.report.contents.view_in_3d import Cloud, view_in_3d
from esterification.report.document import (
    Chart,
    Column,
    FrameRows,
    Gallery,
    Picture,
    Series,
    Table,
)
from esterification.scenario import Scenario
from esterification.simulation.simulator import headline_names

_INTERVAL_ENDS = {"low": "90 % interval from", "high": "90 % interval to"}
_OWN_COLUMNS = {
    **{name: Column(name.capitalize()) for name in ("case", "choice", STATUS)},
    "chance": Column("Chance of meeting all limits", "0.0%"),
}
_MOST_PAIRS = 10


def quantity_column(scenario: Scenario, name: str) -> Column:
    """The column for a quantity, or for an end of its interval, in the unit shown."""
    quantities = scenario.quantities
    if name in quantities:
        return Column(quantities[name].label, number_format(scenario, name))
    stem, _, end = name.rpartition(".")
    return Column(f"{quantities[stem].label}, {_INTERVAL_ENDS[end]}", number_format(scenario, stem))


def shown_quantities(scenarios: Sequence[Scenario]) -> dict[str, Quantity]:
    """All their quantities, each in the unit of the first scenario that has it."""
    return {name: each for s in reversed(scenarios) for name, each in s.quantities.items()}


def in_shown_units(points: pd.DataFrame, quantities: Mapping[str, Quantity]) -> pd.DataFrame:
    """The points in the units that the user wrote."""
    converted = {
        name + end: quantity.shown(points[name + end].to_numpy(dtype=float))
        for name, quantity in quantities.items()
        if quantity.unit != quantity.kind.unit
        for end in ("", ".low", ".high", ".p05", ".p95")
        if name + end in points
    }
    return points.assign(**converted) if converted else points


def points_table(scenarios: Sequence[Scenario], points: pd.DataFrame) -> Table:
    """A row for each point: its own columns, headline predictions, settings, status, the rest.

    The points of a study can belong to several scenarios.
    """
    owners = {
        name + end: scenario
        for scenario in reversed(scenarios)
        for name in scenario.quantities
        for end in ("", *(f".{end}" for end in _INTERVAL_ENDS))
    }
    order = [str(name) for name in points if name not in owners and name != STATUS]
    order += [name for scenario in scenarios for name in headline_names(scenario)]
    order += [name for scenario in scenarios for name in scenario.settings]
    leading = [*dict.fromkeys(order), STATUS]
    names = [*dict.fromkeys([*leading, *map(str, points)])]

    columns = [
        quantity_column(owners[name], name)
        if name in owners
        else _OWN_COLUMNS.get(name, Column(name))
        for name in names
    ]
    return Table(
        columns,
        FrameRows(in_shown_units(points[names], shown_quantities(scenarios))),
        main=True,
        printed=len(leading),
    )


def trade_off_gallery(
    scenario: Scenario,
    fronts: Sequence[tuple[str, pd.DataFrame]],
    marked: Sequence[tuple[str, pd.DataFrame, int]] = (),
) -> Gallery:
    """Each pair of objectives, and the first three in 3-D. `marked` points name their colour.

    A single objective is drawn against the next headline quantity.
    """
    names = [objective.quantity for objective in scenario.objectives]
    names = names if len(names) > 1 else [*dict.fromkeys(names + headline_names(scenario))][:2]
    quantities = scenario.quantities
    layers = [(label, points, place, False) for place, (label, points) in enumerate(fronts)]
    layers += [(label, points, place, True) for label, points, place in marked]
    layers = [(name, in_shown_units(p, quantities), place, big) for name, p, place, big in layers]
    items: list[Chart | Picture] = [
        Chart(
            f"{quantities[y].kind.label} against {quantities[x].kind.label}",
            quantities[x].label,
            quantities[y].label,
            [
                Series(
                    label,
                    points[x].tolist(),
                    points[y].tolist(),
                    "marked" if big else "dots",
                    place,
                )
                for label, points, place, big in layers
            ],
        )
        for x, y in list(combinations(names, 2))[:_MOST_PAIRS]
    ]
    if len(names) >= 3:
        clouds = [
            Cloud(label, points[names[:3]].to_numpy(dtype=float), place, big)
            for label, points, place, big in layers
        ]
        labels = [quantities[name].label for name in names[:3]]
        items.append(view_in_3d("The front in three dimensions", labels, clouds))
    return Gallery(items)
