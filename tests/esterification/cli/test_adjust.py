from pathlib import Path

import pandas as pd
import pytest

IV, VACUUM = "finisher.iv_dl_g", "finisher.pressure_kpa"


@pytest.fixture
def line(petopt):
    petopt("init", "line.toml", "--example", "five-vessels")
    return Path("line.toml")


def test_the_console_opens_with_the_action(petopt, line):
    output = petopt("adjust", line, "--target", f"{IV}=0.62", "-o", "a.csv")
    assert output.startswith("Raise the Finisher pressure from 0.160 to 0.195 kPa")
    assert pd.read_csv("a.csv")[VACUUM][0] == 0.195


def test_flags_toml_and_workbook_ask_the_same(petopt, line):
    flags = ["--target", f"{IV}=0.66", "--lab", f"{IV}=0.64", "--most-settings", 1]
    flags += ["--move", VACUUM, "--move", "finisher.temperature_c"]
    flags += ["--limit", "finisher.cooh_meq_kg<=1.02*current"]
    petopt("adjust", line, *flags, "-o", "flags.csv", "-o", "report.xlsx")
    question = f"""
[[lab]]
quantity = "{IV}"
value = 0.64

[adjust]
targets = [{{ quantity = "{IV}", value = 0.66 }}]
move = ["{VACUUM}", "finisher.temperature_c"]
most_settings = 1

[[limits]]
quantity = "finisher.cooh_meq_kg"
at_most = "1.02*current"
"""
    line.write_text(line.read_text("utf-8") + question, "utf-8")
    petopt("adjust", line, "-o", "toml.csv")
    petopt("adjust", "report.xlsx", "-o", "book.csv")
    expected = pd.read_csv("flags.csv")
    assert list(expected["moved"]) == [VACUUM]
    assert expected[VACUUM][0] < 0.14
    for name in ("toml.csv", "book.csv"):
        pd.testing.assert_frame_equal(pd.read_csv(name), expected)


def test_out_of_reach_gives_the_closest_and_status_3(petopt, line):
    output = petopt(
        "adjust", line, "--target", f"{IV}=1.1", "-o", "a.csv", "-o", "a.xlsx", status=3
    )
    assert "cannot be reached" in output
    assert "WHAT STOPS IT" in output
    assert pd.read_csv("a.csv")[VACUUM].tolist() == [0.1]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "nothing to adjust to"),
        (["--target", IV], "NAME=X"),
        (["--target", f"{IV}=high"], "high"),
        (["--target", f"{IV}=0.62", "--move", "finisher.vacuum"], "not a quantity"),
    ],
)
def test_bad_input_writes_nothing(petopt, line, flags, message):
    assert message in petopt("adjust", line, *flags, "-o", "a.csv", status=2)
    assert not Path("a.csv").exists()
