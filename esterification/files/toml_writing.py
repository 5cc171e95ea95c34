"""Scenarios and parameter sets as TOML that a person can read and edit."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from esterification.model import ParameterSet

_WIDEST_LINE = 100
_PARAMETERS_PREFACE = """\
# A parameter set for petopt. Use it with --parameters, or with `parameters = "FILE"` in a scenario.
# The status of a constant is one of: published, unchecked (its source was not opened), assumed,
# fitted (to plant data) or user (entered by you).
"""


def parameters_toml(parameters: ParameterSet) -> str:
    """The text of a file that `load_parameters` reads back exactly."""
    return _PARAMETERS_PREFACE + "\n".join(_parameter_lines(parameters, ())) + "\n"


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
        return repr(value).removesuffix(".0")
    # JSON's strings, integers and truth values are TOML's, but for one control character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
