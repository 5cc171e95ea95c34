"""Scenarios and parameter sets as TOML that a person can read and edit."""

import json
import re
from collections.abc import Iterator, Mapping
from itertools import starmap
from typing import Any

from esterification.files import fields
from esterification.files.fields import Fields
from esterification.model import ParameterSet, default_parameters
from esterification.model.calibration_record import CalibrationRecord
from esterification.quantities.numerals import exact_text
from esterification.quantities.table import LINE, OUTLETS
from esterification.scenario import Scenario
from esterification.scenario.changes import THROUGHPUT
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
_STAGES = "The stages, in the order of flow. Add, remove or rename them as your line needs."
_OBJECTIVES = f"""\
Two or more quantities to make as high or as low as possible. A quantity is a setting,
{LINE}.residence_time_min, or a stage's name with a dot and one of these:
{", ".join(OUTLETS)}."""
_LIMITS = "What every operating point must meet: at_least, at_most or both, for any quantity."
_CASES = "What-ifs for `petopt study`, with changes as --set takes them and limits as --limit does."
_SWEEP = "For `petopt study`: a case for each value of one key of --set."
_PLANT_DATA = "How `petopt calibrate` reads your plant's data."
_TAGS = 'What each column of the data holds: a quantity, "time" or "ignore".'
_EXAMPLES: dict[str, dict[str, object]] = {
    "[[limits]]": {"quantity": f"{LINE}.residence_time_min", "at_most": 480},
    "[[cases]]": {"name": "20 % more throughput", "changes": {THROUGHPUT: 120}},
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
    tags = given["plant_data"].pop("tags")
    is_built_in = scenario.parameters == default_parameters()
    lines = [
        _SCENARIO_PREFACE,
        *(_line(key, given[key]) for key in ("format_version", "name")),
        *([_PARAMETER_FILE] if is_built_in else []),
        *_section("[feed]", [given["feed"]], _SETTINGS, fields.SETTING),
        *_section("[[stages]]", given["stages"], _STAGES, fields.EQUIPMENT),
        *_section("[[objectives]]", given["objectives"], _OBJECTIVES, fields.OBJECTIVE),
        *_section("[[limits]]", given["limits"], _LIMITS),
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
    heading: str, entries: list[dict[str, Any]], about: str, explained: Fields = ()
) -> Iterator[str]:
    """A section under its explanation. Without entries, an example to take the # from."""
    yield ""
    yield from (f"# {line}" for line in about.splitlines())
    yield from (f"#   {field.key}: {field.meaning}" for field in explained)
    if not entries:
        example = _EXAMPLES[heading]
        yield from (f"# {line}" for line in (heading, *starmap(_line, example.items())))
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
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key)


def _value(value: object) -> str:
    if isinstance(value, dict):
        pairs = ", ".join(f"{_key(key)} = {_value(each)}" for key, each in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, float):
        return exact_text(value)
    # JSON's strings, integers and truth values are TOML's, but for one control character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
