"""The first page of `optimize`, for a manager. The workbook, the page and the console show it."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from esterification.quantities.table import COST, LINE, THROUGHPUT
from esterification.questions.optimization.choice import BALANCED, CHOICE, CLOSEST, choice_label
from esterification.questions.optimization.outcome import Outcome
from esterification.questions.optimization.reasons import Move
from esterification.questions.optimization.robustness import CHANCE
from esterification.report.contents.notes import LOADS, searched_ends, trust_notes
from esterification.report.contents.recommendation import (
    action_sentence,
    binding_table,
    bottleneck_note,
    is_end_of_the_data,
    narrow_window_notes,
    shortcut_notes,
)
from esterification.report.contents.summary import (
    Point,
    Row,
    extrapolation_notes,
    gains_sentence,
    limit_sentences,
)
from esterification.report.contents.values import (
    change_cell,
    digits,
    in_a_sentence,
    listed,
    unit_cell,
    value_cell,
    with_unit,
)
from esterification.report.document import Block, Cell, Column, Heading, Note, Sheet, Table
from esterification.scenario import Scenario
from esterification.simulation.limits import Edge, edges
from esterification.simulation.resolutions import resolution
from esterification.simulation.simulator import is_uncovered

_MOST_SET_POINTS, _MOST_BINDING, _MOST_LOADS_NAMED = 18, 4, 4
_NOTABLE_DRIFT = 5  # resolutions
_NOTABLE_RISE = 0.1
_THIN_MELT_PA_S = 2.0  # a prepolymer, of which no agitator notices a tenth more
PRODUCT = ("iv_dl_g", "wt_pct", "cooh_meq_kg")
_ON_EQUIPMENT = (("heat_kw", "heat_mj_t"), ("vapour_m3_h", "vapour_m3_t"), ("viscosity_pa_s",))
"""The loads on heater, column or vacuum system, and agitator: per hour where the line has that."""


def summary_points(outcome: Outcome) -> tuple[Point, list[Point]]:
    """Current operation, and the chosen points, the recommended or the closest first."""
    scenario = outcome.scenario
    current = Point("Current", scenario, outcome.current.iloc[0], searched=False)
    rows = (row for _, row in outcome.chosen.iterrows())
    first, *others = (Point(choice_label(scenario, row[CHOICE]), scenario, row) for row in rows)
    if len(scenario.objectives) == 1:  # nothing to balance: it is the best point over again
        others = [point for point in others if point.values[CHOICE] != BALANCED]
    binding = outcome.reasons.binding if outcome.reasons else ()
    held_by = [(each.quantity, each.sign) for each in binding]
    return current, [replace(first, held_by=held_by), *others]


def first_page(outcome: Outcome) -> Sheet:
    """The action, what it gives, what limits it, and how far to trust it."""
    scenario, reasons = outcome.scenario, outcome.reasons
    today, (point, *_) = summary_points(outcome)
    moves = _moves(outcome, today, point)
    blocks: list[Block] = [*_answer(outcome, today, point)]
    blocks += [Heading("Product and loads"), _results(today, point)]
    blocks += rising_load_notes(today, point)
    if moves:
        is_advice = point.values[CHOICE] != CLOSEST
        blocks.append(Heading("Set-points to change" if is_advice else "The closest set-points"))
        blocks += _set_points(today, point, moves)
    if reasons:
        blocks += [Heading("What limits it"), bottleneck_note(scenario, reasons)]
        if len(reasons.binding) > 1:
            blocks.append(binding_table(scenario, reasons.binding[:_MOST_BINDING]))
        if (more := len(reasons.binding) - _MOST_BINDING) > 0:
            blocks.append(Note(f"{more} more, worth less, are under Reasons.", "muted"))
        blocks += shortcut_notes(scenario, reasons)
    blocks += [Heading("How far to trust it"), *_trust(outcome, point)]
    return Sheet("Summary", f"{scenario.name}: what to change", blocks, one_page=True)


def _moves(outcome: Outcome, today: Point, point: Point) -> Sequence[Move]:
    if outcome.reasons:
        return outcome.reasons.moves
    changed = (name for name in point.scenario.settings if point[name] != today[name])
    return [Move(name, today[name], point[name]) for name in changed]


def _answer(outcome: Outcome, today: Point, point: Point) -> list[Note]:
    if point.values[CHOICE] == CLOSEST:
        text = f"No point found meets the limits{how_often(outcome.scenario)}."
        notes = [Note(f"{text} Widen the ranges or ease the limits.", "warning")]
        notes.append(Note(f"The closest gives {gains_sentence(today, point)}."))
        return notes + [Note(text) for text in limit_sentences(point) + limit_sentences(today)]
    notes = [Note(action_sentence(today, point, _moves(outcome, today, point)), "lead")]
    if not outcome.feasible:
        notes += _chance_notes(outcome)
    remarks = limit_sentences(today) + _missed_targets(point)
    notes += already_changed_notes(today) + drifting_quality_notes(today, point)
    return notes + [Note(text) for text in remarks]


def already_changed_notes(today: Point) -> list[Note]:
    """What a flag such as --set has made of current operation, where the scenario still knows."""
    scenario = today.scenario
    changes = [
        f"{in_a_sentence(scenario.quantities[name])} at {with_unit(scenario, name, today[name])} "
        f"(today: {digits(scenario, name, float(value))})"
        for name in scenario.settings
        if (value := scenario.today.get(f"{name}.current")) is not None
    ]
    if not changes:
        return []
    text = f"These figures start from the line with {listed(changes)}. Make that change too."
    return [Note(text, "warning")]


def drifting_quality_notes(today: Point, point: Point) -> list[Note]:
    """A warning of the product's qualities that move far, though nothing was asked of them."""
    scenario, product = point.scenario, point.scenario.stage_names[-1]
    asked = {each.quantity for each in scenario.objectives}
    asked |= {each.quantity for each in scenario.limits}
    if asked & {f"{product}.mn_g_mol", f"{product}.dp"}:
        asked.add(f"{product}.iv_dl_g")
    parts = [
        f"{scenario.quantities[name].kind.label} from {digits(scenario, name, today[name])} to "
        f"{with_unit(scenario, name, point[name])}"
        for name in (f"{product}.{key}" for key in PRODUCT)
        if name not in asked
        and abs(point[name] - today[name]) > _NOTABLE_DRIFT * resolution(scenario, name)
    ]
    text = f"This takes {listed(parts)}, as no limit holds it. If that matters, give it limits."
    return [Note(text, "warning")] if parts else []


