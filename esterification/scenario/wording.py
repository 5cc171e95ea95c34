"""From what people write (units, labels, any letter case) to the values of the schema."""

from collections.abc import Iterator
from typing import Any

from esterification.quantities.layout import LineLayout
from esterification.quantities.numerals import exact_text
from esterification.quantities.table import (
    FEED,
    FEED_SETTINGS,
    LINE,
    LINE_SETTINGS,
    STAGE_SETTINGS,
    Kind,
    Quantity,
)
from esterification.quantities.units import read_value, written_unit
from esterification.scenario.faults import Faults, Key
from esterification.scenario.line import LineEquipment, Prices
from esterification.scenario.names import QuantityNames, names_for, squeeze
from esterification.scenario.relative import is_relative, read_side
from esterification.scenario.schema import Scenario

Entry = dict[str, Any]

LEVELS = ("current", "low", "high")
"""The fields of a setting that are values of its quantity, not differences."""
SETTINGS_BY_SECTION = {LINE: LINE_SETTINGS, FEED: FEED_SETTINGS, "stages": STAGE_SETTINGS}
SIDES = ("at_least", "at_most")
TAG_ROLES = ("time", "ignore", "status", "tag", "value")
"""What a column of plant data may be, other than a quantity."""

_CHOICES: dict[str, dict[str, tuple[str, ...]]] = {
    "reactor": {
        "tanks": ("tanks", "tank", "stirredtanks", "stirredtank", "cstr"),
        "plug_flow": ("plugflow", "pfr"),
    },
    "goal": {
        "maximize": ("maximize", "maximise", "max"),
        "minimize": ("minimize", "minimise", "min"),
        "target": ("target",),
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
    for section, kinds in SETTINGS_BY_SECTION.items():
        for key, entry in entries(given, section):
            given_kinds = (kind for kind in kinds.values() if entry.get(kind.key) is not None)
            yield from ((key, entry, kind) for kind in given_kinds)


def setting_name(key: Key, place: Entry, kind: Kind) -> str:
    """The name of the quantity that `settings_in` found."""
    return f"{str(place.get('name')).strip() if key[0] == 'stages' else key[0]}.{kind.key}"


def names_in(given: Entry) -> QuantityNames:
    """The quantities of the line that is given, however faulty it is."""
    levels = [
        stage
        for _, stage in entries(given, "stages")
        if stage.get("level_pct") is not None or stage.get("volume_m3") is not None
    ]
    return names_for(
        LineLayout(
            tuple(stage_names(given)),
            frozenset(stage_names({"stages": levels})),
            # A level without a throughput is a fault of its own, and no other need follow.
            bool(levels) or any(key[0] == LINE for key, _, _ in settings_in(given)),
            any(p is not None for _, prices in entries(given, "prices") for p in prices.values()),
        )
    )


def _values_in(given: Entry) -> Iterator[tuple[str, Entry, tuple[str, ...]]]:
    """Each entry that holds values of a quantity: its name, the entry, and those fields."""
    for key, place, kind in settings_in(given):
        yield setting_name(key, place, kind), place[kind.key], LEVELS
    for way, fields in (
        (("lab",), ("value",)),
        (("adjust", "targets"), ("value",)),
        (("objectives",), ("target",)),
        (("limits",), SIDES),
    ):
        yield from ((entry["quantity"], entry, fields) for _, entry in entries(given, *way))


def stage_names(given: Entry) -> list[str]:
    return [str(stage["name"]).strip() for _, stage in entries(given, "stages") if "name" in stage]


def in_brief(scenario: Scenario) -> Entry:
    """A scenario's keys in its writer's units, less its constants and what goes unsaid."""
    given = scenario.model_dump(mode="json", exclude_none=True, exclude={"parameters", "units"})
    for stage in given["stages"]:
        if stage["reactor"] != "tanks" and stage["tanks"] == 1:
            del stage["tanks"]
    for _, place, kind in settings_in(given):
        # Ends that merely repeat the current value would stay behind when that is edited.
        if len({place[kind.key][level] for level in LEVELS}) == 1:
            del place[kind.key]["low"], place[kind.key]["high"]
    quantities = scenario.quantities
    for name, entry, fields in _values_in(given):
        if name in scenario.units:
            numbers = [field for field in fields if isinstance(entry.get(field), float)]
            entry |= {field: _as_written(quantities[name], entry[field]) for field in numbers}
    return given


def _as_written(quantity: Quantity, value: float) -> str | float:
    """A value with its writer's unit, unless that would not read back exactly."""
    for figures in (6, 9, 12):
        text = f"{exact_text(float(f'{quantity.shown(value):.{figures}g}'))} {quantity.unit}"
        if read_value(text, quantity.kind.unit) == value:
            return text
    return value


def standardise(given: Entry, faults: Faults) -> None:
    """Turn, in place, values into numbers in their own units, and labels into names."""
    reader = _Reader(names_in(given), faults)
    _standardise_line(given, reader, faults)
    _standardise_question(given, reader, faults)
    _standardise_plant_data(given, reader, faults)
    if isinstance(earlier := given.get("units", {}), dict):
        given["units"] = reader.units(earlier)


def _standardise_line(given: Entry, reader: "_Reader", faults: Faults) -> None:
    for key, place, kind in settings_in(given):
        name = setting_name(key, place, kind)
        if isinstance(setting := place[kind.key], dict):
            reader.note_unit(name, [setting.get(level) for level in LEVELS], kind.unit)
            reader.numbers((*key, kind.key), setting, LEVELS, kind.unit)
            reader.numbers((*key, kind.key), setting, ("step", "spread"), kind.unit, True)
            reader.numbers((*key, kind.key), setting, ("spread_pct",), "%")
            if not isinstance(setting.get("current"), float) and not {"low", "high"} & set(setting):
                faults.settle((*key, kind.key, "low"), (*key, kind.key, "high"))
        else:
            reader.note_unit(name, [setting], kind.unit)
            reader.numbers(key, place, (kind.key,), kind.unit)
    for key, line in entries(given, LINE):
        reader.numbers(key, line, tuple(LineEquipment.model_fields), "°C")
    for key, prices in entries(given, "prices"):
        reader.numbers(key, prices, tuple(Prices.model_fields))
    for key, stage in entries(given, "stages"):
        _choose(stage, "reactor")
        reader.numbers(key, stage, ("kla_per_min",), "1/min")
        reader.numbers(key, stage, ("tanks", "glycol_return"))
        reader.numbers(key, stage, ("volume_m3",), "m3")


def _standardise_question(given: Entry, reader: "_Reader", faults: Faults) -> None:
    for key, entry in (*entries(given, "lab"), *entries(given, "adjust", "targets")):
        reader.about_quantity(key, entry, values=("value",))
    for key, adjust in entries(given, "adjust"):
        reader.numbers(key, adjust, ("most_settings",))
        if isinstance(move := adjust.get("move"), list | tuple):
            adjust["move"] = [reader.name((*key, "move", n), text) for n, text in enumerate(move)]
    for key, objective in entries(given, "objectives"):
        if objective.get("target") is not None:
            objective.setdefault("goal", "target")
        _choose(objective, "goal")
        reader.numbers(key, objective, ("weight",))
        reader.about_quantity(key, objective, values=("target",), differences=("resolution",))
    for key, limit in entries(given, "limits"):
        reader.about_quantity(key, limit, values=SIDES)
    for key, search in entries(given, "search"):
        reader.numbers(key, search, ("population", "generations", "seed", "probability"))
        if isinstance(name := search.get("algorithm"), str):
            search["algorithm"] = name.strip().lower().replace("moea/d", "moead").replace("/", "-")


def _standardise_plant_data(given: Entry, reader: "_Reader", faults: Faults) -> None:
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
            reader.about_quantity(key, tag, differences=("lab_error",))


def _choose(entry: Entry, field: str) -> None:
    for choice, spellings in _CHOICES[field].items():
        if squeeze(str(entry.get(field))) in spellings:
            entry[field] = choice


class _Reader:
    def __init__(self, names: QuantityNames, faults: Faults) -> None:
        self._names = names
        self._faults = faults
        self._units: dict[str, str] = {}

    def note_unit(self, name: str, values: list[object], own: str) -> None:
        """Remember the first unit that a quantity is written in."""
        for unit in filter(None, (written_unit(value, own) for value in values)):
            self._units.setdefault(name, unit)

    def units(self, earlier: Entry) -> dict[str, str]:
        """The units to show: those just read, over those that the scenario had."""
        units = {}
        for name, unit in (earlier | self._units).items():
            quantity = self._names.find(name)
            if quantity and (known := written_unit(f"1 {unit}", quantity.kind.unit)):
                if known != quantity.kind.unit:
                    units[quantity.name] = known
            elif quantity or not self._names.absence(name):
                fault = f"'{unit}' is not a unit of it." if quantity else self._names.unknown(name)
                self._faults.add(("units", name), fault)
        return units

    def name(self, key: Key, text: object) -> object:
        """The name of the quantity that a text means."""
        if not isinstance(text, str):
            return text
        if (quantity := self._names.find(text)) is None:
            self._faults.add(key, self._names.unknown(text))
        return quantity.name if quantity else text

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
                    if field in SIDES:
                        entry[field] = read_side(entry[field], unit)
                    else:
                        entry[field] = read_value(entry[field], unit, difference=difference)
                except ValueError as fault:
                    self._faults.add((*key, field), str(fault))

    def about_quantity(
        self,
        key: Key,
        entry: Entry,
        values: tuple[str, ...] = (),
        differences: tuple[str, ...] = (),
    ) -> None:
        """Read an entry with fields in the unit of the quantity that it names."""
        if "quantity" in entry:
            entry["quantity"] = self.name((*key, "quantity"), entry["quantity"])
        if quantity := self._names.find(str(entry.get("quantity"))):
            absolute = [entry.get(field) for field in values if not is_relative(entry.get(field))]
            self.note_unit(quantity.name, absolute, quantity.kind.unit)
            self.numbers(key, entry, values, quantity.kind.unit)
            self.numbers(key, entry, differences, quantity.kind.unit, difference=True)
        else:  # their unit is unknown, so they cannot be judged
            self._faults.settle(*((*key, field) for field in (*values, *differences)))
