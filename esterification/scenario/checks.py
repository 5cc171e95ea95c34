"""Checking a scenario as it was written, so that all its faults are told at once."""

import math
from collections.abc import Iterable
from copy import deepcopy
from functools import partial

import optimizer
from esterification.errors import suggest
from esterification.model import parameters
from esterification.quantities.table import FEED, LINE, Quantity
from esterification.quantities.units import conversion, impossibility
from esterification.scenario.defaults import add_default_line, default_objectives
from esterification.scenario.faults import Faults, Key, Locate, key_text, upgraded
from esterification.scenario.migrations import FORMAT
from esterification.scenario.names import squeeze, stage_advice
from esterification.scenario.schema import Scenario
from esterification.scenario.wording import (
    LEVELS,
    SIDES,
    Entry,
    entries,
    names_in,
    settings_in,
    stage_names,
    standardise,
)

SEARCH = "search"


def checked_scenario(
    written: Entry,
    locate: Locate | None = None,
    earlier: Iterable[str] = (),
    settled: Iterable[Key] = (),
) -> Scenario:
    """The scenario that nested keys describe. Raises InputError with every fault: see `Faults`."""
    given: Entry = {}
    faults = Faults(locate or partial(key_name, given), earlier, settled)
    given |= upgraded(deepcopy(written), FORMAT, faults.locate(("format_version",)))
    if isinstance(own_set := given.get("parameters"), dict):
        given["parameters"] = upgraded(own_set, parameters.FORMAT, faults.locate(("parameters",)))
    add_default_line(given)
    standardise(given, faults)
    given.setdefault("objectives", default_objectives(given))
    scenario = faults.validate(Scenario, given)
    for check in (_stages, _vessels, _settings, _stage_factors, _lab, _tags):
        check(given, faults)
    for check in (_objectives, _limits, _adjust, _search, _cases):
        check(given, faults)
    faults.raise_if_any()
    assert scenario is not None
    return scenario


def key_name(given: Entry, key: Key) -> str:
    """A key as `--set` would name it, with a stage called by its name and not by its place."""
    for stage_key, stage in entries(given, "stages"):
        if key[:2] == stage_key and stage.get("name") and key[2:] != ("name",):
            return key_text((str(stage["name"]), *key[2:]))
    return key_text(key)


def _number(entry: Entry, field: str, otherwise: float = math.nan) -> float:
    """A field's number. NaN stands for a faulty one, and compares false with everything."""
    value = entry.get(field)
    return value if isinstance(value, float) else otherwise


def _repeats(given: Entry, faults: Faults, field: str, remedy: str, *way: str) -> None:
    seen = set()
    for key, entry in entries(given, *way):
        if field in entry:
            text = str(entry[field]).strip()
            # Cases are never looked up loosely, and `+5 %` is not `-5 %`.
            likeness = squeeze(text) if way == ("stages",) else text
            if likeness in seen:
                faults.add((*key, field), f"'{text}' is there twice. {remedy}")
            seen.add(likeness)


def _stages(given: Entry, faults: Faults) -> None:
    remedy = "Give each stage a name that differs in more than case, spacing or punctuation."
    _repeats(given, faults, "name", remedy, "stages")
    for key, stage in entries(given, "stages"):
        if squeeze(name := str(stage.get("name"))) in (FEED, LINE, SEARCH):
            faults.add((*key, "name"), f"'{name}' is reserved. Give the stage another name.")


def _vessels(given: Entry, faults: Faults) -> None:
    has_throughput = any(key[0] == LINE for key, _, _ in settings_in(given))
    for key, stage in entries(given, "stages"):
        time, level, volume = (
            stage.get(field) is not None
            for field in ("residence_time_min", "level_pct", "volume_m3")
        )
        if time and (level or volume):
            fault = (
                f"this stage has both a residence time and a {'level' if level else 'volume'}. In "
                "a vessel the time follows from the level and the throughput. Set the level and "
                "give no residence time, or else give no volume and no level."
            )
            faults.add((*key, "residence_time_min"), fault)
        elif level and not volume:
            faults.add((*key, "volume_m3"), "a level needs the vessel's volume, in m3. Fill it in.")
        elif volume and not level:
            faults.add((*key, "level_pct"), "a volume needs a level, in per cent. Fill it in.")
        elif not time and not level:
            fault = "give the stage a residence time, or else a volume and a level."
            faults.add((*key, "residence_time_min"), fault)
        if level and not time and not has_throughput:
            fault = "a level needs the line's throughput, in t/d, to give a residence time."
            faults.add((LINE, "throughput_t_d"), f"{fault} Fill it in.")


def _settings(given: Entry, faults: Faults) -> None:
    for place_key, place, kind in settings_in(given):
        key, setting = (*place_key, kind.key), place[kind.key]
        if not isinstance(setting, dict):
            if isinstance(setting, float) and (fault := impossibility(setting, kind)):
                faults.add(key, fault)
            continue
        levels = {field: _number(setting, field) for field in LEVELS}
        for value in {value for value in levels.values() if not math.isnan(value)}:
            if fault := impossibility(value, kind):
                faults.add((*key, next(f for f in LEVELS if levels[f] == value)), fault)
        if (low := levels["low"]) > (high := levels["high"]):
            faults.add((*key, "low"), f"low ({low:g}) is above high ({high:g}). Swap or mend them.")
        if setting.get("spread") and setting.get("spread_pct"):
            faults.add((*key, "spread_pct"), "give a spread or a spread in per cent, not both.")


