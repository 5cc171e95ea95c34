"""Dividing a batch into chunks, within which no stage is solved twice for the same inputs."""

from typing import NamedTuple

import numpy as np

from esterification.model.solver.lanes import LANES
from optimizer.arrays import Floats, Integers
from optimizer.compiling import kernel

_MOST_ROWS = 64


class Chunks(NamedTuple):
    """Runs of rows, each small enough to be one thread's next piece of work."""

    edges: Integers
    """The first row of each chunk, and then the number of rows."""
    shared: Integers
    """For each row, how many stages it has in common with its twin, counted from the first."""
    twins: Integers
    """For each row, the earlier row of its chunk with which it has most stages in common."""


def chunks_of(settings: Floats, common: int, per_stage: int) -> Chunks:
    """A row holds `common` settings that bear on every stage, and then `per_stage` for each.

    A chunk ends when its different first stages fill the lanes. So unrelated points come in
    fours, and the points of a gradient stay together.
    """
    edges, shared, twins = np.empty((3, len(settings) + 1), dtype=np.int64)
    count = _divide(settings, common, per_stage, edges, shared, twins)
    return Chunks(edges[: count + 1], shared[:-1], twins[:-1])


@kernel
def _divide(
    settings: Floats,
    common: int,
    per_stage: int,
    edges: Integers,
    shared: Integers,
    twins: Integers,
) -> int:
    rows, width = settings.shape
    count = start = different = 0
    for row in range(rows):
        shared[row], twins[row] = 0, row
        for earlier in range(start, row):
            equal = 0
            while equal < width and settings[row, equal] == settings[earlier, equal]:
                equal += 1
            if equal >= common + per_stage * (shared[row] + 1):
                shared[row], twins[row] = (equal - common) // per_stage, earlier
        different += shared[row] == 0
        if row == 0 or different > LANES or row - start == _MOST_ROWS:
            edges[count], shared[row], twins[row] = row, 0, row
            count, start, different = count + 1, row, 1
    edges[count] = rows
    return int(count)
