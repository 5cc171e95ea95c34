import json

import numpy as np
import pytest

from optimizer import minimize
from optimizer.benchmarks import Instance
from optimizer.experiments import run_trial, trial


def test_a_trial_has_the_papers_settings():
    request = trial(Instance("WFG4", 10), "knea", seed=3)
    assert (request["population"], request["evaluations"]) == (65, 100_000)


def test_a_trial_scores_the_points_that_its_search_finds():
    instance = Instance("DTLZ2", 2)
    answer = json.loads(json.dumps(run_trial(trial(instance, "nrv-moea", 3, evaluations=8000))))
    found = minimize(instance.problem(), population=40, evaluations=8000, seed=3).objectives
    np.testing.assert_allclose(answer["points"], found, rtol=1e-5)
    assert (answer["ideal"], answer["nadir"]) == ([0, 0], [1, 1])
    whole_front = 1 - np.pi / 4 / 1.1**2
    assert whole_front - 0.02 < answer["hypervolume"] < whole_front
    assert answer["igd_plus"] == pytest.approx(0.006, abs=0.004)
