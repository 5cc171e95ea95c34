"""The best operating points: by the user's objectives, for throughput, or for cost."""

from typing import TYPE_CHECKING, Any, Literal

from esterification.app.fields import (
    FieldError,
    FieldFaults,
    Form,
    checked_at_fields,
    field_text,
    typed_value,
    with_unit,
)
from esterification.app.figures import (
    Figures,
    note_views,
    product_names,
    quantity_choices,
)
from esterification.app.jobs import Keep
from esterification.app.sheets import sheet_views, split_opening
from esterification.app.workspace import Workspace
from esterification.quantities.table import COST, THROUGHPUT
from esterification.quantities.units import read_value
from esterification.report.contents.first_page import equipment_loads, first_page, summary_points
from esterification.report.contents.recommendation import bottleneck_note, reasons_sheet
from esterification.scenario import Scenario
from esterification.scenario.changes import apply_changes
from esterification.simulation.limits import edges
from esterification.simulation.resolutions import resolution
from esterification.simulation.simulator import Progress, headline_names

if TYPE_CHECKING:
    from esterification import Outcome

_TITLES = {
    "objectives": "For your objectives",
    "capacity": "The most throughput",
    "cost": "The lowest cost",
}
_USUAL_RISE_PCT = "10"
_USUAL_REACH = 1.5  # times today's throughput, where the line gives it no range
_IV_WINDOW = 2  # resolutions to either side, so that a recommendation can keep its margin


class Goal(Form):
    """An objective."""

    quantity: str
    goal: str
    target: str


class Question(Form):
    """Holds the fields of all three questions, so that a switch between them loses none."""

    question: Literal["objectives", "capacity", "cost"]
    objectives: list[Goal]
    most_throughput: str
    load_rise: str
    hold_quality: bool
    within_calibration: bool


def view(workspace: Workspace) -> dict[str, Any]:
    """The form, what can be chosen in it, and the latest outcome."""
    scenario = workspace.scenario
    throughput = scenario.quantities.get(THROUGHPUT)
    return {
        "form": (workspace.typed(Question) or _question_of(scenario)).model_dump(),
        "quantities": quantity_choices(scenario),
        "throughputUnit": throughput.unit if throughput else "",
        "calibrated": scenario.parameters.calibration is not None,
        "limits": [edge.text for edge in edges(scenario)],
        "result": workspace.result_view("optimize"),
    }


def _question_of(scenario: Scenario) -> Question:
    quantities, most = scenario.quantities, ""
    if rate := scenario.settings.get(THROUGHPUT):
        most = field_text(
            quantities[THROUGHPUT], round(_USUAL_REACH * rate.current) if rate.fixed else rate.high
        )
    goals = [
        Goal(quantity=o.quantity, goal=o.goal, target=field_text(quantities[o.quantity], o.target))
        for o in scenario.objectives
    ]
    return Question(
        question="objectives",
        objectives=goals,
        most_throughput=most,
        load_rise=_USUAL_RISE_PCT,
        hold_quality=True,
        within_calibration=scenario.search.within_calibration,
    )


def ask(workspace: Workspace, form: Question) -> None:
    """Start the search. The user's objectives become the scenario's."""
    workspace.jobs.require_idle()
    if form.question == "objectives":
        workspace.change(_with_objectives(workspace.scenario, form), "changing the objectives")
    line = workspace.scenario
    scenario = line if form.question == "objectives" else _single_question(line, form)
    within = form.within_calibration and line.parameters.calibration is not None
    search = scenario.search.model_copy(update={"within_calibration": within})
    scenario = scenario.model_copy(update={"search": search})

    def work(progress: Progress) -> Keep:
        from esterification import optimize

        outcome = optimize(scenario, progress=progress)
        content = {"title": _TITLES[form.question], **_result_view(outcome)}
        return workspace.keeper("optimize", outcome, content, line)

    workspace.jobs.start("optimize", "Searching", work)


def _with_objectives(scenario: Scenario, form: Question) -> Scenario:
    if not form.objectives:
        raise FieldError({"objectives": "Add at least one objective."})
    earlier = {each.quantity: each.model_dump() for each in scenario.objectives}
    objectives = []
    for place, row in enumerate(form.objectives):
        if (quantity := scenario.quantities.get(row.quantity)) is None:
            raise FieldError({f"objectives.{place}.quantity": "Choose a quantity from the list."})
        target = None
        if row.goal == "target" and row.target:
            target = with_unit(row.target, quantity.unit, quantity.kind.unit)
        objectives.append(earlier.get(row.quantity, {}) | row.model_dump() | {"target": target})
    return checked_at_fields({**scenario.model_dump(), "objectives": objectives})


