import io
import json

import openpyxl
import pandas as pd
import pytest

from esterification import __version__, apply_changes, load_scenario, optimize, simulate, study
from esterification.files import load_scenarios
from esterification.report.contents.optimization_report import optimization_report
from esterification.report.contents.simulation_report import simulation_report
from esterification.report.contents.study_report import study_report
from esterification.report.document import Column, Sheet, Table
from esterification.report.workbook.drawing import workbook_bytes

QUICK = {"search.population": 12, "search.generations": 8, "search.seed": 77}
MN, IV = "final_polymerization.mn_g_mol", "final_polymerization.iv_dl_g"
AWKWARD = ["=1+1", "+x", "-x", "@x", "<script>", "a/b", "终聚釜", "#N/A", "$a$", "<r>&</r>"]


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def rows_by_label(sheet):
    return {row[0].value: row for row in sheet.iter_rows()}


def text_of(sheet):
    return " ".join(str(value) for row in sheet.values for value in row if value)


@pytest.fixture(scope="module")
def outcome():
    return optimize(apply_changes(load_scenario(), QUICK, [f"{IV}<=0.66"]))


@pytest.fixture(scope="module")
def book(outcome):
    return opened(optimization_report(outcome).render(".xlsx"))


def test_the_choices_stand_beside_current_operation(book, outcome):
    summary = book["Choices"]
    _, unit, current, balanced, change, *_ = rows_by_label(summary)["Final polymerization: Mn"]
    assert (unit.value, balanced.number_format) == ("g/mol", "#,##0")
    assert current.value == pytest.approx(18_239, abs=1)
    assert balanced.value == pytest.approx(outcome.chosen[MN][0])
    assert change.value == round(balanced.value) - round(current.value)


def test_the_front_is_whole_filterable_and_under_a_frozen_header(book, outcome):
    sheet = book["Front"]
    header, *rows = sheet[sheet.auto_filter.ref]
    place = [cell.value for cell in header].index("Final polymerization: Mn (g/mol)")
    assert [row[place].value for row in rows] == pytest.approx(outcome.front[MN].tolist())
    assert sheet.freeze_panes == f"B{header[0].row + 1}"


def test_there_are_native_charts_a_view_in_3d_and_the_runs_particulars(book):
    assert (len(book["Charts"]._charts), len(book["Charts"]._images)) == (3, 1)
    about = rows_by_label(book["About"])
    assert (about["Seed"][1].value, about["petopt version"][1].value) == (77, __version__)


def test_every_sheet_prints_on_one_pages_width(book):
    for sheet in book:
        assert sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.title
        assert sheet.page_setup.fitToWidth in (1, None), sheet.title  # 1 is the default


def test_users_text_stays_text_and_negative_numbers_stay_numbers():
    points = pd.DataFrame({"=note": AWKWARD, "offset": -1.5})
    report = simulation_report(load_scenario(), simulate(load_scenario(), points))
    sheet = opened(report.render(".xlsx"))["Points"]
    cells = [row[:2] for row in sheet[sheet.auto_filter.ref]]
    assert [(text.value, text.data_type) for text, _ in cells] == [
        (text, "s") for text in ["=note", *AWKWARD]
    ]
    assert cells[1][1].value == -1.5
    table = pd.read_csv(io.BytesIO(report.render(".csv")), keep_default_na=False)
    assert table["'=note"].tolist() == [f"'{t}" if t[0] in "=+-@" else t for t in AWKWARD]
    assert set(table["offset"]) == {-1.5}


def test_awkward_names_make_valid_sheets_and_charts():
    table = Table([Column("bell\a")], [["null\0"]])
    book = opened(workbook_bytes([Sheet(name, name, [table]) for name in ("a/b", "A?b", "x" * 40)]))
    assert book.sheetnames == ["a b", "A b 2", "x" * 31]

    line = apply_changes(load_scenario(), QUICK)
    lines = [line.model_copy(update={"name": name}) for name in ("=1+1", "<b>$终聚釜$\a")]
    book = opened(study_report(study(lines, None)).render(".xlsx"))
    assert not [c.coordinate for s in book for row in s for c in row if c.data_type == "f"]
    assert "=1+1" in rows_by_label(book["Summary"])


def test_a_study_says_how_its_files_differ():
    base = apply_changes(load_scenario(), QUICK)
    other = apply_changes(base, {"prepolymerization.tanks": 3}).model_copy(update={"name": "B"})
    summary = opened(study_report(study([base, other])).render(".xlsx"))["Summary"]
    assert "B: Prepolymerization, Tanks = 3." in text_of(summary)


@pytest.mark.parametrize("extension", ["xlsx", "json"])
def test_reports_of_the_first_format_still_open(test_data, extension):
    first, second = load_scenarios(test_data / "formats" / f"study_report_v1.{extension}")
    assert (first.name, second.name) == ("Fibre grade", "Five-reactor line")
    assert first.parameters.calibration.data == "plant_clean.csv"
    assert len(second.stages) == 5


def test_a_report_keeps_the_keys_and_columns_of_the_first_format(test_data, calibration):
    stored = json.loads((test_data / "formats" / "study_report_v1.json").read_bytes())
    result = study(apply_changes(calibration.scenario, QUICK))
    now = json.loads(study_report(result).render(".json"))
    assert set(stored) - {"further_scenarios"} <= set(now)
    assert set(stored["cases"][0]) <= set(now["cases"][0])
    assert set(stored["cases"][0]["front"][0]) <= set(now["cases"][0]["front"][0])
