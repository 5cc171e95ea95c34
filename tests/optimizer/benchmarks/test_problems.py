import json
from pathlib import Path

import numpy as np
import pytest

from optimizer import benchmarks
from optimizer.benchmarks import NAMES, PAPER_INSTANCES, Instance

REFERENCE = Path(__file__).parents[2] / "data" / "benchmark_values.json"
CASES = json.loads(REFERENCE.read_text(encoding="utf-8"))["cases"]


@pytest.mark.parametrize("name", NAMES)
def test_values_agree_with_the_original_code(name):
    cases = [case for case in CASES if case["problem"] == name]
    assert cases
    tolerance = 1e-3 if name == "WFG1" else 1e-9  # PlatEMO rounds a step of WFG1
    for case in cases:
        values = benchmarks.get(name, case["objectives"]).evaluate(case["x"]).objectives
        np.testing.assert_allclose(values, case["f"], rtol=tolerance, atol=1e-12)


@pytest.mark.parametrize("name", NAMES)
def test_bounds_and_optima_give_finite_values_alone_as_in_a_batch(name):
    problem = benchmarks.get(name)
    shares = np.random.default_rng(1).choice([0, 0.35, 0.5, 1], (200, len(problem.upper)))
    points = shares * problem.upper
    together = problem.evaluate(points)
    assert not together.failed.any()
    alone = [problem.evaluate(point[None]).objectives[0] for point in points]
    np.testing.assert_array_equal(alone, together.objectives)


def test_the_paper_has_30_regular_and_44_irregular_instances():
    assert len(set(PAPER_INSTANCES)) == 74
    assert sum(instance.regular for instance in PAPER_INSTANCES) == 30
    settings = {(i.objectives, i.population, i.evaluations) for i in PAPER_INSTANCES}
    assert sorted(settings) == [
        (2, 40, 20_000),
        (3, 45, 30_000),
        (5, 50, 50_000),
        (10, 65, 100_000),
        (15, 120, 150_000),
    ]


def test_other_objective_counts_get_a_population_between_the_papers():
    assert 50 < Instance("DTLZ2", 8).population < 65


def test_names_are_read_in_any_case():
    assert benchmarks.get("maf7", objectives=4).objectives == 4


@pytest.mark.parametrize(
    ("name", "objectives", "message"),
    [
        ("DTLZ9", 3, "no test problem 'DTLZ9'"),
        ("IMOP1", 5, "has 2 objectives"),
        ("WFG1", 1, "at least 2"),
        ("WFG1", 2.5, "whole number"),
    ],
)
def test_an_instance_that_does_not_exist_is_refused(name, objectives, message):
    with pytest.raises(ValueError, match=message):
        benchmarks.get(name, objectives)
