import pandas as pd
import pytest

QUICK = ["--population", 6, "--generations", 2]
IV, DEG = "final_polymerization.iv_dl_g", "final_polymerization.wt_pct"
ES = "esterification.es_pct"


@pytest.mark.parametrize("command", ["optimize", "study"])
def test_flags_replace_the_objectives_and_match_the_lab(petopt, command):
    question = ["--target", f"{IV}=0.62", "--lab", f"{IV}=0.621"]
    workers = ["--workers", 1] if command == "study" else []
    petopt(command, *QUICK, *workers, *question, "-o", "one.csv")
    table = pd.read_csv("one.csv")
    row = table[table["choice"].str.startswith("recommended")].iloc[0]
    assert (row[IV], row["final_polymerization.pressure_kpa"]) == (pytest.approx(0.621), 0.13)

    petopt(command, *QUICK, *workers, "--maximize", ES, "--minimize", DEG, "-o", "two.csv")
    table = pd.read_csv("two.csv").dropna(subset="choice")
    assert table[table["choice"].str.contains(f"best:{ES}")][ES].item() > 96.5
    assert table[table["choice"].str.contains(f"best:{DEG}")][DEG].item() < 0.41


def test_start_takes_an_earlier_report_and_never_overwrites_it(petopt):
    petopt("optimize", *QUICK, "-o", "first.json")
    assert "input" in petopt("optimize", "--start", "first.json", "-o", "first.json", status=2)
    assert "gone.csv" in petopt("optimize", "--start", "gone.csv", "-o", "next.csv", status=2)
    petopt("optimize", *QUICK, "--start", "first.json", "-o", "next.csv")
    assert len(pd.read_csv("next.csv")) == 6
