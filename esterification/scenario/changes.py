"""Changing a scenario, as the flags of a command, study cases and sweeps do."""

from collections.abc import Mapping, Sequence
from typing import Any

from esterification.errors import InputError
from esterification.model import ParameterSet
from esterification.scenario.checks import checked_scenario
from esterification.scenario.draft import Draft, is_of_an_objective
from esterification.scenario.line import EQUIPMENT, LineEquipment
from esterification.scenario.relative import is_relative
from esterification.scenario.schema import Scenario

NamedValues = Mapping[str, float | str]
"""Values by name or key. A text may carry a unit."""


def apply_changes(
    scenario: Scenario,
    changes: NamedValues,
    limits: Sequence[str] = (),
    *,
    lab: NamedValues | None = None,
    maximize: Sequence[str] = (),
    minimize: Sequence[str] = (),
    targets: NamedValues | None = None,
    adjust: Mapping[str, Any] | None = None,
    what_if: bool = False,
) -> Scenario:
    """A checked copy with these changes (see `change_keys`) and limits (`NAME>=X`, `NAME<=X`).

    The order of the changes does not matter: a whole setting is changed before its single fields,
    and `line.throughput_pct` last. `lab` gives today's lab values. `maximize`, `minimize` and
    `targets` replace the objectives. `adjust` may hold `targets`, `move` and `most_settings`.

    Lab values and `*current` limits refer to the line as it ran before the changes. Only a change
    of a `.current` value restates that, and in a `what_if` not even this.
    Raises InputError with every fault.
    """
    if not isinstance(scenario, Scenario):
        raise InputError(f"A {type(scenario).__name__} is no scenario. load_scenario reads one.")
    draft = Draft(scenario)
    changed_keys = draft.change({k: v for k, v in changes.items() if not is_of_an_objective(k)})
    restated = {key for key in changed_keys if key.endswith(".current") and not what_if}
    draft.limit(_listed(limits))
    draft.give_lab(lab or {})
    draft.replace_objectives(_listed(maximize), _listed(minimize), targets or {})
    draft.change({k: v for k, v in changes.items() if is_of_an_objective(k)})
    draft.ask_to_adjust(adjust or {})
    changed = draft.checked()
    today: dict[str, float | str] = {}
    if adjust or _refers_to_today(changed):
        before = _operation(scenario) | ({} if lab and not what_if else scenario.today)
        after = _operation(changed)
        today = {
            key: value
            for key, value in before.items()
            if after.get(key, value) != value and key not in restated
        }
    return changed.model_copy(update={"today": today})


def change_keys(scenario: Scenario) -> list[str]:
    """Every key that `apply_changes` takes for this scenario."""
    return list(Draft(scenario).changes)


def with_parameters(scenario: Scenario, parameters: ParameterSet) -> Scenario:
    """A copy with another parameter set, checked to fit the line."""
    return checked_scenario({**scenario.model_dump(), "parameters": parameters.model_dump()})


def as_it_runs_today(scenario: Scenario) -> Scenario:
    """The line to which lab values and `*current` limits refer, with neither of them."""
    bare = scenario.model_copy(update={"lab": (), "today": {}})
    if not scenario.today:
        return bare
    try:
        return apply_changes(bare, scenario.today).model_copy(update={"today": {}})
    except InputError as error:
        remedy = "Mend it on the sheet Today or under [today], or remove it."
        raise InputError(*(f"today, {fault} {remedy}" for fault in error.faults)) from None


def _listed(texts: Sequence[str]) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts)


def _refers_to_today(scenario: Scenario) -> bool:
    sides = (side for limit in scenario.limits for side in (limit.at_least, limit.at_most))
    return bool(scenario.lab) or any(map(is_relative, sides))


def _operation(scenario: Scenario) -> dict[str, float | str]:
    """All that decides what the line makes now, by the keys that change it."""
    values = {f"{name}.current": setting.current for name, setting in scenario.settings.items()}
    values |= {f"line.{key}": getattr(scenario.line, key) for key in LineEquipment.model_fields}
    values |= {f"{s.name}.{key}": getattr(s, key) for s in scenario.stages for key in EQUIPMENT}
    return {key: value for key, value in values.items() if value is not None}
