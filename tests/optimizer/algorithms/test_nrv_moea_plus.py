import numpy as np
import pytest

from optimizer import Problem, Search, benchmarks, minimize
from optimizer.benchmarks import Instance
from optimizer.indicators import igd_plus
from optimizer.sorting import non_dominated

PLUS = "nrv-moea-plus"


def score(instance, seed):
    problem = instance.problem()
    size, budget = instance.population, instance.evaluations
    result = minimize(problem, PLUS, population=size, evaluations=budget, seed=seed)
    return igd_plus(result.objectives, problem.reference_front(2000))


# A run that keeps one end of the front only scores above 0.2 on either.
@pytest.mark.parametrize("instance", [Instance("IMOP2", 2), Instance("IMOP7", 3)], ids=str)
def test_keeps_the_whole_of_a_front_that_is_easily_lost(instance):
    assert np.median([score(instance, seed) for seed in (1, 2, 3)]) < 0.04


def test_converges_where_dominance_gives_no_pressure():
    assert score(Instance("DTLZ3", 10), seed=1) < 2  # NRV-MOEA's mean is 46


def test_a_trifle_cannot_pay_for_a_great_loss_but_a_real_gain_pays_for_any():
    search = Search(benchmarks.get("DTLZ2", 2), PLUS, population=20, evaluations=2000)
    while search.evaluations < 1000:
        search.step()
    for gain, kept in ((1e-4, False), (0.05, True)):
        points = np.array([[0.5, 0.8], [0.5 - gain, 1e9]])
        assert non_dominated(search._algorithm.for_sorting(points)).tolist() == [True, kept]


def test_an_end_that_is_seen_once_is_in_the_result():
    def line(x):
        return np.where(x == 0.123, [-1, 1.5], np.hstack([x, 1 - x]))

    search = Search(
        Problem(line, [0], [1], 2), PLUS, population=21, evaluations=2000, start=[0.123]
    )
    while not search.done:
        search.step()
        for name in ("population", "archive", "scouts"):  # all but the memory forget it
            part = getattr(search._algorithm, name)
            setattr(search._algorithm, name, part[part.variables[:, 0] != 0.123])
    assert search.result().objectives[0].tolist() == [-1, 1.5]


def test_the_ends_of_the_front_are_kept_if_there_are_places_for_them():
    problem = Problem(lambda x: np.hstack([x, 1 - x]), [0], [1], 2)
    result = minimize(problem, PLUS, population=21, evaluations=3000)
    np.testing.assert_allclose(result.variables[[0, -1], 0], [0, 1], atol=1e-3)
    assert np.diff(result.variables[:, 0]).max() < 2 / 20


def test_looking_at_the_result_changes_nothing():
    problem, settings = benchmarks.get("DTLZ2"), {"population": 10, "evaluations": 600}
    search = Search(problem, PLUS, **settings)
    while not search.done:
        search.step()
        watched = search.result()
    np.testing.assert_array_equal(watched.variables, minimize(problem, PLUS, **settings).variables)
