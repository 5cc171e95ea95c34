import numpy as np
import pytest

from optimizer.population import Population, survivors


def numbered(violation):
    rows = np.arange(len(violation), dtype=float)[:, None]
    return Population(rows, rows, np.array(violation, float))


def lowest(objectives, places):
    assert len(objectives) > places
    return objectives[:, 0].argsort()[:places]


@pytest.mark.parametrize(
    ("violation", "kept"),
    [
        ([0, 0, 0, 0], [0, 1]),
        ([1, 0, 0, 0], [1, 2]),
        ([np.inf, 3, 2, 0], [2, 3]),
        ([np.inf, 2, 2, 1], [1, 3]),
        ([9, np.inf, np.inf, np.inf], [0, 3]),
    ],
)
def test_less_violation_wins_and_the_algorithm_decides_among_equals(violation, kept):
    assert sorted(survivors(numbered(violation), 2, lowest).variables.ravel()) == kept


def test_the_best_are_feasible_before_they_are_non_dominated():
    assert numbered([np.inf, 0.1, 0, 0]).best().variables.tolist() == [[2]]
