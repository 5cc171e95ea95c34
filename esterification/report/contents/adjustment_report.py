"""The report of `adjust`."""

from dataclasses import asdict
from typing import Any

import pandas as pd

from esterification.questions.adjustment.outcome import (
    MOVE,
    MOVED,
    OPTION,
    SETTINGS_MOVED,
    Adjustment,
)
from esterification.report.contents.adjustment_wording import (
    answer_notes,
    called,
    moved,
    near_way_notes,
    obstacle_notes,
    range_notes,
    room_notes,
    shorter_way_notes,
    side_effects,
    steps_text,
)
from esterification.report.contents.first_page import first_page_names, rising_load_notes
from esterification.report.contents.notes import (
    INPUTS,
    LOADS,
    SCOPE,
    TERMS,
    about_sheet,
    scenario_facts,
    trust_notes,
)
from esterification.report.contents.summary import (
    Point,
    Row,
    extrapolation_notes,
    limits_blocks,
    range_blocks,
    side_by_side,
)
from esterification.report.contents.tables import points_table
from esterification.report.contents.values import (
    change_cell,
    digits,
    listed,
    unit_cell,
    value_cell,
)
from esterification.report.document import Block, Cell, Column, Heading, Note, Sheet, Table
from esterification.report.formats import Report
from esterification.simulation.limits import edges

_MOST_ON_THE_FIRST_PAGE, _MOST_ON_CONSOLE = 4, 3
_MOST_SET_POINTS = 12
_LOW_CHANCE = 0.9
_SET_POINT = "Set-point"
EXPLANATIONS = [
    TERMS,
    "Each option is a whole way to the targets: choose one, and do not add them up. The fewest "
    "settings come first, and among those the least move. The size of a move is its Euclidean "
    "length, with each setting as a share of its range: 0.1 is a tenth of one range.",
    "Set-points are rounded to what an operator can enter, and were simulated as rounded. A target "
    "counts as reached within half of the least difference that matters, such as 0.0015 in IV.",
    "After a move, wait until the line is steady, take a sample, and adjust again from the new "
    "settings and lab values.",
    SCOPE,
    INPUTS,
]


def adjustment_report(adjustment: Adjustment) -> Report:
    """A page with the action first, then all options in full."""
    return Report(
        "adjust",
        adjustment.scenario,
        sheets=lambda: _sheets(adjustment),
        table=lambda: adjustment.options,
        data=lambda: _data(adjustment),
        page=lambda: _page(adjustment),
    )


def option_points(adjustment: Adjustment) -> tuple[Point, list[Point]]:
    """Today's operation, and the options."""
    scenario = adjustment.scenario
    today = Point("Today", scenario, adjustment.current.iloc[0], searched=False)
    return today, [
        Point(f"Option {row[OPTION]}" if adjustment.reached else "Closest", scenario, row)
        for _, row in adjustment.options.iterrows()
    ]


def adjustment_notes(adjustment: Adjustment) -> list[Note]:
    """The action in a sentence, and all that qualifies it."""
    notes = (block for block in summary_sheet(adjustment).blocks if isinstance(block, Note))
    return [note for note in notes if note.style != "muted"]


def summary_sheet(adjustment: Adjustment, *, on_console: bool = False) -> Sheet:
    """The action, today against the best options, what limits it, and how far to trust it."""
    today, points = option_points(adjustment)
    best = points[0]
    blocks: list[Block] = [*answer_notes(adjustment, today, best), *range_notes(today, best)]
    if not adjustment.reached:
        blocks += [Heading("What stops it"), *obstacle_notes(adjustment)]
    if moved(today, best):
        shown = _leading(today, points, _MOST_ON_CONSOLE if on_console else _MOST_ON_THE_FIRST_PAGE)
        which = "the options" if adjustment.reached else "the closest"
        moving = [n for n in adjustment.scenario.settings if any(p[n] != today[n] for p in shown)]
        results = [name for name in _results(adjustment) if name not in moving]
        blocks += [
            Heading(f"Today against {which}"),
            _against_today(adjustment, _SET_POINT, moving, today, shown),
            _against_today(adjustment, "Result", results, today, shown),
        ]
        staying = "Set-points that are left empty or not listed stay as they are."
        if more := len(points) - len(shown):
            staying += f" The report has {more} more under Options."
        blocks += [Note(staying, "muted"), Heading("What else changes")]
        blocks += [*_ways(adjustment, today, shown), *rising_load_notes(today, best)]
        blocks += near_way_notes(adjustment, today, best) + shorter_way_notes(points)
        if adjustment.reached:
            blocks += [Heading("What limits it"), *room_notes(adjustment, today, best)]
    else:
        blocks += [
            Heading("Today"),
            _against_today(adjustment, "Result", _results(adjustment), today, []),
        ]
    blocks += [Heading("How far to trust it"), *_trust(adjustment, points)]
    return Sheet("Summary", f"{adjustment.scenario.name}: what to change", blocks, one_page=True)


