"""An adjustment in words: what to do, what else it changes, and what is in the way."""

from esterification.quantities.table import COST, LINE
from esterification.questions.adjustment.obstacles import Obstacle
from esterification.questions.adjustment.outcome import MOVE, Adjustment
from esterification.questions.adjustment.question import band
from esterification.questions.optimization.reasons import Move
from esterification.questions.optimization.space import SearchSpace
from esterification.report.contents.first_page import (
    PRODUCT,
    already_changed_notes,
    equipment_loads,
)
from esterification.report.contents.recommendation import step_text
from esterification.report.contents.summary import Point, missed_limits
from esterification.report.contents.values import (
    change_digits,
    digits,
    in_a_sentence,
    listed,
    with_unit,
)
from esterification.report.document import Note
from esterification.scenario import Scenario
from esterification.simulation.limits import edges
from esterification.simulation.resolutions import resolution

_MOST_NAMED = 4
_NOTABLE_LOAD = 0.02
_FAR_SHORTER = 0.5


def called(scenario: Scenario, name: str) -> str:
    """`IV` for the product's, else with its place: `Esterifier 1 heat`."""
    quantity = scenario.quantities[name]
    if quantity.kind.role == "quality" and quantity.place == scenario.stage_names[-1]:
        return quantity.kind.label
    return in_a_sentence(quantity).removeprefix("the ")


def moved(today: Point, point: Point) -> list[str]:
    """The settings that differ from today's, in the order of the line."""
    return [name for name in point.scenario.settings if point[name] != today[name]]


def steps_text(today: Point, point: Point) -> str:
    """`raise the Finisher pressure from 1.60 to 1.95 mbar and lower ...`."""
    moves = [Move(name, today[name], point[name]) for name in moved(today, point)]
    return listed([step_text(point.scenario, move) for move in moves])


def _values(scenario: Scenario, values: dict[str, float]) -> str:
    return listed([f"{called(scenario, n)} {with_unit(scenario, n, v)}" for n, v in values.items()])


def answer_notes(adjustment: Adjustment, today: Point, best: Point) -> list[Note]:
    """The action in a sentence; or that there is none, and how close the line can come."""
    scenario, targets = adjustment.scenario, adjustment.targets
    off_spec = [Note(f"Today misses: {'; '.join(m)}.") for m in [missed_limits(today)] if m]
    remarks = [*already_changed_notes(today), *off_spec]
    if not adjustment.reached:
        return [*_closest_notes(adjustment, today, best), *remarks]
    if not moved(today, best):
        facts = []
        if targets:
            on = "on target" if len(targets) == 1 else "on its targets"
            facts.append(f"{on}, with {_values(scenario, {n: today[n] for n in targets})}")
        facts += ["within its limits"] * bool(scenario.limits)
        return [Note(f"Change nothing: the line is {', and '.join(facts)}.", "lead"), *remarks]
    results = [name for name in targets if name not in scenario.settings]
    results = results or _off_spec(today)
    gains = [
        f"{called(scenario, name)} {with_unit(scenario, name, best[name])} "
        f"(today {digits(scenario, name, today[name])})"
        for name in dict.fromkeys(results)
        if name not in scenario.settings
    ]
    aims = ["to bring the line within its limits"] if off_spec else []
    aims += [f"{'with' if aims else 'for'} {listed(gains)}"] if gains else []
    count = len(moved(today, best))
    action = steps_text(today, best) if count <= _MOST_NAMED else f"make the {count} changes below"
    return [Note(f"{_capitalised(', '.join([action, *aims]))}.", "lead"), *remarks]


