import numpy as np
import pytest

from optimizer.sorting import first_occurrences, leading_fronts, non_dominated, split_fronts


def dominated(points):
    a, b = points[:, None], points[None]
    return ((a <= b).all(axis=2) & (a < b).any(axis=2)).any(axis=0)


def first_copies(points):
    return np.isin(np.arange(len(points)), np.unique(points, axis=0, return_index=True)[1])


@pytest.mark.parametrize("count", [1, 2, 63, 64, 65, 300, 1024, 1100])
@pytest.mark.parametrize("objectives", [1, 2, 3, 10])
@pytest.mark.parametrize("levels", [3, 10**9])
def test_agrees_with_comparing_all_pairs(count, objectives, levels):
    points = np.random.default_rng(count).integers(levels, size=(count, objectives)).astype(float)
    if objectives > 1:  # a trade-off, so that many points are non-dominated
        points[:, 0] -= points[:, 1:].sum(axis=1)
    expected = ~dominated(points)
    np.testing.assert_array_equal(non_dominated(points), expected)
    np.testing.assert_array_equal(first_occurrences(points), first_copies(points))
    np.testing.assert_array_equal(
        non_dominated(points, distinct=True), expected & first_copies(points)
    )


def test_nan_rows_neither_win_nor_beat_others():
    points = [[np.nan, 0], [1, 1], [0, np.nan], [2, 2], [0, np.inf]]
    assert non_dominated(points).tolist() == [False, True, False, False, True]


def test_no_rows_give_an_empty_mask():
    assert non_dominated(np.empty((0, 3))).shape == (0,)


def test_a_flat_list_is_refused():
    with pytest.raises(ValueError, match=r"shape \(n, m\)"):
        non_dominated([1, 2, 3])


def test_fronts_are_peeled_until_the_count_is_reached():
    points = np.random.default_rng(1).random((200, 2))
    fronts = leading_fronts(points, 100)
    remaining = np.arange(200)
    for front in fronts:
        np.testing.assert_array_equal(front, remaining[~dominated(points[remaining])])
        remaining = np.setdiff1d(remaining, front)
    earlier, last = split_fronts(points, 100)
    np.testing.assert_array_equal(last, fronts[-1])
    assert len(earlier) < 100 <= len(earlier) + len(last)
