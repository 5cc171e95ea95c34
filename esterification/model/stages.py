"""The kernel that takes a batch of points through the stages of a line."""

import math
from enum import IntEnum
from typing import NamedTuple

from esterification.model.balance import BALANCE
from esterification.model.conditions import PHASE_VALUES, Record, Vessel, set_conditions
from esterification.model.heat import Passage, heat_taken
from esterification.model.outlets import (
    LineResults,
    StageResults,
    line_results,
    stage_results,
    total_mass,
)
from esterification.model.reactions import STEP_COUNT
from esterification.model.solver.chunks import Chunks
from esterification.model.solver.lanes import (
    LANES,
    Block,
    block,
    everywhere,
    put_lane,
    take_lane,
    where,
)
from esterification.model.solver.rosenbrock import integrator
from esterification.model.solver.tank import settler
from esterification.model.solver.threads import claim, leave
from esterification.model.species import BOILED_EG, EG, FIRST_GUESS, ROWS, SOLID_TPA, SPECIES
from optimizer.arrays import Floats, Integers
from optimizer.compiling import inner_kernel, kernel

FEED_SETTINGS, STAGE_SETTINGS = 2, 3
_SETTINGS = FEED_SETTINGS + STAGE_SETTINGS
_EG_TPA_RATIO, _ANTIMONY_PPM, _CELSIUS, _KPA, _MINUTES = range(_SETTINGS)
_TANKS, _KLA, _GLYCOL_RETURN = range(3)
_STAGE_RESULTS, _LINE_RESULTS = len(StageResults._fields), len(LineResults._fields)

_integrate, _settle = integrator(BALANCE), settler(BALANCE)


class Status(IntEnum):
    """Whether a point was solved, or at what the solver failed."""

    SOLVED = 0
    NO_STEADY_STATE = 1
    NOT_INTEGRATED = 2

    @property
    def message(self) -> str:
        """The status in words, with a remedy."""
        remedy = "check the settings, kLa, glycol return and constants"
        return {
            Status.SOLVED: "solved",
            Status.NO_STEADY_STATE: f"failed: a tank reaches no steady state; {remedy}",
            Status.NOT_INTEGRATED: f"failed: plug flow could not be followed; {remedy}",
        }[self]


class Batch(NamedTuple):
    """A line, its points, and the arrays that the kernel fills, by point and then by stage."""

    constants: Record
    equipment: Floats
    """For each stage: tanks (0 for plug flow), kLa and glycol return."""
    tolerance: float
    settings: Floats
    outlets: Floats
    """States, with their tallies."""
    stage_results: Floats
    line_results: Floats
    status: Integers
    queue: Integers
    """Room for the points that wait for a stage."""


@inner_kernel
def _load(batch: Batch, points: Integers, stage: int, settings: Block, inlet: Block) -> None:
    """Give each lane a point's settings and inlet. Spare lanes repeat the last point."""
    own, first = block(STAGE_SETTINGS), FEED_SETTINGS + STAGE_SETTINGS * stage
    for lane in range(LANES):
        point = points[min(lane, len(points) - 1)]
        put_lane(settings, lane, batch.settings[point, :FEED_SETTINGS])
        put_lane(own, lane, batch.settings[point, first : first + STAGE_SETTINGS])
        if stage > 0:
            put_lane(inlet, lane, batch.outlets[point, stage - 1])
    for place in range(STAGE_SETTINGS):
        settings[FEED_SETTINGS + place] = own[place]
    for row in range(SPECIES if stage > 0 else 0, ROWS):
        inlet[row] = 0.0
    if stage == 0:
        inlet[SOLID_TPA], inlet[EG] = 1.0, settings[_EG_TPA_RATIO]


