"""Each kind of export in its other forms, and the questions that files leave open. Synthetic."""

import csv
from datetime import datetime, time, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest

from esterification import InputError, load_scenario
from esterification.calibration.log import Reason
from esterification.calibration.mapping import UnknownColumnsError
from esterification.calibration.reading import read_log, with_answers
from esterification.files.open_question import OpenQuestion
from esterification.files.tables import sources
from esterification.scenario.plant_data import PlantData, Tag

LINE = load_scenario()
HEAT, VACUUM = "final_polymerization.temperature_c", "final_polymerization.pressure_kpa"
IV, COOH = "final_polymerization.iv_dl_g", "final_polymerization.cooh_meq_kg"
RNG = np.random.default_rng(3)
DAYS = [datetime(2026, 1, 5, 8) + timedelta(days=n) for n in range(40)]
HOURS = [day + timedelta(hours=hours) for day in DAYS for hours in (0, 8)]
TRUE = {
    HEAT: dict(zip(HOURS, RNG.normal(281, 1, 80).round(2).tolist(), strict=True)),
    VACUUM: dict(zip(HOURS, RNG.uniform(0.11, 0.15, 80).round(4).tolist(), strict=True)),
    IV: dict(zip(DAYS, RNG.normal(0.64, 0.01, 40).round(4).tolist(), strict=True)),
    COOH: dict(zip(DAYS, RNG.normal(30, 2, 40).round(2).tolist(), strict=True)),
}
NAMES = list(TRUE)


def wide(names=NAMES, stamp=lambda t: [t], head=("time",), times=None):
    times = times or sorted({t for name in names for t in TRUE[name]})
    return [[*head, *names], *([*stamp(t), *(TRUE[name].get(t) for name in names)] for t in times)]


def long(names=NAMES, row=lambda t, name, value: [t, name, value], head=("time", "tag", "value")):
    readings = [row(t, name, value) for name in names for t, value in TRUE[name].items()]
    return [list(head), *readings] if head else readings


def beside(*blocks):
    height = max(map(len, blocks))
    padded = [block + [[None] * len(block[0])] * (height - len(block)) for block in blocks]
    return [[cell for part in parts for cell in part] for parts in zip(*padded, strict=True)]


def turned(rows):
    """With the time last."""
    return [[*row[1:], row[0]] for row in rows]


def with_column(rows, place, heading, cell):
    return [[*row[:place], cell(row) if n else heading, *row[place:]] for n, row in enumerate(rows)]


def mapped(**meanings):
    tags = [Tag(column=column, quantity=name) for column, name in meanings.items()]
    return LINE.model_copy(update={"plant_data": PlantData(tags=tags)})


