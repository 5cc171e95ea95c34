"""What every algorithm must do, whatever its method."""

import os
import subprocess
import sys

import numpy as np
import pytest

from optimizer import ALGORITHMS, AllFailedError, Problem, Search, benchmarks, minimize
from optimizer.indicators import igd_plus
from optimizer.sorting import non_dominated

every_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)


def two_bowls(x):
    """The front is x0 in [0, 1] with all other variables at 0.5.

    It is concave, because on a convex one KnEA gives up the ends for the knee, as it is meant to.
    """
    off = ((x[:, 1:] - 0.5) ** 2).sum(axis=1)
    return np.column_stack([x[:, 0] + off, 1 - x[:, 0] ** 2 + off])


def on_unit_cube(function, objectives=2, limits=0):
    return Problem(function, [0] * 4, [1] * 4, objectives, limits=limits)


def limited(limit):
    return on_unit_cube(lambda x: (two_bowls(x), limit(x)), limits=1)


def search(problem, algorithm, population=20, evaluations=2000, seed=1):
    return minimize(problem, algorithm, population=population, evaluations=evaluations, seed=seed)


def assert_same(first, second):
    for name in ("variables", "objectives", "violation", "evaluations", "failures"):
        np.testing.assert_array_equal(getattr(first, name), getattr(second, name))


@every_algorithm
def test_converges_and_spreads_on_a_sphere(algorithm):
    problem = benchmarks.get("DTLZ2", objectives=3)
    result = search(problem, algorithm, population=45, evaluations=9000)
    # The best 45 of as many random points score above 0.15.
    assert igd_plus(result.objectives, problem.reference_front(2000)) < 0.06


@every_algorithm
def test_result_is_distinct_non_dominated_and_true_to_the_function(algorithm):
    result = search(on_unit_cube(two_bowls), algorithm)
    assert 10 <= len(result.variables) <= 20
    assert non_dominated(result.objectives, distinct=True).all()
    np.testing.assert_array_equal(result.objectives, two_bowls(result.variables))
    assert result.feasible
    assert result.failures == 0


@every_algorithm
@pytest.mark.parametrize(
    ("population", "evaluations"),
    [(1, 70), (2, 151), (3, 200), (7, 500), (21, 1000), (20, 21), (20, 20), (20, 7), (20, 1)],
)
def test_any_population_spends_exactly_the_budget_within_the_bounds(
    algorithm, population, evaluations
):
    seen = []

    def five_objectives(x):
        seen.append(x)
        return np.column_stack([x, -x.sum(axis=1)])

    lower, upper = [-3, 0, 10, 1e-9], [-1, 1e6, 11, 2e-9]
    result = search(Problem(five_objectives, lower, upper, 5), algorithm, population, evaluations)
    points = np.concatenate(seen)
    assert len(points) == result.evaluations == evaluations
    assert ((points >= lower) & (points <= upper)).all()
    assert 1 <= len(result.variables) <= population


@every_algorithm
@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf, np.finfo(float).max])
@pytest.mark.parametrize("where", ["objective", "limit"])
def test_failed_points_are_counted_and_never_reported(algorithm, bad, where):
    failed = []

    def fragile(x):
        objectives, limits = two_bowls(x), np.zeros((len(x), 1))
        fails = x[:, 0] > 0.4
        failed.append(fails.sum())
        objectives[fails] = -1.0  # tempting, if the failure went unnoticed
        (objectives if where == "objective" else limits)[fails, 0] = bad
        return objectives, limits

    result = search(on_unit_cube(fragile, limits=1), algorithm)
    assert result.failures == sum(failed) > 0
    assert 0.3 < result.variables[:, 0].max() <= 0.4
    assert len(result.variables) >= 5
    assert result.feasible


@every_algorithm
def test_recovers_when_whole_populations_fail(algorithm):
    def narrow(x):
        return np.where(x[:, :1] < 0.01, two_bowls(x), np.nan)

    result = search(on_unit_cube(narrow), algorithm, population=10)
    assert result.failures > 20
    assert result.objectives[:, 0].min() < 0.01


