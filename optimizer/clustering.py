"""Grouping points. A clustering is an array with each point's cluster number, from 0."""

import numpy as np

from optimizer.arrays import Floats, Integers
from optimizer.compiling import inner_kernel, kernel
from optimizer.geometry import as_columns, fill_squared_distances, squared_distances

_K_MEANS_ROUNDS = 100
_DEAREST = 1e308  # a cost that overflows must still rank before the infinity of "no partner"


def ward_clusters(points: Floats, count: int) -> Integers:
    """Cut Ward's hierarchy into exactly `count` clusters, from 1 to the number of points.

    Time grows with the square of the points, and memory in proportion to them.
    """
    return _ward_clusters(as_columns(points), count)


def k_means_clusters(points: Floats, count: int, rng: np.random.Generator) -> Integers:
    """At most `count` clusters by Lloyd's method, from a k-means++ start."""
    centres = points[rng.integers(len(points), size=1)]
    while len(centres) < count:
        gaps = squared_distances(centres, points).min(axis=0)
        if not gaps.any():
            break
        gaps /= gaps.max()
        centres = np.vstack([centres, points[rng.choice(len(points), p=gaps / gaps.sum())]])
    clusters = nearest_centres(points, centres)
    for _ in range(_K_MEANS_ROUNDS):
        centres = moved_centres(points, clusters, centres)
        previous, clusters = clusters, nearest_centres(points, centres)
        if (clusters == previous).all():
            break
    return clusters


def nearest_centres(points: Floats, centres: Floats) -> Integers:
    """The clustering that puts each point with its nearest centre."""
    clusters: Integers = squared_distances(points, centres).argmin(axis=1)
    return clusters


def cluster_means(points: Floats, clusters: Integers, count: int) -> Floats:
    """The mean of each of `count` clusters."""
    return moved_centres(points, clusters, np.zeros((count, points.shape[1])))


def ranks_within_clusters(clusters: Integers, scores: Floats) -> Integers:
    """0 for the point of least score in each cluster, 1 for the next, and so on."""
    return _count_off(
        clusters, scores.argsort(kind="stable"), np.zeros(clusters.max() + 1, np.int64)
    )


def best_of_each_cluster(clusters: Integers, scores: Floats) -> Integers:
    """The row of least score in each cluster."""
    return np.flatnonzero(ranks_within_clusters(clusters, scores) == 0)


def moved_centres(points: Floats, clusters: Integers, centres: Floats) -> Floats:
    """Each centre moved to the mean of its cluster. One without members stays."""
    moved = centres.copy()
    _move_to_means(moved, np.zeros(len(centres), np.int64), points, clusters)
    return moved


@kernel
def _move_to_means(centres: Floats, sizes: Integers, points: Floats, clusters: Integers) -> None:
    for point in range(len(points)):
        cluster = clusters[point]
        sizes[cluster] += 1
        share = 1.0 / sizes[cluster]
        for axis in range(points.shape[1]):
            mean = centres[cluster, axis] if sizes[cluster] > 1 else 0.0
            centres[cluster, axis] = mean + share * (points[point, axis] - mean)


@kernel
def _count_off(clusters: Integers, order: Integers, seen: Integers) -> Integers:
    ranks = np.empty(len(clusters), np.int64)
    for point in order:
        ranks[point] = seen[clusters[point]]
        seen[clusters[point]] += 1
    return ranks


@kernel
def _ward_clusters(centres: Floats, count: int) -> Integers:
    """Merge the cheapest pair until `count` clusters are left. `centres` has a column a point.

    Each cluster remembers its cheapest partner among those before it. Under Ward's criterion a
    merger never makes a third cluster's cheapest merger cheaper, so an outdated cost is a lower
    bound, and is worked out again only when it comes to be the least of all.
    """
    points = centres.shape[1]
    sizes = np.empty(points)
    costs = np.empty(points)
    scratch = np.empty(points)
    partners = np.empty(points, np.int64)
    partner_sizes = np.empty(points)  # a partner that has changed since has another size
    merged_into = np.empty(points, np.int64)
    for point in range(points):
        sizes[point] = 1.0
        merged_into[point] = point
        partners[point] = _find_partner(centres, sizes, point, costs, scratch)
        partner_sizes[point] = 1.0

    left = points
    while left > count:
        cluster = _least(costs, points)
        partner = partners[cluster]
        if sizes[partner] == partner_sizes[cluster]:
            share = sizes[partner] / (sizes[partner] + sizes[cluster])
            for axis in range(len(centres)):
                centres[axis, cluster] += share * (centres[axis, partner] - centres[axis, cluster])
            sizes[cluster] += sizes[partner]
            sizes[partner] = -1.0
            costs[partner] = np.inf
            merged_into[partner] = cluster
            left -= 1
        partners[cluster] = _find_partner(centres, sizes, cluster, costs, scratch)
        partner_sizes[cluster] = sizes[partners[cluster]]

    clusters = np.empty(points, np.int64)
    for point in range(points - 1, -1, -1):  # a cluster is always merged into a later one
        if merged_into[point] == point:
            left -= 1
            clusters[point] = left
        else:
            clusters[point] = clusters[merged_into[point]]
    return clusters


@inner_kernel
def _find_partner(
    centres: Floats, sizes: Floats, cluster: int, costs: Floats, scratch: Floats
) -> int:
    """The earlier cluster whose merger with this one adds the least variance. Notes that cost."""
    fill_squared_distances(scratch, cluster, centres, centres, cluster)
    size = sizes[cluster]
    for other in range(cluster):
        cost = scratch[other] * (size * sizes[other] / (size + sizes[other]))
        scratch[other] = min(_DEAREST, cost) if sizes[other] > 0.0 else np.inf
    partner = _least(scratch, cluster)
    costs[cluster] = scratch[partner] if cluster else np.inf
    return partner


@inner_kernel
def _least(values: Floats, count: int) -> int:
    """The place of the least of the first `count` values."""
    place, least = 0, np.inf
    for index in range(count):
        if values[index] < least:
            place, least = index, values[index]
    return place
