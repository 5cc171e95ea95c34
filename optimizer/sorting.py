"""Pareto dominance: which points are beaten by none, and the fronts behind them."""

import numpy as np
from numpy.typing import ArrayLike

from optimizer.arrays import Floats, Integers, Mask
from optimizer.compiling import inner_kernel, kernel

_MOST_WORDS = 16  # of 64 rivals each, in one block


def non_dominated(objectives: ArrayLike, *, distinct: bool = False) -> Mask:
    """Mark the rows that no other row dominates, all objectives being minimised.

    Equal rows are all marked, or with `distinct` only the first. A row with a NaN is never marked.
    Time grows with the square of the rows, and memory in proportion to them.

    >>> non_dominated([[1, 2], [2, 1], [2, 2]]).tolist()
    [True, True, False]
    """
    table = np.asarray(objectives, dtype=np.float64)
    if table.ndim != 2 or not table.shape[1]:
        raise ValueError(f"The objectives must have shape (n, m), not {table.shape}.")
    columns = table.T.copy()
    return _non_dominated(columns, columns.argsort(axis=1), distinct)


def leading_fronts(objectives: Floats, count: int) -> list[Integers]:
    """The row numbers of each front, best first, until they hold `count` rows or all."""
    fronts = []
    remaining = np.arange(len(objectives))
    while count > 0 and len(remaining):
        best = non_dominated(objectives.take(remaining, axis=0))
        fronts.append(remaining[best])
        remaining = remaining[~best]
        count -= len(fronts[-1])
    return fronts


def split_fronts(objectives: Floats, places: int) -> tuple[Integers, Integers]:
    """The rows of the earlier fronts, and those of the last front needed to fill `places`."""
    *earlier, last = leading_fronts(objectives, places)
    return np.concatenate(earlier) if earlier else last[:0], last


@kernel
def _non_dominated(columns: Floats, orders: Integers, distinct: bool) -> Mask:
    """Test all rows against one block of rivals at a time, keeping a bit for each rival."""
    count = columns.shape[1]
    marked = np.empty(count, np.bool_)
    for row in range(count):
        marked[row] = _no_worse(columns, row, row)  # false for NaN
    words = min(count // 64 + 1, _MOST_WORDS)
    threats = np.empty((count, words), np.int64)
    passed = np.empty(words, np.int64)
    for first in range(0, count, 64 * words):
        _find_threats(columns, orders, first, threats, passed)
        for row in range(count):
            for word in range(words):
                bits, rival = threats[row, word], first + 64 * word
                if 0 <= row - rival < 64:
                    bits &= ~(1 << (row - rival))  # no row is its own rival
                while bits and marked[row]:
                    if bits & 1:
                        later_copy = distinct and rival < row
                        marked[row] = not later_copy and _no_worse(columns, row, rival)
                    bits = (bits >> 1) & 0x7FFF_FFFF_FFFF_FFFF
                    rival += 1
    return marked


@inner_kernel
def _find_threats(
    columns: Floats, orders: Integers, first: int, threats: Integers, passed: Integers
) -> None:
    """Set each row's bit for those rivals, from row `first` on, that are no worse in any column.

    Going up a column in order, the rivals passed so far are the ones that are no worse in it.
    """
    count, words = threats.shape
    for row in range(count):
        for word in range(words):
            threats[row, word] = -1
    for column in range(len(columns)):
        for word in range(words):
            passed[word] = 0
        ahead = 0
        for place in range(count):
            row = orders[column, place]
            while ahead < count and columns[column, orders[column, ahead]] <= columns[column, row]:
                rival = orders[column, ahead] - first
                if 0 <= rival < 64 * words:
                    passed[rival >> 6] |= 1 << (rival & 63)
                ahead += 1
            for word in range(words):
                threats[row, word] &= passed[word]


@inner_kernel
def _no_worse(columns: Floats, row: int, other: int) -> bool:
    no_worse = True
    for column in range(len(columns)):
        no_worse &= columns[column, row] <= columns[column, other]
    return no_worse


@kernel
def first_occurrences(rows: Floats) -> Mask:
    """Mark each row that equals no earlier row."""
    first = np.empty(len(rows), np.bool_)
    for row in range(len(rows)):
        first[row] = True
        for earlier in range(row):
            column = 0
            while column < rows.shape[1] and rows[row, column] == rows[earlier, column]:
                column += 1
            if column == rows.shape[1]:
                first[row] = False
                break
    return first