def _leading(today: Point, points: list[Point], most: int) -> list[Point]:
    """As many options as one page holds. One by other means goes before more of the same."""
    quantities = today.scenario.quantities
    kinds = [{quantities[name].kind for name in moved(today, point)} for point in points]
    rows = sorted(range(len(points)), key=lambda row: kinds[row] in kinds[:row])
    rows = rows[:most]
    while (
        rows[1:] and len({n for row in rows for n in moved(today, points[row])}) > _MOST_SET_POINTS
    ):
        rows.pop()
    return [points[row] for row in sorted(rows)]


def _results(adjustment: Adjustment) -> list[str]:
    """The targets, then what heads any report, less the objectives, which are not the question."""
    scenario = adjustment.scenario.model_copy(update={"objectives": ()})
    return [*dict.fromkeys([*adjustment.targets, *first_page_names(scenario)])]


def _against_today(
    adjustment: Adjustment, title: str, names: list[str], today: Point, points: list[Point]
) -> Table:
    """The best option has its change beside it. A set-point that stays is left empty."""
    scenario, moves = adjustment.scenario, title == _SET_POINT
    rows: list[Row] = []
    for name in names:
        cells: Row = [_value(adjustment, name, today, today)]
        for point in points:
            stays = moves and point[name] == today[name]
            cells.append(None if stays else _value(adjustment, name, point, today))
            if point is points[0]:
                cells.append(
                    None if stays else change_cell(scenario, name, point[name], today[name])
                )
        asked = Cell(_asked(adjustment, name, moves), style="muted")
        rows.append([scenario.quantities[name].title, unit_cell(scenario, name), *cells, asked])
    labels = [point.label for point in points]
    labels[1:1] = ["Change"] * bool(points)
    return Table([*map(Column, [title, "Unit", today.label, *labels, "Asked for"])], rows)


def _value(adjustment: Adjustment, name: str, point: Point, today: Point) -> Cell:
    scenario = point.scenario
    if any(e.quantity.name == name and e.margin(point[name]) < 0 for e in edges(scenario)):
        return value_cell(scenario, name, point[name], "warning")
    stands_out = point[name] != today[name] and name in (*scenario.settings, *adjustment.targets)
    return value_cell(scenario, name, point[name], "strong" if stands_out else "plain")


def _asked(adjustment: Adjustment, name: str, moves: bool) -> str:
    """A quantity's target and limits; for a setting that moves, its range."""
    scenario, parts = adjustment.scenario, []
    if name in adjustment.targets:
        parts.append(f"target {digits(scenario, name, adjustment.targets[name])}")
    for edge in edges(scenario):
        if edge.quantity.name == name:
            side = "at most" if edge.sign > 0 else "at least"
            side, value = (side, edge.value) if edge.equal_to is None else ("hold", edge.equal_to)
            parts.append(f"{side} {digits(scenario, name, value)}")
    if moves and not parts:
        setting = scenario.settings[name]
        parts.append(" to ".join(digits(scenario, name, e) for e in (setting.low, setting.high)))
    return ", ".join(dict.fromkeys(parts))


def _ways(adjustment: Adjustment, today: Point, points: list[Point]) -> list[Note]:
    scenario, notes = adjustment.scenario, []
    for point in points:
        names = [called(scenario, name) for name in moved(today, point)]
        means = f", by {listed(names)}" if len(points) > 1 and len(names) <= 4 else ""
        notes.append(Note(f"{point.label}{means}: {side_effects(adjustment, today, point)}."))
    return notes


