"""From today's lab values to a target."""

from typing import TYPE_CHECKING, Any

from esterification.app.fields import (
    FieldFaults,
    Form,
    checked_at_fields,
    chosen_quantity,
    field_text,
    typed_value,
)
from esterification.app.figures import (
    Figures,
    Values,
    load_names,
    note_views,
    product_names,
    quantity_choices,
)
from esterification.app.jobs import Keep
from esterification.app.sheets import sheet_views, split_opening
from esterification.app.workspace import Workspace
from esterification.errors import InputError
from esterification.quantities.table import COST
from esterification.report.contents.notes import UNCALIBRATED
from esterification.report.document import Note
from esterification.scenario import Scenario
from esterification.scenario.checks import checked_scenario
from esterification.simulation.lab import lab_notes
from esterification.simulation.simulator import Progress, Simulator

if TYPE_CHECKING:
    from esterification.questions.adjustment.outcome import Adjustment

_MOST_LOADS = 3
_NOTABLE_SHARE = 0.02  # of a load


class Entry(Form):
    """A lab value or a target."""

    quantity: str
    value: str


class Question(Form):
    """Rows without a value do not count."""

    lab: list[Entry]
    targets: list[Entry]
    held: list[str]
    """The settings that may not move."""
    most_settings: str


def view(workspace: Workspace) -> dict[str, Any]:
    """The form, what can be chosen in it, and the latest options."""
    scenario = workspace.scenario
    model = _today(scenario, matched=False)
    try:
        today, said = _today(scenario, matched=True), lab_notes(scenario)
    except InputError as error:  # a file's lab values are mended here
        today, said = model, [(fault, True) for fault in error.faults]
    figures, choices = Figures(scenario, today), quantity_choices(scenario)
    for choice in choices:
        name = choice["name"]
        choice["measured"] = scenario.quantities[name].kind.role == "quality"
        choice |= {
            "today": figures.text(name, today[name]),
            "model": figures.text(name, model[name]),
        }
    notes = [Note(text, "warning" if warns else "muted") for text, warns in said]
    return {
        "form": (workspace.typed(Question) or _question_of(scenario)).model_dump(),
        "quantities": choices,
        "movable": [{"name": n, "title": scenario.quantities[n].title} for n in _movable(scenario)],
        "labNotes": note_views(notes),
        "result": workspace.result_view("adjust"),
    }


def _today(scenario: Scenario, *, matched: bool) -> dict[str, float]:
    simulator = Simulator(scenario, matched=matched)
    return dict(zip(simulator.names, simulator(simulator.current[None])[0].tolist(), strict=True))


def _movable(scenario: Scenario) -> list[str]:
    return [name for name, setting in scenario.settings.items() if not setting.fixed]


def _question_of(scenario: Scenario) -> Question:
    def entries(values: dict[str, float | None]) -> list[Entry]:
        quantities = scenario.quantities
        return [Entry(quantity=n, value=field_text(quantities[n], x)) for n, x in values.items()]

    product, asked = product_names(scenario), scenario.adjust
    return Question(
        lab=entries(dict.fromkeys(product) | {each.quantity: each.value for each in scenario.lab}),
        targets=entries(
            {each.quantity: each.value for each in asked.targets} or {product[0]: None}
        ),
        held=[name for name in _movable(scenario) if asked.move and name not in asked.move],
        most_settings=str(asked.most_settings or ""),
    )


def _values(
    scenario: Scenario, key: str, entries: list[Entry], faults: FieldFaults
) -> dict[int, dict[str, Any]]:
    """The filled rows, by their place in the form."""
    rows: dict[int, dict[str, Any]] = {}
    for place, entry in enumerate(entries):
        with faults.at(f"{key}.{place}.quantity"):
            if not entry.value:
                continue
            quantity = chosen_quantity(scenario, entry.quantity)
            if any(row["quantity"] == quantity.name for row in rows.values()):
                raise ValueError(f"{quantity.title} is there twice. Keep one.")
            with faults.at(f"{key}.{place}.value"):
                rows[place] = {
                    "quantity": quantity.name,
                    "value": typed_value(entry.value, quantity),
                }
    return rows