def _objectives(given: Entry, faults: Faults) -> None:
    _repeats(given, faults, "quantity", "Keep one of the two objectives.", "objectives")
    objectives = list(entries(given, "objectives"))
    if objectives and all(_number(objective, "weight") == 0 for _, objective in objectives):
        faults.add((*objectives[0][0], "weight"), "all weights are zero. Raise at least one.")
    for key, objective in objectives:
        aims, has_value = objective.get("goal") == "target", objective.get("target") is not None
        if aims and not has_value:
            faults.add((*key, "target"), "the goal 'target' needs the value to aim at. Fill it in.")
        elif has_value and not aims:
            faults.add(
                (*key, "target"), "a target needs the goal 'target'. Choose it, or clear this."
            )
    _impossible_values(given, faults, "target", "objectives")


def _impossible_values(given: Entry, faults: Faults, field: str, *way: str) -> None:
    names = names_in(given)
    for key, entry in entries(given, *way):
        quantity, value = names.find(str(entry.get("quantity"))), entry.get(field)
        if quantity and isinstance(value, float) and (fault := impossibility(value, quantity.kind)):
            faults.add((*key, field), fault)


def _lab(given: Entry, faults: Faults) -> None:
    _repeats(given, faults, "quantity", "Keep one of the two lab values.", "lab")
    _impossible_values(given, faults, "value", "lab")
    names = names_in(given)
    for key, entry in entries(given, "lab"):
        quantity = names.find(str(entry.get("quantity")))
        if quantity and quantity.kind.role != "quality":
            remedy = (
                f"Give today's value as {quantity.name}.current."
                if quantity in names.settings
                else "To go by today's value, give it a limit such as 1.1*current."
            )
            faults.add((*key, "quantity"), f"{quantity.name} is not a lab value. {remedy}")


def _adjust(given: Entry, faults: Faults) -> None:
    _repeats(given, faults, "quantity", "Keep one of the two targets.", "adjust", "targets")
    _impossible_values(given, faults, "value", "adjust", "targets")
    names = names_in(given)
    for key, adjust in entries(given, "adjust"):
        move = adjust.get("move")
        for number, name in enumerate(move if isinstance(move, list) else ()):
            if (quantity := names.find(str(name))) and quantity not in names.settings:
                faults.add((*key, "move", number), predicted_fault(quantity))


def predicted_fault(quantity: Quantity) -> str:
    """What to tell someone who would set a result."""
    if quantity.kind.role == "setting":
        return (
            f"{quantity.name} follows from the level and the throughput, so it cannot be set. "
            f"Set {quantity.place}.level_pct."
        )
    return f"'{quantity.name}' is predicted, so it cannot be set. Give it a limit or a target."


def _limits(given: Entry, faults: Faults) -> None:
    names = names_in(given)
    windows: dict[str, tuple[float, float]] = {}
    for key, limit in entries(given, "limits"):
        if (quantity := names.find(str(limit.get("quantity")))) is None:
            continue
        sides = [side for side in SIDES if limit.get(side) is not None]
        if not sides:
            faults.add(key, f"the limit on {quantity.name} needs 'at_least' or 'at_most'.")
            continue
        for side in sides:
            on_setting = quantity in names.settings and isinstance(limit[side], float)
            if on_setting and (fault := impossibility(limit[side], quantity.kind)):
                faults.add((*key, side), fault)
        least, most = windows.get(quantity.name, (-math.inf, math.inf))
        least = max(least, _number(limit, "at_least", least))
        most = min(most, _number(limit, "at_most", most))
        windows[quantity.name] = least, most
        if least > most:
            fault = f"{quantity.name} cannot be at least {least:g} and at most {most:g}."
            faults.add((*key, sides[0]), f"{fault} Change one of the two.")


def _search(given: Entry, faults: Faults) -> None:
    for key, search in entries(given, SEARCH):
        if isinstance(name := search.get("algorithm"), str) and name not in optimizer.ALGORITHMS:
            advice = suggest(name, optimizer.ALGORITHMS)
            faults.add((*key, "algorithm"), f"'{name}' is not an algorithm. {advice}")
        if search.get("probability") is None:
            continue
        settings = [place[kind.key] for _, place, kind in settings_in(given)]
        ranged = [setting for setting in settings if isinstance(setting, dict)]
        spreads = any(setting.get("spread") or setting.get("spread_pct") for setting in ranged)
        needs = {"a limit": given.get("limits"), "a setting with a spread": spreads}
        if lacking := " and ".join(need for need, met in needs.items() if not met):
            fault = f"a probability of meeting the limits needs {lacking}."
            faults.add((*key, "probability"), f"{fault} Add that, or leave the probability out.")


def _cases(given: Entry, faults: Faults) -> None:
    _repeats(given, faults, "name", "Give each case a name of its own.", "cases")


def _tags(given: Entry, faults: Faults) -> None:
    _repeats(given, faults, "column", "Keep one of the two.", "plant_data", "tags")
    names = names_in(given)
    for key, tag in entries(given, "plant_data", "tags"):
        quantity = names.find(str(tag.get("quantity")))
        if quantity and isinstance(unit := tag.get("unit"), str):
            try:
                conversion(unit, quantity.kind.unit)
            except ValueError as fault:
                faults.add((*key, "unit"), str(fault))


def _stage_factors(given: Entry, faults: Faults) -> None:
    stages = stage_names(given)
    for section, what in (("kla_factors", "kLa"), ("glycol_return_factors", "glycol return")):
        for key, factors in entries(given, "parameters", section):
            for name in (name for name in factors if name not in stages):
                fault = (
                    f"the parameter set has a {what} factor for '{name}', a stage this line lacks."
                )
                remedy = (
                    f"Use the set with its own line, or rename it. {stage_advice(name, stages)}"
                )
                faults.add((*key, name), f"{fault} {remedy}")
