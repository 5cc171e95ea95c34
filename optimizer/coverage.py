"""Choosing a few points that stand for many. Points are rows, on a common scale.

A point's shortfall at another is the distance of IGD+: the length of the amounts by which it is
worse. A point that is far out for the sake of a trifling gain is thus well covered by others.
"""

import numpy as np
from numpy.typing import NDArray

from optimizer.arrays import Floats, Integers
from optimizer.compiling import inner_kernel, kernel
from optimizer.geometry import as_columns

Singles = NDArray[np.float32]  # twice as many fit in a vector instruction

_FARTHEST = 1e15  # its square fits in single precision
_MOST_SWEEPS = 3
_LEAST_GAIN = 1e-7  # less is rounding


def least_covered_first(points: Floats, count: int) -> Integers:
    """`count` rows: the one of least sum, then always the one at which those before fall shortest.

    Time grows with the points times `count`.

    >>> least_covered_first(np.array([[0, 1], [0.4, 0.4], [0.39, 0.6], [0.9, 0]]), 3).tolist()
    [1, 0, 3]
    """
    return _least_covered_first(_columns(points), int(points.sum(axis=1).argmin()), count)


def least_igd_plus(points: Floats, targets: Floats, chosen: Integers, fixed: int = 0) -> Integers:
    """Exchange `chosen` rows for others, as long as that lowers their IGD+ against `targets`.

    Two or more are chosen, and the first `fixed` of them stay. This is the exchange step of
    k-medoids, for up to three sweeps. Each takes time in proportion to points times targets.
    """
    return _exchanged(_columns(points), _columns(targets), chosen.copy(), fixed)


def _columns(points: Floats) -> Singles:
    return as_columns(points.clip(-_FARTHEST, _FARTHEST)).astype(np.float32)


@kernel
def _least_covered_first(points: Singles, first: int, count: int) -> Integers:
    size = points.shape[1]
    chosen = np.empty(count, np.int64)
    squares = np.empty(size, np.float32)
    gaps = np.full(size, np.inf, np.float32)
    ranks = gaps.view(np.int32)  # in the same order, and their maximum is found in vectors
    for place in range(count):
        chosen[place] = first
        _fill_squared_shortfalls(squares, points, first, points)
        gaps[first] = -1.0
        for point in range(size):
            gaps[point] = min(gaps[point], squares[point])
        widest = ranks[0]
        for point in range(size):
            widest = max(widest, ranks[point])
        first = 0
        while ranks[first] != widest:
            first += 1
    return chosen


@kernel
def _exchanged(points: Singles, targets: Singles, chosen: Integers, fixed: int) -> Integers:
    count, size = len(chosen), targets.shape[1]
    squares = np.empty(size, np.float32)
    table = np.empty((count, size), np.float32)  # the squared shortfalls of the chosen
    least = np.empty((2, size), np.float32)  # at each target, the least of them and the next
    owners = np.empty(size, np.int64)
    losses = np.empty(count)  # what dropping each chosen point would add
    changes = np.empty(count)
    for place in range(count):
        _fill_squared_shortfalls(table[place], points, chosen[place], targets)
    for target in range(size):
        _rank(table, target, least, owners)
    _add_up_losses(losses, least, owners)

    for _ in range(_MOST_SWEEPS):
        exchanges = 0
        for point in range(points.shape[1]):
            _fill_squared_shortfalls(squares, points, point, targets)
            gain = 0.0
            for place in range(count):
                changes[place] = losses[place]
            for target in range(size):
                if squares[target] < least[1, target]:
                    offer, now = np.sqrt(squares[target]), np.sqrt(least[0, target])
                    gain += max(0.0, np.float64(now) - offer)
                    changes[owners[target]] -= np.float64(np.sqrt(least[1, target])) - max(
                        offer, now
                    )
            dropped = fixed
            for place in range(fixed, count):
                if changes[place] < changes[dropped]:
                    dropped = place
            if changes[dropped] < gain - _LEAST_GAIN:
                exchanges += 1
                chosen[dropped] = point
                for target in range(size):
                    nearer = min(squares[target], table[dropped, target])
                    table[dropped, target] = squares[target]
                    if nearer <= least[1, target]:
                        _rank(table, target, least, owners)
                _add_up_losses(losses, least, owners)
        if not exchanges:
            break
    return chosen


@inner_kernel
def _rank(table: Singles, target: int, least: Singles, owners: Integers) -> None:
    first, second, owner = table[0, target], np.float32(np.inf), 0
    for place in range(1, len(table)):
        square = table[place, target]
        if square < first:
            first, second, owner = square, first, place
        elif square < second:
            second = square
    least[0, target], least[1, target], owners[target] = first, second, owner


@inner_kernel
def _add_up_losses(losses: Floats, least: Singles, owners: Integers) -> None:
    for place in range(len(losses)):
        losses[place] = 0.0
    for target in range(len(owners)):
        losses[owners[target]] += np.float64(np.sqrt(least[1, target])) - np.sqrt(least[0, target])


@inner_kernel
def _fill_squared_shortfalls(
    squares: Singles, points: Singles, point: int, targets: Singles
) -> None:
    zero = np.float32(0.0)
    for target in range(len(squares)):
        squares[target] = zero
    for block in range(len(points) // 4):
        axis = 4 * block
        at_a, at_b = points[axis, point], points[axis + 1, point]
        at_c, at_d = points[axis + 2, point], points[axis + 3, point]
        for target in range(len(squares)):
            a = max(zero, at_a - targets[axis, target])
            b = max(zero, at_b - targets[axis + 1, target])
            c = max(zero, at_c - targets[axis + 2, target])
            d = max(zero, at_d - targets[axis + 3, target])
            squares[target] += (a * a + b * b) + (c * c + d * d)