def _closest_notes(adjustment: Adjustment, today: Point, closest: Point) -> list[Note]:
    scenario, targets = adjustment.scenario, adjustment.targets
    verdict = "The limits cannot be met"
    if targets:
        verdict = f"{_capitalised(_values(scenario, targets))} cannot be reached"
        verdict += " within the limits" * bool(scenario.limits)
    there = _values(scenario, {n: closest[n] for n in [*targets, *_off_spec(closest)]})
    count = len(moved(today, closest))
    how = f", by the {count} changes below"
    if count <= _MOST_NAMED:
        how = f": {steps_text(today, closest)}" if count else ", as the line runs today"
    misses = [
        f"the target for {called(scenario, name)}, "
        f"by {scenario.quantities[name].difference_text(off)}"
        for name, target in targets.items()
        if (off := abs(closest[name] - target)) > band(scenario, name)
    ]
    return [
        Note(f"{verdict}. The closest is {there}{how}.", "lead"),
        Note(f"The closest misses: {'; '.join(misses + missed_limits(closest))}.", "warning"),
    ]


def _off_spec(point: Point) -> list[str]:
    missed = (e for e in edges(point.scenario) if e.margin(point[e.quantity.name]) < 0)
    return [edge.quantity.name for edge in missed]


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def side_effects(adjustment: Adjustment, today: Point, point: Point) -> str:
    """What changes enough to matter besides the targets: quality, cost, and the largest loads."""
    scenario = adjustment.scenario
    quantities = scenario.quantities

    def changes(name: str) -> bool:
        if name not in quantities or name in adjustment.targets or name in scenario.settings:
            return False
        return abs(point[name] - today[name]) >= resolution(scenario, name)

    names = [f"{scenario.stage_names[-1]}.{key}" for key in PRODUCT]
    on_equipment = [n for stage in scenario.stage_names for n in equipment_loads(scenario, stage)]
    limited = [each.quantity for each in scenario.limits]
    names += [name for name in limited if name not in on_equipment] + [COST, f"{LINE}.heat_mj_t"]
    parts = [
        f"{called(scenario, name)} {change_digits(scenario, name, point[name], today[name])} "
        f"{quantities[name].unit}".strip()
        for name in filter(changes, dict.fromkeys(names))
    ]
    loads = {
        name: point[name] / today[name] - 1
        for name in on_equipment
        if changes(name) and today[name] > 0
    }
    # After what is limited come the stages that are touched: they tell one option from another.
    touched = {quantities[name].place for name in moved(today, point)}
    notable = [name for name in loads if abs(loads[name]) >= _NOTABLE_LOAD]
    notable.sort(
        key=lambda name: (
            name not in limited,
            quantities[name].place not in touched,
            -abs(loads[name]),
        )
    )
    parts += [
        f"{called(scenario, name)} {loads[name] * 100:+,.0f} %"
        for name in notable[: _MOST_NAMED - 1]
    ]
    return ", ".join(parts) or "nothing that matters"


def shorter_way_notes(points: list[Point]) -> list[Note]:
    """A pointer to an option with more settings, where its move is far shorter than the best's."""
    shortest = min(points, key=lambda point: point[MOVE])
    if shortest[MOVE] >= _FAR_SHORTER * points[0][MOVE]:
        return []
    percent = 100 * shortest[MOVE] / points[0][MOVE]
    return [Note(f"{shortest.label} takes more settings, but moves only {percent:.0f} % as far.")]


def near_way_notes(adjustment: Adjustment, today: Point, best: Point) -> list[Note]:
    """A pointer to fewer settings that come near enough, by a longer move."""
    if adjustment.near_way is None:
        return []
    scenario = adjustment.scenario
    near = Point("", scenario, adjustment.near_way.iloc[0])
    there = _values(scenario, {name: near[name] for name in adjustment.targets})
    text = (
        f"Fewer settings come near enough, by a move {near[MOVE] / best[MOVE]:.1f} times as long: "
        f"{steps_text(today, near)}{f', for {there}' * bool(there)}. "
        f"--most-settings {len(moved(today, near))} gives it in full."
    )
    return [Note(text)]


