"""A line of reactors, solved for many operating points at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from esterification.model.conditions import ZERO_CELSIUS, pack_constants
from esterification.model.outlets import QUALITIES, LineResults, StageResults
from esterification.model.parameters import ParameterSet
from esterification.model.solver.chunks import chunks_of
from esterification.model.solver.threads import share, thread_count
from esterification.model.species import ROWS, SPECIES
from esterification.model.stages import FEED_SETTINGS, STAGE_SETTINGS, Batch, solve_points
from esterification.model.stages import Status as Status
from optimizer.arrays import Floats, Integers

STAGE_RESULTS = StageResults._fields
LINE_RESULTS = LineResults._fields
TOLERANCE = 3e-4
"""The error allowed in one step of plug flow. docs/model.md gives the accuracy that results."""

_MOST_POINTS_A_CALL = 2000
"""Python sees Ctrl-C only between calls of a kernel."""
_FEWEST_CHUNKS_A_THREAD = 2


@dataclass(frozen=True)
class Reactor:
    """Equal stirred tanks in series, or plug flow where `tanks` is None."""

    name: str
    tanks: int | None
    kla_per_min: float
    glycol_return: float

    def __post_init__(self) -> None:
        if self.tanks is not None and not (self.tanks >= 1 and float(self.tanks).is_integer()):
            fault = f"tanks as a whole number from 1, or None for plug flow, not {self.tanks}"
        elif not 0 <= self.kla_per_min < math.inf:
            fault = f"a kla_per_min of 0 or more, not {self.kla_per_min}"
        elif not 0 <= self.glycol_return <= 1:
            fault = f"a glycol_return from 0 to 1, not {self.glycol_return}"
        else:
            return
        raise ValueError(f"Reactor '{self.name}': give {fault}.")


@dataclass(frozen=True)
class Solution:
    """The outlets of all stages. A point that failed holds NaN throughout."""

    states: Floats
    """By point, stage and species."""
    stage_results: Floats
    """By point, stage and place in STAGE_RESULTS."""
    line_results: Floats
    """By point and place in LINE_RESULTS."""
    status: Integers

    @property
    def quality(self) -> Floats:
        """By point and stage: Mn, Es, DEG, COOH, IV and DP."""
        return self.stage_results[..., :QUALITIES]


class Line:
    """Reactors in series under one parameter set.

    The temperatures of the paste and of the glycol that columns return, in °C, bear on heat alone.
    """

    def __init__(
        self,
        reactors: Sequence[Reactor],
        parameters: ParameterSet,
        *,
        paste_c: float = 60.0,
        returned_glycol_c: float = 180.0,
    ) -> None:
        if not len(reactors):
            raise ValueError("Give a line at least one reactor.")
        for name, celsius in (("paste_c", paste_c), ("returned_glycol_c", returned_glycol_c)):
            if not -ZERO_CELSIUS < celsius < math.inf:
                raise ValueError(f"Give {name} as a temperature in degrees Celsius, not {celsius}.")
        self._constants = pack_constants(parameters, paste_c, returned_glycol_c)
        self._equipment = np.array(
            [
                (
                    reactor.tanks or 0,
                    parameters.kla(reactor.name, reactor.kla_per_min),
                    parameters.glycol_return(reactor.name, reactor.glycol_return),
                )
                for reactor in reactors
            ],
            dtype=np.float64,
        )
        # Any compiling happens now, in the caller's thread, where Ctrl-C can stop it.
        self.solve(np.empty((0, FEED_SETTINGS + STAGE_SETTINGS * len(reactors))))

    def solve(
        self, settings: Floats, *, tolerance: float = TOLERANCE, threads: int | None = None
    ) -> Solution:
        """Solve each row: EG/TPA, antimony in ppm, then °C, kPa and minutes for every stage.

        A row's results depend neither on the other rows nor on `threads`. Rows close together that
        agree up to some stage share the work up to there. A row with an impossible setting fails.
        """
        settings = np.array(settings, dtype=np.float64, order="C")
        stages = len(self._equipment)
        width = FEED_SETTINGS + STAGE_SETTINGS * stages
        if settings.ndim != 2 or settings.shape[1] != width:
            raise ValueError(f"Give {width} settings a row, not {settings.shape}.")
        if not 0 < tolerance < 1:
            raise ValueError(f"Give a tolerance between 0 and 1, not {tolerance}.")
        if threads is not None and threads < 0:
            raise ValueError(f"Give at least one thread, not {threads}.")
        count = len(settings)
        outlets = np.empty((count, stages, ROWS))
        of_stages = np.empty((count, stages, len(STAGE_RESULTS)))
        of_line = np.empty((count, len(LINE_RESULTS)))
        status = np.zeros(count, dtype=np.int64)
        by_point = settings, outlets, of_stages, of_line, status, np.empty_like(status)
        is_long = count > _MOST_POINTS_A_CALL
        for start in range(0, max(count, 1), _MOST_POINTS_A_CALL):
            rows = slice(start, start + _MOST_POINTS_A_CALL)
            arrays = [array[rows] for array in by_point] if is_long else by_point
            batch = Batch(self._constants, self._equipment, float(tolerance), *arrays)
            chunks = chunks_of(batch.settings, FEED_SETTINGS, STAGE_SETTINGS)
            useful = (len(chunks.edges) - 1) // _FEWEST_CHUNKS_A_THREAD
            sharing = min(useful, threads or thread_count()) if useful > 1 else 1
            share(partial(solve_points, batch, chunks), sharing)
        return Solution(outlets[..., :SPECIES], of_stages, of_line, status)
