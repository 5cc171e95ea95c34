import io
import json

import openpyxl
import pandas as pd
import pytest

from esterification import adjust, apply_changes, load_scenario, save, simulate
from esterification.report.contents.adjustment_report import adjustment_notes, summary_sheet
from esterification.report.document import Cell, Table
from esterification.scenario.checks import checked_scenario
from esterification.scenario.defaults import example_line

IV, DEG, COOH = (f"finisher.{key}" for key in ("iv_dl_g", "wt_pct", "cooh_meq_kg"))
VACUUM, HEAT, LEVEL = (f"finisher.{key}" for key in ("pressure_kpa", "temperature_c", "level_pct"))


@pytest.fixture(scope="module")
def line():
    return checked_scenario(example_line("five-vessels"))


@pytest.fixture(scope="module")
def in_mbar():
    given = example_line("five-vessels")
    ends = {"current": "1.6 mbar", "low": "1 mbar", "high": "4 mbar"}
    given["stages"][-1]["pressure_kpa"] = ends
    return adjust(checked_scenario(given), {IV: 0.62})


def said(result):
    return " ".join(note.text for note in adjustment_notes(result))


def first_page_rows(result):
    tables = [block for block in summary_sheet(result).blocks if isinstance(block, Table)]
    labels = [column.label for column in tables[0].columns]
    rows = ([c.value if isinstance(c, Cell) else c for c in row] for t in tables for row in t.rows)
    return {row[0]: dict(zip(labels, row, strict=True)) for row in rows}


def test_it_opens_with_the_action_in_the_users_unit(in_mbar):
    assert adjustment_notes(in_mbar)[0].text == (
        "Raise the Finisher pressure from 1.60 to 1.95 mbar, for IV 0.620 dL/g (today 0.647)."
    )
    rows = first_page_rows(in_mbar)
    pressure = rows["Finisher: pressure"]
    shown = [pressure[label] for label in ("Today", "Option 1", "Change")]
    assert shown == pytest.approx([1.6, 1.95, 0.35])
    assert (pressure["Option 2"], pressure["Asked for"]) == (None, "1.00 to 4.00")
    assert rows["Finisher: COOH"]["Option 2"] == in_mbar.options[COOH][1]
    assert rows["Finisher: IV"]["Asked for"] == "target 0.620"


def test_each_way_says_what_else_it_changes(line):
    priced = apply_changes(line, {"prices.heat_per_gj": 12, "prices.glycol_per_t": 600})
    result = adjust(priced, {IV: 0.62}, move=[HEAT])
    before, after = simulate(priced).iloc[0], simulate(priced, result.options[[HEAT]]).iloc[0]
    (text,) = (note.text for note in adjustment_notes(result) if note.text.startswith("Option 1"))
    assert f"COOH {round(after[COOH], 1) - round(before[COOH], 1):+.1f} meq/kg" in text
    vapour = after["finisher.vapour_m3_h"] / before["finisher.vapour_m3_h"] - 1
    assert f"Finisher vapour {100 * vapour:+.0f} %" in text
    assert "cost -0." in text
    assert "IV" not in text


def test_the_room_to_spare_and_the_chance_under_wander_are_the_best_options(line):
    result = adjust(
        apply_changes(line, {f"{HEAT}.spread": 0.5}), {IV: 0.62}, limits=[f"{IV}>=0.618"]
    )
    assert f"with {result.options[IV][0] - 0.618:.4f} dL/g to spare" in said(result)
    assert f"Option 1 meets all limits {100 * result.chance:.0f} % of the time" in said(result)


def test_a_far_shorter_way_is_pointed_out(line):
    narrow = apply_changes(line, {f"{VACUUM}.low": 0.158, f"{LEVEL}.high": 28.2})
    result = adjust(narrow, {IV: 0.6499}, move=["feed.antimony_ppm", VACUUM, LEVEL])
    first, second = result.options["move"][:2]
    expected = f"Option 2 takes more settings, but moves only {100 * second / first:.0f} % as far."
    assert expected in said(result)


