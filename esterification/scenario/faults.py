"""Collecting the faults of a scenario or a parameter set, each under the key where it lies."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from esterification.errors import InputError, suggest
from optimizer.migration import NewerFormatError, StoredFormat

Key = tuple[str | int, ...]
"""The way to a value: `("stages", 0, "temperature_c", "low")`."""
Locate = Callable[[Key], str]
"""Gives the place of a key as its writer knows it: a file and key, or a sheet and cell."""

Model = TypeVar("Model", bound=BaseModel)

_PLAIN_WORDS = {
    "model_type": "must be a section with keys of its own",
    "dict_type": "must be a section with keys of its own",
    "tuple_type": "must be a list; in TOML, a section of a list has [[double brackets]]",
    "too_short": "needs at least {min_length} entries",
    "too_long": "may have at most {max_length} entries",
    "string_too_short": "must not be empty",
    "bool_parsing": "must be yes or no",
}


class Faults:
    """The first fault of each key. What merely follows from that one is not reported."""

    def __init__(
        self, locate: Locate, earlier: Iterable[str] = (), settled: Iterable[Key] = ()
    ) -> None:
        """`earlier` are the faults that showed in reading, and `settled` the keys they spoil."""
        self.locate = locate
        self._earlier, self._settled = list(earlier), set(settled)
        self._found: dict[Key, str] = {}

    def add(self, key: Key, fault: str) -> None:
        ways = (key[:length] for length in range(1, len(key) + 1))
        if not any(way in self._found or way in self._settled for way in ways):
            self._found[key] = fault

    def settle(self, *keys: Key) -> None:
        """Say nothing of these keys, as their faults follow from another."""
        self._settled.update(keys)

    def validate(self, model: type[Model], given: object) -> Model | None:
        """The model that `given` describes, or None with its faults added."""
        try:
            return model.model_validate(given)
        except ValidationError as error:
            details = error.errors()
        misspelt = set()
        for detail in sorted(details, key=lambda each: each["type"] == "missing"):
            # pydantic ends the way to a value of several types with the type that it tried.
            key = tuple(part for part in detail["loc"] if part not in ("float", "str"))
            if detail["type"] == "extra_forbidden":
                known = _keys_at(model, key[:-1])
                advice = suggest(str(key[-1]), known)
                misspelt |= {(*key[:-1], name) for name in known if f"'{name}'" in advice}
                self.add(key, f"'{key[-1]}' is not a key here. {advice}")
            elif (
                detail["type"] == "too_short"
                and len(detail["input"]) >= detail["ctx"]["min_length"]
            ):
                continue  # pydantic counts only the entries without a fault
            elif key not in misspelt:
                self.add(key, _in_plain_words(key, detail))
        return None

    def raise_if_any(self) -> None:
        found = (f"{self.locate(key)}: {fault}" for key, fault in self._found.items())
        if told := dict.fromkeys([*self._earlier, *found]):
            raise InputError(*sorted(told, key=_by_place))


def _by_place(fault: str) -> str:
    """An order that keeps the faults of a sheet together, and puts row 9 before row 10."""
    return re.sub(r"\d+", lambda figures: figures[0].zfill(8), fault.partition(": ")[0])


def key_text(key: Key) -> str:
    """`objectives[2].goal`, counting from one."""
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in key)
    return "".join(parts).removeprefix(".")


def upgraded(given: dict[str, Any], stored: StoredFormat, place: str) -> dict[str, Any]:
    """In today's format. Stops at a newer one, before its keys count as faults."""
    try:
        return stored.upgraded(given)
    except NewerFormatError as error:
        raise InputError(f"{place}: {error}") from None


def _in_plain_words(key: Key, detail: Mapping[str, Any]) -> str:
    name = next((part for part in reversed(key) if isinstance(part, str)), "this")
    if detail["type"] == "missing":
        return f"'{name}' is missing. Fill it in."
    if detail["type"] == "value_error":
        return str(detail["ctx"]["error"])
    if detail["type"] in _PLAIN_WORDS:
        return f"'{name}' {_PLAIN_WORDS[detail['type']].format(**detail.get('ctx', {}))}."
    demand = detail["msg"].split(", unable")[0].split(", got")[0].split(" should ")[-1]
    value = detail["input"]
    return f"'{name}' must {demand}, not {f'{value:g}' if type(value) is float else repr(value)}."


def _keys_at(model: type[BaseModel], key: Key) -> list[str]:
    """The keys that the section at `key` may have."""
    for part in key:
        if part in model.model_fields:
            model = _section_in(model.model_fields[str(part)].annotation) or model
    return list(model.model_fields)


def _section_in(annotation: object) -> type[BaseModel] | None:
    for argument in get_args(annotation):
        if section := _section_in(argument):
            return section
    plain_class = isinstance(annotation, type) and not get_args(annotation)
    if plain_class and isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return None
