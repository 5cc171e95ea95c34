from pathlib import Path

import openpyxl
import pandas as pd

from esterification import load_parameters, load_scenario
from tools.synthetic_plants import example_export

DATA = Path(__file__).parents[3] / "data"


def test_the_example_is_fitted_and_then_named_in_reports(petopt):
    data, mapping = DATA / "synthetic_plant.csv", DATA / "synthetic_plant.toml"
    said = petopt("calibrate", data, "--scenario", mapping, "-o", "fitted.toml")
    assert "beats the mean for every measurement" in said
    assert load_parameters("fitted.toml") == load_parameters("fitted.xlsx")
    sheets = openpyxl.load_workbook("fitted.xlsx").sheetnames
    assert sheets[:5] == ["Summary", "Factors", "Plots", "Data covered", "Left out"]

    quick = ("--population", 10, "--generations", 5)
    said = petopt("optimize", *quick, "--parameters", "fitted.toml", "-o", "front.csv")
    assert "calibrated on synthetic_plant.csv" in said
    assert "uncalibrated" not in said
    assert "Outside the settings that the calibration data covered: Balanced" in said
    assert "final_polymerization.iv_dl_g.high" in pd.read_csv("front.csv")


def test_unknown_columns_give_a_mapping_that_works_once_filled_in(petopt):
    data = DATA / "synthetic_plant.csv"
    said = petopt("calibrate", data, "-o", "fitted.toml", status=2)
    assert "synthetic_plant-mapping.xlsx" in said
    assert not Path("fitted.toml").exists()

    meant = {t.column: t.quantity for t in load_scenario(data.with_suffix(".toml")).plant_data.tags}
    book = openpyxl.load_workbook("synthetic_plant-mapping.xlsx")
    for column, _, quantity, *_ in book["Plant data"].iter_rows():
        if column.value in meant:
            quantity.value = meant[column.value]
    book.save("filled.xlsx")
    assert "beats the mean" in petopt(
        "calibrate", data, "--scenario", "filled.xlsx", "-o", "a.toml"
    )


def test_the_example_is_what_its_generator_makes_and_is_labelled_synthetic():
    kept = (DATA / "synthetic_plant.csv").read_text("utf-8").splitlines()
    assert kept[0].startswith("SYNTHETIC")
    assert kept[:10] == example_export().splitlines()[:10]


def test_several_files_are_asked_about_and_their_reading_is_shown(petopt, test_data):
    clean = pd.read_csv(test_data / "exports" / "clean.csv", parse_dates=["time"])[:20]
    in_utc = clean.assign(time=(clean["time"] - pd.Timedelta(hours=8)).dt.tz_localize("UTC"))
    in_utc.iloc[:, :11].to_csv("plant-dcs.csv", index=False)
    clean.drop(columns=clean.columns[1:11]).to_csv("plant-lab.csv", index=False)
    assert "--time-zone" in petopt("calibrate", "plant-*.csv", "-o", "a.toml", status=2)

    said = petopt("calibrate", "plant-*.csv", "--time-zone", "UTC+8", "-o", "a.toml")
    assert "plant-lab.csv: 4 lab values in 20 rows, 2026-01-05 08:00" in said
    assert "shown in UTC+08:00" in said and "Fitted to 20 lab samples" in said
    assert load_scenario("a.xlsx").plant_data.time_zone == "UTC+8"
    assert len(openpyxl.load_workbook("a.xlsx")["Reading"]._charts) == 14


def test_a_proposal_can_be_overruled_with_ignore(petopt):
    petopt("calibrate", DATA / "synthetic_plant.csv", "-o", "fitted.toml", status=2)
    book = openpyxl.load_workbook("synthetic_plant-mapping.xlsx")
    row = next(row for row in book["Plant data"].iter_rows() if row[0].value == "TI-110")
    row[2].value = "ignore"
    book.save("filled.xlsx")
    meant = {tag.column: tag.quantity for tag in load_scenario("filled.xlsx").plant_data.tags}
    assert (meant["TI-110"], meant["TI-210"]) == ("ignore", "prepolymerization.temperature_c")
