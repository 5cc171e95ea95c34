"""All that the page's scripts know of a report."""

from collections.abc import Sequence
from typing import Any

from esterification.quantities.table import STAGE_KINDS, place_label
from esterification.questions.optimization.choice import objective_label
from esterification.report.contents.profiles import CHARTED
from esterification.report.contents.summary import ON_A_BOUND, RANGES, UNCOVERED
from esterification.report.contents.values import decimals
from esterification.report.invocation import started_as
from esterification.report.page.fronts import Front, front_data
from esterification.report.palette import COLOURS
from esterification.scenario import Scenario

_GOALS = {"maximize": "High {}", "minimize": "Low {}", "target": "{} on target"}


def page_data(kind: str, embedded: Scenario, fronts: Sequence[Front]) -> dict[str, Any]:
    """`embedded` is the scenario that the page gives back to `load_scenario`."""
    scenarios = [front.scenario for front in fronts]
    described = [front_data(front, scenarios) for front in fronts]
    lines = [embedded]
    for front, description in zip(fronts, described, strict=True):
        description["line"] = _line_number(front.scenario, lines)
    return {
        "kind": kind,
        "command": started_as(),
        "quantities": _quantities(scenarios),
        "goals": _goals(fronts, described),
        "fronts": described,
        "palette": [f"#{each}" for each in COLOURS],
        "otherLines": [line.model_dump(mode="json") for line in lines[1:]],
        "stageKinds": list(STAGE_KINDS),
        "profileKinds": CHARTED,
        "ranges": RANGES,
        "keys": {"bound": ON_A_BOUND, "uncovered": UNCOVERED},
    }


def _line_number(scenario: Scenario, lines: list[Scenario]) -> int:
    """The place in `lines` of one that simulates as this does. A new one is added.

    A table of points holds only settings. Other equipment or constants need their own scenario.
    """
    for number, line in enumerate(lines):
        if (line.reactors, line.parameters) == (scenario.reactors, scenario.parameters):
            return number
    lines.append(scenario)
    return len(lines) - 1


def _quantities(scenarios: Sequence[Scenario]) -> list[dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    for scenario in scenarios:
        for name, quantity in scenario.quantities.items():
            entry: dict[str, Any] = {
                "name": name,
                "title": quantity.title,
                "label": quantity.label,
                "place": place_label(quantity.place),
                "kind": quantity.kind.label,
                "heading": quantity.heading,
                "unit": quantity.unit,
                "role": quantity.kind.role,
                "decimals": 0,
            }
            entry = found.setdefault(name, entry)
            if entry["unit"] == quantity.unit:
                entry["decimals"] = max(entry["decimals"], decimals(scenario, name))
    return list(found.values())


def _goals(fronts: Sequence[Front], described: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """Every objective of any front once, as the first to have it states it."""
    goals: dict[str, dict[str, Any]] = {}
    for front, description in zip(fronts, described, strict=True):
        for own, shared in zip(front.scenario.objectives, description["objectives"], strict=True):
            label = _GOALS[own.goal].format(objective_label(front.scenario, own.quantity))
            goals.setdefault(shared["name"], {**shared, "label": label})
    return list(goals.values())
