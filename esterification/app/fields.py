"""What the page sends: forms of typed texts, and their faults by field."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pydantic import BaseModel, ConfigDict

from esterification.errors import InputError
from esterification.quantities.table import Quantity
from esterification.quantities.units import impossibility, read_value, split_unit
from esterification.scenario import Scenario
from esterification.scenario.checks import checked_scenario
from esterification.scenario.relative import is_relative
from esterification.scenario.wording import Entry

_BARE_OFFSET = re.compile(r"[+-]\s*[\d.,]+$")  # as in current+5


class Form(BaseModel):
    """The shape of what the page sends. Its texts are judged later, each at its field."""

    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True, str_max_length=500)


class FieldError(InputError):
    """Faults by the key of their field, which is its way through the form: `lab.0.value`."""

    def __init__(self, fields: dict[str, str]) -> None:
        super().__init__(*fields.values())
        self.fields = fields


class FieldFaults(dict[str, str]):
    """Collects the first fault of each field, so that all are shown at once."""

    @contextmanager
    def at(self, key: str) -> Iterator[None]:
        """A ValueError ends the block, and becomes the fault of this field."""
        try:
            yield
        except ValueError as fault:
            self.setdefault(key, str(fault))

    def raise_if_any(self) -> None:
        """Raises FieldError."""
        if self:
            raise FieldError(self)


def checked_at_fields(given: Entry, field_of: Callable[[str], str] = str) -> Scenario:
    """The scenario of these keys. `field_of` turns the key of a fault into that of its field."""
    try:
        return checked_scenario(given, lambda key: ".".join(map(str, key)))
    except InputError as error:
        faults = (fault.partition(": ") for fault in error.faults)
        raise FieldError({field_of(key): _sentence(text) for key, _, text in faults}) from None


def _sentence(fault: str) -> str:
    """Beside its field, a fault need not name the key."""
    text = re.sub(r"^'\w+' (?=must|is missing)", "this ", fault)
    return text if "." in text.partition(" ")[0] else text[:1].upper() + text[1:]


def with_unit(text: str, unit: str, own: str) -> str:
    """A typed value with the unit beside its field, unless it brings one or that is the own."""
    is_bare = _BARE_OFFSET.search(text) if is_relative(text) else not split_unit(text)[1]
    return f"{text} {unit}" if is_bare and unit != own else text


def typed_value(text: str, quantity: Quantity) -> float:
    """What was typed beside a quantity's shown unit, in its own unit. Raises ValueError."""
    if not text.strip():
        raise ValueError("Give a number.")
    value = read_value(with_unit(text, quantity.unit, quantity.kind.unit), quantity.kind.unit)
    if fault := impossibility(value, quantity.kind):
        raise ValueError(fault)
    return value


def chosen_quantity(scenario: Scenario, name: str) -> Quantity:
    """The quantity that was picked from a list. Raises ValueError."""
    if name not in scenario.quantities:
        raise ValueError("Choose a quantity from the list.")
    return scenario.quantities[name]


def field_text(quantity: Quantity, value: float | None) -> str:
    """A value to type over: in the shown unit, with all its figures and no grouping."""
    return "" if value is None else f"{quantity.shown(value):.10g}"
