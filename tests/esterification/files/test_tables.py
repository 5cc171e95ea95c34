"""What the table reader does beyond points: plant data, dates, and size limits."""

import zipfile

import numpy as np
import openpyxl
import pytest

from esterification import InputError
from esterification.files.tables import read_table, sources, xlsb


def test_historian_text_is_missing_and_counted(text_file):
    texts = [
        "Calc Failed",
        "[-11059] No Good Data For Calculation",
        "#VALUE!",
        "NaN",
        "inf",
        "1e308",
    ]
    lines = ["Time,TI-1", *(f"2026-01-31,{cell}" for cell in ["265.5", *texts, "", "0"])]
    numbers = read_table(text_file("\n".join(lines))).numbers(1, "°C")
    np.testing.assert_array_equal(numbers.values, [265.5, *[np.nan] * 7, 0])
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


@pytest.mark.parametrize("extension", ["ods", "xls"])
def test_other_workbooks_keep_formats_errors_merges_and_what_is_hidden(test_data, extension):
    path = test_data / "exports" / f"formats.{extension}"
    found = read_table(path)
    assert found.times(0).astype("datetime64[D]").astype(str).tolist() == ["2026-01-05"] * 2 + [
        "2026-01-07"
    ]
    assert found.numbers(1, "%").values.tolist() == [95.0, 95.1, 95.2]
    assert found.numbers(2, "kPa").values.tolist() == [0.15, 0.25, 0.35]
    assert found.numbers(3, "min").values.tolist() == [240, 270, 300]
    assert list(found.numbers(4, "%").unread.values()) == ["#DIV/0!"] * 3
    assert found.hidden.tolist() == [False, False, True]
    assert [part.is_hidden for part in sources.parts_of(path)] == [False, True]


def test_a_binary_workbook_keeps_its_hidden_rows_and_percentages(test_data, tmp_path):
    """Its records are changed in place, as [MS-XLSB] lays them out."""
    with zipfile.ZipFile(test_data / "exports" / "binary-workbook.xlsb") as archive:
        parts = {name: bytearray(archive.read(name)) for name in archive.namelist()}
    sheet, styles = parts["xl/worksheets/sheet1.bin"], parts["xl/styles.bin"]
    rows = [start for kind, start in xlsb._records(bytes(sheet)) if kind == 0]
    sheet[rows[3] + 11] |= 0x10
    records = list(xlsb._records(bytes(styles)))
    plain_style = records[[kind for kind, _ in records].index(617) + 1][1]
    styles[plain_style + 2] = 10
    with zipfile.ZipFile(tmp_path / "changed.xlsb", "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, bytes(data))
    found = read_table(tmp_path / "changed.xlsb")
    assert np.flatnonzero(found.hidden).tolist() == [2]
    assert found.texts(12)[0] == "65.4%"


@pytest.mark.parametrize("extension", ["xlsx", "xls"])
@pytest.mark.parametrize(
    ("number_format", "kpa"),
    [
        ('0.0 "mbar"', 0.1125),
        (r"0.000\ \m\b\a\r;[Red]\-0.0", 0.1125),
        ('General" Pa"', 0.001125),
        ('"bar(g) "0.00', 213.825),
        ('0.0 "checked"', 1.125),
        ("#,##0.00_);(#,##0.00)", 1.125),
    ],
)
def test_a_unit_in_the_number_format_counts(book_file, extension, number_format, kpa):
    rows = [["Lot", "Pressure"], ["2,5", (1.125, number_format)]]
    assert read_table(book_file(rows, extension)).numbers(1, "kPa").values.tolist() == [kpa]


def test_a_format_with_the_unit_of_another_quantity_is_no_number(book_file):
    numbers = read_table(book_file([["a", "b"], [1, (265, '0 "°C"')]])).numbers(1, "kPa")
    assert numbers.unread == {0: "265 °C"}


@pytest.mark.parametrize("extension", ["xlsx", "xls"])
def test_durations_are_minutes_whatever_the_unit_of_their_column(book_file, extension):
    cells = [(4.5 / 24, "h:mm"), (26 / 24, "[h]:mm"), (26 / 24, "h:mm"), (1.5 / 1440, "mm:ss")]
    rows = [["Lot", "Time (h)"], *([7, cell] for cell in [*cells, "4:30", "0:01:30", 2])]
    values = read_table(book_file(rows, extension)).numbers(1, "min").values
    assert values.tolist() == [270, 1560, 1560, 1.5, 270, 1.5, 120]


@pytest.mark.parametrize("number", [-1e20, -1e12, -2e8, -5.0, 3e6, 1e20, 1e300])
@pytest.mark.parametrize("number_format", ["yyyy-mm-dd", "[h]:mm"])
def test_a_number_that_is_no_date_gives_no_panic(book_file, capfd, number, number_format):
    try:
        read_table(book_file([["a", "b"], [1, (number, number_format)]])).times(1)
    except InputError as error:
        assert "cell B2" in str(error)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    "name", ["binary-workbook.xlsb", "formats.ods", "formats.xls", "merged-dates.xlsx"]
)
def test_damage_anywhere_gives_a_table_or_a_message(test_data, tmp_path, name):
    source, rng, refused = test_data / "exports" / name, np.random.default_rng(0), 0

    def damaged(data):
        data = bytearray(data)
        for place in rng.integers(len(data), size=8):
            data[place] = rng.integers(256)
        return bytes(data)

    for _ in range(15):
        if zipfile.is_zipfile(source):
            with zipfile.ZipFile(source) as old, zipfile.ZipFile(tmp_path / name, "w") as new:
                for part in old.infolist():
                    is_hit = part.file_size > 500 and rng.random() < 0.4
                    new.writestr(part.filename, (damaged if is_hit else bytes)(old.read(part)))
        else:
            (tmp_path / name).write_bytes(damaged(source.read_bytes()))
        try:
            read_table(tmp_path / name)
        except InputError as error:
            refused += name in str(error)
    assert refused


def test_grouped_thousands_need_the_column_to_bear_them_out(text_file, faults):
    def column(*cells):
        return read_table(text_file("a;b\n" + "".join(f"1.5;{cell}\n" for cell in cells)))

    assert column("18500", "19,250").numbers(1, "g/mol").values.tolist() == [18500, 19250]
    (fault,) = faults(column("1.2", "1,250").numbers, 1, "kPa")
    assert "cell B3" in fault and "1.25 or 1250" in fault


def test_a_table_with_other_headings_below_the_first_is_not_read_under_them(text_file, faults):
    assert read_table(text_file("a,b\n1,2\na,b\n3,4\n")).texts(0) == ["1", "3"]
    assert "cell A3" in faults(read_table, text_file("a,b\n1,2\nb,a\n3,4\n"))[0]
