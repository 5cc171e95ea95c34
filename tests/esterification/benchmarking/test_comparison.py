import json
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

from esterification import apply_changes, load_scenario
from esterification.benchmarking.comparison import compare
from esterification.benchmarking.standings import Standings
from esterification.campaign import Execution
from esterification.cli.commands import app
from esterification.report.contents.comparison_report import comparison_notes, outcome_sentence

ALONE = Execution(workers=1)
QUICK = "compare --population 10 --generations 4 --runs 2 --workers 1"


@pytest.fixture(scope="module")
def scenario():
    return apply_changes(load_scenario(), {"search.population": 12, "search.generations": 6})


@pytest.fixture(scope="module")
def comparison(scenario):
    return compare(scenario, runs=3, execution=ALONE)


def papers_objectives(scenario, front):
    mn, es, wt = (front[objective.quantity] for objective in scenario.objectives)
    return np.column_stack([1 / mn, 1 / es, wt])


def test_a_median_fronts_score_follows_from_its_plant_quantities(scenario, comparison):
    union = papers_objectives(scenario, comparison.union_front)
    assert list(comparison.fronts) == ["nrv-moea", "moead-ur", "maoea-srv"]
    runs = comparison.contest.runs
    for name, front in comparison.fronts.items():
        gaps = (papers_objectives(scenario, front)[None] - union[:, None]) / np.ptp(union, axis=0)
        assert (gaps >= -1e-9).all(axis=2).any(axis=0).all()  # the union covers every point
        score = np.linalg.norm(np.maximum(gaps, 0), axis=2).min(axis=1).mean()
        assert score == pytest.approx(runs["igd_plus"][runs["algorithm"] == name].median())


def test_workers_and_the_store_change_nothing_but_a_changed_line_is_run_anew(
    scenario, comparison, tmp_path
):
    pooled = compare(scenario, runs=3, execution=Execution(workers=2, store=tmp_path))
    pd.testing.assert_frame_equal(pooled.contest.runs, comparison.contest.runs, check_exact=True)

    def reused(changes):
        steps = []
        execution = replace(ALONE, store=tmp_path, progress=lambda done, _: steps.append(done))
        compare(apply_changes(scenario, changes), ["nrv-moea"], runs=1, execution=execution)
        return steps[0]

    assert reused({"search.seed": 2}) == 1
    assert reused({"feed.antimony_ppm": 181}) == 0


def with_levels(comparison, levels):
    rows = [
        (name, seed, distance + seed, volume + seed, np.isfinite(distance))
        for name, (distance, volume) in levels.items()
        for seed in range(5)
    ]
    runs = pd.DataFrame(rows, columns=["algorithm", "seed", "igd_plus", "hypervolume", "feasible"])
    return replace(comparison, contest=Standings(list(levels), runs))


@pytest.mark.parametrize(
    ("vaea", "knea", "standing"),
    [
        ((20, 0), (30, 0), "significantly better than VaEA and KnEA in both IGD+ and HV."),
        (
            (0, 20),
            (10, 0),
            "significantly worse than VaEA in both IGD+ and HV; and not separable from KnEA in "
            "IGD+, but significantly better than it in HV.",
        ),
    ],
)
def test_the_sentence_says_what_the_tests_show(comparison, vaea, knea, standing):
    made_up = with_levels(comparison, {"nrv-moea": (10, 10), "vaea": vaea, "knea": knea})
    assert outcome_sentence(made_up) == f"On this line, NRV-MOEA is {standing}"


def test_runs_that_missed_the_limits_are_counted(comparison):
    made_up = with_levels(comparison, {"nrv-moea": (10, 10), "vaea": (np.inf, 0)})
    assert "VaEA missed the limits in 5 of its runs" in comparison_notes(made_up)[1].text


def test_the_command_writes_the_same_scores_in_each_format(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(app, f"{QUICK} -o c.xlsx -o c.csv -o c.json -o c.html")
    assert result.exit_code == 0, result.output
    assert "No difference can be significant" in result.output
    mean = pd.read_csv("c.csv").query("algorithm == 'nrv-moea'")["igd_plus"].mean()
    data = json.loads((tmp_path / "c.json").read_bytes())
    assert data["summary"][0]["mean"] == pytest.approx(mean)
    rows = [row for row in openpyxl.load_workbook("c.xlsx")["Summary"].values if row]
    assert next(row[1] for row in rows if row[0] == "NRV-MOEA") == pytest.approx(mean)
    assert any("uncalibrated" in str(row[0]) for row in rows)
    assert data["notes"][0] in (tmp_path / "c.html").read_text(encoding="utf-8")


def test_limits_that_no_run_meets_give_status_3_and_a_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    limit = "final_polymerization.iv_dl_g>=5"
    result = CliRunner().invoke(app, f"{QUICK} --limit {limit} -o c.json -o c.xlsx -o c.html")
    assert result.exit_code == 3, result.output
    data = json.loads((tmp_path / "c.json").read_bytes())
    assert not data["feasible"]
    assert data["notes"][0].startswith("No run met the limits")
