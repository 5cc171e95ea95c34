"""A scenario as nested keys while it is being changed, and each change that can be made."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

from esterification.errors import InputError, suggest
from esterification.quantities.numerals import plain_text
from esterification.quantities.table import FEED, LINE, Quantity
from esterification.quantities.units import read_value, split_unit, unit_that_fits
from esterification.scenario.checks import SEARCH, checked_scenario, key_name, predicted_fault
from esterification.scenario.faults import Key
from esterification.scenario.line import EQUIPMENT, LineEquipment, Prices, Setting
from esterification.scenario.names import squeeze
from esterification.scenario.relative import read_side
from esterification.scenario.schema import AdjustOptions, Scenario, SearchOptions
from esterification.scenario.wording import LEVELS, Entry, names_in, settings_in

THROUGHPUT_PCT = f"{LINE}.throughput_pct"
SIGNS = {"at_least": ">=", "at_most": "<="}
NOTHING = "none"
"""The value that empties an optional field, such as `search.probability`, or lifts a limit."""

_LIMIT = re.compile(r"(.+?)(>=|<=|≥|≤|(?<![<>=])==?)([^<>=]+)", re.DOTALL)
_SIDES_BY_SIGN = {">=": ["at_least"], "≥": ["at_least"], "<=": ["at_most"], "≤": ["at_most"]}
_OTHER_SPREAD = {"spread": "spread_pct", "spread_pct": "spread"}
_ENTRY_NAMES = {"objectives": "objective", "limits": "limit", "lab": "lab value"}

Change = Callable[[float | str], None]


class Draft:
    """Collects the faults of all changes, so that `checked` can tell them at once."""

    def __init__(self, scenario: Scenario) -> None:
        self._given = given = scenario.model_dump(mode="json")
        self._faults: list[str] = []
        self._asked: list[str] = []
        self._places = {LINE: given[LINE], FEED: given[FEED]}
        self._places |= {stage["name"]: stage for stage in given["stages"]}
        self.changes: dict[str, Change] = {}
        conceivable = scenario.names.layout.conceivable
        for quantity in (each for each in conceivable if each.kind.role == "setting"):
            self.changes[quantity.name] = partial(self._hold_or_range, quantity)
            self.changes |= {
                f"{quantity.name}.{part}": partial(self._put_part, quantity, part)
                for part in Setting.model_fields
            }
        for stage in given["stages"]:
            self._offer(stage["name"], stage, EQUIPMENT)
        self._offer(LINE, given[LINE], LineEquipment.model_fields)
        self._offer("prices", given["prices"], Prices.model_fields)
        self._offer_objectives()
        for quantity in conceivable:
            self.changes |= {
                f"{quantity.name}.{side}": partial(self._put_limit, quantity, side)
                for side in SIGNS
            }
        self._offer(SEARCH, given[SEARCH], SearchOptions.model_fields)
        self.changes[THROUGHPUT_PCT] = self._scale_throughput

    def change(self, changes: Mapping[str, float | str]) -> list[str]:
        """Make these changes, in an order of their own, and give their keys."""
        wanted: dict[str, float | str] = {}
        for text, value in changes.items():
            with self._collecting(""):
                if (key := self._key_for(str(text))) in wanted:
                    raise ValueError(f"{key} is changed twice. Keep one of the two.")
                wanted[key] = value
        if f"{SEARCH}.generations" in wanted:
            wanted.setdefault(f"{SEARCH}.stop_early", "no")
        for key in filter(wanted.__contains__, self.changes):
            with self._collecting(f"{key}: "):
                self.changes[key](wanted[key])
        return list(wanted)

    def limit(self, texts: list[str]) -> None:
        """Set or lift limits, each written as `NAME>=X`, `NAME<=X` or `NAME=X`."""
        taken: dict[tuple[str, str], str] = {}
        for text in texts:
            with self._collecting(f"limit '{text}': "):
                plain = text.replace("＞", ">").replace("＜", "<").replace("＝", "=")
                if (match := _LIMIT.fullmatch(plain)) is None or match[1].strip()[-1:] in "<>=!":
                    raise ValueError(
                        "write it as NAME>=X, NAME<=X or NAME=X, in quotes on a command line."
                    )
                quantity = self._quantity(match[1].strip())
                for side in _SIDES_BY_SIGN.get(match[2], SIGNS):
                    if (earlier := taken.pop((quantity.name, side), text)) != text:
                        _warn(f"a limit is given twice: '{text}' replaces '{earlier}'.")
                    if not _is_nothing(match[3]):
                        taken[quantity.name, side] = text
                    self._put_limit(quantity, side, match[3].strip())

    def give_lab(self, values: Mapping[str, float | str]) -> None:
        """Add lab values, each in the place of an earlier one of its quantity."""
        entries = self._named_values("lab value", values)
        named = {entry["quantity"] for entry in entries}
        kept = [entry for entry in self._given["lab"] if entry["quantity"] not in named]
        self._given["lab"] = kept + [each for each in entries if not _is_nothing(each["value"])]

    def replace_objectives(
        self, maximize: list[str], minimize: list[str], targets: Mapping[str, float | str]
    ) -> None:
        """Ask for these instead. A quantity keeps any weight and resolution that it had."""
        asked = [(text, "maximize", None) for text in maximize]
        asked += [(text, "minimize", None) for text in minimize]
        aims = [(text, "target", value) for text, value in targets.items()]
        earlier = {each["quantity"]: each for each in self._given["objectives"]}
        objectives = []
        for text, goal, target in (*asked, *aims):
            with self._collecting(f"{goal} {text}: "):
                self._asked.append(name := self._quantity(text).name)
                own = {"quantity": name, "goal": goal, "target": target}
                objectives.append(earlier.get(name, {}) | own)
        self._given["objectives"] = objectives or self._given["objectives"]
        self._offer_objectives()

    def ask_to_adjust(self, asked: Mapping[str, Any]) -> None:
        """Replace those parts of `adjust`'s question that are given."""
        for part, value in asked.items():
            if part not in AdjustOptions.model_fields:
                advice = suggest(part, AdjustOptions.model_fields)
                self._faults.append(f"'{part}' is not a part of adjust. {advice}")
            elif part == "targets" and value:
                self._given["adjust"][part] = self._named_values("target", value)
            elif part == "move" and value:
                self._given["adjust"][part] = [value] if isinstance(value, str) else list(value)
            elif part == "most_settings" and value is not None:
                self._given["adjust"][part] = value

    def checked(self) -> Scenario:
        """The scenario as changed. Raises InputError with every fault."""
        try:
            scenario = checked_scenario(self._given, self._locate)
        except InputError as error:
            raise InputError(*self._faults, *error.faults) from None
        settings = scenario.settings
        self._faults += [
            f"{name} is held at one value, so nothing can be gained. Give it a range: "
            f"--set {name}=LOW..HIGH, or a low and a high in the scenario."
            for name in self._asked
            if name in settings and settings[name].fixed
        ]
        if self._faults:
            raise InputError(*self._faults)
        return scenario

    @contextmanager
    def _collecting(self, place: str) -> Iterator[None]:
        try:
            yield
        except ValueError as fault:
            self._faults.append(f"{place}{fault}")

    def _offer(self, prefix: str, entry: Entry, fields: Iterable[str]) -> None:
        self.changes |= {f"{prefix}.{field}": partial(_put, entry, field) for field in fields}

    def _offer_objectives(self) -> None:
        self.changes = {
            key: way for key, way in self.changes.items() if not is_of_an_objective(key)
        }
        for objective in self._given["objectives"]:
            aims = ["target"] if objective["goal"] == "target" else []
            self._offer(objective["quantity"], objective, ("weight", "resolution", *aims))

    def _quantity(self, text: str) -> Quantity:
        names = names_in(self._given)
        if (quantity := names.find(text)) is None:
            raise ValueError(names.unknown(text))
        return quantity

    def _named_values(self, what: str, values: Mapping[str, float | str]) -> list[Entry]:
        if not isinstance(values, Mapping):
            raise InputError(f"Give each {what} by its name, as in {{'finisher.iv_dl_g': 0.64}}.")
        entries = []
        for text, value in values.items():
            with self._collecting(f"{what} {text}: "):
                self._doubt_unit(quantity := self._quantity(text), value)
                entries.append({"quantity": quantity.name, "value": value})
        return entries

    def _key_for(self, text: str) -> str:
        """The key that a text means, be its quantity given by name or by label."""
        if text in self.changes:
            return text
        names, (head, _, field) = names_in(self._given), text.rpartition(".")
        meant = text
        if quantity := names.find(text):
            meant = quantity.name
        elif owner := names.find(head):
            meant = f"{owner.name}.{field}"
        by_squeezed = {squeeze(key): key for key in reversed(self.changes)}
        if squeeze(meant) in by_squeezed:
            return by_squeezed[squeeze(meant)]
        if quantity:
            raise ValueError(predicted_fault(quantity))
        if is_of_an_objective(meant) and (owner := names.find(head)):
            raise ValueError(f"{owner.name} is not an objective, so it has no {field} to change.")
        if absence := names.absence(text):
            raise ValueError(absence)
        if like := names.setting_like(text):
            advice = f"Did you mean '{like.name}'?"
        elif (
            not names.find(head)
            and field in Setting.model_fields
            and (like := names.setting_like(head))
        ):
            advice = f"Did you mean '{like.name}.{field}'?"
        else:
            advice = suggest(text, self.changes)
        raise ValueError(f"'{text}' is nothing that can be changed. {advice}")

    def _locate(self, key: Key) -> str:
        if key[0] in _ENTRY_NAMES and len(key) > 1:
            return f"{_ENTRY_NAMES[str(key[0])]} {self._given[key[0]][key[1]]['quantity']}"
        if key[:2] == ("adjust", "targets") and len(key) > 2:
            return f"target {self._given['adjust']['targets'][key[2]]['quantity']}"
        return key_name(self._given, key[:2] if key[0] == "adjust" else key)

    def _hold_or_range(self, quantity: Quantity, value: float | str) -> None:
        if _is_nothing(value):
            self._places[quantity.place][quantity.kind.key] = None
            return
        levels = dict.fromkeys(LEVELS, value)
        if isinstance(value, str) and ".." in plain_text(value):
            low, _, high = plain_text(value).partition("..")
            if not split_unit(low)[1]:  # in `100..300 Pa`, the unit is that of both ends
                low = f"{low} {split_unit(high)[1]}".strip()
            levels = {"low": low, "high": high}
        for each in levels.values():
            read_value(each, quantity.kind.unit)
        self._put_levels(quantity, levels)

    def _put_part(self, quantity: Quantity, part: str, value: float | str) -> None:
        if part in LEVELS:
            read_value(value, quantity.kind.unit)
            self._put_levels(quantity, {part: value})
        else:
            _put(self._setting(quantity), part, value)

    def _setting(self, quantity: Quantity) -> Entry:
        place, key = self._places[quantity.place], quantity.kind.key
        place[key] = setting = place[key] or {}
        return setting

    def _put_levels(self, quantity: Quantity, levels: Mapping[str, float | str]) -> None:
        self._doubt_unit(quantity, next(iter(levels.values())))
        self._setting(quantity).update(levels)

    def _doubt_unit(self, quantity: Quantity, value: float | str) -> None:
        """Warn of a bare number for a setting that would suit its range in another unit."""
        setting = self._places[quantity.place].get(quantity.kind.key) or {}
        is_bare = not split_unit(str(value))[1] and not _is_nothing(value)
        if quantity.kind.role == "setting" and {"low", "high"} <= set(setting) and is_bare:
            own, (least, most) = quantity.kind.unit, quantity.kind.possible
            number = read_value(value, own)
            ends = (read_value(setting[end], own) for end in ("low", "high"))
            if least <= number <= most and (hint := unit_that_fits(number, own, *ends)):
                _warn(f"{quantity.name}: {hint}")

    def _put_limit(self, quantity: Quantity, side: str, given: float | str) -> None:
        if not _is_nothing(given) and isinstance(read_side(given, quantity.kind.unit), float):
            self._doubt_unit(quantity, given)
        limits = self._given["limits"]
        same = [limit for limit in limits if limit["quantity"] == quantity.name]
        if not same:
            same = [{"quantity": quantity.name, "at_least": None, "at_most": None}]
            limits += same
        for limit in same:
            limit[side] = None
        _put(same[0], side, given)
        limits[:] = [each for each in limits if (each["at_least"], each["at_most"]) != (None, None)]

    def _scale_throughput(self, value: float | str) -> None:
        percent = read_value(value, "%")
        if not 10 <= percent <= 1000:
            raise ValueError(f"give 10 to 1000 per cent, not {percent:g}. 120 is a fifth more.")
        for key, place, kind in settings_in(self._given):
            setting = place[kind.key]
            if key[0] == LINE and "current" in setting:  # held, or a search could leave it
                tonnes = read_value(setting["current"], kind.unit) * percent / 100
                setting |= dict.fromkeys(LEVELS, tonnes)
            elif kind.key == "residence_time_min":
                for level in filter(setting.__contains__, LEVELS):
                    setting[level] = read_value(setting[level], kind.unit) / (percent / 100)


def is_of_an_objective(key: str) -> bool:
    """Whether a key changes a part of an objective."""
    return squeeze(str(key).rpartition(".")[2]) in ("weight", "resolution", "target")


def _warn(doubt: str) -> None:
    logging.getLogger(__name__).warning("Warning: %s", doubt)


def _is_nothing(value: object) -> bool:
    return squeeze(str(value)) == NOTHING


def _put(entry: Entry, field: str, value: float | str) -> None:
    entry[field] = None if _is_nothing(value) else value
    if field in _OTHER_SPREAD and entry[field] is not None:
        entry[_OTHER_SPREAD[field]] = None
