"""A scenario workbook, edited as its users would edit it."""

import io
from datetime import datetime

import openpyxl
import pytest

from esterification import apply_changes, load_parameters, load_scenario
from esterification.files import parameters_toml
from esterification.files.scenario_workbook.finding import MOST_ROWS
from esterification.report.workbook.drawing import workbook_bytes

FINISHER = "final_polymerization"


class Book:
    def __init__(self, content, path):
        self.workbook, self.path = openpyxl.load_workbook(io.BytesIO(content)), path

    def __getitem__(self, sheet):
        return self.workbook[sheet]

    def at(self, sheet, text, right=0, down=0):
        """The cell that far from the one that holds a text."""
        cells = (cell for row in self[sheet].iter_rows() for cell in row)
        return next(cell for cell in cells if cell.value == text).offset(down, right)

    def fill(self, sheet, text, values, right=0, down=0):
        first = self.at(sheet, text, right, down)
        for column, value in enumerate(values):
            first.offset(0, column).value = value
        return first

    def load(self):
        self.workbook.save(self.path)
        return load_scenario(self.path)


def place(cell):
    return f"sheet '{cell.parent.title}', cell {cell.coordinate}:"


@pytest.fixture(scope="module")
def template(line):
    return workbook_bytes([], line)


@pytest.fixture
def book(template, tmp_path):
    return Book(template, tmp_path / "line.xlsx")


def test_stages_are_added_removed_and_renamed(book):
    stages = book["Stages"]
    for row in stages.iter_rows(min_row=book.at("Stages", "Item").row):
        row[6].value = row[5].value
    book.fill("Stages", FINISHER, ["Finisher 1", "Finisher 2"])
    stages.delete_cols(5)
    for _ in range(2):
        book.fill("Objectives", FINISHER, ["finisher 2"])
    scenario = book.load()
    assert scenario.stage_names == ["esterification", "Finisher 1", "Finisher 2"]
    assert scenario.settings["Finisher 2.pressure_kpa"].current == 0.13
    assert scenario.objectives[0].quantity == "Finisher 2.mn_g_mol"


def test_a_renamed_stage_points_at_the_cells_that_still_name_it(book, faults):
    book.fill("Stages", "esterification", ["esterifier"])
    (fault,) = faults(book.load)
    assert place(book.at("Objectives", "esterification")) in fault and "'esterifier'" in fault


def test_editing_a_fixed_setting_moves_it_and_ends_free_it(book):
    book.fill("Feed", "Antimony: current", [200], right=2)
    book.fill("Feed", "EG/TPA ratio: low", [1.1], right=2)
    book.fill("Feed", "EG/TPA ratio: high", ["1,3"], right=2)
    feed = book.load().feed
    assert (feed.antimony_ppm.low, feed.antimony_ppm.high) == (200, 200)
    assert (feed.eg_tpa_ratio.low, feed.eg_tpa_ratio.high) == (1.1, 1.3)


def test_units_of_rows_and_cells_percentages_and_numbers_as_text(book, line):
    book.fill("Stages", "Temperature: current", ["K", 538.15, "549.15", "282 ℃"], right=2)
    book.fill("Stages", "Pressure: current", ["Pa", "0.38675 barg", 2500, " 130 "], right=2)
    book.fill("Stages", "Residence time: high", ["h", 6, "2,0", "200 min"], right=2)
    book.at("Stages", "Glycol return", right=3).number_format = "0%"
    assert book.load() == line
    book.fill("Stages", "Temperature: spread", ["°F", 1.8], right=2)
    limit = book.fill("Limits", "Stage", ["Esterification", "es", 0.95], down=1)
    limit.offset(0, 2).number_format = "0.0%"
    scenario = book.load()
    assert scenario.limits[0].at_least == 95
    assert scenario.stages[0].temperature_c.spread == pytest.approx(1)


