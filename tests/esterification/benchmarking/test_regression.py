import json
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from esterification.benchmarking import regression as checking
from esterification.cli.commands import app
from esterification.errors import InputError
from optimizer.algorithms import nrv_moea, nrv_moea_plus

FIRST_FORMAT = Path(__file__).parents[2] / "data" / "formats" / "baselines_v1.json"
ONLY_NRV_MOEA = ["benchmark", "--check", "--algorithm", "nrv-moea", "--workers", "1"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_sound_algorithm_passes_and_nothing_is_stored(tmp_path):
    result = CliRunner().invoke(app, [*ONLY_NRV_MOEA, "-o", "check.json"])
    assert result.exit_code == 0, result.output
    assert "The check passed: 6 of 6" in result.output
    assert [path.name for path in tmp_path.iterdir()] == ["check.json"]
    assert json.loads((tmp_path / "check.json").read_bytes())["passed"] is True


def flip_d2(monkeypatch):
    sound = nrv_moea.distance_below_plane
    monkeypatch.setattr(nrv_moea, "distance_below_plane", lambda *given: -sound(*given))


def select_at_random(monkeypatch):
    sound, rng = nrv_moea.best_of_each_cluster, np.random.default_rng(0)
    monkeypatch.setattr(
        nrv_moea,
        "best_of_each_cluster",
        lambda clusters, scores: sound(clusters, rng.random(len(scores))),
    )


def crash(monkeypatch):
    monkeypatch.setattr(nrv_moea, "best_of_each_cluster", None)


@pytest.mark.parametrize(
    ("damage", "sign"), [(flip_d2, "WORSE"), (select_at_random, "WORSE"), (crash, "runs failed")]
)
def test_a_damaged_algorithm_fails_with_status_4(monkeypatch, damage, sign):
    damage(monkeypatch)
    result = CliRunner().invoke(app, ONLY_NRV_MOEA, catch_exceptions=False)
    assert result.exit_code == 4, result.output
    assert sign in result.output


def test_new_baselines_cover_the_same_cases_as_the_shipped_ones(tmp_path, monkeypatch):
    monkeypatch.setattr(checking, "EVALUATIONS", 200)
    fresh = tmp_path / "fresh.json"
    fresh.write_bytes(checking.new_baselines(checking.Execution(workers=1), runs=2))
    cases = checking.read_baselines(fresh)
    assert cases.keys() == checking.read_baselines(checking.BASELINES).keys()
    for case in cases.values():
        assert case["igd_plus"]["limit"] > case["igd_plus"]["baseline"]
        assert case["hypervolume"]["limit"] <= case["hypervolume"]["baseline"]


def test_the_first_format_is_read_and_a_newer_one_refused(tmp_path):
    case = checking.read_baselines(FIRST_FORMAT)[checking.INSTANCES[0], "nrv-moea"]
    assert case["igd_plus"] == {"baseline": 0.1, "limit": 0.11}
    (tmp_path / "newer.json").write_text('{"format_version": 2}', encoding="utf-8")
    with pytest.raises(InputError, match="newer petopt"):
        checking.read_baselines(tmp_path / "newer.json")


def test_the_variant_is_checked_and_fails_if_its_final_choice_is_random(monkeypatch):
    assert "nrv-moea-plus" in checking.CHECKED_ALGORITHMS
    monkeypatch.setattr(checking, "INSTANCES", checking.INSTANCES[:1])
    execution = checking.Execution(workers=1)
    assert checking.check(["nrv-moea-plus"], execution=execution).passed
    rng = np.random.default_rng(0)
    monkeypatch.setattr(
        nrv_moea_plus,
        "least_igd_plus",
        lambda points, targets, chosen, fixed: rng.permutation(len(points))[: len(chosen)],
    )
    assert not checking.check(["nrv-moea-plus"], execution=execution).passed
