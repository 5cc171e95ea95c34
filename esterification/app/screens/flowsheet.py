"""The flowsheet: today's operation, or set-points that are being tried against it."""

from typing import Any, Literal

import numpy as np
import pandas as pd

from esterification.app.fields import FieldFaults, Form, chosen_quantity, typed_value
from esterification.app.figures import (
    Figures,
    Values,
    capitalised,
    decimals_of,
    load_names,
    meets,
    note_views,
    product_names,
)
from esterification.app.screens.setup import require_applied
from esterification.app.workspace import Workspace
from esterification.errors import InputError
from esterification.model import Status
from esterification.quantities.table import FEED, LINE, STAGE_KINDS, place_label
from esterification.report.contents.first_page import PRODUCT
from esterification.report.contents.notes import trust_notes
from esterification.report.document import Note
from esterification.scenario import Scenario
from esterification.scenario.checks import checked_scenario
from esterification.scenario.line import Stage
from esterification.simulation.intervals import prediction_intervals
from esterification.simulation.limits import Edge, edges
from esterification.simulation.memory import once_a_scenario
from esterification.simulation.simulator import Simulator, is_uncovered

_GROUPS = {"Set-points": "setting", "Outlet": "quality", "Loads": "load"}
_SLIDER_REACH = 0.2  # to either side of a set-point that has no range; a temperature gets less


class Pick(Form):
    """One point of a screen's result."""

    result: Literal["adjust", "optimize"]
    point: int


def points(workspace: Workspace) -> pd.DataFrame:
    """Today's settings, and after them those that are being tried, if any."""
    today = {name: setting.current for name, setting in workspace.scenario.settings.items()}
    rows = [{"point": "Today", **today}]
    if workspace.trial:
        rows.append({"point": workspace.trial_source or "Your changes", **today, **workspace.trial})
    return pd.DataFrame(rows)


def enter(workspace: Workspace, typed: dict[str, str]) -> dict[str, str]:
    """Try these set-points. Returns the fault of each that is not taken."""
    scenario, faults, settings = workspace.scenario, FieldFaults(), dict(workspace.trial)
    for name, text in typed.items():
        with faults.at(name):
            quantity = chosen_quantity(scenario, name)
            if name not in scenario.settings:
                raise ValueError("This is a result, so it cannot be set.")
            used = settings.get(name, scenario.settings[name].current)
            try:
                settings[name] = typed_value(text, quantity)
            except ValueError as fault:
                raise ValueError(f"{fault} The figures are for {quantity.text(used)}.") from None
    if settings != workspace.trial:
        workspace.try_out(_unlike_today(scenario, settings))
    return faults


def show(workspace: Workspace, pick: Pick) -> None:
    """Put a point of a result on the flowsheet."""
    result, scenario = workspace.result(pick.result), workspace.scenario
    table = result.value.options if pick.result == "adjust" else result.value.front
    if not 0 <= pick.point < len(table):
        raise InputError("That result has no such point. Reload the page.")
    if set(result.asked_of.settings) != set(scenario.settings):
        raise InputError("That result is for other vessels than the line has now. Ask again.")
    settings = {name: float(table[name].iloc[pick.point]) for name in scenario.settings}
    workspace.try_out(_unlike_today(scenario, settings), result.view["names"][pick.point])


def reset(workspace: Workspace, _: Form) -> None:
    """Back to today's operation."""
    workspace.try_out({})


def adopt(workspace: Workspace, _: Form) -> str:
    """Make the tried set-points today's. A fixed one stays fixed, at its new value."""
    require_applied(workspace)
    scenario = workspace.scenario
    given = scenario.model_dump(exclude={"lab", "today"})
    places = {FEED: given[FEED], LINE: given[LINE], **{s["name"]: s for s in given["stages"]}}
    for name, value in workspace.trial.items():
        quantity = scenario.quantities[name]
        fields = ("current", "low", "high") if scenario.settings[name].fixed else ("current",)
        places[quantity.place][quantity.kind.key] |= dict.fromkeys(fields, value)
    workspace.change(checked_scenario(given), "making other set-points today's")
    workspace.try_out({})
    workspace.forms.clear()
    dropped = " The earlier lab values are dropped: enter new ones." if scenario.lab else ""
    return f"These set-points are today's now.{dropped}"


def _unlike_today(scenario: Scenario, settings: dict[str, float]) -> dict[str, float]:
    today = scenario.settings
    return {
        name: value
        for name, value in settings.items()
        if abs(value - today[name].current) > 1e-6 * abs(value)  # a unit's rounding is no change
    }


def view(workspace: Workspace) -> dict[str, Any]:
    """The layout of the flowsheet, and every figure on it."""
    scenario = workspace.scenario
    today, point, status = _predicted(scenario, workspace.trial)
    figures = Figures(scenario, today)
    cells = {name: figures.cell(name, point) for name in scenario.quantities}
    for name in scenario.settings:
        cells[name] |= _set_point(scenario, name, point[name])
    for name in product_names(scenario):
        cells[name]["remark"] = _remark(figures, name, point, bool(workspace.trial))
    notes = trust_notes(scenario, _frame(point))
    doubts = _marks_explained([cells[name] for name in scenario.settings])
    doubts += [note for note in notes[1:] if note.style == "warning"]
    if status != Status.SOLVED:
        doubts.insert(0, Note(f"The model {status.message}.", "warning"))
    missed_first = sorted(edges(scenario), key=lambda edge: meets(edge, point))
    outside = [name for name, each in scenario.quantities.items() if each.place in (LINE, FEED)]
    return {
        **_heading(workspace),
        "stages": [_stage(stage) for stage in scenario.stages],
        "groups": _groups(scenario),
        "feed": [name for name in outside if name in scenario.settings],
        "totals": [name for name in outside if name not in scenario.settings],
        "product": product_names(scenario),
        "cells": cells,
        "limits": [_limit(edge, point) for edge in missed_first],
        "notes": note_views(doubts),
    }


