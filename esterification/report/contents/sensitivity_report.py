"""The report of `sensitivity`."""

from dataclasses import replace

import pandas as pd

from esterification.quantities.table import Quantity
from esterification.questions.sensitivity_analysis import SOBOL_SAMPLES, Sensitivity
from esterification.report.contents.notes import (
    INPUTS,
    SCOPE,
    TERMS,
    about_sheet,
    scenario_facts,
    searched_ends,
    trust_notes,
)
from esterification.report.contents.summary import Row
from esterification.report.contents.tables import in_shown_units, quantity_column
from esterification.report.contents.values import decimals, value_cell
from esterification.report.document import (
    Block,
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
from esterification.report.formats import Report
from esterification.report.palette import COLOURS

_WORTH_NAMING = 0.05
_MOST_CURVES = 6
"""More could not be told apart in one chart. The weaker settings are in the table."""
_EXPLANATIONS = [
    "A gain is the slope at current operation: the change for one move of the size shown, with all "
    "else held. It holds for small moves only; the curves show how it bends.",
    "The tornado moves one setting at a time from its current value to each end of its range.",
    "Sobol indices share out the variance of a quantity when all settings vary at once, evenly "
    "over their ranges. The first-order index is a setting's share by itself, and the total index "
    "includes what it does together with others. They depend on the ranges: a wide range makes a "
    "setting matter. They come from a sample, so an index near zero can be slightly negative.",
]


def sensitivity_report(result: Sensitivity) -> Report:
    """Gains at current operation first, then the effects over the whole ranges."""
    return Report(
        "sensitivity",
        result.scenario,
        sheets=lambda: _sheets(result),
        table=lambda: result.effects,
        data=lambda: {
            "notes": [note.text for note in sensitivity_notes(result)],
            "current": result.current.to_dict(),
            "effects": result.effects,
            "curves": result.curves,
        },
    )


def sensitivity_notes(result: Sensitivity) -> list[Note]:
    """For each objective the settings that matter most, then how far to trust that."""
    scenario, quantities, notes = result.scenario, result.scenario.quantities, []
    for name in (objective.quantity for objective in scenario.objectives):
        ranked = _effects_on(result, name).sort_values("total", ascending=False).head(3)
        leaders = [
            f"{quantities[str(setting)].title} ({total * 100:.0f} %)"
            for setting, total in ranked["total"].items()
            if total >= _WORTH_NAMING
        ]
        if leaders:
            text = f"{quantities[name].title} depends most on {'; '.join(leaders)}."
            notes.append(Note(text, "strong"))
    if result.failures:
        text = f"The model failed at {result.failures:,} points, so some figures are missing."
        notes.append(Note(f"{text} Narrow the ranges.", "warning"))
    return notes + trust_notes(scenario, searched_ends(scenario), "sensitivity")


def _effects_on(result: Sensitivity, name: str) -> pd.DataFrame:
    return result.effects[result.effects["quantity"] == name].set_index("setting")


def _move(quantity: Quantity, size: float) -> str:
    is_fine_vacuum = quantity.unit == "kPa" and size < 1
    return f"+{size * 1000:g} Pa" if is_fine_vacuum else f"+{quantity.difference_text(size)}"


def _sheets(result: Sensitivity) -> list[Sheet]:
    scenario, names = result.scenario, list(result.current.index)
    quantities = scenario.quantities
    summary: list[Block] = [
        *sensitivity_notes(result),
        Heading("Gains at current operation"),
        _gains(result),
    ]
    title = f"{scenario.name}: which settings matter"
    facts: list[tuple[str, Value]] = [
        *scenario_facts(scenario),
        ("Seed", scenario.search.seed),
        ("Base samples for the Sobol indices", SOBOL_SAMPLES),
    ]
    about = about_sheet(facts, [TERMS, *_EXPLANATIONS, SCOPE, INPUTS])
    if result.curves.empty:
        note = Note("Every setting is fixed. Give some a range to see curves and Sobol indices.")
        return [Sheet("Summary", title, [*summary, note]), about]
    curve_rows = (
        [quantities[setting].title, quantities[setting].unit, quantities[setting].shown(at), *rest]
        for setting, at, *rest in in_shown_units(result.curves, quantities).itertuples(index=False)
    )
    curve_columns = [Column("Setting"), Column("Unit"), Column("Value")]
    curve_columns += [quantity_column(scenario, name) for name in names]
    return [
        Sheet("Summary", title, summary),
        Sheet("Tornado", "One setting at a time", [Gallery([_tornado(result, n) for n in names])]),
        Sheet("Curves", "Response curves", [Gallery([_curves(result, n) for n in names])]),
        Sheet(
            "Sobol",
            "Shares of the variance over the ranges",
            [Gallery([_sobol_chart(result, name) for name in names])],
        ),
        Sheet("Effects", "The figures behind tornado and Sobol", [_effects_table(result)]),
        Sheet(
            "Curve values",
            "The figures behind the curves",
            [Table(curve_columns, curve_rows, True)],
        ),
        about,
    ]


def _gains(result: Sensitivity) -> Table:
    scenario, names = result.scenario, list(result.current.index)
    quantities, effects = scenario.quantities, {n: _effects_on(result, n) for n in names}
    now = [value_cell(scenario, name, result.current[name], "strong") for name in names]
    rows: list[Row] = [[Cell("At current operation", style="strong"), None, None, *now]]
    for setting, given in scenario.settings.items():
        quantity = quantities[setting]
        row: Row = [quantity.label, value_cell(scenario, setting, given.current)]
        row.append(_move(quantity, effects[names[0]]["per"][setting]))
        rows.append(
            row + [quantities[n].shown_difference(effects[n]["gain"][setting]) for n in names]
        )
    columns = [Column("Setting"), Column("Current"), Column("For a move of")]
    for name in names:
        pattern = "#,##0." + "0" * (decimals(scenario, name) + 1)
        columns.append(Column(quantities[name].label, f"+{pattern};-{pattern};0"))
    return Table(columns, rows)


def _effects_table(result: Sensitivity) -> Table:
    scenario, quantities = result.scenario, result.scenario.quantities
    shares = ("First-order index", "± (95 %)", "Total index", "± (95 %) ")
    columns = [
        Column("Quantity"),
        Column("Setting"),
        Column("At its low end"),
        Column("At its high end"),
    ]
    rows: list[Row] = [
        [
            quantities[row["quantity"]].label,
            quantities[row["setting"]].title,
            *(value_cell(scenario, row["quantity"], row[end]) for end in ("at_low", "at_high")),
            *row["first_order":"total_error"],
        ]
        for _, row in result.effects.iterrows()
        if not scenario.settings[row["setting"]].fixed
    ]
    return Table(columns + [Column(label, "0.0%") for label in shares], rows, main=True)


def _ranked(result: Sensitivity, name: str) -> tuple[pd.DataFrame, list[str]]:
    """The free settings' effects by falling swing, and their titles."""
    effects = _effects_on(result, name).loc[list(result.curves["setting"].unique())]
    swings = result.curves.groupby("setting")[name].agg(lambda values: values.max() - values.min())
    effects = effects.loc[swings.sort_values(ascending=False, kind="stable").index]
    return effects, [result.scenario.quantities[setting].title for setting in effects.index]


def _tornado(result: Sensitivity, name: str) -> Chart:
    (effects, titles), quantity = _ranked(result, name), result.scenario.quantities[name]
    series = [
        Series(
            label,
            titles,
            quantity.shown_difference((effects[end] - result.current[name]).to_numpy()).tolist(),
        )
        for label, end in (("Low end of its range", "at_low"), ("High end", "at_high"))
    ]
    return Chart(quantity.title, "", f"Change in {quantity.heading}", series, "bars")


def _sobol_chart(result: Sensitivity, name: str) -> Chart:
    effects, titles = _ranked(result, name)
    series = [
        Series(label, titles, effects[key].clip(lower=0).tolist())
        for label, key in (("By itself", "first_order"), ("In all", "total"))
    ]
    title = result.scenario.quantities[name].title
    return Chart(title, "", "Share of the variance", series, "bars", y_format="0%")


def _curves(result: Sensitivity, name: str) -> Chart:
    quantities = result.scenario.quantities
    series, free = [], list(result.curves["setting"].unique())
    for setting in _ranked(result, name)[0].index[:_MOST_CURVES]:
        curve = result.curves[result.curves["setting"] == setting]
        shares = (curve["value"] - curve["value"].min()) / (
            curve["value"].max() - curve["value"].min()
        )
        place = free.index(setting)  # so that a setting looks the same in every chart
        drawn = Series(
            quantities[setting].title,
            shares.tolist(),
            quantities[name].shown(curve[name].to_numpy()).tolist(),
            "line",
            place,
        )
        series.append(replace(drawn, look="dashes") if place // len(COLOURS) % 2 else drawn)
    return Chart(
        quantities[name].title,
        "Place in the setting's range",
        quantities[name].heading,
        series,
        x_format="0%",
    )
