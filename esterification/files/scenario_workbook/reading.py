"""From the sheets of a scenario to the nested keys that a TOML file would give."""

import tomllib
from dataclasses import replace
from pathlib import Path
from typing import Any

from esterification.errors import InputError
from esterification.files import fields
from esterification.files.fields import Field, Fields
from esterification.files.scenario_workbook import layout
from esterification.files.scenario_workbook.addresses import Addresses
from esterification.files.scenario_workbook.finding import Finder, Found, Row, Spot
from esterification.files.tables.grid import UNSAVED_FORMULA, Sheets
from esterification.files.written import Written
from esterification.quantities.numerals import exact_text
from esterification.quantities.units import conversion, read_value, split_unit
from esterification.scenario.draft import SIGNS
from esterification.scenario.faults import Key, upgraded
from esterification.scenario.migrations import FORMAT
from esterification.scenario.names import stage_advice
from esterification.scenario.wording import Entry, names_in, stage_names


def read_scenario_sheets(sheets: Sheets, path: Path) -> Written:
    finder = Finder(sheets, path)
    reader = _Reader(finder, path)
    reader.read_general()
    reader.read_line()
    reader.read_question()
    reader.read_parameters()
    further = "".join(row.cells["line"].text for row in finder.tables(layout.FURTHER)[0].rows)
    return replace(reader.written(), further=further or None)


def read_parameter_sheets(sheets: Sheets, path: Path) -> Written:
    reader = _Reader(Finder(sheets, path), path)
    reader.read_general()
    reader.read_parameters()
    return reader.written()