def _trust(adjustment: Adjustment, points: list[Point]) -> list[Note]:
    scenario = adjustment.scenario
    notes = trust_notes(scenario, pd.concat([adjustment.current, adjustment.options]), "adjust")
    notes += extrapolation_notes(points)
    best, quantities = points[0], scenario.quantities
    asked = [*adjustment.targets] or [each.quantity for each in scenario.limits]
    notes += [
        Note(
            f"A lab value of {called(scenario, name)} should then lie from "
            f"{digits(scenario, name, low)} to {digits(scenario, name, high)} nine times in ten."
        )
        for name in dict.fromkeys(asked)
        if (low := best[f"{name}.low"]) <= (high := best[f"{name}.high"])
    ]
    measurable = [name for name in asked if quantities[name].kind.role == "quality"]
    if measurable and not scenario.lab:
        text = (
            "Today's quality is the model's own figure. If the lab says otherwise, give its value "
            f"(--lab {measurable[0]}=X, or the sheet Lab), and the move starts from there."
        )
        notes.append(Note(text))
    elif measurable and adjustment.changes():
        text = (
            "The match mends today's values, not the effect of a move, which can be off by a "
            "quarter or more. When the line is steady, sample and adjust again."
        )
        notes.append(Note(text))
    return [*notes, *_wander_notes(adjustment, best), Note(LOADS, "muted")]


def _wander_notes(adjustment: Adjustment, best: Point) -> list[Note]:
    scenario, chance = adjustment.scenario, adjustment.chance
    if chance is None:
        has_spreads = any(each.spread or each.spread_pct for each in scenario.settings.values())
        return [Note("The spreads are not used here: they bear on limits only.")] * has_spreads
    asked = scenario.search.probability
    text = f"As settings wander, {best.label} meets all limits {100 * chance:.0f} % of the time."
    if asked and chance < asked:
        text += f" That is under the {100 * asked:g} % asked, which petopt adjust does not aim for."
    if is_low := chance < (asked or _LOW_CHANCE):
        text += " For more room, give a target or a limit further inside."
    return [Note(text, "warning" if is_low else "plain")]


def _options_sheet(adjustment: Adjustment) -> Sheet:
    today, points = option_points(adjustment)
    blocks: list[Block] = []
    for point in points:
        if steps := steps_text(today, point):
            blocks.append(Note(f"{point.label}: {steps}.", "strong"))
            effects = side_effects(adjustment, today, point)
            blocks.append(Note(f"Size of the move: {point[MOVE]:.3f}. It also changes: {effects}."))
    more = _results(adjustment)
    blocks += side_by_side(today, points, more) + limits_blocks(today, points)
    return Sheet("Options", "All options", blocks + range_blocks([today, *points]))


def _about(adjustment: Adjustment) -> Sheet:
    scenario = adjustment.scenario
    may_move = "; ".join(scenario.quantities[name].title for name in scenario.adjust.move)
    facts = [
        *scenario_facts(scenario),
        ("Settings that may move", may_move or "All that have a range"),
        ("At most so many", scenario.adjust.most_settings or "Any number"),
    ]
    return about_sheet(facts, EXPLANATIONS)


def _sheets(adjustment: Adjustment) -> list[Sheet]:
    scenario = adjustment.scenario
    today, points = option_points(adjustment)
    table = pd.concat([adjustment.current, adjustment.options], ignore_index=True)
    table = table.drop(columns=[OPTION, MOVED, SETTINGS_MOVED, MOVE])
    table.insert(0, "choice", [point.label for point in (today, *points)])
    values = Sheet("All values", "Every setting and result", [points_table([scenario], table)])
    return [summary_sheet(adjustment), _options_sheet(adjustment), values, _about(adjustment)]


def _page(adjustment: Adjustment) -> str:
    from esterification.report.page.plain import plain_page

    sheets = [summary_sheet(adjustment), _options_sheet(adjustment), _about(adjustment)]
    return plain_page(adjustment.scenario, sheets)


def _data(adjustment: Adjustment) -> dict[str, Any]:
    """Only the notes are in the units that the user wrote."""
    return {
        "reached": adjustment.reached,
        "notes": [note.text for note in adjustment_notes(adjustment)],
        "targets": adjustment.targets,
        "chance": adjustment.chance,
        "near_way": adjustment.near_way,
        "current": adjustment.current.iloc[0].to_dict(),
        "options": adjustment.options,
        "obstacles": [asdict(each) for each in adjustment.obstacles],
    }
