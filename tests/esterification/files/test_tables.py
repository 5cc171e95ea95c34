"""What the table reader does beyond points: plant data, dates, and size limits."""

import zipfile

import numpy as np
import openpyxl
import pytest

from esterification.files.tables import read_table, sources


def test_historian_text_is_missing_and_counted(text_file):
    texts = ["Calc Failed", "[-11059] No Good Data For Calculation", "#VALUE!", "NaN", "inf"]
    lines = ["Time,TI-1", *(f"2026-01-31,{cell}" for cell in ["265.5", *texts, "", "0"])]
    numbers = read_table(text_file("\n".join(lines))).numbers(1, "°C")
    np.testing.assert_array_equal(numbers.values, [265.5, *[np.nan] * 6, 0])
    assert list(numbers.unread.values()) == texts


def test_an_export_with_a_title_tags_and_a_row_of_units(text_file):
    text = "日报,,,\n,,,\n时间,TI-1,PI-1,端羧基\n,℃,kPa(g),mol/t\n2026/1/5 8:00,263,40,32\n"
    found = read_table(text_file(text, "gbk"))
    assert found.headings == ["时间", "TI-1", "PI-1", "端羧基"]
    assert found.numbers(2, "kPa").values == [141.325]
    assert found.times(0) == [np.datetime64("2026-01-05T08:00")]
    assert found.place(2, 0).endswith("cell C5")


@pytest.mark.parametrize("extension", ["xlsx", "xls"])
def test_a_cell_formatted_as_a_percentage_is_what_it_shows(book_file, extension):
    rows = [["Lot", "Es"], [1, (0.951, "0.0%")], [2, 95.2], [3, (95.3, '0.0"%"')], [4, "95.4 %"]]
    values = read_table(book_file(rows, extension)).numbers(1, "%").values
    assert values.tolist() == [95.1, 95.2, 95.3, 95.4]


@pytest.mark.parametrize(
    "days",
    [
        ("2026-02-01 13:30", "2026-02-13"),
        ("01/02/2026 13:30", "13/02/2026"),
        ("2/1/2026 1:30 PM", "2/13/2026"),
        ("01.02.26 13:30:00", "13.02.26"),
        ("01-Feb-26 13:30", "13-Feb-26"),
        ("2026年2月1日 13:30", "2026年2月13日"),
        ("46054.5625", "46066"),
    ],
)
def test_dates_in_any_usual_notation(text_file, days):
    found = read_table(text_file("Time;a;b\n" + "".join(f"{day};1;2\n" for day in days)))
    assert found.times(0).astype(str).tolist() == ["2026-02-01T13:30:00", "2026-02-13T00:00:00"]


def test_a_date_with_two_readings_names_its_cell(text_file, faults):
    found = read_table(text_file("Time,a\n01/02/2026,1\n03/02/2026,2\n"))
    (fault,) = faults(found.times, 0)
    assert "cell A2" in fault and "01 February 2026 or 02 January 2026" in fault


def test_a_highly_compressed_workbook_is_refused_unopened(book_file, faults):
    path = book_file([["a"], [1]])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings2.xml", b" " * 30_000_000)
    assert "unpacks to 30 MB" in faults(read_table, path)[0]


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_built(tmp_path, faults):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "a", 1
    book.save(tmp_path / "far.xlsx")
    assert "stray cells" in faults(read_table, tmp_path / "far.xlsx")[0]


def test_a_huge_file_is_refused_unread(tmp_path, faults):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(sources.MOST_MEGABYTES * 1_000_000 + 1)
    assert f"{sources.MOST_MEGABYTES} MB" in faults(read_table, tmp_path / "huge.csv")[0]


@pytest.mark.parametrize("extension", ["xlsx", "xls"])
def test_a_workbook_cut_short_is_called_damaged(book_file, faults, extension):
    path = book_file([["a"], [1]], extension)
    path.write_bytes(path.read_bytes()[:1500])
    assert "damaged" in faults(read_table, path)[0]


def test_a_missing_file_and_a_folder(tmp_path, faults):
    assert "no such file" in faults(read_table, tmp_path / "none.csv")[0]
    assert "folder" in faults(read_table, tmp_path)[0]
