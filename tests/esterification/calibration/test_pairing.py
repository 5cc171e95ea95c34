"""Which settings go with a lab value. A setting that rises steadily tells the time it was read."""

import numpy as np
import pandas as pd
import pytest

from esterification import InputError, calibrate, load_scenario, simulate
from esterification.calibration.analysis import observations
from esterification.calibration.lag_check import checked_preparation
from esterification.calibration.lag_findings import lag_doubts, lag_remarks
from esterification.calibration.lags import Basis, passage, window
from esterification.calibration.log import Reason
from esterification.calibration.reading import read_log
from esterification.calibration.samples import MOST_SAMPLES, prepare
from esterification.scenario.checks import checked_scenario
from esterification.scenario.defaults import example_line
from esterification.scenario.plant_data import PlantData, Tag
from tools.synthetic_plants import Plant

LINE = load_scenario()
FIRST, LAST = "esterification.temperature_c", "final_polymerization.temperature_c"
ES, IV = "esterification.es_pct", "final_polymerization.iv_dl_g"
ANTIMONY = "feed.antimony_ppm"
START = pd.Timestamp("2026-01-01")
SAMPLED = np.arange(2000, 25_000, 2000)
MINUTES_A_DEGREE = 5000


def with_plant_data(*tags, line=LINE, **given):
    tags = tuple(Tag(column=name, quantity=name, lag_min=lag) for name, lag in tags)
    return line.model_copy(update={"plant_data": PlantData(tags=tags, **given)})


def ramps(every=1):
    minutes = np.arange(0, 25_000, every)
    rise = minutes / MINUTES_A_DEGREE
    table = pd.DataFrame({FIRST: 260 + rise, LAST: 280 + rise}, minutes)
    table.loc[SAMPLED, IV] = np.linspace(0.62, 0.68, len(SAMPLED)) + np.resize([0, 0.002], 12)
    table.loc[SAMPLED, ES] = np.linspace(94, 95, len(SAMPLED)) + np.resize([0, 0.05], 12)
    return table.assign(time=START + pd.to_timedelta(minutes, "min"))


def prepared(table, scenario=LINE):
    return prepare(read_log(table.reset_index(drop=True), scenario), scenario)


def looked_back(preparation, measured, setting):
    """From each lab value's time in the file to the middle of the setting's window."""
    samples = preparation.samples
    values = samples.settings[setting].to_numpy()[samples.measured[measured].notna()]
    return SAMPLED - (values - {FIRST: 260, LAST: 280}[setting]) * MINUTES_A_DEGREE


def remarks(preparation, scenario=LINE):
    return " ".join(lag_remarks(preparation, scenario))


def test_the_passage_is_that_of_parcels_followed_through_the_vessels():
    rng = np.random.default_rng(0)
    residence = np.array([[240.0, 90.0, 140.0]])
    first, second = rng.exponential(120, (2, 200_000)), rng.exponential(45, (2, 200_000))
    # A setting acts on a parcel at every moment of its stay, so a long stay weighs more.
    stay = first.sum(axis=0)
    since = rng.random(200_000) * stay + second.sum(axis=0) + 140
    mean = np.average(since, weights=stay)
    deviation = np.sqrt(np.average((since - mean) ** 2, weights=stay))

    def of(place, sampled="final_polymerization"):
        return np.concatenate(passage(LINE, place, sampled, residence))

    assert of("esterification") == pytest.approx([mean, deviation], rel=0.01)
    whole = stay + second.sum(axis=0) + 140
    assert of("feed") == pytest.approx([whole.mean(), whole.std()], rel=0.01)
    assert of("final_polymerization") == pytest.approx([70, 140 / np.sqrt(12)])
    assert of("prepolymerization", "esterification") == pytest.approx([0, 0])


def test_a_window_has_the_mean_and_deviation_but_never_reaches_past_the_sample():
    lag, length = window(np.array([300.0, 100.0]), np.array([20.0, 100.0]))
    assert lag + length / 2 == pytest.approx([300, 100])
    assert length == pytest.approx([20 * np.sqrt(12), 200])
    assert np.ravel(window(np.array([300.0, 10.0]), np.ones(2), 60)).tolist() == [270, 0, 60, 60]


def test_without_a_given_lag_each_stage_is_looked_up_when_the_melt_passed_it():
    preparation = prepared(ramps())
    assert looked_back(preparation, IV, LAST) == pytest.approx(140 / 2, abs=1)
    assert looked_back(preparation, IV, FIRST) == pytest.approx(180 + 90 + 140, abs=1)
    assert looked_back(preparation, ES, FIRST) == pytest.approx(180, abs=1)
    assert "follow from the residence times" in remarks(preparation)
    assert "70 min to 6.8 h before" in remarks(preparation)
    assert not list(lag_doubts(preparation))


