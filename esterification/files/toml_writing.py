"""Scenarios and parameter sets as TOML that a person can read and edit."""

import textwrap
from collections.abc import Iterator, Mapping
from itertools import starmap
from typing import Any

from esterification.files import fields
from esterification.files.fields import Fields
from esterification.model import ParameterSet, default_parameters
from esterification.model.calibration_record import CalibrationRecord
from esterification.quantities.numerals import exact_text
from esterification.quantities.table import LINE, LINE_KINDS, STAGE_KINDS
from esterification.scenario import Scenario
from esterification.scenario.draft import THROUGHPUT_PCT
from esterification.scenario.wording import in_brief, settings_in

_WIDEST_LINE = 100
_PARAMETERS_PREFACE = """\
# A parameter set for petopt. Use it with --parameters, or with `parameters = "FILE"` in a scenario.
# The status of a constant is one of: published, unchecked (its source was not opened), assumed,
# fitted (to plant data) or user (entered by you).
"""
_SCENARIO_PREFACE = """\
# A scenario for petopt: a line, and what you ask of it. Run `petopt optimize FILE`, or
# `petopt study FILE` for its cases. Pressures are absolute. A value may carry a unit, in quotes:
# "130 Pa", "0.4 barg", "4 h". Until the constants are fitted to your plant (`petopt calibrate`),
# predictions show trends only."""
_PARAMETER_FILE = '# parameters = "fitted.toml"  # a file that petopt calibrate wrote'
_SETTINGS = "The feed. A setting, here and in a stage, is one number that is fixed, or has:"
_STAGES = """\
The stages, in the order of flow. Add, remove or rename them as your line needs. Each has the
settings temperature_c, pressure_kpa, and level_pct (with volume_m3) or residence_time_min."""
_LINE = "The whole line. Levels, and loads per hour, need the setting throughput_t_d."
_PRICES = "Your prices, in one currency, for line.cost_per_t."
_LAB = "Today's lab values. The model is matched to them at the current settings."
_TODAY = "How the line ran before the changes. Lab values and `current` in limits refer to this."
_ADJUST = """\
For `petopt adjust`: the values to reach, and optionally the settings that may move and how many."""
_OBJECTIVES = textwrap.fill(
    "One quantity or more, to make as high or as low as possible, or as near to a target. A "
    f"quantity is a stage's name with a dot and one of these: {', '.join(STAGE_KINDS)}; or a "
    f"setting of the feed; or {LINE} with a dot and one of these: {', '.join(LINE_KINDS)}.",
    _WIDEST_LINE - 2,
)
_LIMITS = "What every operating point must meet: at_least, at_most or both, for any quantity.\n"
_LIMITS += 'A side may go by the value of today: "1.1*current".'
_CASES = "What-ifs for `petopt study`, with changes as --set takes them and limits as --limit does."
_SWEEP = "For `petopt study`: a case for each value of one key of --set."
_PLANT_DATA = "How `petopt calibrate` reads your plant's data."
_TAGS = 'What each column of the data holds: a quantity, "time" or "ignore".'
_EXAMPLES: dict[str, dict[str, object]] = {
    "[prices]": {"heat_per_gj": 10, "tpa_per_t": 700, "glycol_per_t": 550, "antimony_per_kg": 15},
    "[[limits]]": {"quantity": f"{LINE}.residence_time_min", "at_most": 480},
    "[[cases]]": {"name": "20 % more throughput", "changes": {THROUGHPUT_PCT: 120}},
    "[sweep]": {"key": "feed.antimony_ppm", "values": [180, 220, 260]},
    "[[plant_data.tags]]": {"column": "AI-101", "quantity": "feed.antimony_ppm", "unit": "ppm"},
}


def parameters_toml(parameters: ParameterSet) -> str:
    """The text of a file that `load_parameters` reads back exactly."""
    return _PARAMETERS_PREFACE + "\n".join(_parameter_lines(parameters, ())) + "\n"


