import numpy as np
import pytest

from optimizer import Problem


def returning(values, objectives=2, limits=0):
    return Problem(lambda x: values, [0], [1], objectives, limits=limits)


def test_violation_adds_up_what_is_missed():
    values = np.zeros((3, 2)), [[-5, 0], [-5, 2], [1, 2]]
    evaluation = returning(values, limits=2).evaluate(np.zeros((3, 1)))
    assert evaluation.violation.tolist() == [0, 2, 3]
    assert not evaluation.failed.any()


def test_values_that_are_no_usable_numbers_mark_a_failure():
    values = [[0, 1], [np.nan, 1], [0, -np.inf], [1e300, 0], [None, 0], [0, 0]], [0] * 5 + [-np.inf]
    evaluation = returning(values, limits=1).evaluate(np.zeros((6, 1)))
    assert evaluation.failed.tolist() == [False] + [True] * 5


def test_all_faulty_bounds_are_named_at_once():
    with pytest.raises(ValueError, match=r"(?s)heat: the lower.*time needs two.*flow needs two"):
        Problem(abs, [2, None, 0, 0], [1, 1, np.inf, 1], 2, names=["heat", "time", "flow", "fine"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"lower": [0, 3]}, r"x\[1\]: the lower bound"),
        ({"lower": [0]}, "1 lower bounds and 2 upper"),
        ({"lower": 0}, "lower must be a list"),
        ({"upper": []}, "upper must be a list"),
        ({"upper": ["a", "b"]}, "upper must be a list"),
        ({"names": ["one"]}, "1 names for 2"),
        ({"objectives": 0}, "objectives must be a whole number"),
        ({"objectives": 2.5}, "objectives must be a whole number"),
        ({"limits": True}, "limits must be a whole number"),
        ({"integers": [2]}, "integers cannot hold 2"),
        ({"integers": ["trays"]}, "integers cannot hold 'trays'"),
        ({"integers": [1, 1]}, "each variable once"),
        ({"integers": [True]}, "True or False for every one"),
        ({"integers": [0], "lower": [0.2, 0], "upper": [0.8, 1]}, "no whole number from 0.2"),
        ({"tolerance": 0.1}, "equalities=k"),
        ({"equalities": 2, "tolerance": [1, 2, 3]}, "tolerance must"),
        ({"equalities": 1, "tolerance": -1}, "tolerance must"),
        ({"catch": KeyboardInterrupt}, "catch must"),
        ({"function": 3}, "callable"),
    ],
)
def test_a_bad_definition_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        Problem(**{"function": abs, "lower": [0, 0], "upper": [1, 1], "objectives": 2, **arguments})


@pytest.mark.parametrize(
    ("values", "limits", "message"),
    [
        (np.zeros((2, 3)), 0, r"shape \(3, 2\).*not \(2, 3\)"),
        (None, 0, r"shape \(3, 2\)"),
        ((np.zeros((3, 2)), np.zeros((3, 1))), 0, "limits=k"),
        (np.zeros((3, 2)), 1, "must return a pair"),
        ((np.zeros((3, 2)), np.zeros((3, 2))), 1, r"limits of 3 points must have shape \(3, 1\)"),
    ],
)
def test_values_of_the_wrong_shape_are_refused(values, limits, message):
    with pytest.raises(ValueError, match=message):
        returning(values, limits=limits).evaluate(np.zeros((3, 1)))


def test_points_of_the_wrong_shape_are_refused():
    with pytest.raises(ValueError, match=r"shape \(n, 1\)"):
        returning(None).evaluate([0.5])


@pytest.mark.parametrize("integers", [[1], 1, ["trays"], "trays", [False, True], np.array([1])])
def test_integers_are_named_in_any_way_and_narrow_their_bounds(integers):
    problem = Problem(abs, [0.5, 0.5], [3.5, 3.5], 2, names=["heat", "trays"], integers=integers)
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([0.5, 1], [3.5, 3])


def test_an_equality_is_missed_by_what_lies_beyond_its_tolerance():
    values = np.zeros((4, 1)), [-1, 0, 2, 0], [[0.5, -1], [-0.75, 0], [0, 3], [np.nan, 0]]
    problem = Problem(lambda x: values, [0], [1], 1, limits=1, equalities=2, tolerance=[0.5, 1])
    assert problem.evaluate(np.zeros((4, 1))).violation.tolist() == [0, 0.25, 4, np.inf]


def test_a_function_of_one_point_is_evaluated_and_told_row_by_row():
    def function(x):
        return [x[0], -x[0]], x[0] - 1

    problem = Problem(function, [0], [3], 2, limits=1, vectorized=False)
    for objectives, violation in (
        problem.evaluate([[1], [3]]),
        problem.interpret([function([1]), function([3])], 2),
    ):
        assert (objectives.tolist(), violation.tolist()) == ([[1, -1], [3, -3]], [0, 2])
    with pytest.raises(ValueError, match="each of the 2 points"):
        problem.interpret([function([1])], 2)


@pytest.mark.parametrize("vectorized", [True, False])
def test_a_caught_exception_fails_its_own_point_only(vectorized):
    def function(x):
        if (x == 2).any():
            x[:] = 0
            raise ValueError("diverged")
        return x

    problem = Problem(function, [0], [3], 1, vectorized=vectorized, catch=[ValueError])
    evaluation = problem.evaluate([[1], [2], [3]])
    assert evaluation.failed.tolist() == [False, True, False]
    assert evaluation.objectives[[0, 2], 0].tolist() == [1, 3]


@pytest.mark.parametrize("vectorized", [True, False])
def test_catch_does_not_hide_values_of_the_wrong_shape(vectorized):
    problem = Problem(lambda x: x, [0], [1], 2, vectorized=vectorized, catch=Exception)
    with pytest.raises(ValueError, match="The objectives of"):
        problem.evaluate([[0]])
