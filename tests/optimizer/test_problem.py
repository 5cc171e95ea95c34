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