@every_algorithm
def test_says_why_when_all_fail(algorithm):
    with pytest.raises(AllFailedError, match=r"All 50 evaluations failed.*NaN"):
        search(on_unit_cube(lambda x: two_bowls(x) * np.nan), algorithm, evaluations=50)


@every_algorithm
def test_limits_cut_the_front_and_are_reached(algorithm):
    result = search(limited(lambda x: abs(x[:, 0] - 0.5) - 0.2), algorithm)
    assert result.feasible
    assert 0.3 - 1e-12 <= result.variables[:, 0].min() < 0.36
    assert 0.64 < result.variables[:, 0].max() <= 0.7 + 1e-12


@every_algorithm
def test_violation_leads_to_a_tiny_feasible_region(algorithm):
    result = search(limited(lambda x: abs(x[:, 1:] - 0.9).sum(axis=1) - 0.02), algorithm, 20, 4000)
    assert result.feasible
    assert np.ptp(result.variables[:, 0]) > 0.5


@every_algorithm
@pytest.mark.parametrize("steps", [3, 1e9])
def test_the_least_violation_ever_seen_is_never_lost(algorithm, steps):
    seen = []

    def stairs(x):
        seen.append(1 + np.ceil(steps * abs(x[:, 1:] - 0.9).sum(axis=1) ** 0.3) / steps)
        return seen[-1]

    run = Search(limited(stairs), algorithm, population=30, evaluations=1800)
    least = np.inf
    while not run.done:
        run.step()
        least = min(least, seen[-1].min())
        if len(seen) % 10 == 0 or run.done:
            assert (run.result().violation == least).all()


@every_algorithm
def test_impossible_limits_give_the_closest_points(algorithm):
    result = search(limited(lambda x: 1.5 - x[:, 1]), algorithm)
    assert not result.feasible
    np.testing.assert_allclose(result.violation, 0.5, atol=1e-3)
    np.testing.assert_array_equal(result.violation, 1.5 - result.variables[:, 1])


@every_algorithm
def test_a_limit_that_all_miss_alike_changes_nothing_else(algorithm):
    free = search(on_unit_cube(two_bowls), algorithm)
    missed = search(limited(lambda x: np.ones(len(x))), algorithm)
    np.testing.assert_array_equal(missed.variables, free.variables)
    assert not missed.feasible


@every_algorithm
def test_equal_bounds_fix_a_variable(algorithm):
    result = search(Problem(two_bowls, [0, 0.1, 0], [1, 0.1, 1], 2), algorithm)
    assert (result.variables[:, 1] == 0.1).all()
    assert np.ptp(result.variables[:, 0]) > 0.5


@every_algorithm
def test_all_variables_may_be_fixed(algorithm):
    result = search(Problem(two_bowls, [0.3, 0.1], [0.3, 0.1], 2), algorithm)
    assert result.variables.tolist() == [[0.3, 0.1]]


DEGENERATE = {
    "one constant": lambda f: np.column_stack([f, np.full(len(f), 7.0)]),
    "one zero": lambda f: np.column_stack([f, np.zeros(len(f))]),
    "two identical": lambda f: f[:, [0, 0, 1]],
    "one point extreme in several": lambda f: np.column_stack([f, f[:, 0] ** 2, 3 * f[:, 0]]),
    "negative": lambda f: f - 100,
    "huge": lambda f: f * 1e140,
}


@every_algorithm
@pytest.mark.parametrize("kind", DEGENERATE)
def test_degenerate_objectives_still_give_the_front(algorithm, kind):
    reshape = DEGENERATE[kind]
    problem = on_unit_cube(lambda x: reshape(two_bowls(x)), reshape(np.ones((1, 2))).shape[1])
    result = search(problem, algorithm)
    assert np.median(abs(result.variables[:, 1:] - 0.5)) < 0.06
    # With more objectives than the front has extremes, KnEA stays at a knee at one end.
    crowds = algorithm == "knea" and problem.objectives > 2
    assert np.ptp(result.variables[:, 0]) > (0.1 if crowds else 0.5)


