"""Each algorithm's own rules, against slow and literal versions of them."""

import itertools

import numpy as np
import pytest
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import cdist, pdist

from optimizer import ALGORITHMS
from optimizer.algorithms.base import Run
from optimizer.algorithms.epsilon_archive import archive_of
from optimizer.algorithms.maoea_srv import least_lattice_angle
from optimizer.geometry import distance_below_plane
from optimizer.population import Population

PLACES = 20
seeds = pytest.mark.parametrize("seed", range(5))


def front(seed, count=50):
    """Non-dominated points of three objectives, already scaled to the unit box."""
    points = abs(np.random.default_rng(seed).normal(size=(count, 3)))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    return (points - points.min(axis=0)) / np.ptp(points, axis=0)


def population(objectives):
    return Population(objectives, objectives, np.zeros(len(objectives)))


def started(name, points, evaluations=0):
    algorithm = ALGORITHMS[name]()
    rng = np.random.default_rng(1)
    algorithm.run = Run(np.zeros(3), np.ones(3), PLACES, 1020, rng, evaluations)
    algorithm.population = population(points)
    algorithm.start()
    return algorithm


def angles(first, second):
    return np.arccos(np.clip(1 - cdist(first, second, "cosine"), -1, 1))


def ward_groups(points, count):
    labels = fcluster(linkage(points, "ward"), count, "maxclust")
    return [np.flatnonzero(labels == label) for label in set(labels)]


@seeds
def test_the_archive_drops_points_by_epsilon_fitness(seed):
    points = front(seed)
    epsilon = (points[:, None] - points).max(axis=2)
    scale = 0.05 * abs(epsilon).max(axis=0)
    fitness = 1 - np.exp(-epsilon / scale).sum(axis=0)
    kept = list(range(len(points)))
    while len(kept) > PLACES:
        worst = kept.pop(fitness[kept].argmin())
        fitness += np.exp(-epsilon[worst] / scale[worst])
    np.testing.assert_array_equal(archive_of(population(points), PLACES).objectives, points[kept])


def test_a_full_archive_drops_a_far_outlier():
    points = np.vstack([front(1), [-1, -1, 1e6]])
    assert archive_of(population(points), PLACES).objectives.max() <= 1
    assert archive_of(population(points), 51).objectives.max() == 1e6


@seeds
def test_nrv_moea_keeps_the_least_d1_minus_d2_of_each_cluster(seed):
    points = front(seed)
    a = np.linalg.solve(points[points.argmax(axis=0)], np.ones(3))
    mapped = points - np.outer(points @ a - 1, a) / (a @ a)
    d2 = (1 - points @ a) / np.linalg.norm(a)
    expected = {
        group[(np.linalg.norm(mapped[group] - mapped[group].mean(0), axis=1) - d2[group]).argmin()]
        for group in ward_groups(mapped, PLACES)
    }
    assert set(started("nrv-moea", points).select(points, PLACES)) == expected


def test_nrv_moea_renews_its_scale_once_a_tenth_and_never_floors_it():
    points = front(1)
    algorithm = started("nrv-moea", points)
    for evaluations, factor, scale in [
        (101, 0.5, 1),
        (103, 1e-9, 1e-9),
        (203, 2, 1e-9),
        (204, 2, 2),
    ]:
        algorithm.run.evaluations = evaluations
        algorithm.select(points * factor, PLACES)
        np.testing.assert_allclose(algorithm.scale, scale)


@seeds
def test_vaea_adds_by_angle_and_swaps_near_parallel_points(seed):
    points = front(seed, count=200)
    angle, fitness = angles(points, points), points.sum(axis=1)
    chosen = {*angles(points, np.eye(3)).argmin(axis=0), *fitness.argsort()[:3]}
    while len(chosen) < PLACES:
        for pick in (np.argmax, np.argmin):
            members, others = sorted(chosen), sorted(set(range(200)) - chosen)
            point = others[pick(angle[np.ix_(others, members)].min(axis=1))]
            rival = members[angle[point, members].argmin()]
            if pick is np.argmax:
                chosen.add(point)
            elif angle[point, rival] < np.pi / 2 / (PLACES + 1) and fitness[point] < fitness[rival]:
                chosen ^= {point, rival}
    assert set(started("vaea", points).select(points, PLACES)) == chosen


