"""The recommendation of `optimize` in words: what to do, and what holds it back."""

from collections.abc import Mapping, Sequence

import pandas as pd

from esterification.questions.optimization.choice import objective_label
from esterification.questions.optimization.reasons import Binding, Margin, Move, Reasons, Shortcut
from esterification.report.contents.summary import Point, Row, gains_sentence, missed_limits
from esterification.report.contents.values import (
    change_cell,
    decimals,
    difference_cell,
    digits,
    in_a_sentence,
    listed,
    unit_cell,
    value_cell,
    with_unit,
)
from esterification.report.document import Block, Cell, Column, Heading, Note, Sheet, Table
from esterification.scenario import Scenario

_MOVES_IN_A_SENTENCE = 3
_COUNTS = {1: "The best single change", 2: "The best two changes", 3: "The best three changes"}
_BASES = {
    "resolution": "the least difference that matters",
    "spread": "the spread as settings wander",
    "interval": "the prediction interval",
}


def action_sentence(today: Point, point: Point, moves: Sequence[Move]) -> str:
    """`Lower the finisher pressure from 1.6 to 1.2 mbar, for IV 0.680 dL/g (+0.033).`"""
    if not moves:
        return "Leave the line as it runs today: no change found gains enough to matter."
    scenario = point.scenario
    named = moves if len(moves) <= _MOVES_IN_A_SENTENCE else moves[: _MOVES_IN_A_SENTENCE - 1]
    steps = [step_text(scenario, move) for move in named]
    if others := len(moves) - len(named):
        steps.append(f"make the {others} other changes below")
    # An objective that the action itself states, such as the throughput, is not said twice.
    stated = {move.setting for move in named}
    aims = ["to bring the line within its limits"] if missed_limits(today) else []
    if gains := gains_sentence(today, point, leaving_out=stated):
        aims.append(f"with {gains}" if aims else f"for {gains}")
    text = ", ".join([listed(steps), *aims])
    return f"{text[0].upper()}{text[1:]}."


def step_text(scenario: Scenario, move: Move) -> str:
    """`raise the Finisher pressure from 1.60 to 1.95 mbar`."""
    name, verb = move.setting, "raise" if move.value > move.current else "lower"
    ends = f"from {digits(scenario, name, move.current)} to {with_unit(scenario, name, move.value)}"
    return f"{verb} {in_a_sentence(scenario.quantities[name])} {ends}"


def bottleneck_note(scenario: Scenario, reasons: Reasons) -> Note:
    """What holds the recommendation back most, and what easing it would give."""
    if (binding := reasons.bottleneck) is None:
        return Note("No limit or range holds it back: easing any one would gain nothing.")
    name = binding.quantity
    what = f"the {_side(scenario, binding)} {'on' if binding.is_limit else 'of'}"
    text = (
        f"The bottleneck is {what} {in_a_sentence(scenario.quantities[name])}. Easing it from "
        f"{digits(scenario, name, binding.value)} to {with_unit(scenario, name, binding.eased_to)} "
        f"gives {_changes(scenario, binding.changes)}."
    )
    return Note(text, "strong")


def _side(scenario: Scenario, binding: Binding) -> str:
    if binding.is_limit:
        return "upper limit" if binding.sign > 0 else "lower limit"
    end = "high" if binding.sign > 0 else "low"
    whose = "calibration data" if is_end_of_the_data(scenario, binding.quantity, end) else "range"
    return f"{'top' if binding.sign > 0 else 'bottom'} of the {whose}"


def is_end_of_the_data(scenario: Scenario, name: str, end: str) -> bool:
    """Whether the calibration data, and not the user's range, end a setting's search."""
    record, setting = scenario.parameters.calibration, scenario.settings[name]
    if not (record and scenario.search.within_calibration):
        return False
    least, most = record.covered[name]
    return most < setting.high if end == "high" else least > setting.low


def _changes(scenario: Scenario, changes: Mapping[str, float]) -> str:
    """`Mn +310 g/mol, DEG -0.012 %`, without what rounds to nothing."""
    parts = []
    for name, change in changes.items():
        quantity, places = scenario.quantities[name], decimals(scenario, name)
        shown = quantity.shown_difference(change)
        places += places == 0 and abs(shown) < 10  # whole tonnes a day would hide too much
        if round(shown, places):
            figure = f"{shown:+,.{places}f} {quantity.unit}".strip()
            parts.append(f"{objective_label(scenario, name)} {figure}")
    return ", ".join(parts) or "next to nothing"