@every_algorithm
@pytest.mark.parametrize("objectives", [1, 3])
def test_objectives_that_agree_give_one_point(algorithm, objectives):
    problem = on_unit_cube(lambda x: two_bowls(x)[:, [0] * objectives], objectives)
    [best] = search(problem, algorithm).objectives
    assert best.max() < 1e-3


@every_algorithm
def test_constant_objectives_give_one_point(algorithm):
    result = search(on_unit_cube(lambda x: np.zeros((len(x), 2))), algorithm)
    assert result.objectives.tolist() == [[0.0, 0.0]]


@every_algorithm
@pytest.mark.parametrize("scales", [[1e-5, 1e4], [1e-300, 1e140], [1e-320, 1e-320]])
def test_wild_scales_and_a_huge_penalty_do_no_harm(algorithm, scales):
    def wild(x):
        return np.where(x[:, 1:2] > 0.8, 1e149, two_bowls(x) * scales)

    result = search(on_unit_cube(wild), algorithm)
    assert result.failures == 0
    assert result.objectives[:, 1].min() < 0.1 * scales[1]


@every_algorithm
@pytest.mark.parametrize("scale", [1.0, 1e-320])
def test_a_far_outlier_on_the_front_overflows_nothing(algorithm, scale):
    def spiked(x):
        return np.where(x[:, 1:2] > 0.8, [-scale, 1e149], two_bowls(x) * scale)

    result = search(on_unit_cube(spiked), algorithm)  # a RuntimeWarning would be an error
    np.testing.assert_array_equal(result.objectives, spiked(result.variables))
    assert result.objectives[:, 1].min() < 1.1 * scale


@pytest.mark.parametrize(
    "algorithm", [name for name in ALGORITHMS if name not in ("moead-ur", "knea")]
)
def test_normalising_algorithms_do_not_notice_the_scale(algorithm):
    sphere = benchmarks.get("DTLZ2", objectives=3)
    scales = np.array([2.0**-17, 1.0, 2.0**13])  # about 1e-5 and 1e4, and free of rounding
    scaled = Problem(lambda x: sphere.function(x) * scales, sphere.lower, sphere.upper, 3)
    np.testing.assert_array_equal(
        search(scaled, algorithm).variables, search(sphere, algorithm).variables
    )


@every_algorithm
def test_a_function_may_spoil_its_input_and_reuse_its_output(algorithm):
    buffer = np.empty((20, 2))

    def careless(x):
        buffer[: len(x)] = two_bowls(x)
        x[:] = np.nan
        return buffer[: len(x)]

    assert_same(
        search(on_unit_cube(careless), algorithm), search(on_unit_cube(two_bowls), algorithm)
    )


@every_algorithm
def test_a_search_resumed_at_any_step_equals_an_unbroken_one(algorithm):
    def function(x):
        return np.where(x[:, 1:2] > 0.7, np.nan, two_bowls(x)), x[:, 0] - 0.9

    problem = on_unit_cube(function, limits=1)
    settings = {"population": 31, "evaluations": 1900, "seed": 3}
    run = Search(problem, algorithm, **settings)
    steps = 0
    while not run.done:
        steps += 1
        if steps % 2:
            run.ask()
        # MOEA/D-UR takes many small steps: stop at some, and at all those inside an update.
        if steps < 70 or steps % 23 == 0 or getattr(run._algorithm, "groups", None):
            run = Search(problem, algorithm, **settings, resume=run.checkpoint())
        run.step()
    finished = minimize(problem, algorithm, **settings, resume=run.checkpoint())
    assert_same(finished, minimize(problem, algorithm, **settings))


@every_algorithm
def test_another_seed_gives_another_result(algorithm):
    first, second = (search(on_unit_cube(two_bowls), algorithm, 20, 100, seed) for seed in (1, 2))
    assert not np.array_equal(first.variables, second.variables)