def test_the_lags_follow_the_residence_times_of_the_moment():
    table = ramps()
    table["final_polymerization.residence_time_min"] = np.where(table.index < 13_000, 100, 200)
    expected = np.where(SAMPLED < 13_000, 50, 100)
    assert looked_back(prepared(table), IV, LAST) == pytest.approx(expected, abs=1)


def test_a_lag_of_zero_is_given_too():
    scenario = with_plant_data(lag_min=0)
    preparation = prepared(ramps(), scenario)
    assert looked_back(preparation, IV, FIRST) == pytest.approx(0, abs=1e-6)
    assert len(preparation.samples) == len(SAMPLED)
    assert "flicker" in next(lag_doubts(preparation))


def test_lag_and_averaging_pick_the_minutes_before_each_sample():
    scenario = with_plant_data(lag_min=100, average_min=201)
    preparation = prepared(ramps(), scenario)
    assert looked_back(preparation, IV, LAST) == pytest.approx(200)
    assert "100 min. The settings were averaged over 3.4 h" in remarks(preparation, scenario)


@pytest.mark.parametrize(("booked", "general"), [(60, 120), (0, 120), (60, None)])
def test_the_delay_in_booking_adds_to_every_lag(booked, general):
    scenario = with_plant_data((IV, booked), (FIRST, 300), lag_min=general)
    preparation = prepared(ramps(), scenario)
    assert looked_back(preparation, IV, LAST) == pytest.approx(booked + (general or 70), abs=1)
    assert looked_back(preparation, IV, FIRST) == pytest.approx(booked + 300)
    assert looked_back(preparation, ES, FIRST) == pytest.approx(300)
    listed = {(each.measured, each.setting): each.lag_min for each in preparation.lags}
    assert (listed[IV, FIRST], listed[ES, FIRST]) == (booked + 300, 300)


@pytest.mark.parametrize(("booked", "stop_ends", "lost"), [(0, 930, 1), (0, 950, 0), (60, 990, 1)])
def test_the_line_is_flushed_twice_after_a_shutdown(booked, stop_ends, lost):
    table = ramps()
    table.loc[10_000 - stop_ends - 200 : 10_000 - stop_ends, [FIRST, LAST]] = 35.0
    preparation = prepared(table.drop(columns=ES), with_plant_data((IV, booked)))
    restarts = [each for each in preparation.log.omissions if each.reason is Reason.RESTART]
    assert [each.first_row for each in restarts] == [10_002] * lost
    assert len(preparation.samples) == len(SAMPLED) - lost


@pytest.mark.parametrize(("every", "basis"), [(125, Basis.DERIVED), (200, Basis.COARSE)])
def test_only_a_log_that_resolves_the_passage_gets_lags(every, basis):
    preparation = prepared(ramps(every))
    assert {each.basis for each in preparation.lags} == {basis}
    assert (looked_back(preparation, IV, FIRST) > 1).any() == (basis is Basis.DERIVED)
    assert ("too far apart to follow the 7.8 h" in remarks(preparation)) == (basis is Basis.COARSE)


def test_a_setting_logged_on_change_stands_until_its_next_reading():
    table = ramps(every=10)
    table.loc[[0, 7900, 17_000], ANTIMONY] = [240, 260, 250]
    samples = prepared(table.drop(columns=ES)).samples
    # The melt that was sampled at minute 8,000 was fed before the change.
    assert samples.settings[ANTIMONY].tolist() == [240] * 4 + [260] * 4 + [250] * 4


def test_a_dead_instrument_is_not_bridged():
    table = ramps(every=10)
    table.loc[9000:13_000, LAST] = np.nan
    preparation = prepared(table.drop(columns=ES))
    assert preparation.samples.minutes.tolist() == [m for m in SAMPLED if not 9000 < m < 13_000]
    assert {each.reason for each in preparation.log.omissions} == {Reason.NO_SETTING}


