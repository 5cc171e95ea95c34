"""A parameter set as it is stored: the built-in files, the fingerprint and the migrations.

All of it works on content that is not validated yet, and leaves faults to the validation.
"""

import tomllib
import zlib
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cache
from importlib.resources import files
from typing import Any

from optimizer.migration import VERSION

FIRST_SET = "first_constants.toml"
SECOND_SET = "second_constants.toml"
DEFAULT_SET = SECOND_SET

Content = Mapping[str, Any]
_MALFORMED = (AttributeError, KeyError, OverflowError, TypeError, ValueError)
_LOAD_CONSTANTS = ("_heat", "_latent_", "_critical_", "viscosity_")


@cache
def built_in(file: str) -> dict[str, Any]:
    """The content of a built-in set. It is shared, so leave it unchanged."""
    return tomllib.loads(files("esterification.model").joinpath(file).read_text(encoding="utf-8"))


def fingerprint_of(content: Content) -> str:
    """A digest of every constant and factor under its name, whatever their order."""
    named = {name: constant["value"] for name, constant in content["constants"].items()}
    for table in ("kla_factors", "glycol_return_factors"):
        named |= {f"{table}.{stage}": factor for stage, factor in content.get(table, {}).items()}
    return _checksum(f"{name}={_figures(named[name])}" for name in sorted(named))


def with_version(content: Content) -> Content:
    """Content that states no version is of today's, unless it has just the constants of format 1.

    Release 1.0 read such a set, so it must still open.
    """
    constants = content.get("constants")
    if VERSION in content or not isinstance(constants, Mapping):
        return content
    is_of_format_1 = set(constants) == set(built_in(FIRST_SET)["constants"])
    return {VERSION: 1, **content} if is_of_format_1 else content


def _checksum(texts: Iterable[str]) -> str:
    # The prefix keeps it text in a spreadsheet.
    return f"crc-{zlib.crc32(' '.join(texts).encode()):08x}"


def _figures(value: float) -> str:
    """Ten figures survive a trip through a spreadsheet."""
    return f"{float(value):.9e}"


def _fingerprint_of_format_1(content: Content) -> str:
    values = [content["constants"][name]["value"] for name in built_in(FIRST_SET)["constants"]]
    values += sorted(map(float, content.get("kla_factors", {}).values()))
    return _checksum(map(_figures, values))


def _add_constants(
    content: dict[str, Any], added: Content, fingerprint: Callable[[Content], str] = fingerprint_of
) -> None:
    """A calibration that matched the constants before, by `fingerprint`, matches them after."""
    was_intact = False
    with suppress(*_MALFORMED):
        was_intact = content["calibration"]["fingerprint"] == fingerprint(content)
    with suppress(*_MALFORMED):
        content["constants"] = {**added, **content["constants"]}
        if was_intact:
            content["calibration"]["fingerprint"] = fingerprint_of(content)


def _to_format_2(content: dict[str, Any]) -> None:
    """Reaction v gets `kv`, equal to the `kp` that it had used. Loads get their constants."""
    second = built_in(SECOND_SET)["constants"]
    added = {key: dict(second[key]) for key in second if any(p in key for p in _LOAD_CONSTANTS)}
    for part in ("prefactor", "energy"):
        added[f"kv_{part}"] = kv = second[f"kv_{part}"] | {"source": "Taken to equal that of kp"}
        with suppress(*_MALFORMED):
            # A faulty kp is reported once, under its own name.
            if 0 <= (value := float(content["constants"][f"kp_{part}"]["value"])) < float("inf"):
                kv["value"] = value
    _add_constants(content, added, _fingerprint_of_format_1)


MIGRATIONS = (_to_format_2,)
