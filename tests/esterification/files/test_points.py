"""Tables of points as people save them."""

from datetime import datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest

from esterification import load_scenario
from esterification.files import points, read_points

T, P = "esterification.temperature_c", "final_polymerization.pressure_kpa"
CLEAN = {T: [262.5, 270.0], P: [0.15, 0.3]}


@pytest.fixture
def read(line):
    return lambda path: read_points(path, line).to_dict("list")


@pytest.mark.parametrize(
    "text",
    [
        f"{T},{P}\n262.5,0.15\n270,0.3",
        f"{T};{P}\r\n262,5;0,15\r\n270;0,3\r\n",
        f"{T}\t{P}\n262,5\t0,15\n270\t0,3\n",
        f"{T}   {P}\n262.5   0.15\n270     0.3\n",
        f"sep=|\n{T}|{P}\n262.5|0.15\n270|0.3\n",
        f'"{T}","{P}"\n"262,5","0,15"\n"270","0,3"\n',
        f"Trials of March, 2026\n\n{T},{P}\n262.5,0.15\n270,0.3\n",
        f",,,,\n,{T},,{P},\n,,,,\n,262.5,,0.15,\n\n,270,,0.3,\n,,,,\n",
        f"{T},{P}\nK,Pa\n535.65,150\n543.15,300\n",
        f"{T} [°F],{P} (mbar)\n504.5,1.5\n518,3\n",
        f"{T},{P}\n262.5 ℃,150 Pa\n２７０,3e-1\n",
        " ESTERIFICATION : Temperature (°C) ,final polymerization pressure\n262.5, 0.15\n270 ,0.3",
    ],
)
def test_every_usual_form_of_text_gives_the_same_points(read, text_file, text):
    assert read(text_file(text)) == CLEAN


@pytest.mark.parametrize(
    ("remark", "encoding"),
    [
        *(("试验 Größe", each) for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le")),
        ("试验", "gbk"),
        ("Größe", "cp1252"),
    ],
)
def test_every_encoding_gives_the_same_points(read, text_file, remark, encoding):
    text = f"{remark},{T} (°C),{P}\n{remark},262.5,0.15\nb,270,0.3\n"
    assert read(text_file(text, encoding)) == {remark: [remark, "b"], **CLEAN}


@pytest.mark.parametrize("extension", ["xlsx", "xls"])
def test_workbooks_give_the_same_points_and_keep_the_types_of_other_columns(
    read, book_file, extension
):
    rows = [
        ["Trials"],
        [],
        [None, "Day", "Lot", T, None, P],
        [None, None, None, "°C", None, "Pa"],
        [None, datetime(2026, 3, 1), "007", "262,5", None, 150],
        [],
        [None, datetime(2026, 3, 2), 12, 270, None, " 300"],
    ]
    path = book_file({"Cover": [["Read me"], [1, 2]], "Data": rows}, extension)
    expected = {"Day": [datetime(2026, 3, 1), datetime(2026, 3, 2)], "Lot": ["007", "12"], **CLEAN}
    assert read(path) == read(path.rename(path.with_suffix(".csv"))) == expected


@pytest.mark.parametrize("cell", ["1,250", "1,250 kPa"])
def test_a_number_with_two_readings_names_its_cell(read, text_file, faults, cell):
    (fault,) = faults(read, text_file(f"{T};{P}\n265;1\n270;{cell}\n"))
    assert "cell B3" in fault and "1.25 or 1250" in fault


def test_the_rest_of_the_file_settles_a_number_with_two_readings(read, text_file):
    assert read(text_file(f"{T};{P}\n262,5;1,250\n"))[P] == [1.25]
    assert read(text_file(f"{T};{P} (Pa)\n262.5;1,250\n270;900\n"))[P] == [1.25, 0.9]


def test_decimal_commas_between_commas_are_refused(read, text_file, faults):
    assert "semicolons" in faults(read, text_file(f"{T},{P}\n262,5,0,15\n"))[0]


def test_all_faults_are_listed_at_once_by_sheet_and_cell(read, book_file, faults):
    rows = [
        [T, P, "feed.antimony_ppm", "prepolymerisation.temprature_c", "feed.eg_tpa_ratio (K)"],
        [535, "Calc Failed", "=2*100", 276, 1.2],
        [None, "[-11059] No Good Data For Calculation", 200, 276, 1.2],
        [265, "#VALUE!", "many", 276, 1.2],
    ]
    expected = {
        "A2": "looks like K",
        "A3": "empty",
        "B2": "Calc Failed",
        "B3": "No Good Data",
        "B4": "#VALUE!",
        "C2": "Excel and save",
        "C4": "many",
        "D1": "Did you mean 'prepolymerization.temperature_c'",
        "E1": "not a unit",
    }
    found = faults(read, book_file(rows))
    assert len(found) == len(expected), found
    for fault, (cell, words) in zip(found, expected.items(), strict=True):
        assert f"sheet 'Data', cell {cell}" in fault and words in fault


@pytest.mark.parametrize(
    "heading", ["temperature_c", "finisher.temperature_c", "Temperature (°C)", "antimony"]
)
def test_a_setting_without_its_stage_is_not_taken_for_a_remark(read, text_file, faults, heading):
    (fault,) = faults(read, text_file(f"{P},{heading}\n0.15,280\n"))
    assert "cell B1" in fault and "Did you mean" in fault


def test_a_long_run_of_faults_is_counted(read, text_file, faults):
    found = faults(read, text_file(f"{T},{P}\n" + "535,0.15\n" * 500))
    assert len(found) == 11 and "490 more" in found[-1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        (f"{T},{P}\n", "no rows"),
        ("a,b\n1,2\n", "no column is a setting"),
        (f"{T},line.throughput_pct\n260,120\n", "--set"),
        (f"{T},{T}\n260,270\n", "two columns"),
        (f"{T} (K),{P}\n°C,kPa\n260,1\n", "Mend one"),
    ],
)
def test_a_table_without_clear_points_is_refused(read, text_file, faults, text, words):
    assert words in faults(read, text_file(text))[0]