@seeds
def test_ca_moea_keeps_the_nearest_member_of_each_reference(seed):
    points = front(seed)
    extremes = points[sorted({*points.argmax(axis=0), *points.argmin(axis=0)})]
    means = [points[group].mean(axis=0) for group in ward_groups(points, PLACES - len(extremes))]
    distances = cdist(points, np.vstack([extremes, means]))
    owner, gap = distances.argmin(axis=1), distances.min(axis=1)
    chosen = started("ca-moea", points).select(points, PLACES)
    assert len(set(chosen)) == PLACES
    for reference in set(owner):
        members, kept = gap[owner == reference], gap[chosen[owner[chosen] == reference]]
        assert kept.min() == pytest.approx(members.min())  # two members are equally near
        assert len(kept) == 1 or len(members) > 3


@seeds
def test_knea_keeps_knees_then_the_farthest_and_adapts_its_neighbourhoods(seed):
    points = front(seed)
    algorithm = started("knea", points[:PLACES])
    a = np.linalg.solve(points[points.argmax(axis=0)], np.ones(3))
    bulges = distance_below_plane(points, a)  # its rounding orders the extremes, all at zero
    np.testing.assert_allclose(bulges, (1 - points @ a) / np.linalg.norm(a), atol=1e-12)
    order = np.argsort(-bulges, kind="stable")
    ratio = 1.0
    for _ in range(12):
        knees = []
        for point in order:
            if not (abs(points[knees] - points[point]) <= ratio).all(axis=1).any():
                knees.append(point)
        expected = knees[:-1] + [point for point in order if point not in knees[:-1]]
        assert algorithm.select(points, PLACES).tolist() == expected[:PLACES]
        ratio *= np.exp(-(1 - len(knees) / len(points) / 0.5) / 3)
    assert len(knees) > 10


@seeds
@pytest.mark.parametrize(("scale", "shift"), [(1, -100), ([1e-5, 1, 1e4], 0), (3, [50, -2, 0])])
def test_the_choice_is_the_same_for_shifted_and_scaled_objectives(seed, scale, shift):
    points = 1 - front(seed)
    for name in ("knea", "vaea", "maoea-srv"):
        plain, moved = (
            set(started(name, each[:PLACES]).select(each, PLACES))
            for each in (points, points * scale + shift)
        )
        assert len(plain & moved) >= PLACES - 1, name  # rounding may break a tie


@seeds
def test_maoea_srv_keeps_the_best_of_each_direction(seed):
    points = front(seed)
    units = points / np.linalg.norm(points, axis=1, keepdims=True)
    least = least_lattice_angle(PLACES, 3)
    cut_off = (np.pi - least) * (11 - 1) / (2 * 50) + least / 2  # generation 11 of 50
    angle = angles(units, units) + np.diag(np.full(len(points), np.inf))
    density = (np.exp(-((angle / cut_off) ** 2)) * (angle <= cut_off)).sum(axis=1)
    separation = np.where(density > density[:, None], angle, np.pi / 2).min(axis=1)
    axes = list(units.argmax(axis=0))
    peaks = [point for point in np.argsort(-separation, kind="stable") if point not in axes]
    centroids = units[(axes + peaks)[:PLACES]]
    for _ in range(6):
        groups = angles(units, centroids).argmin(axis=1)
        for group in set(groups) - {0, 1, 2}:
            centroids[group] = units[groups == group].mean(axis=0)
    groups = angles(units, centroids).argmin(axis=1)
    best = {np.where(groups == group, points.sum(axis=1), np.inf).argmin() for group in set(groups)}
    chosen = set(started("maoea-srv", points, evaluations=12 * PLACES).select(points, PLACES))
    assert len(chosen) == PLACES
    assert best <= chosen


@pytest.mark.parametrize(("objectives", "divisions"), [(2, 39), (3, 1), (3, 8), (5, 3), (7, 2)])
def test_the_least_lattice_angle_agrees_with_the_whole_lattice(objectives, divisions):
    grid = itertools.product(range(divisions + 1), repeat=objectives)
    lattice = [vector for vector in grid if sum(vector) == divisions]
    expected = np.arccos(1 - pdist(lattice, "cosine").min())
    assert least_lattice_angle(len(lattice), objectives) == pytest.approx(expected)
