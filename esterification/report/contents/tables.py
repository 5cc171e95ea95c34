"""The tables and charts of operating points that reports share."""

import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import combinations

import pandas as pd

from esterification.quantities.table import STATUS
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


def decimals(scenario: Scenario, name: str) -> int:
    """How many decimals a quantity is shown with: for a setting, enough to enter it."""
    kind = scenario.quantities[name].kind
    if name not in scenario.settings:
        return kind.decimals
    setting = scenario.settings[name]
    step, current = (
        max(0, -int(Decimal(f"{value:.4g}").normalize().as_tuple().exponent))
        for value in (scenario.step(name), setting.current)
    )
    return max(step, current)


def number_format(scenario: Scenario, name: str, *, signed: bool = False) -> str:
    places = decimals(scenario, name)
    pattern = "#,##0" + ("." + "0" * places if places else "")
    return f"+{pattern};-{pattern};0" if signed else pattern


def quantity_column(scenario: Scenario, name: str) -> Column:
    """The column for a quantity, or for an end of its interval."""
    quantities = scenario.quantities
    if name in quantities:
        return Column(quantities[name].label, number_format(scenario, name))
    stem, _, end = name.rpartition(".")
    return Column(f"{quantities[stem].label}, {_INTERVAL_ENDS[end]}", number_format(scenario, stem))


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
    return Table(columns, FrameRows(points[names]), main=True, printed=len(leading))


def trade_off_gallery(
    scenario: Scenario,
    fronts: Sequence[tuple[str, pd.DataFrame]],
    marked: Sequence[tuple[str, pd.DataFrame, int]] = (),
) -> Gallery:
    """Each pair of objectives, and the first three in 3-D. `marked` points name their colour."""
    names = [objective.quantity for objective in scenario.objectives]
    quantities = scenario.quantities
    layers = [(label, points, place, False) for place, (label, points) in enumerate(fronts)]
    layers += [(label, points, place, True) for label, points, place in marked]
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


def shown_change(scenario: Scenario, name: str, value: float, base: float) -> float:
    """The difference of two values as they are shown, so that a table adds up."""
    places = decimals(scenario, name)
    return round(round(value, places) - round(base, places), places) + 0.0


def digits(scenario: Scenario, name: str, value: float, *, signed: bool = False) -> str:
    """A value as text, with the decimals that tables show."""
    if not math.isfinite(value):
        return "unknown"
    return f"{value:{'+' if signed and value else ''},.{decimals(scenario, name)}f}"
