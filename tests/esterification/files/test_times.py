"""Dates and times in the notations of many countries and systems."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from babel.dates import format_datetime

from esterification.files.tables import read_table


@pytest.fixture
def times(text_file):
    def read(*texts):
        return read_table(text_file("Time\ta\n" + "".join(f"{t}\t1\n" for t in texts))).times(0)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "2026-01-25T20:05:00.250+08:00",
        "2026-01-25T20:05:00.1234567+01:00[Europe/Berlin]",
        "2026-01-25 20:05 UTC+5:30",
        "mar, 25 ene 2026 08:05 p. m.",
        "2026. 1. 25. 오후 8:05",
        "2026년 1월 25일 일요일 오후 8시 5분",
        "2026年1月25日下午8:05",
        "2026/01/25(日) 20時05分",
        "25 января 2026 г. 20:05",
        "25 января 2026 г. в 20:05",
        "25 января 2026 г. PM 8:05",
        "25.01.2026 20.05.00",
        "25 ม.ค. 2569 20:05 น.",
        "115/01/25 20:05",
        "R8.1.25 20:05",
        "25 thg 1, 2026 8:05 CH",
        "Sunday, January 25th, 2026 at 8:05 p.m.",
        "Sun Jan 25 20:05:00 CET 2026",
        "25-JAN-26 08.05.00.000000 PM",
        "25JAN2026:20:05:00",
        "25. Jänner 2026 20:05 Uhr",
        "25 janv. 2026 20h05",
        "25-1月-26 20:05",
        "20:05 25/01/2026",
        "٢٥/٠١/٢٠٢٦ ٨:٠٥ م",
        "20260125T200500",
        "202601252005",
        "1769371500",
        "1769371500000",
        "1769371500000000000",
    ],
)
def test_one_moment_in_many_notations(times, text):
    assert times(text) == [np.datetime64("2026-01-25T20:05")]


LOCALES = "en de fr es pt it nl pl cs el lt ru uk tr ar hi th vi id ms zh zh_Hant ja ko"


@pytest.mark.parametrize("locale", LOCALES.split())
@pytest.mark.parametrize("pattern", ["d MMM y h:mm a", "d MMMM y a hh:mm:ss"])
def test_every_month_and_half_of_the_day_by_name(times, locale, pattern):
    true = [datetime(2026, 1, 14, 0, 30) + timedelta(days=30 * n, hours=6 * n) for n in range(12)]
    assert times(*(format_datetime(t, pattern, locale=locale) for t in true)).tolist() == true


def test_twelve_is_the_first_hour_of_its_half_of_the_day(times):
    found = times("2026-01-25 12:05 AM", "2026-01-25 12:05 PM", "2026-01-25 午後0:05")
    assert [each.hour for each in found.tolist()] == [0, 12, 12]


@pytest.mark.parametrize(
    "text", ["2026-01-25 8:05 xyz", "2026-02-30", "2026-01-25 25:05", "25 jui 2026"]
)
def test_what_is_not_understood_is_no_time(times, text):
    assert np.isnat(times("2026-01-26", text)).tolist() == [False, True]


def test_offsets_come_to_one_clock(times):
    assert (
        len(set(times("2026-01-25T00:00Z", "2026-01-25T08:00+08:00", "2026-01-24 21:00 -0300")))
        == 1
    )


def test_one_mistyped_date_does_not_turn_the_whole_column(times):
    found = times(*(f"{day:02}/02/26" for day in [*range(1, 20), 31]))
    assert found[0] == np.datetime64("2026-02-01") and np.isnat(found[-1])
