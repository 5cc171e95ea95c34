import numpy as np
import pytest
from scipy.cluster.hierarchy import fcluster, linkage

from optimizer.clustering import (
    best_of_each_cluster,
    cluster_means,
    k_means_clusters,
    moved_centres,
    ranks_within_clusters,
    ward_clusters,
)


def together(clusters):
    return clusters[:, None] == clusters


@pytest.mark.parametrize(("points", "count"), [(2, 1), (10, 9), (60, 1), (150, 50), (360, 120)])
@pytest.mark.parametrize("axes", [1, 2, 5, 15])
@pytest.mark.parametrize("repeated", [False, True])
def test_ward_agrees_with_scipy(points, count, axes, repeated):
    cloud = np.random.default_rng(axes).random((points, axes))
    if repeated:
        cloud = np.concatenate([cloud, cloud[::3]])
    expected = fcluster(linkage(cloud, "ward"), count, "maxclust")
    np.testing.assert_array_equal(together(ward_clusters(cloud, count)), together(expected))


@pytest.mark.parametrize("count", [1, 4, 9])
@pytest.mark.parametrize("cloud", [np.zeros((9, 3)), np.eye(9), np.eye(9) * 1e200])
def test_ward_gives_exactly_the_count_despite_ties_and_overflow(cloud, count):
    assert set(ward_clusters(cloud, count)) == set(range(count))


def test_k_means_finds_separate_blobs():
    rng = np.random.default_rng(1)
    blobs = np.repeat(np.arange(4), 10)
    cloud = 100 * np.eye(4)[blobs] + rng.random((40, 4))
    np.testing.assert_array_equal(together(k_means_clusters(cloud, 4, rng)), together(blobs))


def test_k_means_makes_no_more_clusters_than_distinct_points():
    cloud = np.eye(2)[[0, 1, 0, 1]]
    assert len(set(k_means_clusters(cloud, 10, np.random.default_rng(1)))) == 2


def test_centres_move_to_their_means_and_empty_ones_stay():
    cloud, clusters = np.array([[0.0], [5.0], [3.0]]), np.array([0, 1, 0])
    assert cluster_means(cloud, clusters, 2).tolist() == [[1.5], [5.0]]
    assert moved_centres(cloud, clusters, np.full((3, 1), 9.0)).tolist() == [[1.5], [5.0], [9.0]]


def test_points_are_ranked_by_score_within_their_cluster():
    clusters, scores = np.array([2, 0, 2, 2, 0]), np.array([5.0, 1.0, 3.0, 4.0, 1.0])
    assert ranks_within_clusters(clusters, scores).tolist() == [2, 0, 0, 1, 1]
    assert best_of_each_cluster(clusters, scores).tolist() == [1, 2]