def room_notes(adjustment: Adjustment, today: Point, best: Point) -> list[Note]:
    """For an option that reaches: the limits and ranges that it comes up against."""
    scenario, notes = adjustment.scenario, []
    near = [
        f"{edge.text}, with {edge.quantity.difference_text(room)} to spare"
        for edge in edges(scenario)
        if edge.equal_to is None
        and edge.quantity.name not in scenario.settings
        and (room := edge.margin(best[edge.quantity.name])) < edge.resolution
    ]
    if near:
        text = (
            f"It runs on the edge of a limit: {'; '.join(near)}. Ordinary scatter will cross it. "
            "For more room, give a target or a limit further inside."
        )
        notes.append(Note(text, "warning"))
    ends = best.bounds_reached()
    used_up = [
        f"{in_a_sentence(scenario.quantities[name])} is at the "
        f"{'top' if ends[name] == 'high' else 'bottom'} of its range"
        for name in moved(today, best)
        if name in ends
    ]
    if used_up:
        notes.append(Note(f"No further move that way is possible: {listed(used_up)}."))
    if not notes:
        notes.append(Note("No limit and no end of a range is in the way."))
    return notes


def range_notes(today: Point, best: Point) -> list[Note]:
    """A word on each setting that is out of its range today."""
    scenario, space, notes = best.scenario, SearchSpace(best.scenario), []
    for name, low, high in zip(space.names, space.lower, space.upper, strict=True):
        if not low <= today[name] <= high:
            allowed = with_unit(scenario, name, high)
            allowed = f"{digits(scenario, name, low)} to {allowed}" if low < high else allowed
            text = (
                f"Today {in_a_sentence(scenario.quantities[name])} is outside its range ({allowed})"
            )
            if best[name] == today[name]:
                notes.append(Note(f"{text}. It stays there, since it may not move.", "warning"))
            else:
                notes.append(Note(f"{text}, so every option moves it."))
    return notes


def obstacle_notes(adjustment: Adjustment) -> list[Note]:
    """What stops it, a paragraph for each kind of obstacle, the decisive one first."""
    kinds: dict[tuple[str, bool], list[Obstacle]] = {}
    for each in adjustment.obstacles:
        kinds.setdefault((each.kind, each.decisive), []).append(each)
    notes = [
        Note(_obstacle_text(adjustment.scenario, alike), "plain" if place else "strong")
        for place, alike in enumerate(kinds.values())
    ]
    text = "No limit or range is in the way: the settings that may move do not take it further."
    return notes or [Note(text, "strong")]


def _obstacle_text(scenario: Scenario, alike: list[Obstacle]) -> str:
    kind, quantities = alike[0].kind, scenario.quantities
    named = [(each.quantity, each.value) for each in alike if each.quantity]
    if kind == "most_settings":
        most = scenario.adjust.most_settings
        return f"It takes {alike[0].value:g} settings, and only {most} may move."
    if kind == "limit":
        texts = [edge.text for edge in edges(scenario) if (edge.quantity.name, edge.value) in named]
        which = "this limit" if len(texts) == 1 else "any one of these limits"
        if alike[0].decisive:
            return f"It can be done without {which}: {'; '.join(texts)}."
        return f"Limits in the way: {'; '.join(texts)}."
    if kind == "conflict":
        return (
            f"Each target can be reached alone, but not together: {_values(scenario, dict(named))}."
        )
    if kind == "step":
        steps = [
            f"{in_a_sentence(quantities[n])} ({quantities[n].difference_text(v)})" for n, v in named
        ]
        return f"It lies between two steps of {'; '.join(steps)}. Give a finer step."
    parts = [f"{in_a_sentence(quantities[n])} ({with_unit(scenario, n, v)})" for n, v in named]
    if kind == "move":
        return f"It can be done with a setting that may not move: {listed(parts)}."
    parts = parts[:_MOST_NAMED] + [f"{len(parts) - _MOST_NAMED} more"] * (len(parts) > _MOST_NAMED)
    if kind == "fixed":
        return f"Fixed, and would help if given a range: {listed(parts)}."
    return f"At the end of its range, the one worth most first: {listed(parts)}."