def test_rows_columns_remarks_and_sheets_of_the_users_own_change_nothing(book, line):
    for sheet in ("Stages", "Objectives"):
        book[sheet].insert_rows(book.at(sheet, "Item" if sheet == "Stages" else "Stage").row + 2)
        book[sheet].insert_rows(1, 3)
        book[sheet].insert_cols(1)
        book[sheet].insert_cols(4)
        book[sheet].merged_cells.ranges.clear()
    book.fill("Objectives", "Resolution", ["Remarks"], right=1).offset(1, 0).value = "agreed"
    book.at("Objectives", "Resolution", right=4, down=1).value = 42
    book.fill("Objectives", "Goal", ["  GOAL "])
    book.fill("Objectives", "maximize", ["Maximise"])
    book["Search"].title = "search "
    book["Feed"].sheet_state = "hidden"
    book.workbook.create_sheet("My sums", 0).append(["Stage", "Quantity", "=1+1"])
    for unused in ("Cases", "Sweep", "Plant data", "Constants"):
        del book.workbook[unused]
    assert book.load() == line


def test_all_faults_are_listed_at_once_by_sheet_and_cell(book, faults):
    expected = [
        (book.fill("Stages", "Temperature: current", [535], right=3), "looks like K"),
        (book.fill("Stages", "Pressure: high", ["1,250"], right=4), "1.25 or 1250"),
        (book.fill("Stages", "Residence time: low", ["=60*2"], right=3), "Excel and save"),
        (book.fill("Stages", "kLa", ["#VALUE!"], right=5), "not a number"),
        (book.fill("Stages", "Pressure: low", [None], right=5), "'low' is missing"),
        (book.fill("Stages", "Pressure: step", ["inch"], right=2), "not a unit"),
        (book.fill("Feed", "EG/TPA ratio: current", [datetime(2026, 1, 18)], right=2), "number"),
        (book.fill("Objectives", "Weight", ["Wieght"]), "Did you mean 'Weight'"),
        (book.fill("Objectives", "DEG (%)", ["Wtt"]), "wt_pct"),
        (book.fill("Limits", "Stage", [None, "IV (dL/g)", 0.6], down=1), "name a stage"),
        (book.fill("Search", "Population", ["Populaton"]), "Did you mean 'Population'"),
        (book.fill("Search", "Seed", [1.5], right=1), "integer"),
        (book.fill("Plant data", "Column in the file", ["TI-1"], down=1).offset(0, 2), "'ignore'"),
        (book.fill("Constants", "chi", ["high"], right=1), "give a number"),
    ]
    found = faults(book.load)
    for cell, words in expected:
        assert any(place(cell) in fault and words in fault for fault in found), (cell, found)
    assert len(found) == len(expected), "\n".join(found)


@pytest.mark.parametrize(
    ("sheet", "renamed"),
    [("Limits", "Limts"), ("Limits", "Limits (2)"), ("Cases", "方案"), ("Constants", "Constant")],
)
def test_a_renamed_sheet_is_not_passed_over(book, faults, sheet, renamed):
    book[sheet].title = renamed
    (fault,) = faults(book.load)
    assert f"sheet '{renamed}'" in fault and f"'{sheet}'" in fault


def test_a_column_that_lost_its_heading_is_not_passed_over(book, faults):
    book.fill("Limits", "Stage", [FINISHER, "IV", 0.63, 0.66], down=1)
    heading = book.fill("Limits", "At most", [None])
    (fault,) = faults(book.load)
    assert place(heading) in fault and "At most" in fault


@pytest.mark.parametrize("sheet", ["Stages", "Feed"])
def test_the_default_line_never_stands_in_for_a_lost_sheet(book, faults, sheet):
    del book.workbook[sheet]
    assert f"'{sheet}' is missing" in faults(book.load)[-1]


def test_cases_and_a_sweep_typed_into_the_template(book):
    book.fill("Cases", "Part", ["Faster", "Weak vacuum"], right=1)
    book.fill("Cases", "Throughput (%)", [1.2], right=2).number_format = "0%"
    book.fill("Cases", "low", ["300 Pa"], right=2)
    book.fill("Cases", "Stage", [FINISHER, "COOH (meq/kg)", "at most", 30, 25], down=4)
    book.fill("Sweep", "Stage", [FINISHER, "IV (dL/g)", "at least", 0.6], down=1)
    book.fill("Sweep", "Value", ["0,65"], down=2)
    scenario = book.load()
    faster, weak = (apply_changes(scenario, case.changes, case.limits) for case in scenario.cases)
    assert faster.stages[0].residence_time_min.current == 200
    assert (faster.stages[2].pressure_kpa.low, weak.stages[2].pressure_kpa.low) == (0.1, 0.3)
    assert (faster.limits[0].at_most, weak.limits[0].at_most) == (30, 25)
    swept = apply_changes(scenario, {scenario.sweep.key: scenario.sweep.values[1]})
    assert swept.limits[0].at_least == 0.65


