"""The tables and charts of operating points that reports share."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import combinations

import pandas as pd

from esterification.report.document import Chart, Column, Gallery, Picture, Series, Table, Value
from esterification.report.figures import Cloud, view_in_3d
from esterification.scenario import Scenario
from esterification.simulation import STATUS, Progress

_PRODUCT_QUALITIES = ("mn_g_mol", "iv_dl_g", "wt_pct", "cooh_meq_kg")
_INTERVAL_ENDS = {"low": "90 % interval from", "high": "90 % interval to"}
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


def headline_names(scenario: Scenario) -> list[str]:
    """The predictions that a summary shows: objectives, what is limited, the product's quality."""
    names = [each.quantity for each in (*scenario.objectives, *scenario.limits)]  # type: ignore[attr-defined]
    names += [f"{scenario.stage_names[-1]}.{key}" for key in _PRODUCT_QUALITIES]
    return [name for name in dict.fromkeys(names) if name not in scenario.settings]


def quantity_column(scenario: Scenario, name: str) -> Column:
    """The column for a quantity, for an end of its interval, or else for text."""
    quantities = scenario.quantities
    stem, _, end = name.rpartition(".")
    if name in quantities:
        return Column(quantities[name].label, number_format(scenario, name))
    if stem in quantities and end in _INTERVAL_ENDS:
        label = f"{quantities[stem].label}, {_INTERVAL_ENDS[end]}"
        return Column(label, number_format(scenario, stem))
    return Column(name.capitalize() if name == STATUS else name)


def points_table(
    scenario: Scenario, points: pd.DataFrame, progress: Progress | None = None
) -> Table:
    """A row for each point: its own columns, the headline predictions, settings, then the rest."""
    known = [name for name in points if name in scenario.quantities or name == STATUS]
    own = [str(name) for name in points if str(name).rpartition(".")[0] not in scenario.quantities]
    leading = [name for name in own if name not in known]
    order = dict.fromkeys(
        [*leading, *headline_names(scenario), *scenario.settings, *map(str, points)]
    )
    names = [name for name in order if name != STATUS] + [STATUS]

    def rows() -> Iterator[Sequence[Value]]:
        for done, row in enumerate(points[names].itertuples(index=False, name=None), 1):
            yield row
            if progress and (done % 500 == 0 or done == len(points)):
                progress(done, len(points))

    return Table([quantity_column(scenario, name) for name in names], rows(), main=True)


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


def digits(scenario: Scenario, name: str, value: float, *, signed: bool = False) -> str:
    """A value as text, with the decimals that tables show."""
    if not math.isfinite(value):
        return "unknown"
    return f"{value:{'+' if signed else ''},.{decimals(scenario, name)}f}"