def _matched(scenario: Scenario, question: Question, faults: FieldFaults) -> Scenario:
    rows = _values(scenario, "lab", question.lab, faults)
    for place, row in rows.items():
        with faults.at(f"lab.{place}.value"):
            Simulator(checked_at_fields({**scenario.model_dump(), "lab": [row]}))
    faults.raise_if_any()
    return checked_scenario({**scenario.model_dump(), "lab": list(rows.values())})


def match(workspace: Workspace, question: Question) -> str:
    """Match the model to the lab values, on every screen."""
    scenario = _matched(workspace.scenario, question, FieldFaults())
    workspace.change(scenario, "entering lab values")
    return (
        "The model is matched to these lab values." if scenario.lab else "No lab value is in use."
    )


def ask(workspace: Workspace, question: Question) -> None:
    """Match the model, and start to look for the options."""
    workspace.jobs.require_idle()
    faults, most = FieldFaults(), question.most_settings
    rows = _values(workspace.scenario, "targets", question.targets, faults)
    targets = {row["quantity"]: row["value"] for row in rows.values()}
    if not any(each.value for each in question.targets) and not workspace.scenario.limits:
        faults["targets.0.value"] = "Give the value that you want to reach."
    if most and not (most.isdecimal() and int(most) > 0):
        faults["most_settings"] = "Give a whole number from 1, or leave it empty."
    move = [name for name in _movable(workspace.scenario) if name not in question.held]
    if not move:
        faults["held"] = "Nothing may move. Tick a set-point, or give one a range in Line setup."
    scenario = _matched(workspace.scenario, question, faults)
    workspace.change(scenario, "entering lab values")

    def work(progress: Progress) -> Keep:
        from esterification import adjust

        # The form stands for the scenario's own question, and must not be merged with it.
        adjustment = adjust(
            checked_scenario(scenario.model_dump(exclude={"adjust"})),
            targets,
            move=move if question.held else (),
            most_settings=int(most) if most else None,
        )
        return workspace.keeper("adjust", adjustment, _result_view(adjustment), scenario)

    workspace.jobs.start("adjust", "Looking for the options", work)


def _result_view(adjustment: "Adjustment") -> dict[str, Any]:
    from esterification.report.contents.adjustment_report import summary_sheet
    from esterification.report.contents.adjustment_wording import obstacle_notes

    scenario = adjustment.scenario
    figures = Figures(scenario, adjustment.current.iloc[0].to_dict())
    options = adjustment.options.to_dict(orient="records")
    names = (
        [f"Option {n}" for n in range(1, len(options) + 1)] if adjustment.reached else ["Closest"]
    )
    views = []
    for name, option in zip(names, options, strict=True):
        moves = figures.moved(scenario.settings, [option])
        ways = ", ".join(dict.fromkeys(scenario.quantities[n].kind.label for n in moves))
        effects = _effects(figures, list(adjustment.targets), option)
        views.append(
            {
                "title": f"{name}: by {ways}" if ways else name,
                "moves": [figures.cell(each, option) for each in moves],
                "effects": [figures.cell(each, option) for each in effects if each not in moves],
            }
        )
    summary = summary_sheet(adjustment)
    notes = [block for block in summary.blocks if isinstance(block, Note)]
    first, rest = split_opening(summary)
    first += [] if adjustment.reached else obstacle_notes(adjustment)
    # The header says that the model is uncalibrated, and every other warning stands here.
    first += [each for each in notes if each.style == "warning" and each.text != UNCALIBRATED]
    return {
        "notes": note_views(dict.fromkeys(first)),
        "options": views,
        "sheets": sheet_views([rest]),
        "names": names,
    }


def _effects(figures: Figures, targets: list[str], option: Values) -> list[str]:
    """The targets and the product, the cost, and the loads that change most."""
    scenario, today = figures.scenario, figures.today
    loads = load_names(scenario)
    shares = {
        name: abs(option[name] / today[name] - 1)
        for name in figures.moved(loads, [option], least=1)
        if today[name]
    }
    notable = sorted((n for n in shares if shares[n] > _NOTABLE_SHARE), key=lambda n: -shares[n])
    cost = [COST] if COST in scenario.quantities else []
    return list(dict.fromkeys([*targets, *product_names(scenario), *notable[:_MOST_LOADS], *cost]))