def _predicted(scenario: Scenario, trial: dict[str, float]) -> tuple[Values, Values, Status]:
    """Today's values, and the trial's with their intervals. `simulate`'s tables take too long."""
    simulator = Simulator(scenario)
    today = dict(zip(scenario.settings, simulator.current.tolist(), strict=True))
    values, status = simulator.solve(np.array([[*today.values()], [*(today | trial).values()]]))
    before, after = (dict(zip(simulator.names, row, strict=True)) for row in values.tolist())
    if scenario.parameters.calibration:
        intervals = prediction_intervals(scenario, _frame(after))
        after |= zip(intervals.columns, intervals.to_numpy()[0].tolist(), strict=True)
    return before, after, Status(status[1])


def _frame(point: Values) -> pd.DataFrame:
    return pd.DataFrame(np.array([[*point.values()]]), columns=[*point])


def _heading(workspace: Workspace) -> dict[str, Any]:
    count = len(workspace.trial)
    if not count:
        hint = "Change any set-point to see what follows."
        return {"trying": False, "heading": "Today's operation", "subheading": hint}
    return {
        "trying": True,
        "heading": workspace.trial_source or "Your changes",
        "subheading": f"{count} set-point{'s' * (count > 1)} moved. In blue: changes from today.",
    }


def _stage(stage: Stage) -> dict[str, Any]:
    kind = "Stirred tank" if stage.tanks == 1 else f"{stage.tanks} stirred tanks"
    size = f", {stage.volume_m3:g} m³" if stage.volume_m3 else ""
    return {
        "title": place_label(stage.name),
        "reactor": stage.reactor,
        "description": (kind if stage.reactor == "tanks" else "Plug flow") + size,
        "level": f"{stage.name}.level_pct",
    }


@once_a_scenario
def _groups(scenario: Scenario) -> list[dict[str, Any]]:
    """A row for each kind of quantity, with its name at each stage that has it."""
    quantities = scenario.quantities
    present = {each.kind.key for each in quantities.values() if each.place not in (LINE, FEED)}
    main = [*PRODUCT, "es_pct", *(quantities[name].kind.key for name in load_names(scenario))]
    limited = [quantities[limit.quantity].kind.key for limit in scenario.limits]

    def row(key: str) -> dict[str, Any]:
        names = [f"{stage}.{key}" for stage in scenario.stage_names]
        units = {quantities[name].unit for name in names if name in quantities}
        is_set = any(name in scenario.settings for name in names)
        return {
            "label": capitalised(STAGE_KINDS[key].label),
            "meaning": STAGE_KINDS[key].meaning,
            "unit": units.pop() if len(units) == 1 and not is_set else "",
            "names": [name if name in quantities else None for name in names],
            "minor": STAGE_KINDS[key].role in ("quality", "load") and key not in main + limited,
        }

    keys = [key for key in dict.fromkeys([*main, *STAGE_KINDS]) if key in present]
    return [
        {"title": title, "rows": [row(key) for key in keys if STAGE_KINDS[key].role == role]}
        for title, role in _GROUPS.items()
    ]


def _set_point(scenario: Scenario, name: str, value: float) -> dict[str, Any]:
    quantity, setting = scenario.quantities[name], scenario.settings[name]
    low, high, step = setting.low, setting.high, scenario.step(name)
    span = f"Its range is {quantity.text(low)} to {quantity.text(high)}"
    doubt = ""
    if setting.fixed:
        reach = min(_SLIDER_REACH * low, 150 * step)
        low, high = low - reach // step * step, high + reach // step * step
        span = f"Searches hold it at {quantity.text(setting.low)}"
    elif not low - 1e-6 * step <= value <= high + 1e-6 * step:
        doubt = "Outside the range that you gave"
    if not doubt and is_uncovered(scenario, name, value):
        doubt = "Outside the calibration data, so extrapolated"
    return {
        "value": quantity.shown(value),
        "doubt": doubt,
        "range": {
            "low": quantity.shown(low),
            "high": quantity.shown(high),
            "step": quantity.shown_difference(step),
            "decimals": decimals_of(scenario)[name],
            "text": span,
        },
    }


def _marks_explained(cells: list[dict[str, Any]]) -> list[Note]:
    titles: dict[str, list[str]] = {}
    for cell in (each for each in cells if each["doubt"]):
        titles.setdefault(cell["doubt"], []).append(cell["title"])
    return [Note(f"! {doubt}: {'; '.join(each)}.", "warning") for doubt, each in titles.items()]


def _remark(figures: Figures, name: str, point: Values, is_trial: bool) -> str:
    parts = [f"today {figures.text(name, figures.today[name])}"] * is_trial
    if f"{name}.low" in point and pd.notna(point[f"{name}.low"]):
        low, high = (figures.text(name, point[f"{name}.{end}"]) for end in ("low", "high"))
        parts.append(f"90 % interval {low} to {high}")
    return "\n".join(parts)


def _limit(edge: Edge, point: Values) -> dict[str, str]:
    margin, is_met = edge.margin(point[edge.quantity.name]), meets(edge, point)
    amount = edge.quantity.difference_text(abs(margin))
    room = f"{amount} to spare" if is_met else f"missed by {amount}"
    return {
        "text": edge.text,
        "standing": "met" if is_met else "missed",
        "room": room if pd.notna(margin) else "no prediction",
    }