def _single_question(scenario: Scenario, form: Question) -> Scenario:
    faults, changes = FieldFaults(), {}
    if form.question == "cost" and COST not in scenario.quantities:
        raise FieldError({"question": "The cost needs your prices. Give them in Line setup."})
    if form.question == "capacity":
        if (rate := scenario.settings.get(THROUGHPUT)) is None:
            fault = "This line has no throughput. Give it one, and volumes, in Line setup."
            raise FieldError({"question": fault})
        with faults.at("most_throughput"):
            quantity = scenario.quantities[THROUGHPUT]
            most, least = typed_value(form.most_throughput, quantity), min(rate.low, rate.current)
            if most <= rate.current:
                raise ValueError(f"Give more than today's {quantity.text(rate.current)}.")
            changes[THROUGHPUT] = f"{least!r}..{most!r}"
    limits = _quality_limits(scenario) if form.hold_quality else []
    with faults.at("load_rise"):
        if form.load_rise:
            limits += _load_limits(scenario, read_value(form.load_rise, "%"))
    faults.raise_if_any()
    own = {limit.quantity for limit in scenario.limits}
    texts = [name + bound for name, bound in limits if name not in own]
    if form.question == "capacity":
        return apply_changes(scenario, changes, texts, maximize=[THROUGHPUT])
    return apply_changes(scenario, changes, texts, minimize=[COST])


def _quality_limits(scenario: Scenario) -> list[tuple[str, str]]:
    iv, *impurities = product_names(scenario)
    room = _IV_WINDOW * resolution(scenario, iv)
    window = [(iv, f">=current-{room:g}"), (iv, f"<=current+{room:g}")]
    return window + [(name, "<=1*current") for name in impurities]


def _load_limits(scenario: Scenario, rise_pct: float) -> list[tuple[str, str]]:
    if not 0 <= rise_pct <= 1000:
        raise ValueError("Give 0 to 1000 per cent, or leave it empty.")
    *upstream, last = (equipment_loads(scenario, stage) for stage in scenario.stage_names)
    # Only the last agitator turns in a melt that is thick enough to matter.
    names = [name for heat, vapour, _ in upstream for name in (heat, vapour)] + last
    return [(name, f"<={1 + rise_pct / 100:.10g}*current") for name in names]


def _result_view(outcome: "Outcome") -> dict[str, Any]:
    from esterification.questions.optimization.choice import CHOICE, choice_label

    scenario = outcome.scenario
    figures = Figures(scenario, outcome.current.iloc[0].to_dict())
    settings = outcome.front[list(scenario.settings)]
    names = [f"Point {row + 1} of the front" for row in range(len(settings))]
    chosen: dict[int, dict[Any, Any]] = {}
    for point in outcome.chosen.to_dict(orient="records"):
        row = int((settings == [point[name] for name in settings]).all(axis=1).argmax())
        label = choice_label(scenario, point[CHOICE])
        names[row] = f"{names[row]}; {label}" if row in chosen else label
        chosen.setdefault(row, point)

    def rows(of: list[str]) -> list[dict[str, Any]]:
        cells = [[figures.cell(name, point) for point in chosen.values()] for name in of]
        return [{**each[0], "cells": each} for each in cells]

    leading = dict.fromkeys([*(o.quantity for o in scenario.objectives), *product_names(scenario)])
    limited = [name for name in headline_names(scenario) if name not in leading]
    moved = [
        name for name in figures.moved(scenario.settings, chosen.values()) if name not in leading
    ]
    groups = {"Results": list(leading), "Set-points that move": moved, "Also limited": limited}
    answer, summary = split_opening(first_page(outcome))
    sheets = [summary]
    if outcome.reasons:
        sheets.append(reasons_sheet(summary_points(outcome)[0], outcome.reasons))
        answer.append(bottleneck_note(scenario, outcome.reasons))
    return {
        "notes": note_views(answer),
        "sheets": sheet_views(sheets),
        "choices": [{"title": names[row], "point": row} for row in chosen],
        "groups": [{"title": title, "rows": rows(of)} for title, of in groups.items() if of],
        "points": len(settings),
        "names": names,
    }