def scenario_toml(scenario: Scenario) -> str:
    """The text of a commented file that `load_scenario` reads back exactly."""
    given = in_brief(scenario)
    for _, place, kind in settings_in(given):
        if list(place[kind.key]) == ["current"]:
            place[kind.key] = place[kind.key]["current"]
    product = f"{scenario.stage_names[-1]}.iv_dl_g"
    lab = {"quantity": product, "value": 0.64}
    adjust = {"targets": [{"quantity": product, "value": 0.62}], "most_settings": 2}
    asked = [given["adjust"]] if any(given["adjust"].values()) else []
    tags = given["plant_data"].pop("tags")
    is_built_in = scenario.parameters == default_parameters()
    lines = [
        _SCENARIO_PREFACE,
        *(_line(key, given[key]) for key in ("format_version", "name")),
        *([_PARAMETER_FILE] if is_built_in else []),
        *_section("[feed]", [given["feed"]], _SETTINGS, fields.SETTING),
        *_section("[line]", [given["line"]], _LINE, fields.LINE_EQUIPMENT),
        *_section("[[stages]]", given["stages"], _STAGES, fields.EQUIPMENT),
        *_section("[[objectives]]", given["objectives"], _OBJECTIVES, fields.OBJECTIVE),
        *_section("[[limits]]", given["limits"], _LIMITS),
        *_section("[[lab]]", given["lab"], _LAB, example=lab),
        *(_section("[today]", [given["today"]], _TODAY) if scenario.today else ()),
        *_section("[adjust]", asked, _ADJUST, example=adjust),
        *_section("[prices]", [given["prices"]] if scenario.prices else [], _PRICES),
        *_section("[search]", [given["search"]], "How to search.", fields.SEARCH),
        *_section("[[cases]]", given["cases"], _CASES),
        *_section("[sweep]", [given["sweep"]] if scenario.sweep else [], _SWEEP),
        *_section("[plant_data]", [given["plant_data"]], _PLANT_DATA, fields.PLANT_DATA),
        *_section("[[plant_data.tags]]", tags, _TAGS, fields.TAG),
    ]
    if not is_built_in:
        lines += ["\n[parameters]", *_parameter_lines(scenario.parameters, ("parameters",))]
    return "\n".join(lines) + "\n"


def record_lines(record: CalibrationRecord) -> list[str]:
    """A calibration record as lines of TOML, none of them empty."""
    text = "\n".join(_table_lines(record.model_dump(mode="json", exclude_none=True), (), 1))
    return [line for line in text.split("\n") if line]


def _section(
    heading: str,
    entries: list[dict[str, Any]],
    about: str,
    explained: Fields = (),
    example: dict[str, Any] | None = None,
) -> Iterator[str]:
    """A section under its explanation. Without entries, an example to take the # from."""
    yield ""
    yield from (f"# {line}" for line in about.splitlines())
    yield from (f"#   {field.key}: {field.meaning}" for field in explained)
    if not entries:
        example = example or _EXAMPLES[heading]
        text = "\n".join((heading, *starmap(_line, example.items())))
        yield from (f"# {line}" for line in text.split("\n"))
    for number, entry in enumerate(entries):
        yield f"\n{heading}" if number else heading
        yield from (_line(key, value) for key, value in entry.items() if value not in ([], {}))


def _parameter_lines(parameters: ParameterSet, way: tuple[str, ...]) -> Iterator[str]:
    return _table_lines(parameters.model_dump(mode="json", exclude_none=True), way, len(way) + 1)


def _table_lines(table: Mapping[str, Any], way: tuple[str, ...], depth: int) -> Iterator[str]:
    """A table's keys, then its sections. Below `depth`, tables of plain values take one line."""

    def is_section(value: object) -> bool:
        if not isinstance(value, dict) or not value:
            return False
        return len(way) < depth or any(isinstance(each, dict) for each in value.values())

    yield from (_line(key, value) for key, value in table.items() if not is_section(value))
    for key, value in table.items():
        if is_section(value):
            yield f"\n[{'.'.join(map(_key, (*way, key)))}]"
            yield from _table_lines(value, (*way, key), depth)


def _line(key: str, value: object) -> str:
    line = f"{_key(key)} = {_value(value)}"
    if len(line) > _WIDEST_LINE and isinstance(value, list):
        return "\n".join([f"{_key(key)} = [", *(f"    {_value(each)}," for each in value), "]"])
    return line


def _key(key: str) -> str:
    import tomlkit  # on use, as few runs write TOML

    return tomlkit.key(key).as_string()


def _value(value: Any) -> str:
    """The layout is ours, to keep a setting on one line. Quoting and escaping are tomlkit's."""
    import tomlkit

    if isinstance(value, dict):
        pairs = ", ".join(f"{_key(key)} = {_value(each)}" for key, each in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    return exact_text(value) if isinstance(value, float) else str(tomlkit.item(value).as_string())
