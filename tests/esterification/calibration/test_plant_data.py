import pandas as pd
import pytest

from esterification import InputError, calibrate, load_scenario, simulate
from esterification.calibration.log import Reason
from esterification.calibration.reading import read_log
from esterification.calibration.samples import prepare
from esterification.scenario.plant_data import PlantData, Tag
from tools.synthetic_plants import LAB_NOISE, Plant

LINE = load_scenario()
HEAT, IV = "final_polymerization.temperature_c", "final_polymerization.iv_dl_g"


def with_plant_data(**given):
    return LINE.model_copy(update={"plant_data": PlantData(**given)})


def left_out(table, scenario=LINE):
    omissions = prepare(read_log(table, scenario), scenario).log.omissions
    return [(each.reason, each.quantity, each.first_row, each.count) for each in omissions]


@pytest.fixture
def log():
    return Plant(LINE, {}).log(days=40, seed=1)


def test_a_historians_export_predicts_as_the_clean_data_do(calibration, test_data):
    clean = pd.read_csv(test_data / "plant_clean.csv")
    tags = (test_data / "plant_export.csv").read_text("gbk").splitlines()[2].split(",")
    mapping = [Tag(column=tag, quantity=name) for tag, name in zip(tags, clean, strict=True)]
    fitted = calibrate(with_plant_data(tags=mapping), test_data / "plant_export.csv")

    ours, theirs = (simulate(each.scenario, clean) for each in (fitted, calibration))
    for name, noise in LAB_NOISE.items():
        assert (ours[name] - theirs[name]).abs().max() < noise / 2
    counts = fitted.left_out.groupby("reason")["count"].sum()
    assert counts[Reason.SHUTDOWN] == 3
    assert counts.get(Reason.OUTLIER, 0) + counts.get(Reason.IMPLAUSIBLE, 0) == 2
    assert counts[Reason.BAD_TEXT] > 0


def test_bad_text_slips_spikes_and_stops_are_listed_by_row(log):
    table = log.astype({IV: object})
    table.loc[3, IV] = "[-11059] No Good Data For Calculation"
    table.loc[8, IV] = 6.5
    table.loc[15, HEAT] = 28.2
    table.loc[25:28, HEAT] = 30.0
    found = left_out(table)
    assert (Reason.BAD_TEXT, IV, 5, 1) in found
    assert (Reason.IMPLAUSIBLE, IV, 10, 1) in found
    assert (Reason.SPIKE, HEAT, 17, 1) in found
    assert (Reason.SHUTDOWN, "", 27, 4) in found


def test_clean_data_lose_nothing_in_any_order(log):
    assert left_out(log) == []
    forward, backward = (prepare(read_log(each, LINE), LINE).samples for each in (log, log[::-1]))
    assert forward.measured.to_numpy() == pytest.approx(backward.measured.to_numpy())


def test_a_lab_value_that_the_historian_holds_counts_once(log):
    hourly = log.set_index("time").resample("h").ffill().reset_index()
    assert prepare(read_log(hourly, LINE), LINE).samples.count == len(log) - 1


def test_a_column_in_another_unit_is_refused_with_a_hint(log):
    with pytest.raises(InputError, match="Is its unit 'K'"):
        calibrate(LINE, log.assign(**{HEAT: log[HEAT] + 273.15}))


def test_too_few_samples_are_refused(log):
    with pytest.raises(InputError, match="6 lab samples are usable"):
        calibrate(LINE, log[:6])


def test_a_misspelt_column_is_never_ignored(log):
    with pytest.raises(InputError, match=f"Is it '{HEAT}'"):
        calibrate(LINE, log.rename(columns={HEAT: "final_polymerization.temprature_c"}))
