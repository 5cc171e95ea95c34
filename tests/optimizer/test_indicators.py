import itertools

import numpy as np
import pytest

from optimizer.indicators import hypervolume, igd_plus


def volume_by_inclusion_and_exclusion(points):
    total = 0.0
    for size in range(1, len(points) + 1):
        for group in itertools.combinations(points, size):
            total -= (-1) ** size * np.prod(1.1 - np.max(group, axis=0))
    return total / 1.1 ** points.shape[1]


def test_igd_plus_follows_its_definition():
    rng = np.random.default_rng(0)
    points, front = rng.random((30, 6)), rng.random((200, 6))
    shortfall = np.maximum(points[None] - front[:, None], 0)
    assert igd_plus(points, front) == pytest.approx(np.linalg.norm(shortfall, axis=2).min(1).mean())


@pytest.mark.parametrize(("objectives", "tolerance"), [(2, 1e-12), (6, 1e-12), (10, 0.02)])
def test_hypervolume_agrees_with_inclusion_and_exclusion_in_any_units(objectives, tolerance):
    points = np.random.default_rng(1).random((7, objectives))
    ideal, size = np.arange(objectives), np.geomspace(1e-5, 1e4, objectives)
    arguments = (ideal * size + points * size, ideal * size, ideal * size + size)
    value = hypervolume(*arguments)
    assert value == pytest.approx(volume_by_inclusion_and_exclusion(points), rel=tolerance)
    assert value == hypervolume(*arguments)


def test_points_outside_the_box_add_no_volume():
    assert hypervolume([[0, 1.2]], [0, 0], [1, 1]) == 0
    assert hypervolume([[0, 1.2], [0, 0]], [0, 0], [1, 1]) == 1


def test_an_objective_that_is_constant_on_the_front_does_no_harm():
    assert hypervolume([[0.55, 3]], [0, 3], [1, 3]) == pytest.approx(0.5)


def test_no_points_score_worst():
    assert igd_plus([], [[0, 1]]) == np.inf
    assert hypervolume([], [0, 0], [1, 1]) == 0


@pytest.mark.parametrize("points", [[[0, np.nan]], [[0, 1, 2]], [0, 1]])
def test_malformed_points_are_refused(points):
    with pytest.raises(ValueError, match="The points must"):
        igd_plus(points, [[0, 1]])
    with pytest.raises(ValueError, match="The points must"):
        hypervolume(points, [0, 0], [1, 1])