def test_the_same_seed_gives_the_same_result_in_another_process():
    script = """
from optimizer import ALGORITHMS, benchmarks, minimize
found = str([
    minimize(benchmarks.get("DTLZ2"), name, population=31, evaluations=3000).variables.tolist()
    for name in ALGORITHMS
])
"""
    here = {}
    exec(script, here)
    there = subprocess.run(
        [sys.executable, "-c", script + "print(found)"],
        env={**os.environ, "PYTHONHASHSEED": "123", "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        encoding="ascii",
        check=True,
    )
    assert there.stdout.strip() == here["found"]


@every_algorithm
@pytest.mark.parametrize("others", [0, 30])
def test_a_starting_point_is_evaluated_first_and_leads_to_a_needle(algorithm, others):
    seen = []

    def needle(x):
        seen.append(x)
        return two_bowls(x) - 5 * (abs(x[:, 1:2] - 0.123) < 1e-9)

    start = np.vstack([np.random.default_rng(0).random((others, 4)), [0.9, 0.123, 0.9, 0.9]])
    result = minimize(on_unit_cube(needle), algorithm, population=20, evaluations=2000, start=start)
    np.testing.assert_array_equal(seen[0][: others + 1], start)
    assert len(seen[0]) == max(20, others + 1)
    assert sum(map(len, seen)) == 2000
    assert result.objectives.max() < -3
    assert np.ptp(result.variables[:, 0]) > 0.5


@every_algorithm
@pytest.mark.parametrize("first", [7, 20, 50, 413])
def test_a_finished_search_is_extended_alike_in_place_and_from_its_result(algorithm, first):
    seen = []
    problem = on_unit_cube(lambda x: seen.append(len(x)) or two_bowls(x))
    run = Search(problem, algorithm, population=20, evaluations=first)
    while not run.done:
        run.step()
    short = run.result()
    run.extend(2000 - first)
    while not run.done:
        run.step()
    assert sum(seen) == 2000
    longer = minimize(problem, algorithm, population=20, evaluations=2000, resume=short.checkpoint)
    assert_same(longer, run.result())
    assert np.median(abs(longer.variables[:, 1:] - 0.5)) < 0.04


@every_algorithm
def test_integers_are_evaluated_and_returned_whole_and_reach_their_optimum(algorithm):
    seen, best = [], np.array([0, 1] * 6 + [-3, 17])

    def mixed(x):
        seen.append(x)
        off = abs(x[:, 1:] - best).sum(axis=1)
        return np.column_stack([x[:, 0] + off, 1 - x[:, 0] ** 2 + off])

    problem = Problem(mixed, [0] * 13 + [-3.5, 0], [1] * 13 + [3, 40], 2, integers=range(1, 15))
    result = search(problem, algorithm, evaluations=3000)
    points = np.concatenate(seen)[:, 1:]
    assert (points == points.round()).all()
    assert (result.variables[:, 1:] == best).all()
    np.testing.assert_array_equal(result.objectives, mixed(result.variables))


@every_algorithm
def test_the_points_that_were_told_are_the_ones_returned(algorithm):
    run = Search(on_unit_cube(two_bowls), algorithm, population=20, evaluations=600)
    while not run.done:
        points = run.ask().round(1)
        run.tell(two_bowls(points), points)
    result = run.result()
    np.testing.assert_array_equal(result.variables, result.variables.round(1))
    np.testing.assert_array_equal(result.objectives, two_bowls(result.variables))


@every_algorithm
def test_an_equality_is_met_within_its_tolerance(algorithm):
    problem = Problem(
        lambda x: (two_bowls(x), x[:, 1] - 0.8), [0] * 4, [1] * 4, 2, equalities=1, tolerance=0.01
    )
    result = search(problem, algorithm)
    assert result.feasible
    assert abs(result.variables[:, 1] - 0.8).max() <= 0.01
    assert np.ptp(result.variables[:, 0]) > 0.5
