"""The operators against the closed forms of their distributions."""

import numpy as np
import pytest
from scipy.stats import kstest

from optimizer.variation import change_one_variable, draw_chances, one_child_each, sibling_pairs

COUPLES = np.tile([0, 1], (20_000, 1))


def test_crossover_follows_its_distribution():
    chances = draw_chances(np.random.default_rng(1), len(COUPLES), 1)
    chances[:, 2] = 1.0  # no mutation
    parents, bound = np.array([[1.0], [-1.0]]), np.array([100.0])
    children = one_child_each(parents, COUPLES, chances, -bound, bound).ravel()
    crossed = children[children != 1.0]
    assert len(crossed) / len(children) == pytest.approx(0.5, abs=0.02)
    assert (crossed < 0).mean() == pytest.approx(0.5, abs=0.02)
    assert kstest(abs(crossed), lambda b: np.where(b < 1, b**21 / 2, 1 - b**-21 / 2)).pvalue > 0.01


def test_mutation_follows_its_distribution_near_a_bound():
    def cumulative(x):
        near = (1 - abs(x - 0.05)) ** 21
        below, above = 0.95**21, 0.05**21
        return np.where(
            x < 0.05, (near - below) / (2 - 2 * below), 1 - (near - above) / (2 - 2 * above)
        )

    parents, rng = np.full((2, 1), 0.05), np.random.default_rng(1)
    children = sibling_pairs(parents, COUPLES, np.zeros(1), np.ones(1), rng)
    assert kstest(children.ravel(), cumulative).pvalue > 0.01


def test_one_free_variable_is_mutated_on_average():
    lower, upper = np.array([0.0] * 4 + [0.5] * 6), np.array([1.0] * 4 + [0.5] * 6)
    children = sibling_pairs(np.full((2, 10), 0.5), COUPLES, lower, upper, np.random.default_rng(1))
    np.testing.assert_allclose((children != 0.5).mean(axis=0), [0.25] * 4 + [0] * 6, atol=0.01)


def test_siblings_mirror_each_other_unless_mutated():
    parents, bound = np.array([[1.0] * 50, [3.0] * 50]), np.full(50, 100.0)
    children = sibling_pairs(parents, COUPLES[:500], -bound, bound, np.random.default_rng(1))
    assert np.isclose(children[::2] + children[1::2], 4).mean() == pytest.approx(0.98**2, abs=0.01)


def test_redraws_are_uniform_and_nudges_of_every_order_of_size():
    rng = np.random.default_rng(1)
    space = np.zeros(2), np.array([10.0, 2.0]), np.array([False, True])

    def changed(shares):
        children, parents = np.ones((8000, 2)), np.ones((8000, 2))
        change_one_variable(children, parents, rng.random((8000, 4)), shares, space)
        assert ((children != 1).sum(axis=1) <= 1).all()
        assert set(children[:, 1]) == {0, 1, 2}
        return children[children[:, 0] != 1, 0]

    redrawn, nudged = changed((0.5, 0.0)), changed((0.0, 0.5))
    np.testing.assert_allclose(np.histogram(redrawn, 4, (0, 10))[0], 500, rtol=0.15)
    np.testing.assert_allclose(
        np.histogram(np.log10(abs(nudged - 1)), 4, (-4, 0))[0], 500, rtol=0.15
    )