@inner_kernel
def _solve_stage(batch: Batch, points: Integers, stage: int) -> None:
    """Fill in one stage's outlet for up to LANES points, or else their status."""
    settings, state, guess = block(_SETTINGS), block(ROWS), block(ROWS)
    _load(batch, points, stage, settings, state)
    tanks, kla, returned = (
        batch.equipment[stage, _TANKS],
        batch.equipment[stage, _KLA],
        batch.equipment[stage, _GLYCOL_RETURN],
    )
    vessel = Vessel(batch.constants[0], kla, returned, block(STEP_COUNT), block(PHASE_VALUES))
    set_conditions(vessel, settings[_CELSIUS], settings[_KPA], settings[_ANTIMONY_PPM])

    minutes = settings[_MINUTES]
    solved = (minutes > 0) & (minutes < math.inf) & (settings[_KPA] >= 0)
    solved &= (settings[_EG_TPA_RATIO] >= 0) & (settings[_ANTIMONY_PPM] >= 0)
    if tanks == 0:
        solved = _integrate(vessel, state, state, everywhere(0.0), minutes, batch.tolerance, solved)
    for _ in range(int(tanks)):
        # The start depends on this tank alone, so no result depends on what was solved before.
        is_paste = state[SOLID_TPA] == 1
        for row in range(ROWS):
            guess[row] = (
                where(is_paste, FIRST_GUESS[row], state[row]) if row < SPECIES else state[row]
            )
        solved = _settle(vessel, state, guess, minutes / tanks, batch.tolerance, solved)

    for row in range(ROWS):
        state[row] = where(solved, state[row], math.nan)
    failure = Status.NO_STEADY_STATE.value if tanks else Status.NOT_INTEGRATED.value
    for lane in range(len(points)):
        take_lane(state, lane, batch.outlets[points[lane], stage])
        if math.isnan(batch.outlets[points[lane], stage, 0]):
            batch.status[points[lane]] = failure


@inner_kernel
def _report(batch: Batch, points: Integers) -> None:
    """Fill in the results of up to LANES points, whose outlets are known."""
    settings, inlet, outlet = block(_SETTINGS), block(ROWS), block(ROWS)
    of_stage, of_line = block(_STAGE_RESULTS), block(_LINE_RESULTS)
    constants, stages = batch.constants[0], len(batch.equipment)
    for lane in range(LANES):
        put_lane(outlet, lane, batch.outlets[points[min(lane, len(points) - 1)], stages - 1])
    kmol_t, inlet_c = 1000 / total_mass(outlet), everywhere(constants.paste_c)
    eg_left, net_heat = everywhere(0.0), everywhere(0.0)
    for stage in range(stages):
        _load(batch, points, stage, settings, inlet)
        for lane in range(LANES):
            put_lane(outlet, lane, batch.outlets[points[min(lane, len(points) - 1)], stage])
        returned = batch.equipment[stage, _GLYCOL_RETURN]
        passage = Passage(inlet, outlet, inlet_c, settings[_CELSIUS], settings[_KPA], returned)
        heat = heat_taken(constants, passage)
        for place, value in enumerate(stage_results(constants, passage, heat, kmol_t)):
            of_stage[place] = value
        for lane in range(len(points)):
            take_lane(of_stage, lane, batch.stage_results[points[lane], stage])
        eg_left += outlet[BOILED_EG] * (1 - returned)
        net_heat += heat
        inlet_c = passage.celsius
    for place, value in enumerate(line_results(settings[_EG_TPA_RATIO], eg_left, net_heat, kmol_t)):
        of_line[place] = value
    for lane in range(len(points)):
        take_lane(of_line, lane, batch.line_results[points[lane]])


@inner_kernel
def _solve_chunk(batch: Batch, chunks: Chunks, start: int, stop: int) -> None:
    outlets, status, queue, stages = batch.outlets, batch.status, batch.queue, len(batch.equipment)
    for stage in range(stages):
        end = start
        for point in range(start, stop):
            if chunks.shared[point] <= stage and status[point] == Status.SOLVED.value:
                queue[end] = point
                end += 1
        for first in range(start, end, LANES):
            _solve_stage(batch, queue[first : min(first + LANES, end)], stage)
        for point in range(start, stop):
            if chunks.shared[point] > stage:
                status[point] = status[chunks.twins[point]]
                for row in range(ROWS):
                    outlets[point, stage, row] = outlets[chunks.twins[point], stage, row]

    for point in range(start, stop):
        queue[point] = point
        if status[point] != Status.SOLVED.value:
            for stage in range(stages):
                for row in range(ROWS):
                    outlets[point, stage, row] = math.nan
    for first in range(start, stop, LANES):
        _report(batch, queue[first : min(first + LANES, stop)])


@kernel
def solve_points(batch: Batch, chunks: Chunks, progress: Integers, is_caller: bool) -> bool:
    """One thread's part in a batch whose status is all SOLVED. See `threads.Task`."""
    count, finished = len(chunks.edges) - 1, 0
    for _ in range(count):
        chunk = claim(progress)
        if chunk >= count:
            break
        _solve_chunk(batch, chunks, chunks.edges[chunk], chunks.edges[chunk + 1])
        finished += 1
    return leave(progress, finished, count, is_caller)
