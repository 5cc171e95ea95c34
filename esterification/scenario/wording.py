"""From what people write (units, labels, any letter case) to the values of the schema."""

from collections.abc import Iterator
from typing import Any

from esterification.quantities.table import FEED, FEED_SETTINGS, STAGE_SETTINGS, Kind, Quantity
from esterification.quantities.units import read_value
from esterification.scenario.faults import Faults, Key
from esterification.scenario.names import QuantityNames, squeeze
from esterification.scenario.schema import Scenario

Entry = dict[str, Any]

LEVELS = ("current", "low", "high")
"""The fields of a setting that are values of its quantity, not differences."""
TAG_ROLES = ("time", "ignore")
"""What a column of plant data may be, other than a quantity."""

_CHOICES: dict[str, dict[str, tuple[str, ...]]] = {
    "reactor": {
        "tanks": ("tanks", "tank", "stirredtanks", "stirredtank", "cstr"),
        "plug_flow": ("plugflow", "pfr"),
    },
    "goal": {
        "maximize": ("maximize", "maximise", "max"),
        "minimize": ("minimize", "minimise", "min"),
    },
}


def entries(given: Entry, *way: str) -> Iterator[tuple[Key, Entry]]:
    """The well-formed entries at a key, be there one or a list. The schema reports the others."""
    found: Any = given
    for part in way:
        found = found.get(part) if isinstance(found, dict) else None
    if isinstance(found, dict):
        yield way, found
    elif isinstance(found, list | tuple):
        for number, each in enumerate(found):
            if isinstance(each, dict):
                key: Key = (*way, number)
                yield key, each


def settings_in(given: Entry) -> Iterator[tuple[Key, Entry, Kind]]:
    """Each setting that is given: the key and entry of its stage or the feed, and its kind."""
    for section, kinds in ((FEED, FEED_SETTINGS), ("stages", STAGE_SETTINGS)):
        for key, entry in entries(given, section):
            yield from ((key, entry, kind) for kind in kinds.values() if kind.key in entry)


def stage_names(given: Entry) -> list[str]:
    return [str(stage["name"]).strip() for _, stage in entries(given, "stages") if "name" in stage]


def in_brief(scenario: Scenario) -> Entry:
    """A scenario's keys, but for its parameter set and what goes without saying."""
    given = scenario.model_dump(mode="json", exclude_none=True, exclude={"parameters"})
    for stage in given["stages"]:
        if stage["reactor"] != "tanks" and stage["tanks"] == 1:
            del stage["tanks"]
    for _, place, kind in settings_in(given):
        # Ends that merely repeat the current value would stay behind when that is edited.
        if len({place[kind.key][level] for level in LEVELS}) == 1:
            del place[kind.key]["low"], place[kind.key]["high"]
    return given


def standardise(given: Entry, faults: Faults) -> None:
    """Turn, in place, values into numbers in their own units, and labels into names."""
    reader = _Reader(QuantityNames(stage_names(given)), faults)
    for key, place, kind in settings_in(given):
        if isinstance(setting := place[kind.key], dict):
            reader.numbers((*key, kind.key), setting, LEVELS, kind.unit)
            reader.numbers((*key, kind.key), setting, ("step", "spread"), kind.unit, True)
            reader.numbers((*key, kind.key), setting, ("spread_pct",), "%")
            if not isinstance(setting.get("current"), float) and not {"low", "high"} & set(setting):
                faults.settle((*key, kind.key, "low"), (*key, kind.key, "high"))
        else:
            reader.numbers(key, place, (kind.key,), kind.unit)
    for key, stage in entries(given, "stages"):
        _choose(stage, "reactor")
        reader.numbers(key, stage, ("kla_per_min",), "1/min")
        reader.numbers(key, stage, ("tanks", "glycol_return"))
    for key, objective in entries(given, "objectives"):
        _choose(objective, "goal")
        reader.numbers(key, objective, ("weight",))
        reader.about_quantity(key, objective, ("resolution",), difference=True)
    for key, limit in entries(given, "limits"):
        reader.about_quantity(key, limit, ("at_least", "at_most"), difference=False)
    for key, search in entries(given, "search"):
        reader.numbers(key, search, ("population", "generations", "seed", "probability"))
        if isinstance(name := search.get("algorithm"), str):
            search["algorithm"] = name.strip().lower().replace("moea/d", "moead").replace("/", "-")
    for key, plant_data in entries(given, "plant_data"):
        reader.numbers(key, plant_data, ("lag_min", "average_min"), "min")
    for key, tag in entries(given, "plant_data", "tags"):
        reader.numbers(key, tag, ("lag_min",), "min")
        if (role := squeeze(str(tag.get("quantity")))) in TAG_ROLES:
            tag["quantity"] = role
        elif not tag.get("quantity"):
            fault = f"say what the column '{tag.get('column', '')}' holds, or choose 'ignore'."
            faults.add((*key, "quantity"), fault)
        else:
            reader.about_quantity(key, tag, ("lab_error",), difference=True)


def _choose(entry: Entry, field: str) -> None:
    for choice, spellings in _CHOICES[field].items():
        if squeeze(str(entry.get(field))) in spellings:
            entry[field] = choice


class _Reader:
    def __init__(self, names: QuantityNames, faults: Faults) -> None:
        self._names = names
        self._faults = faults

    def numbers(
        self,
        key: Key,
        entry: Entry,
        fields: tuple[str, ...],
        unit: str = "",
        difference: bool = False,
    ) -> None:
        for field in fields:
            if entry.get(field) is not None:
                try:
                    entry[field] = read_value(entry[field], unit, difference=difference)
                except ValueError as fault:
                    self._faults.add((*key, field), str(fault))

    def about_quantity(
        self, key: Key, entry: Entry, fields: tuple[str, ...], *, difference: bool
    ) -> None:
        """Read an entry whose `fields` are in the unit of the quantity that it names."""
        if quantity := self._quantity(key, entry):
            entry["quantity"] = quantity.name
            self.numbers(key, entry, fields, quantity.kind.unit, difference)
        else:
            for field in fields:  # their unit is unknown, so they cannot be judged
                entry.pop(field, None)

    def _quantity(self, key: Key, entry: Entry) -> Quantity | None:
        if not isinstance(text := entry.get("quantity"), str):
            return None
        quantity = self._names.find(text)
        if quantity is None:
            self._faults.add((*key, "quantity"), self._names.unknown(text))
        return quantity