def _missed_targets(point: Point) -> list[str]:
    scenario = point.scenario
    return [
        f"The target of {quantity.text(each.target)} for {in_a_sentence(quantity)} is missed by "
        f"{quantity.difference_text(abs(point[each.quantity] - each.target))}."
        for each in scenario.objectives
        if each.target is not None
        and abs(point[each.quantity] - each.target) > resolution(scenario, each.quantity)
        and (quantity := scenario.quantities[each.quantity])
    ]


def how_often(scenario: Scenario) -> str:
    """` 95 % of the time`, if the scenario asks for a probability."""
    asked = scenario.search.probability
    return f" {asked * 100:g} % of the time" if asked else ""


def _chance_notes(outcome: Outcome) -> list[Note]:
    if not (often := how_often(outcome.scenario)):
        return []
    verdict = "confirms" if outcome.feasible else "does NOT confirm"
    text = (
        f"A fresh sample {verdict} that the chosen points meet the limits{often}: "
        f"the lowest chance is {outcome.chosen[CHANCE].min() * 100:.1f} %."
    )
    return [Note(text, "plain" if outcome.feasible else "warning")]


def equipment_loads(scenario: Scenario, stage: str) -> list[str]:
    """The loads on a stage's heater, column or vacuum system, and agitator."""
    known = scenario.quantities
    return [next(f"{stage}.{k}" for k in keys if f"{stage}.{k}" in known) for keys in _ON_EQUIPMENT]


def first_page_names(scenario: Scenario) -> list[str]:
    """The product's quality and throughput, all that was asked for, and the main loads."""
    first, last = scenario.stage_names[0], scenario.stage_names[-1]
    names = [*(f"{last}.{key}" for key in PRODUCT), THROUGHPUT]
    names += [each.quantity for each in scenario.objectives]
    names += [each.quantity for each in scenario.limits]
    names += [COST, f"{LINE}.heat_mj_t"]
    names += [*equipment_loads(scenario, first)[:2], *equipment_loads(scenario, last)[1:]]
    return [name for name in dict.fromkeys(names) if name in scenario.quantities]


def _against_today(title: str, today: Point, point: Point, names: Sequence[str]) -> Table:
    scenario, ends = point.scenario, point.bounds_reached()
    missed_today = {
        edge.quantity.name for edge in edges(scenario) if today.standing(edge) == "missed"
    }
    rows: list[Row] = [
        [
            scenario.quantities[name].title,
            unit_cell(scenario, name),
            value_cell(scenario, name, today[name], "warning" if name in missed_today else "plain"),
            value_cell(scenario, name, point[name], "strong"),
            change_cell(scenario, name, point[name], today[name]),
            _remark(point, name, ends.get(name)),
        ]
        for name in names
    ]
    return Table(
        [*map(Column, (title, "Unit", today.label, point.label, "Change", "Remark"))], rows
    )


def _results(today: Point, point: Point) -> Table:
    return _against_today("Quantity", today, point, first_page_names(point.scenario))


