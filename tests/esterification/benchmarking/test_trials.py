import json

import openpyxl
import pandas as pd
import pytest
from scipy import stats
from typer.testing import CliRunner

from esterification.benchmarking import trials as benchmarking
from esterification.benchmarking.selection import select_instances
from esterification.benchmarking.standings import HYPERVOLUME, IGD_PLUS
from esterification.campaign import Execution, JobFailure
from esterification.cli.commands import app
from esterification.report.contents.benchmark_report import benchmark_notes, benchmark_report, tally
from optimizer.benchmarks import PAPER_INSTANCES, Instance
from optimizer.experiments import PAPER_ALGORITHMS
from optimizer.indicators import igd_plus

QUICK = "benchmark --problem dtlz2,IMOP3,IMOP5 --objectives 4 --algorithm vaea,nrv-moea --runs 4"
QUICK += " --evaluations 400 --workers 1"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def answer_with(monkeypatch, score):
    """Replace the runs by `score(request)`, and return the list that collects their requests."""
    seen = []

    def answer(request):
        if (value := score(request)) is None:
            return JobFailure("broken")
        origin = [0] * request["objectives"]
        scores = {"igd_plus": value, "hypervolume": 1 / value}
        return {**scores, "ideal": origin, "nadir": origin, "points": [origin]}

    def run_jobs(function, requests, execution):
        seen.extend(requests)
        return [answer(request) for request in requests]

    monkeypatch.setattr(benchmarking, "run_jobs", run_jobs)
    return seen


def test_words_select_problems_suites_and_kinds():
    assert tuple(select_instances(["ALL"], [15, 5, 10])) == PAPER_INSTANCES
    assert len(select_instances(["irregular"], [5, 10, 15])) == 44
    assert len(select_instances(["maf", "MaF1", "imop2"], [3, 3, 8])) == 9


def test_the_paper_flag_asks_for_the_whole_protocol(monkeypatch):
    seen = answer_with(monkeypatch, lambda request: request["seed"])
    assert CliRunner().invoke(app, "benchmark --paper -o runs.csv").exit_code == 0
    assert len(seen) == 74 * 6 * 20
    assert {request["algorithm"] for request in seen} == set(PAPER_ALGORITHMS)
    assert all(request["evaluations"] == 10_000 * request["objectives"] for request in seen)


def test_totals_follow_from_the_scores_in_each_indicators_direction(monkeypatch):
    levels = {"DTLZ1": (10, 20, 30), "DTLZ2": (20, 10, 30), "DTLZ3": (10, 10, None)}
    algorithms = ["nrv-moea", "vaea", "knea"]

    def score(request):
        level = levels[request["problem"]][algorithms.index(request["algorithm"])]
        return level and level + request["seed"]

    answer_with(monkeypatch, score)
    instances = [Instance(name, 3) for name in levels]
    outcome = benchmarking.benchmark(instances, algorithms)
    for indicator in (IGD_PLUS, HYPERVOLUME):
        assert outcome.wins(instances, indicator) == {"nrv-moea": 1, "vaea": 1, None: 1}
        assert tally(outcome, instances, indicator, "vaea") == "1 / 1 / 1"
        assert tally(outcome, instances, indicator, "knea") == "0 / 2 / 0"
        assert outcome.ranking(instances, indicator).mean_ranks == (1.5, 1.5, 3)
    text = " ".join(note.text for note in benchmark_notes(outcome))
    assert "best mean IGD+ on 1 of 3 regular" in text
    assert "left out: 5" in text
    cells = benchmark_report(outcome).sheets()[1].blocks[1].rows[2]
    assert cells[-1].value == "failed"


def test_the_plotted_run_is_the_one_with_the_median_score():
    instance = Instance("DTLZ2", 2)
    outcome = benchmarking.benchmark(
        [instance], ["nrv-moea"], runs=3, evaluations=400, execution=Execution(workers=1)
    )
    points = outcome.results[instance].median_points["nrv-moea"]
    score = igd_plus(points, instance.problem().reference_front())
    assert score == pytest.approx(outcome.runs["igd_plus"].median(), rel=1e-4)


def test_the_formats_agree_and_a_second_call_reuses_the_runs(tmp_path, monkeypatch):
    result = CliRunner().invoke(app, f"{QUICK} -o b.xlsx -o b.csv -o b.json")
    assert result.exit_code == 0, result.output
    runs = pd.read_csv("b.csv")
    assert len(runs) == 3 * 2 * 4
    scores = runs[runs["problem"] == "DTLZ2"].groupby("algorithm")["igd_plus"]
    ours, theirs = scores.get_group("nrv-moea"), scores.get_group("vaea")

    summary = json.loads((tmp_path / "b.json").read_bytes())["instances"][0]["summary"]
    assert summary[1]["p_value"] == pytest.approx(stats.mannwhitneyu(ours, theirs).pvalue)
    workbook = openpyxl.load_workbook("b.xlsx")
    assert {"IGD+ irregular", "IGD+ regular", "HV irregular", "HV regular"} < {*workbook.sheetnames}
    row = next(row for row in workbook["IGD+ regular"].values if row and row[0] == "DTLZ2")
    assert row[2] == f"{ours.mean():.3e} ({ours.std():.1e})"
    assert len(workbook["Plots"]._images) == 3

    monkeypatch.setattr("optimizer.experiments.minimize", None)
    assert CliRunner().invoke(app, f"{QUICK} -o again.csv").exit_code == 0
    assert (tmp_path / "again.csv").read_bytes() == (tmp_path / "b.csv").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--problem DTLZ22", "Did you mean 'dtlz2'"),
        ("--objectives 1", "from 2 to 30"),
        ("--objectives five", "whole numbers"),
        ("--algorithm nrv", "Did you mean 'nrv-moea'"),
        ("--runs 0", "from 1 to 1000"),
        ("--workers 0", "at least 1"),
        ("--check --runs 0", "Leave out --runs"),
        ("--check --algorithm nrv-moea-prose", "no baseline"),
        ("--write-baselines b.json --paper", "Leave out --paper"),
        ("-o b.html", "cannot write that format"),
    ],
)
def test_bad_options_end_with_status_2_and_the_remedy(arguments, message):
    result = CliRunner().invoke(app, f"benchmark {arguments}")
    assert result.exit_code == 2
    assert message in result.output
