import numpy as np
import pytest

from optimizer.coverage import least_covered_first, least_igd_plus
from optimizer.indicators import igd_plus


def on_sphere(count, objectives, seed):
    points = np.random.default_rng(seed).random((count, objectives))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


@pytest.mark.parametrize("objectives", [2, 3, 9])
def test_each_next_point_is_the_one_that_those_before_cover_least(objectives):
    points = on_sphere(60, objectives, objectives)
    order = least_covered_first(points, 20)
    assert order[0] == points.sum(axis=1).argmin()
    for place in range(1, 20):
        gaps = [igd_plus(points[order[:place]], [point]) for point in points]
        assert gaps[order[place]] == pytest.approx(max(gaps), rel=1e-5)


def test_a_lopsided_point_is_exchanged_for_a_sound_one():
    points = np.array([[0, 1e200], [1, 0], [1e-4, 1], [0.02, 0.9]])
    assert least_igd_plus(points, points[:3], np.arange(2)).tolist() == [2, 1]


def test_equal_points_come_once_each():
    assert least_covered_first(np.zeros((3, 2)), 3).tolist() == [0, 1, 2]


@pytest.mark.parametrize(("objectives", "fixed"), [(2, 0), (3, 2), (5, 0)])
def test_no_single_exchange_lowers_the_igd_plus_of_the_choice(objectives, fixed):
    points, targets = on_sphere(30, objectives, 1), on_sphere(80, objectives, 2)
    chosen = least_igd_plus(points, targets, np.arange(5), fixed)
    chosen = least_igd_plus(points, targets, chosen, fixed)
    assert chosen[:fixed].tolist() == list(range(fixed))
    score = igd_plus(points[chosen], targets)
    assert score < igd_plus(points[:5], targets)
    for place in range(fixed, 5):
        for row in range(30):
            other = np.where(np.arange(5) == place, row, chosen)
            assert igd_plus(points[other], targets) > score - 1e-6