@pytest.fixture
def save(tmp_path):
    """Rows as CSV, or sheets of rows as a workbook, which `finish` may change."""

    def write(content, name="data", finish=None):
        if isinstance(content, list):
            with (tmp_path / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows(content)
            return tmp_path / f"{name}.csv"
        book = openpyxl.Workbook()
        for title, rows in content.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        del book["Sheet"]
        if finish:
            finish(book)
        book.save(tmp_path / f"{name}.xlsx")
        return tmp_path / f"{name}.xlsx"

    return write


def read(data, scenario=LINE, lab=TRUE, **answers):
    """The log, once it is known to hold just the true readings."""
    log = read_log(data, with_answers(scenario, **answers))
    for name in NAMES:
        found, true = log.readings[name], (lab if name in (IV, COOH) else TRUE)[name]
        assert log.times(found.minutes).tolist() == list(true), name
        np.testing.assert_allclose(found.values, list(true.values()), rtol=1e-6)
    return log


def asked(data, key, **answers):
    with pytest.raises(OpenQuestion) as caught:
        read_log(data, with_answers(LINE, **answers))
    assert caught.value.key == key and f"--{key.replace('_', '-')}" in str(caught.value)
    return caught.value


def counts(log):
    reasons = {each.reason for each in log.omissions}
    return {r: sum(each.count for each in log.omissions if each.reason is r) for r in reasons}


DCS, LAB, GAP = wide(NAMES[:2]), wide(NAMES[2:]), [[None]]
SAMPLED = wide(NAMES[2:], head=["Sample time"])
PAIRS = [wide([name]) for name in NAMES]
ARRANGEMENTS = {
    "lab on the right": beside(DCS, GAP, LAB),
    "lab on the left": beside(LAB, GAP, DCS),
    "lab without a gap": beside(DCS, SAMPLED),
    "lab with its time last": beside(DCS, GAP, turned(LAB)),
    "lab with its time last and no gap": beside(DCS, turned(LAB)),
    "lab on the left with its time last": beside(turned(LAB), GAP, DCS),
    "two times in the middle": beside(turned(SAMPLED), DCS),
    "two times in front": [[r[0], r[3], *r[1:3], *r[4:]] for r in beside(DCS, SAMPLED)],
    "lab below": [*DCS, [], ["Lab results"], *LAB],
    "lab above": [*LAB, *DCS],
    "a time after each tag": beside(*map(turned, PAIRS)),
    "names over the times": beside(*([[p[0][1], None], *p[1:]] for p in PAIRS)),
    "names over time and value": beside(
        *([[p[0][1], None], ["Time", "Value"], *p[1:]] for p in PAIRS)
    ),
    "names in both headings": beside(
        *([[f"{p[0][1]} Time", f"{p[0][1]} ValueY"], *p[1:]] for p in PAIRS)
    ),
    "tags below one another": [row for pair in PAIRS for row in (*pair, [])],
    "titled tags below one another": [
        row for p in PAIRS for row in ([f"Tag: {p[0][1]}"], ["Time", "Value"], *p[1:], [])
    ],
    "stages over their kinds": [
        [None, *["Final polymerization"] * 4],
        ["time", "temperature", "pressure", "IV", "COOH"],
        *wide()[1:],
    ],
    "units above": [[None, "°C", "kPa", "dL/g", "meq/kg"], *wide()],
    "details above": [["Start", DAYS[0]], ["Interval", 60], ["Tags", 4], [], *wide()],
    "a list of tags above": [["Tag", "Description"], *([n, "a b"] for n in NAMES), [], *long()],
    "long without headings": long(head=None),
    "long in unknown words": long(head=("Nu", "Wo", "Ha")),
    "long with the value first": long(row=lambda t, n, v: [v, t, n], head=("Value", "Time", "Tag")),
    "long with units": long(
        row=lambda t, n, v: [n, t, *((v * 10, "mbar") if n == VACUUM and t.day > 9 else (v, ""))],
        head=("TagName", "DateTime", "Value", "Unit"),
    ),
    "long with statistics": long(
        row=lambda t, n, v: [t, n, v * 0.9, v, v * 1.1, "Average"],
        head=("time", "tag", "Min", "Avg", "Max", "Mode"),
    ),
    "long with the tag once": long(row=lambda t, n, v: [t, n if t == DAYS[0] else None, v]),
    "long by place and test": long(
        row=lambda t, n, v: [f"S{t:%j}", *n.split("."), t, t + timedelta(hours=5), v],
        head=("Sample ID", "Sample point", "Analysis", "Sampled", "Date entered", "Result"),
    ),
    "long and then wide": [*long(NAMES[:2]), [], *LAB],
    "wide and then long": [*DCS, [], *long(NAMES[2:])],
    "date once a day": wide(
        stamp=lambda t: [t.date() if t.hour == 8 else None, t.time()], head="DT"
    ),
    "clock before date": wide(stamp=lambda t: [t.time(), t.date()], head=("Uhrzeit", "Datum")),
    "hours as numbers": wide(stamp=lambda t: [t.date(), t.hour], head=("Date", "Hour")),
    "clock as 1600": wide(
        stamp=lambda t: [int(f"{t:%Y%m%d}"), t.hour * 100], head=("Date", "Time")
    ),
    "clock as a fraction": wide(stamp=lambda t: [t.date(), t.hour / 24], head=("Date", "Time")),
    "clock with a point": wide(
        stamp=lambda t: [f"{t:%d.%m.%Y}", f"{t:%H.%M}"], head=("Date", "Time")
    ),
    "a weekday between": wide(
        stamp=lambda t: [t.date(), f"{t:%a}", t.time()], head=("Date", "Weekday", "Time")
    ),
    "AM and PM apart": wide(
        stamp=lambda t: [t.date(), f"{t:%I:%M}", "AM" if t.hour < 12 else "PM"],
        head=("Date", "Time", "AM/PM"),
    ),
    "year, month and day apart": wide(
        stamp=lambda t: [t.year, t.month, t.day, t.hour], head=("Year", "Month", "Day", "Hour")
    ),
    "a row number first": [[n or "No.", *row] for n, row in enumerate(wide())],
    "local time and UTC": wide(
        stamp=lambda t: [t, t - timedelta(hours=8)], head=("Local time", "Time (UTC)")
    ),
    "numbers of lots and shifts": with_column(
        with_column(wide(), 1, "Sample no.", lambda row: int(f"{row[0]:%Y%m%d}")),
        2,
        "Shift",
        lambda row: row[0].hour // 8,
    ),
    "long under Data": long(head=("Time", "Tag", "Data")),
    "a header on every page": [row for line in wide()[1:] for row in (["Page"], wide()[0], line)],
    "dates half rewritten by Excel": wide(
        stamp=lambda t: [f"{t:%m.%d.%Y %H:%M}" if t.day <= 12 else f"{t:%m/%d/%Y %H:%M}"]
    ),
    "times across": [list(column) for column in zip(*wide(), strict=True)],
}


@pytest.mark.parametrize("as_workbook", [False, True])
@pytest.mark.parametrize("name", ARRANGEMENTS)
def test_every_arrangement_gives_the_same_readings(save, name, as_workbook):
    rows = ARRANGEMENTS[name]
    assert not read(save({"Data": rows} if as_workbook else rows)).omissions


def test_a_sheet_or_a_file_for_each_tag_or_day(save):
    def alone(name):
        return [["Time", "Value"], *wide([name])[1:]]

    read([save(alone(name), name) for name in NAMES])
    scenario = mapped(**{f"T{n}": name for n, name in enumerate(NAMES)})
    read(save({f"T{n}": alone(name) for n, name in enumerate(NAMES)}), scenario)
    days = {
        f"{d:%d.%m.%Y}": wide(stamp=lambda t: [t.time()], times=HOURS[2 * n : 2 * n + 2])
        for n, d in enumerate(DAYS)
    }
    read(save(days))


def test_sheets_without_data_are_named_as_skipped(save):
    sheets = {
        "Cover": [["Report"], ["By", "the lab"]],
        "Limits": [NAMES, [275, 0.1, 0.6, 20], [285, 0.2, 0.7, 40]],
        "Monthly averages": [["time", *NAMES], [datetime(2026, 1, 1), 281, 0.13, 0.64, 30]],
        "Power": [["time", "Power (kWh)"], *([t, 1000.5 + t.day] for t in DAYS)],
        "Old": wide(),
        "Data": wide(),
    }
    log = read(save(sheets, finish=lambda book: setattr(book["Old"], "sheet_state", "hidden")))
    assert all(f"sheet '{name}'" in " ".join(log.notes) for name in list(sheets)[:-1])


def test_totals_are_left_out_wherever_they_stand(save):
    rows = with_column(wide(), 5, "Remark", lambda row: "max speed")
    rows[20:20] = [[DAYS[9] + timedelta(hours=9), 281, 0.13, 0.64, 30, "Daily average"]]
    rows += [
        ["Average 2026-01", 281, 0.13, 0.64, 30],
        ["合计", 9000, 9, 9, 900],
        [None, 281, 0.1, 0.6, 30],
    ]
    assert counts(read(save(rows))) == {Reason.SUMMARY: 3, Reason.NO_TIME: 1}


def test_a_shift_log_runs_past_midnight(save):
    rows = wide(stamp=lambda t: [(t - timedelta(hours=12)).date(), t.time()], head=("Date", "Time"))
    rows[1:1] = [[DAYS[0].date() - timedelta(days=1), time(16)]]
    assert "past midnight" in read(save(rows)).notes[0]


def test_a_lab_value_merged_over_rows_counts_once(save):
    def merge(book):
        for row in range(2, 82, 2):
            book["Data"].merge_cells(f"D{row}:D{row + 1}")

    assert not read(save({"Data": wide()}, finish=merge)).held


def test_overlaps_count_once_and_the_later_export_wins(save):
    early, late = wide(times=HOURS[:50]), wide(times=HOURS[40:])
    early[43][3] = 0.7
    log = read([save(early, "early"), save(late, "late")])
    assert counts(log) == {Reason.REPEATED: 10, Reason.SUPERSEDED: 1}
    assert {each.source for each in log.omissions} == {"early.csv"}


def test_two_lines_in_one_workbook_are_not_mixed(save):
    other = [row[:1] + [cell and cell * 1.01 for cell in row[1:]] for row in wide()[1:]]
    path = save({"Line 1": wide(), "Line 2": [wide()[0], *other]})
    with pytest.raises(InputError, match="--skip-sheets"):
        read_log(path, LINE)
    read(path, skip_sheets="line 2")
    with pytest.raises(InputError, match="Did you mean 'Line 2'"):
        read(path, skip_sheets="Lime 2")


def test_a_date_among_the_values_is_asked_about(save):
    path = save(with_column(wide(), 3, "Filter changed", lambda row: row[0].date().replace(day=1)))
    with pytest.raises(UnknownColumnsError, match="Filter changed"):
        read_log(path, LINE)
    read(path, mapped(**{"time": "time", "Filter changed": "ignore"}))


def test_files_that_cannot_be_paired_are_refused(save):
    with pytest.raises(InputError, match=r"lab\.csv: no column holds the times"):
        read_log([save(DCS), save([row[1:] for row in LAB], "lab")], LINE)
    last_year = wide(NAMES[2:], lambda t: [t.replace(year=2025)])
    with pytest.raises(InputError, match="lab values from 2025-01-05 to 2025-02-13"):
        read_log([save(DCS), save(last_year, "lab")], LINE)


def test_lab_values_without_a_time_of_day_raise_a_doubt(save):
    log = read_log([save(DCS), save(wide(NAMES[2:], lambda t: [t.date()]), "lab")], LINE)
    assert "no time of day" in log.doubts[0]


@pytest.mark.parametrize("size", [300, 700])
def test_pieces_of_a_file_read_as_the_whole(save, monkeypatch, size):
    monkeypatch.setattr(sources, "BYTES_A_PIECE", size)
    for name in (
        "lab below",
        "long with the tag once",
        "date once a day",
        "tags below one another",
    ):
        read(save(ARRANGEMENTS[name]))
    read(
        save(with_column(wide(), 5, "Remark", lambda row: "two\nlines" if row[0].day == 9 else ""))
    )


def in_utc(t):
    return t - timedelta(hours=8)


@pytest.mark.parametrize(
    ("stamp", "head"),
    [
        (lambda t: [f"{in_utc(t):%Y-%m-%dT%H:%M:%S}Z"], "time"),
        (lambda t: [(in_utc(t) - datetime(1970, 1, 1)).total_seconds()], "t"),
        (lambda t: [in_utc(t)], "timestamp_utc"),
        (lambda t: [t - timedelta(hours=2.5)], "Time (UTC+05:30)"),
    ],
)
def test_times_with_and_without_an_offset_ask_for_the_zone(save, stamp, head):
    files = [save(wide(NAMES[:2], stamp, [head])), save(LAB, "lab")]
    assert "lab.csv, cell A2" in asked(files, "time_zone").question
    assert read(files, time_zone="Asia/Shanghai").zone == "Asia/Shanghai"
    asked(files, "time_zone", time_zone="Atlantis")


def test_offsets_in_a_column_of_their_own_count(save):
    dcs = wide(NAMES[:2], lambda t: [in_utc(t), "UTC"], ["time", "zone"])
    lab = wide(NAMES[2:], lambda t: [t, "+08:00"], ["time", "UTC offset"])
    read([save(dcs), save(lab, "lab")])


def test_the_hour_that_comes_twice_keeps_its_order():
    times = pd.date_range("2026-10-24 12:00", periods=120, freq="15min", tz="Europe/Berlin")
    table = pd.DataFrame({"time": times.tz_localize(None), HEAT: 280 + np.arange(120) / 100})
    table[IV] = pd.Series(list(TRUE[IV].values())[:12], range(0, 120, 10))
    heat = read_log(table, with_answers(LINE, time_zone="Europe/Berlin")).readings[HEAT]
    assert (np.diff(heat.minutes) == 15).all() and (np.diff(heat.values) > 0).all()


def test_twelve_days_are_settled_by_the_other_file_or_by_the_user(save):
    days = [t for t in DAYS if t.month == 2 and t.day <= 12]
    lab = save(wide(NAMES[2:], lambda t: [f"{t:%m/%d/%Y %H:%M}"], times=days), "lab")
    true = {name: {t: TRUE[name][t] for t in days} for name in (IV, COOH)}
    assert "not as 02 January 2026" in read([save(DCS), lab], lab=true).notes[0]
    alone = save(wide(stamp=lambda t: [f"{t:%m/%d/%Y %H:%M}"], times=days))
    assert asked(alone, "date_order").choices == ("dmy", "mdy")
    assert read_log(alone, with_answers(LINE, date_order="MDY")).start == days[0]


@pytest.mark.parametrize("pattern", ["%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d-%m-%y %H:%M"])
def test_dates_that_excel_half_swapped_are_mended(save, pattern):
    def stamp(t):
        return [t.replace(month=t.day, day=t.month) if t.day <= 12 else f"{t:{pattern}}"]

    months = {f"M{m}": wide(stamp=stamp, times=[t for t in HOURS if t.month == m]) for m in (2, 1)}
    for path in (
        save({"Data": wide(stamp=stamp)[:1] + wide(stamp=stamp)[:0:-1]}),
        save(months, "m"),
    ):
        assert "swapped back" in read(path).notes[-1]


def test_swapped_dates_without_leftover_texts_are_asked_about(save):
    path = save(
        {"Data": wide(stamp=lambda t: [t.replace(month=t.day, day=t.month) if t.day < 13 else t])}
    )
    asked(path, "swapped_dates")
    read(path, swapped_dates="yes")


@pytest.mark.parametrize(
    ("stamp", "words"),
    [
        (
            lambda t: f"{t:%d}-{'tammik' if t.month == 2 else 'xyz'}-2026",
            "'05-xyz-2026' cannot be read",
        ),
        (lambda t: "1.7676E+12", "Excel has rounded"),
        (
            lambda t: f"{t:%d/%m/%Y}" if t.day < 22 else f"{t:%m/%d/%Y}",
            "has the day before the month",
        ),
        (lambda t: f"1404/{t:%m/%d}", "cannot be read as a time"),
    ],
)
def test_times_that_cannot_be_read_stop_the_run(save, stamp, words):
    with pytest.raises(InputError, match=words):
        read_log(save(wide(stamp=lambda t: [stamp(t)])), LINE)


def flagged(good, bad, heading, place=4):
    """With ten wrong values of IV, which only the status gives away."""
    rows = with_column(wide(), place, heading, lambda row: good if row[3] else None)
    for row in rows[2:22:2]:
        row[3 if place > 3 else 4], row[place] = 0.6, bad
    return rows


@pytest.mark.parametrize(
    ("good", "bad", "heading", "place"),
    [
        ("Good", "Bad", "Quality", 4),
        ("GOOD", "Uncertain", "IV status", 5),
        ("Good (192)", "Bad - Comm Failure", "", 4),
        ("Good_LocalOverride", "BadSensorFailure", f"{IV}.Quality", 4),
        (None, "Questionable", f"Status {IV}", 1),
        ("Authorised", "Not authorised", "Lab status", 5),
        ("有效", "无效", "状态", 4),
        ("정상", "비정상", "상태", 4),
        ("достоверно", "недостоверно", "Статус", 4),
        (192, 0, "Q", 4),
        (216, 64, f"{IV}/Quality", 4),
        (192, 0, "", 4),
        ("0xC0", "0x18", "OPC quality", 4),
        (0, "0x80000000", "StatusCode", 4),
        (0, -248, "status", 4),
        (True, False, "IsGood", 4),
        (False, True, "Questionable", 4),
    ],
)
def test_a_status_that_explains_itself(save, good, bad, heading, place):
    log = read(save(flagged(good, bad, heading, place)))
    assert counts(log) == {Reason.BAD_STATUS: 10}


@pytest.mark.parametrize(
    ("good", "bad"), [(0, 1), (1, 0), (100, 0), (0, 16), ("A", "X"), ("Pass", "Fail")]
)
def test_a_status_that_systems_differ_on_is_asked_about(save, good, bad):
    path = save(flagged(good, bad, "Status"))
    assert asked(path, "good_status").choices == (str(good), str(bad))
    asked(path, "good_status", good_status="7")
    read(path, good_status=str(good))


def test_a_code_that_only_stands_beside_gaps_settles_the_other(save):
    read(save(with_column(wide(), 4, "Status", lambda row: 0 if row[3] else 1)))


def test_hidden_rows_are_left_out_unless_asked_for(save):
    rows = [*wide(), *([t + timedelta(hours=1), 281, 0.13, 0.6, 25] for t in DAYS[:3])]

    def hide(book):
        book["Data"].row_dimensions.group(82, 84, hidden=True)

    path = save({"Data": rows}, finish=hide)
    assert counts(read(path)) == {Reason.HIDDEN: 3}
    assert len(read_log(path, with_answers(LINE, hidden_rows="use")).readings[IV]) == 43


def filled_in(step, decimals, start="2026-01-05 08:00", method="time"):
    table = pd.DataFrame(TRUE)
    grid = pd.date_range(start, DAYS[-1], freq=step)
    lab = table[[IV, COOH]].reindex(table.index.union(grid))
    lab = lab.ffill() if method == "held" else lab.interpolate("time")
    return [table[[HEAT, VACUUM]], lab.loc[grid].round({IV: decimals, COOH: decimals - 2})]


@pytest.mark.parametrize(
    ("step", "decimals"), [("12h", 9), ("8h", 4), ("1h", 6), ("1h", 9), ("1h", 4), ("10min", 5)]
)
def test_interpolated_lab_values_give_the_samples(step, decimals):
    assert Reason.INTERPOLATED in counts(read(filled_in(step, decimals)))


def test_samples_between_the_rows_of_an_interpolation_are_asked_about():
    tables = filled_in("1h", 6, start="2026-01-05 08:20")
    assert "interpolated" in asked(tables, "interpolated_lab").question
    found = read_log(tables, with_answers(LINE, interpolated_lab="yes")).readings[IV]
    assert 36 <= len(found) <= 40
    assert len(read_log(tables, with_answers(LINE, interpolated_lab="no")).readings[IV]) > 900


def test_values_held_for_just_two_rows_count_once():
    later = {name: dict(list(TRUE[name].items())[1:]) for name in (IV, COOH)}
    assert read(filled_in("12h", 9, method="held"), lab=later).held == [COOH, IV]


@pytest.mark.parametrize("seed", range(10))
def test_real_lab_values_are_never_taken_for_filled_in_ones(seed):
    rng = np.random.default_rng(seed)
    count, noise = rng.integers(15, 600), rng.choice([0.001, 0.004, 0.01])
    drift = np.cumsum(rng.normal(0, 0.001, count))
    values = (0.64 + drift + rng.normal(0, noise, count)).round(rng.choice([3, 4, 8]))
    table = pd.DataFrame(
        {HEAT: 281.0, IV: values}, pd.date_range("2026-01-01", periods=count, freq="8h")
    )
    assert len(read_log(table, LINE).readings[IV]) == count


def test_options_are_checked_used_or_named_as_idle(save):
    path = save(
        [
            [str(cell or "").replace(".", ",") if n else cell for cell in row]
            for n, row in enumerate(wide())
        ]
    )
    assert "encoding; good_status" in read(path, encoding="big5", good_status="0").notes[-1]
    notes = read(path, date_order="mdy", swapped_dates="yes", interpolated_lab="yes").notes
    assert "date_order; swapped_dates" in notes[0] and "interpolated_lab had no effect" in notes[1]
    with pytest.raises(InputError, match="--date-order ydm: give 'dmy', 'mdy' or 'ymd'"):
        with_answers(LINE, date_order="ydm")
    with pytest.raises(InputError, match="Did you mean 'time_zone'"):
        with_answers(LINE, timezone="UTC")


def test_a_decimal_mark_settles_all_numbers_at_once(save):
    rows = [["time", HEAT, IV], *([t, "281,500", f"0,{600 + n}"] for n, t in enumerate(DAYS))]
    path = save([rows[0], *([t, heat, f"{iv[2:]}"] for t, heat, iv in rows[1:])])
    with pytest.raises(InputError, match="--decimal-mark"):
        read_log(path, LINE)
    log = read_log(save(rows), with_answers(LINE, decimal_mark="comma"))
    assert log.readings[HEAT].values[0] == 281.5


def test_a_monthly_test_is_not_taken_for_twelve_days(save):
    months = [datetime(2026, month, 1, 8) for month in range(1, 13)]
    year = pd.DataFrame({HEAT: 281.0}, pd.date_range("2026-01-01", "2026-12-31", freq="8h"))
    rows = [["time", IV], *([f"{t:%d/%m/%Y %H:%M}", 0.6 + t.month**2 % 7 / 100] for t in months)]
    asked([year, save(rows)], "date_order")


def test_a_sample_of_a_long_table_leads_back_to_the_row_of_each_value(save):
    log = read(save(long()))
    samples = log.side_by_side([IV, COOH])[0].index.to_numpy()
    assert log.own_records(COOH, samples[:2]).tolist() == [202, 203]
