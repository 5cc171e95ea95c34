"""What the sheets of a scenario hold. `load_scenario` reads them back exactly."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from esterification.files import fields
from esterification.files.fields import Field, Fields
from esterification.files.scenario_workbook import layout
from esterification.files.scenario_workbook.addresses import Addresses
from esterification.files.scenario_workbook.layout import SheetLayout
from esterification.files.toml_writing import record_lines
from esterification.model import ParameterSet, default_parameters
from esterification.quantities.numerals import read_number
from esterification.quantities.units import split_unit, usual_units
from esterification.report.workbook.book import Book
from esterification.report.workbook.input_sheet import (
    Input,
    InputTable,
    Label,
    Rows,
    add_input_sheet,
)
from esterification.scenario import Scenario
from esterification.scenario.draft import SIGNS, THROUGHPUT_PCT
from esterification.scenario.schema import Case
from esterification.scenario.wording import Entry, in_brief

_CHARACTERS_A_CELL = 4000
_SPARE_ROWS = 6
_SPARE_COLUMNS = 1
_FEWEST_CASE_COLUMNS = 4


def add_scenario_sheets(workbook: Book, scenario: Scenario, *, embed_parameters: bool) -> None:
    """Append the sheets that make a workbook a scenario file."""
    sheets = dict(_scenario_tables(scenario))
    if embed_parameters:
        sheets |= _parameter_tables(scenario.parameters)
    taken = {name.lower() for name in workbook.sheet_names}
    if clashes := [sheet.name for sheet in layout.SHEETS if sheet.name.lower() in taken]:
        raise ValueError(f"These sheet names are kept for the scenario: {', '.join(clashes)}.")
    for sheet, tables in sheets.items():
        add_input_sheet(workbook, sheet, tables)


def add_further_scenarios(workbook: Book, scenarios: Sequence[Scenario]) -> None:
    """Append the other scenarios of a study, if it has any, for `load_scenarios`."""
    if not scenarios:
        return
    text = json.dumps([each.model_dump(mode="json") for each in scenarios], separators=(",", ":"))
    text = text.replace(" ", "\\u0020")  # a space at the edge of a cell would be lost
    starts = range(0, len(text), _CHARACTERS_A_CELL)
    rows = [[Label(text[start : start + _CHARACTERS_A_CELL])] for start in starts]
    add_input_sheet(workbook, layout.FURTHER, [InputTable(rows)])


def scenario_workbook_bytes(scenario: Scenario) -> bytes:
    """A workbook of the scenario alone, with its constants unless they are the built-in ones."""
    workbook = Book()
    is_own_set = scenario.parameters != default_parameters()
    add_scenario_sheets(workbook, scenario, embed_parameters=is_own_set)
    return workbook.finished()


def _scenario_tables(scenario: Scenario) -> Iterator[tuple[SheetLayout, list[InputTable]]]:
    given = in_brief(scenario)
    addresses = Addresses(scenario.stage_names)

    def about_quantities(entries: list[Entry], after: Fields, first: str = "") -> InputTable:
        rows = [
            [
                *([entry[first]] if first else []),
                *addresses.cells(entry["quantity"])[:2],
                *(entry.get(field.key) for field in after),
            ]
            for entry in entries
        ]
        return InputTable(rows, _SPARE_ROWS)

    yield layout.GENERAL, [_form(fields.GENERAL, given)]
    yield layout.STAGES, [_stages(given["stages"])]
    yield layout.LINE, [_form(fields.LINE, given["line"])]
    yield layout.FEED, [_form(fields.FEED, given["feed"])]
    yield layout.OBJECTIVES, [about_quantities(given["objectives"], fields.OBJECTIVE)]
    yield layout.LIMITS, [about_quantities(given["limits"], fields.LIMIT)]
    yield layout.LAB, [about_quantities(given["lab"], fields.VALUE)]
    if scenario.today:
        today = [[*addresses.cells(key), value] for key, value in scenario.today.items()]
        yield layout.TODAY, [InputTable(today)]
    adjust = given["adjust"]
    move = about_quantities([{"quantity": name} for name in adjust["move"]], ())
    targets = about_quantities(adjust["targets"], fields.VALUE)
    yield layout.TARGETS, [targets, _form(fields.ADJUST, adjust), move]
    yield layout.PRICES, [_form(fields.PRICES, given["prices"])]
    yield layout.SEARCH, [_form(fields.SEARCH, given["search"])]
    yield layout.CASES, [_cases(scenario, addresses)]
    yield layout.SWEEP, [_sweep(scenario, addresses)]
    tags = about_quantities(given["plant_data"]["tags"], fields.TAG, first="column")
    yield layout.PLANT_DATA, [_form(fields.PLANT_DATA, given["plant_data"]), tags]
    glossary = [
        [Label(each.label), Label(each.key), Label(each.meaning, muted=True)]
        for each in layout.GLOSSARY
    ]
    yield layout.QUANTITY_LIST, [InputTable(glossary)]


def _input(field: Field, entry: Entry) -> Input:
    value: Any = entry
    for key in field.key.split("."):
        value = value.get(key) if value else None
    if isinstance(value, bool):
        value = field.choices[value]
    elif field.key == "reactor" and value:
        value = value.replace("_", " ")
    return Input(value, field.choices, field.is_text)


def _item(field: Field) -> Label:
    return Label(field.label, strong=field.key.endswith(".current"))


def _unit_and_inputs(field: Field, entries: list[Entry]) -> list[Input | Label]:
    """A row's unit, then its values. A unit that all values are written in becomes the row's."""
    inputs, unit = [_input(field, entry) for entry in entries], field.unit
    written = [split_unit(str(each.value)) for each in inputs if each.value is not None]
    if unit and len({each for _, each in written}) == 1 and written[0][1]:
        unit = written[0][1]
        inputs = [
            each if each.value is None else Input(float(split_unit(str(each.value))[0]))
            for each in inputs
        ]
    choices = usual_units(field.unit)
    is_choice = len(choices) > 1 or unit != field.unit
    return [Input(unit, choices, is_text=True) if is_choice else Label(unit), *inputs]


def _form(known: Fields, entry: Entry) -> InputTable:
    skipped = 0 if any(field.unit for field in known) else 1
    return InputTable(
        [
            [
                _item(field),
                *_unit_and_inputs(field, [entry])[skipped:],
                Label(field.meaning, muted=True),
            ]
            for field in known
        ]
    )


def _stages(stages: list[Entry]) -> InputTable:
    columns = stages + [{}] * _SPARE_COLUMNS
    rows: Rows = [
        [_item(field), Label(field.meaning, muted=True), *_unit_and_inputs(field, columns)]
        for field in fields.STAGE
    ]
    return InputTable(rows, entries=[stage.get("name", "") for stage in columns])


def _cases(scenario: Scenario, addresses: Addresses) -> InputTable:
    cases = scenario.cases
    width = max(len(cases) + _SPARE_COLUMNS, _FEWEST_CASE_COLUMNS)
    usual = [THROUGHPUT_PCT, "feed.antimony_ppm", f"{scenario.stage_names[-1]}.pressure_kpa.low"]
    keys = dict.fromkeys(key for case in cases for key in case.changes) if cases else usual
    rows: Rows = [
        [*addresses.cells(key), *(case.changes.get(key) for case in cases)] for key in keys
    ]
    entries = [case.name for case in cases] + [""] * (width - len(cases))
    return InputTable([*rows, *_limit_rows(cases, addresses)], _SPARE_ROWS, entries)


def _limit_rows(cases: Sequence[Case], addresses: Addresses) -> Rows:
    """Cases share a row wherever that keeps each one's limits in their order."""
    rows: list[list[Any]] = []
    for column, case in enumerate(cases, start=3):
        row = -1
        for limit in case.limits:
            address, value = _limit_cells(limit, addresses)
            row = next((r for r in range(row + 1, len(rows)) if rows[r][:3] == address), len(rows))
            if row == len(rows):
                rows.append([*address, *[None] * len(cases)])
            rows[row][column] = value
    return rows


