import numpy as np
import pytest

from optimizer import Problem, Search, minimize

SETTINGS = {"population": 20, "evaluations": 2000}


def least(function, lower, upper, equalities=1, **more):
    result = minimize(Problem(function, lower, upper, 1, equalities=equalities, **more), **SETTINGS)
    assert result.feasible
    return result.objectives[0, 0]


def test_the_point_of_a_plane_that_is_nearest_to_the_origin():
    found = least(lambda x: ((x**2).sum(axis=1), x.sum(axis=1) - 1), [-2] * 4, [2] * 4)
    assert found == pytest.approx(1 / 4, abs=2e-3)


def test_the_lowest_point_of_a_sphere():
    found = least(lambda x: (x.sum(axis=1), (x**2).sum(axis=1) - 1), [-2] * 3, [2] * 3)
    assert found == pytest.approx(-np.sqrt(3), abs=0.02)


def test_two_equalities_of_unlike_scale_beside_a_bound_an_integer_and_a_fixed_variable():
    def function(x):
        a, b, c, count, fixed = x.T
        assert (count == count.round()).all()
        assert (fixed == 2).all()
        assert ((x >= 0) & (x <= 5)).all()
        balances = np.column_stack([1e6 * (a + b + c - fixed), b - count / 4])
        return 3 * a + c + (count - 3) ** 2, balances

    found = least(function, [0, 0, 0, 0, 2], [5, 5, 5, 5, 2], 2, integers=[3], tolerance=[1, 1e-4])
    assert found == pytest.approx(1.25, abs=0.01)  # a = 0, count = 3, b = 0.75


@pytest.mark.parametrize("value", [0.0, 1.0, 1e149])
def test_an_equality_that_nothing_moves_does_no_harm(value):
    def function(x):
        return x[:, 0], np.where(x[:, 1] > 0.9, np.nan, value)

    problem = Problem(function, [0, 0], [1, 1], 1, equalities=1)
    result = minimize(problem, population=10, evaluations=600)
    assert result.feasible == (value == 0)
    assert result.objectives[0, 0] < 0.05


def arc():
    return Problem(lambda x: (x, (x**2).sum(axis=1) - 1), [0, 0], [1, 1], 2, equalities=1)


@pytest.mark.parametrize("algorithm", ["nrv-moea", "nrv-moea-plus"])
def test_a_front_spreads_along_a_curved_equality(algorithm):
    result = minimize(arc(), algorithm, population=20, evaluations=3000)
    assert abs((result.variables**2).sum(axis=1) - 1).max() <= 1e-4
    assert np.ptp(result.variables, axis=0).min() > 0.8


def test_a_resumed_search_is_steered_as_an_unbroken_one():
    settings = {"population": 10, "evaluations": 200}
    search = Search(arc(), **settings)
    while not search.done:
        search = Search(arc(), **settings, resume=search.checkpoint())
        search.tell(arc().function(search.ask()))
    np.testing.assert_array_equal(search.result().variables, minimize(arc(), **settings).variables)
