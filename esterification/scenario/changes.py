"""Changing a scenario by keys, as `--set`, `--limit`, study cases and sweeps do."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from esterification.errors import InputError, suggest
from esterification.model import ParameterSet
from esterification.quantities.numerals import plain_text
from esterification.quantities.table import FEED, LINE, Quantity
from esterification.quantities.units import read_value, split_unit
from esterification.scenario.checks import SEARCH, checked_scenario, key_name
from esterification.scenario.faults import Key
from esterification.scenario.names import QuantityNames, squeeze
from esterification.scenario.schema import Scenario, SearchOptions, Setting
from esterification.scenario.wording import LEVELS, Entry

THROUGHPUT = f"{LINE}.throughput_pct"
EQUIPMENT = ("reactor", "tanks", "kla_per_min", "glycol_return")
SIGNS = {"at_least": ">=", "at_most": "<="}
NOTHING = "none"
"""The value that empties an optional field, such as `search.probability`, or lifts a limit."""

_LIMIT = re.compile(r"(.+)(>=|<=|≥|≤)(.+)", re.DOTALL)
_OTHER_SPREAD = {"spread": "spread_pct", "spread_pct": "spread"}

Change = Callable[[float | str], None]


def apply_changes(
    scenario: Scenario, changes: Mapping[str, float | str], limits: Sequence[str] = ()
) -> Scenario:
    """A checked copy with these changes (see `change_keys`) and limits (`NAME>=X`, `NAME<=X`).

    The order of the changes does not matter: a whole setting is changed before its single fields,
    and the throughput last. Raises InputError with every fault.
    """
    draft = _Draft(scenario)
    faults = []
    wanted: dict[str, float | str] = {}
    for text, value in changes.items():
        try:
            key = draft.key_for(text)
            if key in wanted:
                raise ValueError(f"{key} is changed twice. Keep one of the two.")
            wanted[key] = value
        except ValueError as fault:
            faults.append(str(fault))
    steps = [
        (key, partial(draft.changes[key], wanted[key])) for key in draft.changes if key in wanted
    ]
    steps += [(f"limit '{text}'", partial(draft.limit, text)) for text in limits]
    for place, step in steps:
        try:
            step()
        except ValueError as fault:
            faults.append(f"{place}: {fault}")
    try:
        changed = checked_scenario(draft.given, draft.locate)
    except InputError as error:
        raise InputError(*faults, *error.faults) from None
    if faults:
        raise InputError(*faults)
    return changed


def change_keys(scenario: Scenario) -> list[str]:
    """Every key that `apply_changes` takes for this scenario."""
    return list(_Draft(scenario).changes)


def with_parameters(scenario: Scenario, parameters: ParameterSet) -> Scenario:
    """A copy with another parameter set, checked to fit the line."""
    return checked_scenario({**scenario.model_dump(), "parameters": parameters.model_dump()})


class _Draft:
    """A scenario as nested keys, and the changes that can be made to it, in their order."""

    def __init__(self, scenario: Scenario) -> None:
        self.given = given = scenario.model_dump(mode="json")
        self._names = QuantityNames(scenario.stage_names)
        places = {FEED: given[FEED], **{stage["name"]: stage for stage in given["stages"]}}
        self.changes: dict[str, Change] = {}
        for quantity in self._names.settings:
            setting = places[quantity.place][quantity.kind.key]
            self.changes[quantity.name] = partial(_hold_or_range, setting, quantity)
            self._offer(quantity.name, setting, tuple(Setting.model_fields))
        for stage in given["stages"]:
            self._offer(stage["name"], stage, EQUIPMENT)
        for objective in given["objectives"]:
            self._offer(objective["quantity"], objective, ("weight", "resolution"))
        for quantity in scenario.quantities.values():
            self.changes |= {
                f"{quantity.name}.{side}": partial(self._put_limit, quantity, side)
                for side in SIGNS
            }
        self._offer(SEARCH, given[SEARCH], tuple(SearchOptions.model_fields))
        self.changes[THROUGHPUT] = self._scale_throughput

    def _offer(self, prefix: str, entry: Entry, fields: tuple[str, ...]) -> None:
        self.changes |= {f"{prefix}.{field}": partial(_put, entry, field) for field in fields}

    def key_for(self, text: str) -> str:
        """The key that a text means, be its quantity given by name or by label."""
        if text in self.changes:
            return text
        head, _, field = text.rpartition(".")
        meant = text
        if quantity := self._names.find(text):
            meant = quantity.name
        elif owner := self._names.find(head):
            meant = f"{owner.name}.{field}"
        for key in self.changes:
            if squeeze(key) == squeeze(meant):
                return key
        if quantity:
            raise ValueError(f"'{text}' is predicted, so it cannot be set. Give it a limit.")
        raise ValueError(f"'{text}' is nothing that can be changed. {suggest(text, self.changes)}")

    def locate(self, key: Key) -> str:
        if key[0] in ("objectives", "limits") and len(key) > 1:
            entry = self.given[key[0]][key[1]]
            return f"{str(key[0]).removesuffix('s')} {entry['quantity']}"
        return key_name(self.given, key)

    def limit(self, text: str) -> None:
        match = _LIMIT.fullmatch(text.replace("＞", ">").replace("＜", "<").replace("＝", "="))
        if match is None:
            raise ValueError("write it as NAME>=X or NAME<=X, in quotes on a command line.")
        if (quantity := self._names.find(name := match[1].strip())) is None:
            raise ValueError(self._names.unknown(name))
        self._put_limit(quantity, "at_least" if match[2] in (">=", "≥") else "at_most", match[3])

    def _put_limit(self, quantity: Quantity, side: str, given: float | str) -> None:
        value = None if squeeze(str(given)) == NOTHING else read_value(given, quantity.kind.unit)
        limits = self.given["limits"]
        same = [limit for limit in limits if limit["quantity"] == quantity.name]
        for limit in same:
            limit[side] = None
        if same:
            same[0][side] = value
        else:
            limits.append(
                {"quantity": quantity.name, "at_least": None, "at_most": None, side: value}
            )
        limits[:] = [each for each in limits if (each["at_least"], each["at_most"]) != (None, None)]

    def _scale_throughput(self, value: float | str) -> None:
        percent = read_value(value, "%")
        if not 10 <= percent <= 1000:
            raise ValueError(f"give 10 to 1000 per cent, not {percent:g}. 120 is a fifth more.")
        for stage in self.given["stages"]:
            times = stage["residence_time_min"]
            times |= {level: read_value(times[level], "min") / (percent / 100) for level in LEVELS}


def _put(entry: Entry, field: str, value: float | str) -> None:
    entry[field] = None if squeeze(str(value)) == NOTHING else value
    if field in _OTHER_SPREAD and entry[field] is not None:
        entry[_OTHER_SPREAD[field]] = None


def _hold_or_range(setting: Entry, quantity: Quantity, value: float | str) -> None:
    own = quantity.kind.unit
    if not isinstance(value, str) or ".." not in plain_text(value):
        setting |= dict.fromkeys(LEVELS, read_value(value, own))
        return
    low, _, high = plain_text(value).partition("..")
    if not split_unit(low)[1]:  # in `100..300 Pa`, the unit is that of both ends
        low = f"{low} {split_unit(high)[1]}".strip()
    setting |= {"low": read_value(low, own), "high": read_value(high, own)}
