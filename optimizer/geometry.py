"""Scales, distances, directions and planes in objective space. Points are rows.

Nothing here multiplies matrices through BLAS, whose rounding may depend on its number of threads.
"""

import math

import numpy as np

from optimizer.arrays import Floats, Integers
from optimizer.compiling import inner_kernel, kernel


def as_columns(points: Floats) -> Floats:
    """The layout that kernels work fastest on: a column a point, and four axes at a time.

    Rows of zeros make up the last four. Inner loops then run along memory, in vector instructions.
    """
    count, axes = points.shape
    columns = np.zeros((axes + -axes % 4, count))
    columns[:axes] = points.T
    return columns


def lengths(vectors: Floats) -> Floats:
    """The Euclidean length of each row."""
    result: Floats = np.sqrt((vectors * vectors).sum(axis=1))
    return result


def scaled_to_unit_box(points: Floats) -> Floats:
    """Each column scaled to [0, 1]. A constant column becomes 0."""
    shifted = points - points.min(axis=0)
    ranges = shifted.max(axis=0)
    ranges[ranges == 0.0] = 1.0
    scaled: Floats = shifted / ranges
    return scaled


def directions(points: Floats) -> Floats:
    """The points projected onto the unit sphere. The origin goes to the diagonal."""
    length = lengths(points)
    if not length.all():
        return directions(np.where(length[:, None] > 0.0, points, 1.0))
    return points / length[:, None]


def squared_chord(angle: float) -> float:
    """The squared distance between two directions at this angle. It rises with the angle."""
    return (2.0 * math.sin(0.5 * angle)) ** 2


def nearest_to_axes(unit_vectors: Floats) -> Integers:
    """For each axis, the row at the least angle to it."""
    rows: Integers = unit_vectors.argmax(axis=0)
    return rows


def plane_through_extremes(points: Floats) -> Floats:
    """The normal `a` of the plane a.x = 1 through the points that are largest in each column.

    Where there is no such plane, it is the one through the unit points of the axes.
    """
    columns = points.shape[1]
    if len(points) >= columns:
        try:
            normal = np.asarray(np.linalg.solve(_extremes(points), np.ones(columns)), np.float64)
        except np.linalg.LinAlgError:
            return np.ones(columns)
        if 0.0 < math.hypot(*normal.tolist()) < math.inf:
            return normal
    return np.ones(columns)


def unit_vector(vector: Floats) -> Floats:
    """The vector scaled to length 1, without overflow."""
    return vector / math.hypot(*vector.tolist())


def distance_below_plane(points: Floats, normal: Floats) -> Floats:
    """The distance to the plane normal.x = 1, positive on the side of the origin."""
    length = math.hypot(*normal.tolist())
    distance: Floats = 1.0 / length - (points * (normal / length)).sum(axis=1)
    return distance


def squared_distances(points: Floats, others: Floats) -> Floats:
    """A row for each point, a column for each of the others."""
    return _squared_distances(as_columns(points), as_columns(others))


def nearest_distances(points: Floats, others: Floats, count: int) -> Floats:
    """For each point, its `count` least distances to the others, rising."""
    nearest = np.full((len(points), count), np.inf)
    keep_nearest(nearest, as_columns(points), as_columns(others))
    return np.asarray(np.sqrt(nearest))


@kernel
def keep_nearest(nearest: Floats, points: Floats, others: Floats) -> None:
    """Update each point's rising list of least squared distances. Both sets are columns."""
    squares = np.empty(points.shape[1])
    last = nearest.shape[1] - 1
    for other in range(others.shape[1]):
        fill_squared_distances(squares, len(squares), points, others, other)
        for point in range(len(squares)):
            square = squares[point]
            if square < nearest[point, last]:
                place = last
                while place > 0 and nearest[point, place - 1] > square:
                    nearest[point, place] = nearest[point, place - 1]
                    place -= 1
                nearest[point, place] = square


@inner_kernel
def fill_squared_distances(
    squares: Floats, count: int, points: Floats, origins: Floats, origin: int
) -> None:
    """Measure the first `count` points from one of the origins. Both sets are columns."""
    for point in range(count):
        squares[point] = 0.0
    for block in range(len(points) // 4):
        axis = 4 * block
        at_a, at_b = origins[axis, origin], origins[axis + 1, origin]
        at_c, at_d = origins[axis + 2, origin], origins[axis + 3, origin]
        for point in range(count):
            a, b = points[axis, point] - at_a, points[axis + 1, point] - at_b
            c, d = points[axis + 2, point] - at_c, points[axis + 3, point] - at_d
            squares[point] += (a * a + b * b) + (c * c + d * d)


@kernel
def _squared_distances(points: Floats, others: Floats) -> Floats:
    squares = np.empty((points.shape[1], others.shape[1]))
    for point in range(len(squares)):
        fill_squared_distances(squares[point], others.shape[1], others, points, point)
    return squares


@kernel
def _extremes(points: Floats) -> Floats:
    """For each column in turn, the largest point in it that is not taken yet."""
    columns = points.shape[1]
    extremes = np.empty((columns, columns))
    taken = np.empty(len(points), np.bool_)
    for row in range(len(points)):
        taken[row] = False
    for column in range(columns):
        largest = -1
        for row in range(len(points)):
            if not taken[row] and (largest < 0 or points[row, column] > points[largest, column]):
                largest = row
        taken[largest] = True
        for axis in range(columns):
            extremes[column, axis] = points[largest, axis]
    return extremes