def binding_table(scenario: Scenario, binding: Sequence[Binding]) -> Table:
    """What each limit or end of a range is worth if it alone is eased."""
    rows: list[Row] = [
        [
            f"{scenario.quantities[each.quantity].title}, {_side(scenario, each)}",
            unit_cell(scenario, each.quantity),
            value_cell(scenario, each.quantity, each.value),
            value_cell(scenario, each.quantity, each.eased_to),
            change_cell(scenario, each.quantity, each.eased_to, each.value),
            _changes(scenario, each.changes),
        ]
        for each in binding
    ]
    labels = ("Limit or range", "Unit", "Now", "If eased to", "Change", "That would give")
    return Table([*map(Column, labels)], rows)


def shortcut_notes(scenario: Scenario, reasons: Reasons) -> list[Note]:
    """How far one, two and three changes go, where the recommendation makes more."""
    fewer = [each for each in reasons.shortcuts if len(each.moves) < len(reasons.moves)]
    return [Note(_shortcut(scenario, each)) for each in fewer]


def _shortcut(scenario: Scenario, shortcut: Shortcut) -> str:
    quantities, count = scenario.quantities, len(shortcut.moves)
    steps = listed(
        [
            f"{in_a_sentence(quantities[move.setting])} to "
            f"{with_unit(scenario, move.setting, move.value)}"
            for move in shortcut.moves
        ]
    )
    ending = "s" if count == 1 else ""
    if shortcut.share is None:
        return f"{_COUNTS[count]} meet{ending} the limits too: {steps}."
    return f"{_COUNTS[count]} give{ending} {shortcut.share * 100:.0f} % of the gain: {steps}."


def narrow_window_notes(scenario: Scenario, reasons: Reasons) -> list[Note]:
    """A warning, if the limits leave less room than the recommendation should keep."""
    narrow = [each.quantity for each in reasons.margins if each.too_narrow]
    if not narrow:
        return []
    names = listed([in_a_sentence(scenario.quantities[name]) for name in dict.fromkeys(narrow)])
    text = (
        f"The limits are too narrow for a safe margin on {names}. The recommendation takes the "
        "middle of the room that there is, and may miss them in practice."
    )
    return [Note(text, "warning")]


def reasons_sheet(today: Point, reasons: Reasons) -> Sheet:
    """All the figures behind the first page."""
    scenario = today.scenario
    blocks: list[Block] = [Heading("What holds it back"), bottleneck_note(scenario, reasons)]
    if reasons.binding:
        method = "Each is eased by itself, and the line solved again. The gains do not add up."
        blocks += [binding_table(scenario, reasons.binding), Note(method, "muted")]
    if reasons.margins:
        labels = ("Limit", "Unit", "At", "Room wanted", "Room kept", "The room wanted is")
        rows = [_margin_row(scenario, margin) for margin in reasons.margins]
        blocks += [Heading("The room kept to each limit"), Table([*map(Column, labels)], rows)]
    if notes := shortcut_notes(scenario, reasons):
        blocks.append(Heading("With fewer changes"))
        for note, shortcut in zip(notes, reasons.shortcuts, strict=False):
            results = Point("", scenario, pd.Series(shortcut.results))
            blocks.append(Note(f"{note.text} That makes {gains_sentence(today, results)}."))
    if reasons.left_alone:
        titles = "; ".join(scenario.quantities[name].title for name in reasons.left_alone)
        text = f"A move of any of these would gain too little to matter. {titles}."
        blocks += [Heading("Left as they are"), Note(text)]
    return Sheet("Reasons", "Why this point is recommended", blocks, one_page=True)


def _margin_row(scenario: Scenario, margin: Margin) -> Row:
    name = margin.quantity
    return [
        f"{scenario.quantities[name].title}, {'upper' if margin.sign > 0 else 'lower'} limit",
        unit_cell(scenario, name),
        value_cell(scenario, name, margin.limit),
        difference_cell(scenario, name, margin.wanted),
        difference_cell(scenario, name, margin.kept, "warning" if margin.too_narrow else "plain"),
        Cell(_BASES[margin.basis], style="muted"),
    ]
