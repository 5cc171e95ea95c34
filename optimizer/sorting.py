"""Pareto dominance: which points are beaten by none, and the fronts behind them."""

import numpy as np
from numpy.typing import ArrayLike

from optimizer.arrays import Floats, Integers, Mask
from optimizer.compiling import inner_kernel, kernel

_SIGNATURE_BITS = 63


def non_dominated(objectives: ArrayLike, *, distinct: bool = False) -> Mask:
    """Mark the rows that no other row dominates, all objectives being minimised.

    Equal rows are all marked, or with `distinct` only the first. A row with a NaN is never marked.
    Time is proportional to the rows times the marked rows, memory to the rows.

    >>> non_dominated([[1, 2], [2, 1], [2, 2]]).tolist()
    [True, True, False]
    """
    table = np.ascontiguousarray(objectives, dtype=np.float64)
    if table.ndim != 2 or not table.shape[1]:
        raise ValueError(f"The objectives must have shape (n, m), not {table.shape}.")
    return _non_dominated(table, distinct)


def leading_fronts(objectives: Floats, count: int) -> list[Integers]:
    """The row numbers of each front, best first, until they hold `count` rows or all."""
    fronts = []
    remaining = np.arange(len(objectives))
    while count > 0 and len(remaining):
        best = _non_dominated(objectives.take(remaining, axis=0), False)
        fronts.append(remaining[best])
        remaining = remaining[~best]
        count -= len(fronts[-1])
    return fronts


def split_fronts(objectives: Floats, places: int) -> tuple[Integers, Integers]:
    """The rows of the earlier fronts, and those of the last front needed to fill `places`."""
    *earlier, last = leading_fronts(objectives, places)
    return np.concatenate(earlier) if earlier else last[:0], last


@kernel
def _non_dominated(objectives: Floats, distinct: bool) -> Mask:
    """Pass each row by the rows that are unbeaten so far, comparing signatures first."""
    unbeaten = np.empty(len(objectives), np.int64)
    signatures = np.empty(len(objectives), np.int64)
    marked = np.empty(len(objectives), np.bool_)
    count = 0
    for row in range(len(objectives)):
        signature = _signature(objectives, row)
        marked[row] = _no_worse(objectives, row, row)  # false for NaN
        place = 0 if marked[row] else count
        while place < count:
            common = signature & signatures[place]
            if common == signature or common == signatures[place]:
                rival = unbeaten[place]
                wins = _no_worse(objectives, row, rival)
                loses = _no_worse(objectives, rival, row)
                if loses and (distinct or not wins):
                    marked[row] = False
                    break
                if wins and not loses:
                    marked[rival] = False
                    count -= 1
                    unbeaten[place] = unbeaten[count]
                    signatures[place] = signatures[count]
                    continue
            place += 1
        if marked[row]:
            unbeaten[count] = row
            signatures[count] = signature
            count += 1
    return marked


@inner_kernel
def _signature(objectives: Floats, row: int) -> int:
    """One bit for each of some sample values in the table, set if the row is worse than that.

    A row can dominate another only if its bits are among the other's, so one machine instruction
    settles most pairs, however many objectives there are.
    """
    signature = 0
    column = 0
    for bit in range(_SIGNATURE_BITS):
        sample = (bit * len(objectives)) >> 6
        signature |= (objectives[row, column] > objectives[sample, column]) << bit
        column = column + 1 if column + 1 < objectives.shape[1] else 0
    return signature


@inner_kernel
def _no_worse(objectives: Floats, row: int, other: int) -> bool:
    no_worse = True
    for column in range(objectives.shape[1]):
        no_worse &= objectives[row, column] <= objectives[other, column]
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