def test_rows_that_share_a_day_keep_their_own_settings():
    table = Plant(LINE, {}).log(days=30, seed=1)
    table["time"] = START + pd.to_timedelta(table.index // 3, "D")
    assert prepared(table).samples.settings[LAST].tolist() == table[LAST].tolist()


@pytest.mark.parametrize("minutes_apart", [1, 60])
def test_a_table_of_paired_rows_stays_paired_however_close_its_times(minutes_apart):
    table = Plant(LINE, {}).log(days=40, seed=1)
    table["time"] = START + pd.to_timedelta(table.index * minutes_apart, "min")
    preparation = checked_preparation(read_log(table, LINE), LINE)
    assert preparation.samples.settings[LAST].tolist() == table[LAST].tolist()
    assert "lined up with the lab values already" in remarks(preparation)


def test_settings_that_were_shifted_to_their_lab_values_are_not_shifted_again():
    days = Plant(LINE, {}).log(days=40, seed=1)
    days = days.sample(frac=1, random_state=0).assign(time=days["time"].to_numpy())
    hourly = days.set_index("time").resample("h").asfreq()
    settings = [name for name in LINE.settings if name in days]
    hourly[settings] = hourly[settings].ffill()
    preparation = checked_preparation(read_log(hourly.reset_index(), LINE), LINE)
    assert preparation.samples.settings[LAST].tolist() == days[LAST].tolist()


def test_a_weekly_test_survives_beside_an_on_line_meter():
    table = ramps(every=10)
    table[IV] = np.random.default_rng(0).normal(0.65, 0.004, len(table))
    preparation = prepared(table, with_plant_data(lag_min=0))
    assert preparation.available == len(table)
    assert 0.85 * MOST_SAMPLES < len(preparation.samples) <= MOST_SAMPLES
    assert preparation.samples.measured[ES].count() == len(SAMPLED)
    assert np.diff(preparation.samples.minutes).max() <= 30


def test_options_that_have_no_effect_are_named():
    tags = [Tag(column=name, quantity=name, lag_min=30, lab_error=1) for name in (FIRST, LAST)]
    tags.append(Tag(column="time", quantity="time", lag_min=5))
    scenario = LINE.model_copy(update={"plant_data": PlantData(tags=tags, lag_min=60)})
    said = remarks(prepared(ramps(every=200), scenario), scenario)
    for words in ("lag of 'time'", f"lab error of '{LAST}'", "general lag", "changes little"):
        assert words in said


def test_a_lag_needs_times():
    with pytest.raises(InputError, match="needs the time of each row"):
        calibrate(with_plant_data(lag_min=60), ramps(every=2000).drop(columns="time"))


def test_the_lags_of_vessels_follow_levels_and_throughput():
    vessels = checked_scenario(example_line("five-vessels"))
    table = ramps(every=5).drop(columns=[FIRST, ES])
    table["line.throughput_t_d"] = np.where(table.index < 13_000, 500, 700)
    table["finisher.level_pct"] = 32
    names = {LAST: "finisher.temperature_c", IV: "finisher.iv_dl_g"}
    settings = prepared(table.rename(columns=names), vessels).samples.settings
    residence = 1440 * 1.17 * 190 * 0.32 / settings["line.throughput_t_d"].to_numpy()
    read_at = (settings["finisher.temperature_c"].to_numpy() - 280) * MINUTES_A_DEGREE
    assert SAMPLED - read_at == pytest.approx(residence / 2, abs=3)


def test_each_vessel_has_the_throughput_of_the_time_when_the_melt_was_in_it():
    vessels = checked_scenario(example_line("five-vessels"))
    table = ramps(every=5)[["time", IV]].rename(columns={IV: "finisher.iv_dl_g"})
    table["line.throughput_t_d"] = np.where(table.index < 12_000 - 135, 600, 700)
    samples = prepared(table, vessels).samples
    residence = simulate(vessels, samples.inputs).iloc[5].filter(like="residence_time_min")
    at_600 = simulate(vessels).iloc[0][residence.index]
    assert residence.iloc[0] == pytest.approx(at_600.iloc[0], rel=0.01)
    assert residence.iloc[4] == pytest.approx(at_600.iloc[4] * 6 / 7, rel=0.02)
    assert samples.settings["esterifier_1.level_pct"].unique().tolist() == [65]
    predicted = observations(samples, vessels, {"kp": 1.0}).predictor(np.zeros(1))
    assert predicted[:, 0] == pytest.approx(simulate(vessels, samples.inputs)["finisher.iv_dl_g"])


def test_a_window_between_two_readings_takes_the_one_nearest_to_its_middle():
    preparation = prepared(ramps(every=500), with_plant_data(lag_min=100, average_min=350))
    assert looked_back(preparation, IV, LAST) == pytest.approx(500)


def test_a_missing_daily_reading_is_not_borrowed_from_the_day_before():
    table = Plant(LINE, {}).log(days=20, seed=1)
    table.loc[7, LAST] = np.nan
    assert prepared(table).samples.settings[LAST].tolist() == table[LAST].dropna().tolist()


def test_samples_with_different_lags_stand_in_order_of_sampling():
    samples = prepared(ramps(every=10), with_plant_data((IV, 60))).samples
    assert samples.minutes.tolist() == sorted([*SAMPLED, *(SAMPLED - 60)])
    assert samples.count == len(SAMPLED)


def test_a_lone_reading_of_a_setting_stands_for_the_whole_log():
    table = ramps(every=500)
    table.loc[20_000, ANTIMONY] = 270
    assert prepared(table).samples.settings[ANTIMONY].tolist() == [270] * len(SAMPLED)


def test_a_lag_that_reaches_before_the_log_is_named_as_the_cause():
    with pytest.raises(InputError, match="Check the lags, which reach 12,000 min"):
        prepared(ramps(every=500), with_plant_data(lag_min=12_000))