def _limit_cells(limit: str, addresses: Addresses) -> tuple[list[str], str | float]:
    for side, sign in SIGNS.items():
        name, _, value = (text.strip() for text in limit.partition(sign))
        address = list(addresses.cells(f"{name}.{side}"))
        if value and address[-1]:
            try:
                return address, read_number(value)
            except ValueError:
                return address, value
    return ["", layout.WHOLE_LIMIT, ""], limit


def _sweep(scenario: Scenario, addresses: Addresses) -> InputTable:
    if (sweep := scenario.sweep) is None:
        return InputTable([], 2 * _SPARE_ROWS)
    first, *others = sweep.values
    rows: Rows = [[*addresses.cells(sweep.key), first], *(["", "", "", each] for each in others)]
    return InputTable(rows, _SPARE_ROWS)


def _parameter_tables(parameters: ParameterSet) -> dict[SheetLayout, list[InputTable]]:
    constants: Rows = [
        [Label(name), each.value, Label(each.unit), each.status, each.source]
        for name, each in parameters.constants.items()
    ]
    sheets = {
        layout.CONSTANTS: [
            _form(layout.PARAMETER_SET, parameters.model_dump()),
            InputTable(constants),
            InputTable([[Label(name), *ends] for name, ends in parameters.ranges.items()]),
            *(
                InputTable([list(pair) for pair in factors.items()], spare_rows=1)
                for factors in (parameters.kla_factors, parameters.glycol_return_factors)
            ),
        ]
    }
    if record := parameters.calibration:
        sheets[layout.RECORD] = [InputTable([[Label(line)] for line in record_lines(record)])]
    return sheets
