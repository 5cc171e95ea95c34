import numpy as np
import pytest
from scipy.spatial.distance import cdist

from optimizer import Search, benchmarks, minimize
from optimizer.algorithms import moead_ur
from optimizer.algorithms.decomposition import (
    best_for_weights,
    least_crowded,
    neighbourhoods,
    sparsest,
    spread_weights,
)
from optimizer.algorithms.steady_state import replace_members

SPHERE = benchmarks.get("DTLZ2", objectives=3)
SETTINGS = {"population": 45, "evaluations": 6000}


def test_asking_for_several_points_equals_asking_for_one_at_a_time(monkeypatch):
    calls = []
    together = minimize(SPHERE, "moead-ur", **SETTINGS, progress=lambda *_: calls.append(1))
    monkeypatch.setattr(moead_ur, "batch_ends", lambda scopes, _: np.arange(len(scopes)) + 1)
    np.testing.assert_array_equal(
        minimize(SPHERE, "moead-ur", **SETTINGS).variables, together.variables
    )
    assert len(calls) < 3000


def test_weights_are_updated_repeatedly_but_only_in_mid_search():
    search = Search(SPHERE, "moead-ur", **SETTINGS)
    search.step()
    updates = []
    while not search.done:
        weights = search._algorithm.weights
        search.step()
        if search._algorithm.weights is not weights:
            updates.append(search.evaluations / search.budget)
    assert len(updates) >= 2
    assert 0.2 < updates[0] < updates[-1] <= 0.93


def test_a_child_replaces_the_first_two_members_that_are_no_better():
    objectives = np.array([[1.0, 1], [3, 3], [2, 2], [0, 0], [9, 9]])
    members = np.zeros((5, 1)), objectives, np.array([0, 0, 0, 0.5, 0])
    child = np.ones((1, 1)), np.array([[2.0, -1.0]]), np.zeros(1)
    scopes, ideal = np.tile([0, 3, 2, 1, 4], (5, 1)), np.zeros(2)
    replace_members(members, child, scopes, 0, np.tile([0.9, 0.1], (5, 1)), ideal, 0.0)
    assert members[0].ravel().tolist() == [0, 0, 1, 1, 0]
    assert ideal.tolist() == [0, -1]


def test_first_weights_aim_at_the_axes_the_centre_and_the_gaps():
    weights = spread_weights(30, 3, np.random.default_rng(1))
    aims = 1 / weights / (1 / weights).sum(axis=1, keepdims=True)
    np.testing.assert_allclose(aims[:4], [*np.eye(3), [1 / 3] * 3], atol=1e-5)
    assert np.sort(cdist(aims, aims))[:, 1].min() > 0.1
    np.testing.assert_array_equal(neighbourhoods(weights), cdist(weights, weights).argsort()[:, :3])


@pytest.mark.parametrize("objectives", [2, 5, 15])
def test_best_points_and_crowding_agree_with_literal_versions(objectives):
    rng = np.random.default_rng(objectives)
    members, store, weights = (rng.random((count, objectives)) for count in (40, 100, 30))
    costs = ((store + 0.1)[:, None] * weights).max(axis=2)
    best = best_for_weights(store, np.full(objectives, -0.1), weights)
    assert set(best) == set(costs.argmin(axis=0))

    left = list(range(40))
    while len(left) > 30:
        nearest = np.sort(cdist(members[left], members[left]))[:, 1 : objectives + 1]
        del left[nearest.prod(axis=1).argmin()]
    assert least_crowded(members, 30).tolist() == left

    added = []
    for _ in range(10):
        nearest = np.sort(cdist(store, np.vstack([members, store[added]])))[:, :objectives]
        added.append(nearest.prod(axis=1).argmax())
    assert sparsest(store, members, 10).tolist() == added
