"""MOEA/D's inner loop, in which each child takes its place before the next is bred.

Subproblems take turns. A turn's scope is a row of member numbers, ended by -1 if it is short.
"""

import numpy as np

from optimizer.arrays import Floats, Integers
from optimizer.compiling import inner_kernel, kernel

MOST_REPLACEMENTS = 2


@kernel
def batch_ends(scopes: Integers, couples: Integers) -> Integers:
    """At each batch's first turn, its end: the first turn whose parents the batch may replace."""
    size = len(scopes)
    ends = np.empty(size, np.int64)
    reached_from = np.empty(size, np.int64)
    for member in range(size):
        reached_from[member] = -1
    first = 0
    for turn in range(size):
        if reached_from[couples[turn, 0]] >= first or reached_from[couples[turn, 1]] >= first:
            ends[first] = turn
            first = turn
        ends[turn] = size
        for place in range(size):
            if scopes[turn, place] < 0:
                break
            reached_from[scopes[turn, place]] = turn
    return ends


@kernel
def replace_members(
    members: tuple[Floats, Floats, Floats],
    children: tuple[Floats, Floats, Floats],
    scopes: Integers,
    turn: int,
    weights: Floats,
    ideal: Floats,
    least_violation: float,
) -> float:
    """Let each child replace the first members of its scope that are no better than it.

    The members and the ideal point are changed in place. Returns the new least violation.
    """
    variables, objectives, violation = members
    child_variables, child_objectives, child_violation = children
    for child in range(len(child_violation)):
        missed = child_violation[child]
        if missed <= least_violation:
            for axis in range(len(ideal)):
                if missed < least_violation or child_objectives[child, axis] < ideal[axis]:
                    ideal[axis] = child_objectives[child, axis]
            least_violation = missed

        replaced = 0
        for place in range(len(scopes)):
            member = scopes[turn + child, place]
            if member < 0 or replaced == MOST_REPLACEMENTS:
                break
            if missed == violation[member] < np.inf:
                offer = _cost(child_objectives, child, ideal, weights, member)
                wins = offer <= _cost(objectives, member, ideal, weights, member)
            else:
                wins = missed <= violation[member]
            if wins:
                _copy_row(child_variables, child, variables, member)
                _copy_row(child_objectives, child, objectives, member)
                violation[member] = missed
                replaced += 1
    return least_violation


@inner_kernel
def _cost(objectives: Floats, row: int, ideal: Floats, weights: Floats, subproblem: int) -> float:
    largest = 0.0
    for axis in range(len(ideal)):
        cost = abs(objectives[row, axis] - ideal[axis]) * weights[subproblem, axis]
        largest = cost if cost > largest else largest
    return largest


@inner_kernel
def _copy_row(source: Floats, row: int, target: Floats, place: int) -> None:
    for column in range(source.shape[1]):
        target[place, column] = source[row, column]