class _Reader:
    def __init__(self, finder: Finder, path: Path) -> None:
        self.given: Entry = {}
        self._finder = finder
        self._places: dict[Key, str] = {(): str(path)}
        self._addresses = Addresses([])
        self._settled: set[Key] = set()
        self._path = path

    def written(self) -> Written:
        return Written(self.given, self._locate, tuple(self._finder.faults), tuple(self._settled))

    def _locate(self, key: Key) -> str:
        ways = (key[:length] for length in range(len(key), -1, -1))
        return next(self._places[way] for way in ways if way in self._places)

    def read_general(self) -> None:
        self._form(self._finder.tables(layout.GENERAL)[0], fields.GENERAL, (), self.given)
        upgraded(self.given, FORMAT, self._locate(("format_version",)))  # refuses a newer one
        if isinstance(version := self.given.get("format_version"), float):
            self._finder.version = version

    def read_line(self) -> None:
        finder = self._finder
        if not any(finder.has(sheet) for sheet in layout.ALWAYS_WRITTEN if sheet.since == 1):
            raise InputError(
                f"{self._path}: there is no scenario in this workbook. `petopt init` writes one. "
                "To simulate the rows of a table, use `petopt simulate --points`."
            )
        (stages,), (feed,) = finder.tables(layout.STAGES), finder.tables(layout.FEED)
        self._stages(stages)
        entry = self._open(("feed",), self.given, feed.place)
        entry |= {"eg_tpa_ratio": {}, "antimony_ppm": {}}  # in every format, so none may be lost
        self._form(feed, fields.FEED, ("feed",), entry)
        for sheet, found in ((layout.STAGES, stages.entries), (layout.FEED, feed.rows)):
            if not found:  # nothing else can be judged, and the default line would be a guess
                fault = f"the sheet '{sheet.name}' is missing or empty. `petopt init` writes one."
                raise InputError(*finder.faults, f"{self._path}: {fault}")
        for sheet, known, key in (
            (layout.LINE, fields.LINE, "line"),
            (layout.PRICES, fields.PRICES, "prices"),
        ):
            (table,) = finder.tables(sheet)
            self._form(table, known, (key,), self._open((key,), self.given, table.place))
        for place in (self.given["line"], *self.given["stages"]):
            for key in [key for key, value in place.items() if value == {}]:
                del place[key]  # a setting whose rows are all empty
        has_throughput = names_in(self.given).layout.has_throughput
        self._addresses = Addresses(stage_names(self.given), has_throughput=has_throughput)

    def read_question(self) -> None:
        finder, given = self._finder, self.given
        (objectives,) = finder.tables(layout.OBJECTIVES)
        if finder.has(layout.OBJECTIVES):
            self._about_quantities(objectives, fields.OBJECTIVE, ("objectives",), given)
        self._about_quantities(finder.tables(layout.LIMITS)[0], fields.LIMIT, ("limits",), given)
        self._about_quantities(finder.tables(layout.LAB)[0], fields.VALUE, ("lab",), given)
        self._today(finder.tables(layout.TODAY)[0])
        targets, options, move = finder.tables(layout.TARGETS)
        adjust = self._open(("adjust",), given, targets.place)
        self._about_quantities(targets, fields.VALUE, ("adjust", "targets"), adjust)
        self._form(options, fields.ADJUST, ("adjust",), adjust)
        self._about_quantities(move, (), ("adjust", "move"), adjust)
        adjust["move"] = [entry.get("quantity", "") for entry in adjust["move"]]
        (search,) = finder.tables(layout.SEARCH)
        self._form(search, fields.SEARCH, ("search",), self._open(("search",), given, search.place))
        self._cases(finder.tables(layout.CASES)[0])
        self._sweep(finder.tables(layout.SWEEP)[0])
        timing, tags = finder.tables(layout.PLANT_DATA)
        plant_data = self._open(("plant_data",), given, timing.place)
        self._form(timing, fields.PLANT_DATA, ("plant_data",), plant_data)
        of_a_tag = (layout.PLANT_DATA.tables[1].columns[0], *fields.TAG)
        self._about_quantities(tags, of_a_tag, ("plant_data", "tags"), plant_data)

    def read_parameters(self) -> None:
        if "parameters" in self.given:  # a file is named, and that counts
            return
        head, constants, ranges, factors, returns = self._finder.tables(layout.CONSTANTS)
        if not self._finder.has(layout.CONSTANTS):
            return
        way = ("parameters",)
        parameters = self._open(way, self.given, head.place)
        self._form(head, layout.PARAMETER_SET, way, parameters)
        for section, table in (
            ("constants", constants),
            ("ranges", ranges),
            ("kla_factors", factors),
            ("glycol_return_factors", returns),
        ):
            entries = self._open((*way, section), parameters, head.place)
            for row in table.rows:
                name = row.cells["name"]
                if name.text in entries:
                    self._fault(name, f"'{name.text}' is there twice. Keep one.")
                entries[name.text] = self._parameter((*way, section, name.text), row.cells)
        (record,) = self._finder.tables(layout.RECORD)
        self._places[*way, "calibration"] = record.place
        try:
            if record.rows:
                lines = (row.cells["line"].text for row in record.rows)
                parameters["calibration"] = tomllib.loads("\n".join(lines))
        except (ValueError, RecursionError):
            fault = "the record was changed. Take the sheet from the original, or calibrate again."
            self._finder.faults.append(f"{record.place}: {fault}")

    def _parameter(self, key: Key, cells: dict[str, Spot]) -> object:
        self._places[key] = cells["name"].place
        if "low" in cells:
            return [self._number((*key, n), cells[end]) for n, end in enumerate(("low", "high"))]
        if "status" not in cells:
            return self._number(key, cells["value"])
        self._places |= {(*key, name): spot.place for name, spot in cells.items()}
        return {
            "value": self._number((*key, "value"), cells["value"]),
            "unit": cells["unit"].text,
            "status": cells["status"].text.lower(),
            "source": cells["source"].text,
        }

    def _number(self, key: Key, spot: Spot) -> float | None:
        self._places[key] = spot.place
        try:
            return read_value(spot.value, "")
        except ValueError:
            if spot.text != UNSAVED_FORMULA:
                self._fault(spot, f"give a number here, not '{spot.text}'.")
            self._settled.add(key)
            return None

    def _fault(self, spot: Spot, fault: str) -> None:
        self._finder.faults.append(f"{spot.place}: {fault}")

    def _open(self, key: Key, parent: Entry, place: str) -> Entry:
        self._places[key] = place
        entry: Entry = parent.setdefault(str(key[-1]), {})
        return entry

    def _put(self, way: Key, entry: Entry, field: Field, spot: Spot, unit: str = "") -> None:
        """Enter a cell under its key. The place of an empty one is kept too, to point at it."""
        *sections, last = field.key.split(".")
        for section in sections:
            way, entry = (*way, section), entry.setdefault(section, {})
            self._places.setdefault(way, spot.place)
        self._places[*way, last] = spot.place
        if spot.text == UNSAVED_FORMULA:
            self._settled.add((*way, last))
        if unit and spot.text and not split_unit(spot.text)[1]:
            entry[last] = f"{exact_text(spot.value)} {unit}"
        elif spot.text:
            entry[last] = spot.text if field.is_text else _number_if_plain(spot.value)

    def _items(self, table: Found, known: Fields) -> list[tuple[Field, str, Row]]:
        """The field that each row names, and its unit if that is not the field's own."""
        found: dict[str, tuple[Field, str, Row]] = {}
        for row in table.rows:
            if (field := self._finder.match(row.cells["item"], known, found)) is None:
                continue
            unit = row.cells.get("unit", Spot("", ""))
            try:
                conversion(unit.text, field.unit)
                found[field.key] = field, "" if unit.text == field.unit else unit.text, row
            except ValueError as fault:
                self._fault(unit, str(fault))
                found[field.key] = field, "", row
        return list(found.values())

    def _form(self, table: Found, known: Fields, way: Key, entry: Entry) -> None:
        for field, unit, row in self._items(table, known):
            self._put(way, entry, field, row.cells["value"], unit)

    def _stages(self, table: Found) -> None:
        self._places["stages",] = table.place
        stages = self.given["stages"] = []
        items = self._items(table, fields.STAGE)
        for number, name in enumerate(table.entries):
            stages.append({})
            self._places["stages", number] = name.place
            self._put(("stages", number), stages[-1], fields.GENERAL[0], name)
            for field, unit, row in items:
                self._put(("stages", number), stages[-1], field, row.entries[number], unit)

    def _about_quantities(self, table: Found, known: Fields, way: Key, parent: Entry) -> None:
        self._places[way] = table.place
        entries = parent[str(way[-1])] = []
        for number, row in enumerate(table.rows):
            key, stage, what = (*way, number), row.cells["stage"], row.cells["quantity"]
            self._places[key] = what.place
            entries.append({})
            for field in known:
                self._put(key, entries[-1], field, row.cells[field.key])
            name = self._addresses.key(stage.text, what.text) if what.text else ""
            self._put(key, entries[-1], layout.QUANTITY, Spot(name, what.place))
            if self._addresses.needs_stage(stage.text, what.text) and not self._addresses.knows(
                stage.text
            ):
                fault = (
                    f"'{stage.text}' is not on the sheet Stages" if stage.text else "name a stage"
                )
                self._fault(stage, f"{fault}. {stage_advice(stage.text, stage_names(self.given))}")
                self._settled.add((*key, "quantity") if known else key)

    def _change_key(self, row: Row) -> str:
        return self._addresses.key(*(row.cells[cell].text for cell in ("stage", "what", "part")))

    def _today(self, table: Found) -> None:
        today = self._open(("today",), self.given, table.place)
        for row in table.rows:
            if (key := self._change_key(row)) in today:
                self._fault(row.cells["what"], f"{key} is there twice. Keep one.")
            today[key] = _number_if_plain(row.cells["value"].value)

    def _cases(self, table: Found) -> None:
        self._places["cases",] = table.place
        cases = self.given["cases"] = []
        for number, name in enumerate(table.entries):
            case: dict[str, Any] = {"changes": {}, "limits": []}
            cases.append(case)
            self._put(("cases", number), case, fields.GENERAL[0], name)
            for row in (row for row in table.rows if row.entries[number].text):
                key, spot = self._change_key(row), row.entries[number]
                quantity, _, side = key.rpartition(".")
                if not row.cells["what"].text:
                    self._fault(row.cells["what"], "say what this row changes.")
                elif key == layout.WHOLE_LIMIT:
                    case["limits"].append(spot.text)
                elif side in SIGNS and row.cells["part"].text:
                    case["limits"].append(f"{quantity}{SIGNS[side]}{exact_text(spot.value)}")
                elif key in case["changes"]:
                    self._fault(spot, f"this case changes {key} twice. Keep one of the two.")
                else:
                    case["changes"][key] = _number_if_plain(spot.value)

    def _sweep(self, table: Found) -> None:
        values = [row.cells["value"] for row in table.rows if row.cells["value"].text]
        if not values:
            return
        named = [row for row in table.rows if self._change_key(row)]
        sweep = self._open(("sweep",), self.given, values[0].place)
        sweep["values"] = [_number_if_plain(spot.value) for spot in values]
        self._places["sweep", "key"] = table.rows[0].cells["what"].place
        for row in named:
            if sweep.setdefault("key", self._change_key(row)) != self._change_key(row):
                self._fault(row.cells["what"], "a sweep changes one value. For more, use Cases.")


def _number_if_plain(value: str | float) -> str | float:
    """A number that was stored as text, as that number. Any other text stays as it is."""
    try:
        return read_value(value, "") if not split_unit(str(value))[1] else value
    except ValueError:
        return value
