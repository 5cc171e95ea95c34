import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from esterification import load_scenario, simulate
from esterification.questions.optimization import outcome

QUICK = ("--population", 12, "--generations", 8)
MN, HEAT = "final_polymerization.mn_g_mol", "final_polymerization.temperature_c"
FORMATS = ["xlsx", "json", "html"]


def test_help_loads_nothing_heavy():
    code = (
        "import sys; from esterification.cli import main; sys.argv[1:] = ['--help']\n"
        "try: main()\n"
        "finally: print(sorted({'numpy', 'pandas', 'pydantic', 'numba'} & set(sys.modules)))"
    )
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "optimize" in said
    assert said.splitlines()[-1] == "[]"


def test_without_an_output_each_run_gets_a_new_workbook(petopt):
    for _ in range(2):
        assert "uncalibrated" in petopt("simulate")
    assert len(list(Path("reports").glob("simulate-*.xlsx"))) == 2


@pytest.mark.parametrize("extension", FORMATS)
def test_a_report_as_a_scenario_gives_its_result_again(petopt, extension):
    asked = ("--seed", 5, "--set", "feed.antimony_ppm=200", "--limit", f"{MN}<=19000")
    petopt("optimize", *QUICK, *asked, "-o", f"first.{extension}", "-o", "first.csv")
    petopt("optimize", f"first.{extension}", "-o", "again.csv")
    assert Path("again.csv").read_bytes() == Path("first.csv").read_bytes()
    front = pd.read_csv("first.csv")
    assert set(front["feed.antimony_ppm"]) == {200}
    assert front[MN].max() <= 19_000
    assert front["choice"].str.contains("balanced").sum() == 1


@pytest.mark.parametrize("extension", FORMATS)
def test_a_study_of_several_files_is_repeated_from_its_report(petopt, extension):
    Path("a.toml").write_text('name = "Line"')
    Path("b.toml").write_text('name = "Line"\n[feed]\neg_tpa_ratio = 1.3\nantimony_ppm = 250')
    here = ("--workers", 1)
    petopt("study", "a.toml", "b.toml", *QUICK, *here, "-o", f"s.{extension}", "-o", "s.csv")
    petopt("study", f"s.{extension}", *here, "-o", "again.csv")
    assert Path("again.csv").read_bytes() == Path("s.csv").read_bytes()
    assert list(pd.read_csv("s.csv")["case"].unique()) == ["a", "b"]


def test_a_bad_file_costs_a_study_no_other(petopt):
    Path("good.toml").write_text('name = "Good"')
    Path("bad.toml").write_text("nmae = 1")
    said = petopt("study", "bad.toml", "good.toml", *QUICK, "-o", "s.xlsx", "-o", "s.csv", status=2)
    assert "bad could not be run" in said
    assert (pd.read_csv("s.csv")["case"] == "Good").sum() > 1


def test_a_sweep_has_a_case_for_each_value(petopt):
    sweep = ("--sweep", "feed.antimony_ppm=150:200:2")
    petopt("study", *sweep, *QUICK, "--workers", 1, "-o", "s.csv", "-o", "s.xlsx")
    assert list(pd.read_csv("s.csv")["feed.antimony_ppm"].unique()) == [250, 150, 200]


def test_limits_out_of_reach_give_status_3_and_a_report(petopt):
    said = petopt("optimize", *QUICK, "--limit", f"{MN}>=40000", "-o", "r.json", status=3)
    assert "No point found meets the limits" in said
    assert json.loads(Path("r.json").read_text())["feasible"] is False


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["optimize", "missing.xlsx"], "missing.xlsx"),
        (["optimize", "--set", "final_polymerization.temprature_c=280"], f"Did you mean '{HEAT}'"),
        (["optimize", "--set", HEAT], "NAME=X"),
        (["optimize", "--limit", f"{MN}>5"], "NAME>=X"),
        (["optimize", "--algorithm", "nrv"], "nrv-moea"),
        (["optimize", "--population", "0"], "population"),
        (["optimize", "-o", "report.pdf"], ".xlsx"),
        (["simulate", "--set", f"{HEAT}=555"], "K"),
        (["study", "--sweep", "feed.antimony_ppm=1:2"], "NAME=150:250:3"),
        (["calibrate", "data.csv", "--lag", "soon"], "such as 90 or 2h"),
    ],
)
def test_bad_input_gives_status_2_a_remedy_and_no_report(petopt, arguments, words):
    assert words in petopt(*arguments, status=2)
    assert not list(Path().rglob("*.xlsx"))


def test_simulated_points_keep_their_order_and_their_text(petopt):
    Path("p.csv").write_text(f"lot;{HEAT}\n007;281,5\n=A1;279\n")
    petopt("simulate", "--points", "p.csv", "-o", "out.csv")
    table = pd.read_csv("out.csv", dtype={"lot": str})
    assert table["lot"].tolist() == ["007", "'=A1"]
    expected = simulate(load_scenario(), pd.DataFrame({HEAT: [281.5, 279]}))
    assert table[MN].tolist() == pytest.approx(expected[MN].tolist())


def test_sensitivity_names_what_matters_in_every_format(petopt):
    said = petopt("sensitivity", "-o", "s.xlsx", "-o", "s.csv", "-o", "s.json")
    assert "Esterification: Es depends most on Esterification:" in said
    assert len(json.loads(Path("s.json").read_text())["effects"]) == len(pd.read_csv("s.csv"))


def test_ctrl_c_ends_with_a_word_on_how_to_go_on(petopt, monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(outcome, "optimize", interrupted)
    assert "Run the same command again" in petopt("optimize", status=130)


def test_the_report_of_optimize_does_not_wait_for_scipys_statistics():
    report = "esterification.report.contents.optimization_report"
    code = f"import sys, {report}; print('scipy.stats' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