def _remark(point: Point, name: str, end: str | None) -> Cell:
    """What is asked of a quantity, how it stands, and how sure its value is."""
    scenario = point.scenario
    goals = {"maximize": "to be highest", "minimize": "to be lowest"}
    parts = [
        goals[each.goal] if each.target is None else f"target {digits(scenario, name, each.target)}"
        for each in scenario.objectives
        if each.quantity == name
    ]
    own = [edge for edge in edges(scenario) if edge.quantity.name == name]
    standings = {point.standing(edge) for edge in own}
    if own:
        worst = next(each for each in ("missed", "binds", "met") if each in standings)
        parts.append(f"{_window(scenario, own)}: {worst}")
    if end:
        whose = "the calibration data" if is_end_of_the_data(scenario, name, end) else "its range"
        parts.append(f"at the {'top' if end == 'high' else 'bottom'} of {whose}")
    if point[f"{name}.low"] <= point[f"{name}.high"]:
        low, high = (digits(scenario, name, point[f"{name}.{each}"]) for each in ("low", "high"))
        parts.append(f"90 % interval {low} to {high}")
    if uncovered := is_uncovered(scenario, name, point[name]):
        parts.append("outside the calibration data")
    if uncovered or "missed" in standings:
        return Cell("; ".join(parts), style="warning")
    return Cell("; ".join(parts), style="good" if "binds" in standings else "muted")


def _window(scenario: Scenario, own: Sequence[Edge]) -> str:
    """The limits on one quantity in brief: `0.630 to 0.660`, or `at most 32.0`."""
    name = own[0].quantity.name
    if equal := [edge.equal_to for edge in own if edge.equal_to is not None]:
        return f"to be {digits(scenario, name, equal[0])}"
    low = max((edge.value for edge in own if edge.sign < 0), default=None)
    high = min((edge.value for edge in own if edge.sign > 0), default=None)
    ends = [digits(scenario, name, end) for end in (low, high) if end is not None]
    if len(ends) == 2:
        return f"limits {ends[0]} to {ends[1]}"
    return f"at {'most' if low is None else 'least'} {ends[0]}"


def _set_points(today: Point, point: Point, moves: Sequence[Move]) -> list[Block]:
    """In the order of the line, in which an operator enters them."""
    shown = {move.setting for move in moves[:_MOST_SET_POINTS]}
    names = [name for name in point.scenario.settings if name in shown]
    table = _against_today("Set-point", today, point, names)
    if more := len(moves) - len(shown):
        return [table, Note(f"{more} more changes belong to it. All are under Choices.", "warning")]
    is_all = len(names) == len(point.scenario.settings)
    return [table] if is_all else [table, Note("All other set-points stay as they are.", "muted")]


def rising_load_notes(today: Point, point: Point) -> list[Note]:
    """A warning of the loads on equipment that rise by over a tenth, and that nothing limits."""
    scenario = point.scenario
    limited = {edge.quantity.name for edge in edges(scenario) if edge.sign > 0}
    rises = {
        name: point[name] / today[name] - 1
        for stage in scenario.stage_names
        for name in equipment_loads(scenario, stage)
        if name not in limited
        and today[name] > 0
        and (point[name] > _THIN_MELT_PA_S or not name.endswith(".viscosity_pa_s"))
        and point[name] - today[name] > max(_NOTABLE_RISE * today[name], resolution(scenario, name))
    }
    if not rises:
        return []
    names = sorted(rises, key=lambda name: -rises[name])
    parts = [
        f"{in_a_sentence(scenario.quantities[name])} (+{rises[name] * 100:,.0f} %)"
        for name in names[:_MOST_LOADS_NAMED]
    ]
    if more := len(names) - len(parts):
        parts.append(f"{more} more")
    text = f"Check that the equipment can carry these loads, which have no limit: {listed(parts)}."
    return [Note(text, "warning")]


def _trust(outcome: Outcome, point: Point) -> list[Note]:
    scenario = outcome.scenario
    # Vessels' residence times count as found: no one would run every corner of the ranges.
    seen = pd.concat(
        [searched_ends(scenario)[list(scenario.settings)], outcome.current, outcome.front]
    )
    notes = trust_notes(scenario, seen, "optimize") + extrapolation_notes([point])
    notes += caution_notes(outcome)
    if outcome.feasible:
        notes += _chance_notes(outcome)
    if CHANCE in point.values and edges(scenario):
        text = f"As settings wander, it meets all limits {point[CHANCE] * 100:.1f} % of the time."
        notes.append(Note(text))
    return [*notes, Note(LOADS, "muted")]


def caution_notes(outcome: Outcome) -> list[Note]:
    """Warnings of too narrow a window between the limits, and of points that failed."""
    notes = narrow_window_notes(outcome.scenario, outcome.reasons) if outcome.reasons else []
    if outcome.failures:
        text = f"The model failed at {outcome.failures:,} of {outcome.evaluations:,} points tried."
        notes.append(Note(f"{text} They are left out.", "warning"))
    return notes