def test_a_case_needs_a_name_and_a_sweep_one_key(book, faults):
    nameless = book.fill("Cases", "Throughput (%)", [120], right=2).offset(-1, 0)
    book.fill("Sweep", "What", ["Throughput", None, 110], down=1)
    second = book.fill("Sweep", "What", ["Antimony", None, 200], down=2)
    found = "\n".join(faults(book.load))
    assert place(nameless) in found and place(second) in found


def test_a_named_parameter_file_replaces_the_constants(book, line, faults):
    other = line.parameters.model_copy(update={"name": "Mine"})
    (book.path.parent / "mine.toml").write_text(parameters_toml(other), "utf-8")
    book.fill("Scenario", "Parameter file", ["mine.toml"], right=1)
    assert book.load().parameters == other
    assert "mine.toml" in faults(load_parameters, book.path)[0]


def test_a_newer_format_is_refused_before_anything_else(book, faults):
    book.fill("Scenario", "Format version", [99], right=1)
    book.fill("Search", "Seed", ["A key of the future"])
    (fault,) = faults(book.load)
    assert "newer petopt" in fault


def test_an_overlong_sheet_is_refused(book, faults):
    for _ in range(MOST_ROWS):
        book["Limits"].append([1])
    assert f"{MOST_ROWS:,} rows" in faults(book.load)[0]


def test_drop_downs_are_such_as_excel_opens(book):
    lists = [rule for sheet in book.workbook for rule in sheet.data_validations.dataValidation]
    assert max(len(rule.formula1) for rule in lists) <= 255
    (stages,) = {rule.formula1 for rule in lists if "Stages!" in rule.formula1}
    names = [cell.value for cell in book["Stages"][stages.partition("!")[2].replace("$", "")][0]]
    assert names[:4] == ["esterification", "prepolymerization", FINISHER, None]
    (cells,) = {r.formula1 for r in book["Limits"].data_validations.dataValidation} - {stages}
    offered = [row[0].value for row in book["Quantities"][cells.partition("!")[2].replace("$", "")]]
    assert (offered[0], offered[-1]) == ("Temperature (°C)", "Cost (per t)")


def test_a_renamed_stage_is_not_mistaken_for_another(book, faults):
    book.fill("Stages", FINISHER, ["finisher"])
    found = faults(book.load)
    assert found and all("Did you mean 'finisher'?" in fault for fault in found)


def test_lab_values_targets_and_prices_are_read_from_their_sheets(book):
    book.fill("Lab", "Stage", [FINISHER, "Wt (%)", 1.1], down=1)
    book.fill("Targets", "Stage", [FINISHER, "IV (dL/g)", "62 mL/g"], down=1)
    book.fill("Targets", "May move", [FINISHER, "Pressure (kPa)"], right=-1, down=1)
    book.fill("Targets", "Most settings", [1], right=1)
    book.fill("Prices", "Price of heat per GJ", [9], right=1)
    book.fill("Line", "Throughput: current", ["t/h", 25], right=1)
    book.fill("Limits", "Stage", ["esterification", "Heat (kW)", None, "1.1*current"], down=1)
    asked = {
        "targets": {f"{FINISHER}.iv_dl_g": 0.62},
        "move": [f"{FINISHER}.pressure_kpa"],
        "most_settings": 1,
    }
    assert book.load() == apply_changes(
        load_scenario(),
        {"prices.heat_per_gj": 9, "line.throughput_t_d": 600},
        ["esterification.heat_kw<=1.1*current"],
        lab={f"{FINISHER}.wt_pct": 1.1},
        adjust=asked,
    )