def test_too_many_points_are_refused(read, text_file, faults, monkeypatch):
    monkeypatch.setattr(points, "MOST_POINTS", 2)
    assert "up to 2 rows" in faults(read, text_file(f"{T}\n260\n261\n262\n"))[0]


def test_the_predictions_of_an_earlier_report_are_left_out(read, text_file):
    text = f"choice,{T},esterification.es_pct,status,{T}.p05,chance\n'=A,262.5,95,ok,261,1\n"
    assert read(text_file(text)) == {"choice": ["=A"], T: [262.5]}


def test_lab_values_pass_through_beside_the_predictions(read, text_file):
    table = read(text_file(f"{T},esterification.es_pct\n262.5,95.1\n"))
    assert table == {T: [262.5], "esterification.es_pct (given)": ["95.1"]}


def test_the_example_table(read):
    table = read(Path(__file__).parents[3] / "data" / "points.csv")
    assert (table["Trial"][3], table[P][3]) == ("Weak vacuum", 0.3)


def test_unused_columns_are_named_and_one_in_a_settings_unit_is_a_warning(text_file, line):
    notes = read_points(text_file(f"{T},DRR vacuum (mbar),Lot\n265,5,a\n"), line).attrs["notes"]
    (warning, is_warning), (listed, _) = notes
    assert is_warning and "'DRR vacuum (mbar)' is in mbar" in warning and P in warning
    assert "'DRR vacuum (mbar)', 'Lot'" in listed


def test_numbers_of_other_columns_stay_numbers(book_file, line):
    table = read_points(book_file([[T, "Lot", "Cost"], [260, 12, 1.5], [261, None, 2]]), line)
    assert table.drop(columns=T).to_csv(index=False).split() == ["Lot,Cost", "12,1.5", ",2.0"]
    assert table["Cost"].sum() == 3.5


def test_appended_tables_go_by_their_own_headings(read, text_file, faults):
    assert read(text_file(f"{T},{P}\n262.5,0.15\n\n{P} (Pa),{T}\n300,270\n")) == CLEAN
    (fault,) = faults(read, text_file(f"{T},{P}\n262.5,0.15\n{T},feed.antimony_ppm\n270,200\n"))
    assert "cell A3" in fault and "feed.antimony_ppm" in fault


def test_other_sheets_are_named_as_not_read(book_file, line):
    path = book_file({"May": [[T], [260]], "June": [[T], [261]]})
    assert "'June'" in read_points(path, line).attrs["notes"][0][0]


def test_units_in_formats_and_durations_count_on_a_scenarios_sheets_too(tmp_path):
    book = openpyxl.load_workbook(Path(__file__).parents[3] / "data" / "paper.xlsx")
    for row in book["Stages"].iter_rows():
        if row[0].value == "Pressure: current":
            row[5].value, row[5].number_format = 1.5, '0.0 "mbar"'
        if row[0].value == "Residence time: current":
            row[3].value, row[4].value = timedelta(hours=4, minutes=10), time(1, 20)
    book.save(tmp_path / "line.xlsx")
    first, second, last = load_scenario(tmp_path / "line.xlsx").stages
    assert (first.residence_time_min.current, second.residence_time_min.current) == (250, 80)
    assert last.pressure_kpa.current == 0.15


def test_a_row_of_totals_is_left_out_with_a_warning(text_file, line):
    table = read_points(text_file(f"Trial,{T}\na,260\nb,270\nTotal,530\n"), line)
    assert table[T].tolist() == [260, 270]
    assert ("Row 4, 'Total', is no point, and was left out.", True) in table.attrs["notes"]