def test_every_format_holds_the_options_and_the_question(in_mbar, tmp_path):
    book, page, table, data = save(
        in_mbar, *(tmp_path / f"a.{extension}" for extension in ("xlsx", "html", "csv", "json"))
    )
    rows = pd.read_csv(table)
    assert list(rows["moved"]) == list(in_mbar.options["moved"])
    assert set(in_mbar.scenario.quantities) <= set(rows)
    assert rows[VACUUM][0] == 0.195
    content = json.loads(data.read_text("utf-8"))
    assert (content["reached"], content["targets"]) == (True, {IV: 0.62})
    assert content["options"][0][VACUUM] == 0.195
    assert "from 1.60 to 1.95 mbar" in page.read_text("utf-8")
    summary = openpyxl.load_workbook(io.BytesIO(book.read_bytes())).worksheets[0]
    assert (summary.title, summary.sheet_properties.pageSetUpPr.fitToPage) == ("Summary", True)
    for report in (book, page, data):
        assert adjust(load_scenario(report)).changes() == in_mbar.changes()


@pytest.mark.parametrize(
    ("changes", "asked", "phrases"),
    [
        ({}, {"targets": {IV: 0.647}}, ["Change nothing: the line is on target, with IV 0.647"]),
        ({}, {"limits": [f"{IV}>=0.6"]}, ["Change nothing: the line is within its limits."]),
        (
            {},
            {"limits": [f"{IV}>=0.66"]},
            [
                "to bring the line within its limits, with IV 0.66",
                "Today misses: Finisher: IV at least 0.66 dL/g, by 0.0133 dL/g.",
                "on the edge of a limit",
            ],
        ),
        (
            {},
            {"targets": {IV: 0.74}, "most_settings": 1},
            ["IV 0.740 dL/g cannot be reached.", "It takes 2 settings, and only 1 may move."],
        ),
        (
            {},
            {"targets": {IV: 0.7}, "move": [LEVEL]},
            ["a setting that may not move: the Finisher pressure", "the Finisher level (35.0 %)"],
        ),
        (
            {},
            {"targets": {IV: 0.7}, "limits": [f"{IV}<=0.66"]},
            ["without this limit: Finisher: IV at most 0.66", "the target for IV, by 0.04"],
        ),
        ({}, {"limits": [f"{COOH}<=2"]}, ["The limits cannot be met.", "Limits in the way"]),
        ({}, {"targets": {IV: 0.62, "finisher.mn_g_mol": 20_000}}, ["but not together"]),
        (
            {f"{VACUUM}.step": 0.04},
            {"targets": {IV: 0.625}, "move": [VACUUM]},
            ["between two steps of the Finisher pressure (0.04 kPa)"],
        ),
        ({}, {"targets": {IV: 0.647, DEG: 0.9}}, ["2.6 times as long: lower the Esterifier 1"]),
        ({f"{HEAT}.high": 280}, {"targets": {IV: 0.64}}, ["(275.0 to 280.0 °C), so every option"]),
        ({f"{HEAT}.high": 280}, {"targets": {IV: 0.64}, "move": [VACUUM]}, ["It stays there"]),
        ({}, {"targets": {HEAT: 290}}, ["temperature is at the top of its range"]),
        ({}, {"targets": {IV: 0.62}}, [f"--lab {IV}=X", "uncalibrated"]),
        (
            {},
            {"targets": {IV: 0.62}, "lab": {IV: 0.6}},
            ["(today 0.600)", "far from the lab", "adjust again"],
        ),
        (
            {f"{HEAT}.spread": 0.5, "search.probability": 0.9},
            {"targets": {IV: 0.62}, "limits": [f"{IV}>=0.619"]},
            ["That is under the 90 % asked"],
        ),
        ({f"{HEAT}.spread": 0.5}, {"targets": {IV: 0.62}}, ["The spreads are not used"]),
    ],
)
def test_what_it_says(line, changes, asked, phrases):
    if changes:
        line = apply_changes(line, changes, asked.get("limits", ()))
    result = adjust(line, **asked)
    for phrase in phrases:
        assert phrase in said(result)
