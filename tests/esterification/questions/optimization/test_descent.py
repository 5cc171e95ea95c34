import itertools

import numpy as np
import pytest
from scipy.optimize import minimize

from esterification import apply_changes, load_scenario
from esterification.questions.optimization.descent import Problems, Solved, descend
from esterification.questions.optimization.rounding import enterable
from esterification.questions.optimization.space import SearchSpace

SPACE = SearchSpace(load_scenario())
FREE = np.flatnonzero(SPACE.free)


def shares(settings):
    return ((settings - SPACE.lower) / SPACE.spans)[:, FREE]


def solved(cost, excess=lambda z: z[:, :0], count=1, pull=0.0, space=SPACE):
    """The problems and their solutions from today, for functions of the shares of the ranges."""

    def measure(settings, which):
        return cost(shares(settings), which), excess(shares(settings))

    problems = Problems.over(space, measure, count, pull)
    return problems, descend(problems, np.tile(space.current, (count, 1)), 1e-6)


def test_each_problem_finds_the_nearest_point_of_the_box_to_its_own_centre():
    centres = np.random.default_rng(1).uniform(-0.5, 1.5, (20, len(FREE)))
    _, found = solved(
        lambda z, which: (30 * (z - centres[which]) ** 2).sum(1)[:, None, None], count=20
    )
    np.testing.assert_allclose(shares(found.settings), centres.clip(0, 1), atol=2e-3)


@pytest.mark.parametrize("seed", range(5))
def test_curved_limits_give_what_slsqp_gives(seed):
    rng = np.random.default_rng(seed)
    slopes, centres = rng.normal(0, 10, len(FREE)), rng.uniform(0.3, 0.7, (3, len(FREE)))

    def excess(z):
        return 20 * (((z[:, None] - centres) ** 2).sum(axis=2) - 0.5)

    _, found = solved(lambda z, _: (z @ slopes)[:, None, None], excess)
    limits = {"type": "ineq", "fun": lambda z: -excess(z[None])[0]}
    box = [(0, 1)] * len(FREE)
    best = minimize(lambda z: z @ slopes, centres[0], bounds=box, constraints=limits)
    assert found.cost[0] == pytest.approx(best.fun, abs=2e-3)
    assert found.violation[0] < 1e-3


def test_a_pull_makes_the_least_move_to_a_target():
    direction = np.arange(1.0, len(FREE) + 1) * (-1) ** np.arange(len(FREE))
    today = shares(SPACE.current[None])[0]

    def distance(z, _):
        miss = (z - today) @ direction - 2
        return np.column_stack([miss, -miss])[:, None]

    _, found = solved(distance, pull=1.0)
    expected = 2 * direction / (direction @ direction)
    np.testing.assert_allclose(shares(found.settings)[0] - today, expected, atol=1e-3)


def test_the_weights_say_which_pieces_hold_the_largest_up():
    def pieces(z, _):
        return np.column_stack([3 * z[:, 0], 1 - z[:, 0], z[:, 1] - 5])[:, None]

    _, found = solved(pieces)
    assert found.cost[0] == pytest.approx(0.75, abs=1e-4)
    np.testing.assert_allclose(found.weights[0, 0], [0.25, 0.75, 0], atol=1e-3)


def test_limits_out_of_reach_are_missed_by_the_least():
    _, found = solved(lambda z, _: 50 * z[:, :1, None], lambda z: 3 - z[:, :1] - z[:, 1:2])
    assert found.violation[0] == pytest.approx(1)


def test_a_descent_steps_back_from_where_the_model_fails():
    def cost(z, which):
        fails = (z[:, 0] > 0.9) | (which == 1)
        return np.where(fails, np.nan, 40 * (z[:, 0] - 0.8) ** 2)[:, None, None]

    _, found = solved(cost, count=2)
    assert shares(found.settings)[0, 0] == pytest.approx(0.8, abs=1e-3)
    assert (found.cost[1], found.violation[1], found.best()) == (np.inf, np.inf, 0)


def test_an_earlier_start_is_kept_unless_a_later_is_clearly_better():
    found = Solved(None, np.array([0.0, 5.4, 5.0]), np.array([1.0, 0.001, 0.0]), None)
    assert (found.best(), found.best(0.5)) == (2, 1)


def test_rounding_finds_the_best_of_all_coarse_steps_that_meets_the_limit():
    first, second = (SPACE.names[place] for place in FREE[[0, 2]])
    space = SearchSpace(apply_changes(load_scenario(), {f"{first}.step": 5, f"{second}.step": 30}))

    def cost(z, _):
        return (-10 * z[:, 0] - 7 * z[:, 2])[:, None, None]

    def excess(z):
        return 10 * (z[:, :1] ** 2 + z[:, 2:3] ** 2 - 0.8)

    found = enterable(*solved(cost, excess, space=space))
    grid = itertools.product(np.linspace(0, 1, 6), np.linspace(0, 1, 9))
    assert found.violation[0] == 0
    assert found.cost[0] == pytest.approx(
        min(-10 * a - 7 * b for a, b in grid if a**2 + b**2 <= 0.8)
    )
    np.testing.assert_array_equal(space.rounded(found.settings), found.settings)
