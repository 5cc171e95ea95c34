import numpy as np
import pytest
from scipy.spatial.distance import cdist

from optimizer.geometry import (
    directions,
    distance_below_plane,
    nearest_distances,
    plane_through_extremes,
    scaled_to_unit_box,
    squared_distances,
)


@pytest.mark.parametrize("axes", [1, 3, 4, 5, 15])
def test_distances_agree_with_scipy(axes):
    rng = np.random.default_rng(axes)
    points, others = rng.normal(size=(37, axes)), rng.normal(size=(21, axes))
    expected = cdist(points, others)
    np.testing.assert_allclose(squared_distances(points, others), expected**2)
    np.testing.assert_allclose(nearest_distances(points, others, 3), np.sort(expected)[:, :3])


def test_a_constant_column_scales_to_zero():
    assert scaled_to_unit_box(np.array([[2.0, 7], [4, 7], [3, 7]])).tolist() == [
        [0, 0],
        [1, 0],
        [0.5, 0],
    ]


def test_the_origin_points_along_the_diagonal():
    np.testing.assert_allclose(
        directions(np.array([[0.0, 0], [3, 4]])), [[0.5**0.5] * 2, [0.6, 0.8]]
    )


def test_the_plane_meets_the_axes_at_their_extremes():
    points = np.array([[0.5, 0.5, 0.5], [2, 0, 0], [0, 4, 0], [0, 0, 5]])
    np.testing.assert_allclose(plane_through_extremes(points), [1 / 2, 1 / 4, 1 / 5])


def test_a_point_extreme_twice_counts_once_and_the_normal_may_be_negative():
    points = np.array([[3.0, 3.0], [1.0, 2.0], [2.0, 0.0]])
    np.testing.assert_allclose(plane_through_extremes(points), [-1 / 3, 2 / 3])


@pytest.mark.parametrize("points", [[[1, 2]], [[1, 1], [2, 2]], [[1e-320, 0], [0, 1e-320]]])
def test_too_few_singular_or_overflowing_points_give_the_unit_plane(points):
    assert plane_through_extremes(np.array(points, float)).tolist() == [1, 1]


def test_distance_is_positive_on_the_ideal_side():
    points = np.array([[0.0, 0], [1 / 3, 0], [3, 4]])
    np.testing.assert_allclose(
        distance_below_plane(points, np.array([3.0, 4])), [0.2, 0, -4.8], atol=1e-15
    )
