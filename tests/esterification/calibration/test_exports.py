"""Awkward exports give the samples of the clean table. All data are synthetic."""

import numpy as np
import pandas as pd
import pytest

from esterification import load_scenario, simulate
from esterification.calibration.log import Reason
from esterification.calibration.reading import read_log, with_answers
from esterification.calibration.samples import prepare
from esterification.files import read_points
from esterification.files.open_question import OpenQuestion
from esterification.files.tables import sources
from tests.esterification.calibration.export_forms import Export, data_set

LINE = load_scenario()
FILES = {
    "appended-exports.csv": "under 2 headers",
    "binary-workbook.xlsb": "sheet 'Data'",
    "clock-milliseconds.csv": "times from 'date' and 'time'",
    "dcs-and-lab-sheets.xlsx": "sheet 'Lab': 4 lab values in 60 rows",
    "dd-mm-yy.csv": "(day, month, year)",
    "epoch-milliseconds.csv": "shown in UTC.",
    "filtered-rows.xlsx": "30 rows are hidden",
    "interpolated-lab.csv": "has interpolated",
    "japanese-cp932.csv": "text in cp932",
    "korean-am-pm.csv": "text in cp949",
    "long-table.csv": "by the tag in each row",
    "merged-dates.xlsx": "times from 'date' and 'time'",
    "open-document.ods": "sheet 'Data'",
    "own-time-columns.xlsx": "times from 14 columns",
    "quality-flags.csv": "status from 'final_polymerization.iv_dl_g quality'",
    "sheet-per-month.xlsx": "sheet '2026-03'",
    "spanish-months.csv": "2026-01-05 08:00 to 2026-03-05 08:00",
    "swapped-day-month.xlsx": "swapped the day and the month",
    "utc-offsets.csv": "shown in UTC+08:00",
    "yy-mm-dd.csv": "(year, month, day)",
}


@pytest.fixture(scope="module")
def exports(test_data):
    return test_data / "exports"


@pytest.fixture
def clean(exports):
    return pd.read_csv(exports / "clean.csv")


@pytest.mark.parametrize(("name", "said"), [("clean.csv", "in 60 rows"), *FILES.items()])
def test_each_export_gives_the_clean_samples_and_says_how(exports, clean, name, said):
    log = read_log(exports / name, LINE)
    samples = prepare(log, LINE).samples
    found = pd.concat([samples.settings, samples.measured], axis=1)
    np.testing.assert_allclose(found[clean.columns[1:]], clean.iloc[:, 1:], rtol=1e-12)
    assert log.times(samples.minutes).astype(str).tolist() == clean["time"].tolist()
    assert said in " ".join([*log.account, *log.notes])


def test_bad_values_are_listed_as_left_out(exports):
    left_out = read_log(exports / "quality-flags.csv", LINE).omissions
    kinds = {(each.reason, each.quantity, each.value) for each in left_out}
    assert kinds == {(Reason.BAD_STATUS, "final_polymerization.iv_dl_g", "Bad")}
    assert sum(each.count for each in left_out) == 30


def test_durations_give_the_predictions_of_minutes(exports, clean):
    points = read_points(exports / "duration-points.xlsx", LINE)
    expected = simulate(LINE, clean[points.columns])
    pd.testing.assert_frame_equal(simulate(LINE, points), expected, rtol=1e-5)


@pytest.mark.parametrize("seed", range(24))
def test_any_mix_of_forms_gives_the_same_readings_or_a_question(seed, clean, tmp_path, monkeypatch):
    settings, lab = data_set(clean)
    systems = Export(2 * seed), Export(2 * seed + 1)
    if seed % 4 == 0:  # as a long file is read
        monkeypatch.setattr(sources, "BYTES_A_PIECE", 9000)
    files = [
        *systems[0].write(settings, tmp_path / "dcs"),
        *systems[1].write(lab, tmp_path / "lab"),
    ]
    has_offsets = {each.notation in ("offset", "epoch") for each in systems}
    codes = {each.good for each in systems if each.has_status and {each.good, each.bad} == {0, 1}}
    open_ones = {"time_zone": len(has_offsets) == 2, "good_status": bool(codes)}
    answers = {"time_zone": "UTC+8", "good_status": str(min(codes, default=""))}
    if len(codes) == 2:  # each file has the other meaning of 0
        answers["good_status"] = ", ".join(
            f"{stem}: {each.good}" for stem, each in zip(("dcs", "lab"), systems, strict=True)
        )
    scenario, asked = LINE, set()
    while True:
        try:
            log = read_log(files, scenario)
            break
        except OpenQuestion as question:
            assert question.key not in asked and open_ones.get(question.key), (question, systems)
            asked.add(question.key)
            scenario = with_answers(scenario, **{question.key: answers[question.key]})
    assert asked == {key for key, is_open in open_ones.items() if is_open}, systems
    assert set(log.readings) == {*settings, *lab}, systems
    for name, expected in (*settings.items(), *lab.items()):
        readings = log.readings[name]
        times = log.start + pd.to_timedelta(readings.minutes, "min")
        times = times.tz_convert("Etc/GMT-8").tz_localize(None) if log.zone else times
        assert times.tolist() == expected.index.tolist(), systems
        np.testing.assert_allclose(readings.values, expected, rtol=1e-9, err_msg=repr(systems))
