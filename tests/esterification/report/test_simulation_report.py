import json
from datetime import datetime
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from esterification import apply_changes, load_scenario, save, sensitivity
from esterification.report.saving import report_of

IV, HEAT = "final_polymerization.iv_dl_g", "final_polymerization.temperature_c"
VACUUM = "final_polymerization.pressure_kpa"


def test_a_missed_limit_reaches_the_console(petopt):
    said = petopt("simulate", "--limit", f"{IV}>=0.7", "--limit", f"{HEAT}<=290")
    assert "This point misses the limit Final polymerization: IV at least 0.7 dL/g, by 0.04" in said
    assert said.count("misses") == 1


def test_leaving_the_calibration_data_reaches_the_console(petopt, calibration):
    save(calibration, "fitted.toml")
    Path("p.csv").write_text(f"{HEAT}\n282\n292\n")
    said = petopt("simulate", "--parameters", "fitted.toml", "--points", "p.csv")
    assert (
        "1 of the 2 points lies outside the calibration data, in: Final polymerization: t" in said
    )


def test_lab_values_are_those_before_the_change_that_is_tried(petopt):
    tried = ("--set", f"{VACUUM}=0.11")
    petopt("simulate", "-o", "today.csv")
    petopt("simulate", *tried, "-o", "model.csv")
    petopt("simulate", *tried, "--lab", f"{IV}=0.63", "-o", "matched.csv")
    today, model, matched = (pd.read_csv(f"{n}.csv")[IV][0] for n in ("today", "model", "matched"))
    assert matched == pytest.approx(0.63 * model / today)
    assert matched > 0.64


def test_other_columns_keep_their_types(petopt):
    book, when = openpyxl.Workbook(), datetime(2026, 3, 1, 8, 30)
    for row in (["Sampled", "Silo", HEAT], [when, 4.5, 281], [None, 7, 283]):
        book.active.append(row)
    book.save("p.xlsx")
    said = petopt("simulate", "--points", "p.xlsx", "-o", "a.xlsx", "-o", "a.json")
    sheet = openpyxl.load_workbook("a.xlsx")["Points"]
    rows = [[cell.value for cell in row[:2]] for row in sheet[sheet.auto_filter.ref]]
    assert rows == [["Sampled", "Silo"], [when, 4.5], [None, 7]]
    points = json.loads(Path("a.json").read_bytes())["points"]
    assert [point["Sampled"] for point in points] == ["2026-03-01T08:30:00", None]
    assert "2026-03-01 08:30 " in said


def test_a_workbook_in_the_users_units_is_read_back_as_the_same_points(petopt, in_mbar):
    points = pd.DataFrame({"finisher.pressure_kpa": [0.12], "finisher.temperature_c": [280.5]})
    save(points, "a.xlsx", scenario=in_mbar)
    petopt("simulate", "a.xlsx", "--points", "a.xlsx", "-o", "b.csv")
    pd.testing.assert_frame_equal(pd.read_csv("b.csv")[list(points)], points)


def test_a_residence_time_that_levels_take_beyond_the_model_is_named(in_mbar):
    points = pd.DataFrame({"line.throughput_t_d": [20.0]})
    notes = report_of(points, in_mbar).data()["notes"]
    assert any(note.startswith("Esterifier 1: residence time reaches 7,118 min") for note in notes)


def test_sensitivity_speaks_in_the_users_units(workbook_of):
    line = load_scenario()
    held = {name: each.current for name, each in line.settings.items()}
    line = apply_changes(line, held | {VACUUM: "1 mbar..5 mbar"})
    book = workbook_of(report_of(sensitivity(line)))
    gains = {row[0]: row[1:3] for row in book["Summary"].values}
    assert gains["Final polymerization: pressure (mbar)"] == (1.3, "+0.1 mbar")
    first, *_, last = (row[1:3] for row in list(book["Curve values"].values)[3:])
    assert (first, last) == (("mbar", 1), ("mbar", 5))
