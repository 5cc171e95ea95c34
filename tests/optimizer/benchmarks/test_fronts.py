import moocore
import numpy as np
import pytest
from scipy.optimize import least_squares
from scipy.spatial import KDTree

from optimizer import benchmarks
from optimizer.benchmarks import NAMES
from optimizer.indicators import igd_plus


def optimal_points(name, problem, position):
    """The published optimal set: any position, with the distance variables at their optimum."""
    m = problem.objectives
    if name.startswith("WFG"):
        y = np.full((len(position), len(problem.upper)), 0.35)
        unbiased = {"WFG1": position**50, "WFG5": 0.35 + 0.001 * position}
        y[:, : m - 1] = unbiased.get(name, position)
        return y * problem.upper
    x = np.full((len(position), len(problem.upper)), 0.0 if name in ("MaF7", "DPF2") else 0.5)
    if name.startswith("IMOP"):
        x[:, :5] = position[:, :1] ** 20
        if name >= "IMOP5":
            x[:, [1, 3]] = position[:, 1:] ** 0.1
        return x
    if name in ("DPF1", "DPF2", "DPF3", "DPF4"):
        position = position[:, :1]
    x[:, : position.shape[1]] = position ** (0.01 if name in ("DTLZ4", "DPF3") else 1)
    if name == "DPF5":
        x[:, m - 1] = x[:, 0]
    return x


def optimal_values(name, problem, position):
    values = problem.evaluate(optimal_points(name, problem, position)).objectives
    if name == "WFG1":
        # 0.35 * 2i / 2i is not always 0.35, and WFG1 raises the rounding error to the power 0.02.
        # That adds one offset to all objectives; the first is zero at the origin without it.
        origin = optimal_points(name, problem, np.zeros_like(position[:1]))
        values -= problem.evaluate(origin).objectives[0, 0]
    return values


# The optima of WFG8 and WFG9 depend on other variables; they share their front with WFG4-7.
@pytest.mark.parametrize("name", [name for name in NAMES if name not in ("WFG8", "WFG9")])
def test_the_front_is_attainable_and_covers_the_optimal_set(name):
    problem = benchmarks.get(name)
    front = problem.reference_front(3000)
    position = np.random.default_rng(2).random((100_000, problem.objectives - 1))
    attained = optimal_values(name, problem, position)
    size = np.ptp(front, axis=0)
    assert np.quantile(KDTree(attained / size).query(front / size)[0], 0.99) < 0.02
    assert igd_plus(front / size, attained[:2000] / size) < 0.012


@pytest.mark.parametrize("name", ["WFG1", "WFG2", "WFG3", "MaF4"])
def test_fronts_given_by_formula_are_attained_exactly_with_five_objectives(name):
    problem = benchmarks.get(name, 5)
    starts = np.random.default_rng(3).random((5000, 4))
    nearest = KDTree(optimal_values(name, problem, starts))
    for target in problem.reference_front(100)[-5:-1]:
        fit = least_squares(
            lambda p, target=target: optimal_values(name, problem, p[None])[0] - target,
            starts[nearest.query(target)[1]],
            bounds=(0, 1),
        )
        assert np.abs(fit.fun).max() < 1e-4


@pytest.mark.parametrize("name", NAMES)
def test_no_front_point_is_dominated_by_another_or_by_a_random_point(name):
    problem = benchmarks.get(name, None if name.startswith("IMOP") else 5)
    front = problem.reference_front(1000)
    assert 950 <= len(front) <= 1000
    points = np.random.default_rng(4).random((1000, len(problem.upper))) * problem.upper
    together = np.vstack([front, problem.evaluate(points).objectives])
    assert moocore.is_nondominated(together)[: len(front)].all()


@pytest.mark.parametrize("name", ["DTLZ1", "WFG2", "MaF2", "MaF7", "DPF5"])
@pytest.mark.parametrize("objectives", [2, 15])
def test_a_front_is_repeatable_and_its_box_does_not_depend_on_its_size(name, objectives):
    problem = benchmarks.get(name, objectives)
    small, large = problem.reference_front(200), problem.reference_front(5000)
    np.testing.assert_array_equal(small, problem.reference_front(200))
    np.testing.assert_allclose(small.min(axis=0), large.min(axis=0), atol=1e-9)
    np.testing.assert_allclose(small.max(axis=0), large.max(axis=0), atol=1e-9)


def test_imop8_reaches_its_deepest_patch():
    assert benchmarks.get("IMOP8").reference_front(50)[:, 2].min() == pytest.approx(
        -0.896, abs=1e-3
    )


@pytest.mark.parametrize("name", ["DTLZ2", "WFG1", "MaF7", "IMOP3", "IMOP7", "DPF5"])
def test_a_front_of_one_point_can_be_asked_for_but_not_of_none(name):
    problem = benchmarks.get(name)
    assert problem.reference_front(1).shape == (1, problem.objectives)
    with pytest.raises(ValueError, match="at least 1"):
        problem.reference_front(0)
