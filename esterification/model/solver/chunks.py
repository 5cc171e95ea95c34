"""Dividing a batch into chunks, within which no stage is solved twice for the same inputs."""

from typing import NamedTuple

import numpy as np

from esterification.model.solver.lanes import LANES
from optimizer.arrays import Floats, Integers
from optimizer.compiling import kernel

_MOST_ROWS = 32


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

    Unrelated points come in chunks that just fill the lanes, which balances threads best. Once
    rows share a stage, as in a gradient, the chunk goes on, so that what is left fills lanes too.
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
    count, start, is_sharing = 0, 0, False
    for row in range(rows):
        shared[row], twins[row] = 0, row
        for earlier in range(start, row):
            equal = 0
            while equal < width and settings[row, equal] == settings[earlier, equal]:
                equal += 1
            if equal >= common + per_stage * (shared[row] + 1):
                shared[row], twins[row] = (equal - common) // per_stage, earlier
        is_sharing |= shared[row] > 0
        if row == 0 or row - start == (_MOST_ROWS if is_sharing else LANES):
            edges[count], shared[row], twins[row] = row, 0, row
            count, start, is_sharing = count + 1, row, False
    edges[count] = rows
    return int(count)
