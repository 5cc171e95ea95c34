"""Tchebycheff subproblems for MOEA/D-UR: their weights, neighbours, costs and crowding."""

import math

import numpy as np

from optimizer.arrays import Floats, Integers
from optimizer.compiling import kernel
from optimizer.geometry import as_columns, keep_nearest, squared_distances

WEIGHT_CANDIDATES = 5000
LEAST_WEIGHT = 1e-6


def spread_weights(count: int, objectives: int, rng: np.random.Generator) -> Floats:
    """Weights whose optima lie on the axes, at the centre, and then as far apart as possible."""
    candidates = _summing_to_one(rng.random((max(WEIGHT_CANDIDATES, count), objectives)))
    vectors = [*np.eye(objectives), np.full(objectives, 1.0 / objectives)]
    gaps = squared_distances(np.array(vectors), candidates).min(axis=0)
    while len(vectors) < count:
        vectors.append(candidates[gaps.argmax()])
        gaps = np.minimum(gaps, squared_distances(vectors[-1][None], candidates)[0])
    return weights_towards(np.maximum(vectors[:count], LEAST_WEIGHT))


def weights_towards(vectors: Floats) -> Floats:
    """The weights whose optima lie along these positive vectors from the ideal point."""
    return _summing_to_one(1.0 / vectors)


def _summing_to_one(rows: Floats) -> Floats:
    shares: Floats = rows / rows.sum(axis=1, keepdims=True)
    return shares


def neighbourhoods(weights: Floats) -> Integers:
    """For each subproblem, the tenth of all whose weights are nearest, itself among them."""
    size = max(2, math.ceil(len(weights) / 10))
    return squared_distances(weights, weights).argsort(axis=1, kind="stable")[:, :size].copy()


def tchebycheff(objectives: Floats, ideal: Floats, weights: Floats) -> Floats:
    """The cost of points under weights. Rows are paired as NumPy broadcasts them."""
    costs: Floats = (np.abs(objectives - ideal) * weights).max(axis=1)
    return costs


def best_for_weights(objectives: Floats, ideal: Floats, weights: Floats) -> Integers:
    """The rows that cost least under some weight, each once."""
    return np.unique(_cheapest(as_columns(np.abs(objectives - ideal)), as_columns(weights)))


def least_crowded(objectives: Floats, count: int) -> Integers:
    """The `count` rows that are left when the most crowded is removed again and again."""
    left = np.arange(len(objectives))
    squares = squared_distances(objectives, objectives)
    np.fill_diagonal(squares, np.inf)
    neighbours = min(objectives.shape[1], count)
    nearest = np.sort(squares, axis=1)[:, :neighbours]
    while len(left) > count:
        removed = left[_sparseness(nearest[left]).argmin()]
        left = left[left != removed]
        bereft = left[squares[left, removed] <= nearest[left, -1]]
        squares[:, removed] = np.inf
        nearest[bereft] = np.sort(squares[bereft], axis=1)[:, :neighbours]
    return left


def sparsest(candidates: Floats, members: Floats, count: int) -> Integers:
    """`count` rows of the candidates, each the sparsest beside the members and those before it."""
    nearest = np.full((len(candidates), members.shape[1]), np.inf)
    chosen: list[int] = []
    columns = as_columns(candidates)
    for _ in range(count):
        newcomers = candidates[chosen[-1:]] if chosen else members
        keep_nearest(nearest, columns, as_columns(newcomers))
        sparseness = _sparseness(nearest)
        sparseness[chosen] = -1.0
        chosen.append(int(sparseness.argmax()))
    return np.array(chosen, np.int64)


@kernel
def _sparseness(nearest: Floats) -> Floats:
    """The product of each row's distances, given their squares. Infinity is a missing neighbour."""
    products = np.empty(len(nearest))
    for row in range(len(nearest)):
        product = 1.0
        for column in range(nearest.shape[1]):
            if nearest[row, column] < np.inf:
                product *= math.sqrt(nearest[row, column])
        products[row] = product
    return products


@kernel
def _cheapest(gaps: Floats, weights: Floats) -> Integers:
    """For each weight, the first point of least Tchebycheff cost. Both sets are columns."""
    count = weights.shape[1]
    cheapest = np.empty(count, np.int64)
    least = np.empty(count)
    costs = np.empty(count)
    for point in range(gaps.shape[1]):
        for weight in range(count):
            costs[weight] = 0.0
        for block in range(len(gaps) // 4):
            axis = 4 * block
            a, b = gaps[axis, point], gaps[axis + 1, point]
            c, d = gaps[axis + 2, point], gaps[axis + 3, point]
            for weight in range(count):
                first = max(a * weights[axis, weight], b * weights[axis + 1, weight])
                second = max(c * weights[axis + 2, weight], d * weights[axis + 3, weight])
                costs[weight] = max(max(costs[weight], first), second)
        for weight in range(count):
            if point == 0 or costs[weight] < least[weight]:
                cheapest[weight], least[weight] = point, costs[weight]
    return cheapest
