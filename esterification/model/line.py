"""A line of reactors, solved for many operating points at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from esterification.model.balance import WORKSPACE
from esterification.model.conditions import VESSEL, Record, pack_constants, set_chemistry
from esterification.model.loads import LINE_RESULTS as LINE_RESULTS
from esterification.model.loads import LOADS, set_loads
from esterification.model.parameters import ParameterSet
from esterification.model.phases import set_vapour_rates
from esterification.model.quality import QUALITIES, set_quality
from esterification.model.rosenbrock import integrate
from esterification.model.species import EG, SOLID_TPA, SPECIES
from esterification.model.tank import settle
from esterification.model.threads import in_slices
from optimizer.arrays import Floats, Integers
from optimizer.compiling import inner_kernel, kernel

STAGE_RESULTS = QUALITIES + LOADS
TOLERANCE = 3e-4
"""The error allowed in one step of plug flow. docs/model.md gives the accuracy that results."""


@dataclass(frozen=True)
class Reactor:
    """Equal stirred tanks in series, or plug flow where `tanks` is None."""

    name: str
    tanks: int | None
    kla_per_min: float
    glycol_return: float


class Status(IntEnum):
    SOLVED = 0
    NO_STEADY_STATE = 1
    NOT_INTEGRATED = 2

    @property
    def message(self) -> str:
        remedy = "check the settings, kLa, glycol return and constants"
        return {
            Status.SOLVED: "solved",
            Status.NO_STEADY_STATE: f"failed: a tank reaches no steady state; {remedy}",
            Status.NOT_INTEGRATED: f"failed: plug flow could not be followed; {remedy}",
        }[self]


@dataclass(frozen=True)
class Solution:
    """The outlets of all stages. A point that failed holds NaN throughout."""

    states: Floats
    """By point, stage and species."""
    quality: Floats
    """By point, stage and place in QUALITIES."""
    status: Integers
    stage_results: Floats
    """By point, stage and place in STAGE_RESULTS."""
    line_results: Floats
    """By point and place in LINE_RESULTS."""


class Line:
    """Reactors in series under one parameter set."""

    def __init__(
        self,
        reactors: Sequence[Reactor],
        parameters: ParameterSet,
        *,
        paste_c: float = 60.0,
        returned_glycol_c: float = 180.0,
    ) -> None:
        self._constants = pack_constants(parameters)
        self._constants["paste_c"] = paste_c
        self._constants["returned_glycol_c"] = returned_glycol_c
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
        self.solve(np.empty((0, 2 + 3 * len(reactors))))

    def solve(
        self, settings: Floats, *, tolerance: float = TOLERANCE, threads: int | None = None
    ) -> Solution:
        """Solve each row: EG/TPA, antimony in ppm, then °C, kPa and minutes for every stage."""
        settings = np.array(settings, dtype=np.float64, order="C")
        stages = len(self._equipment)
        if settings.ndim != 2 or settings.shape[1] != 2 + 3 * stages:
            raise ValueError(f"Give {2 + 3 * stages} settings a row, not {settings.shape}.")
        count = len(settings)
        states = np.empty((count, stages, SPECIES))
        quality = np.empty((count, stages, len(STAGE_RESULTS)))
        totals = np.empty((count, len(LINE_RESULTS)))
        status = np.empty(count, dtype=np.int64)

        def solve_rows(rows: slice) -> None:
            scratch = np.zeros(1, VESSEL), np.zeros(1, WORKSPACE), np.zeros((stages, 4))
            line = self._constants, self._equipment, tolerance
            _solve_points(
                *line,
                *scratch,
                settings[rows],
                states[rows],
                quality[rows],
                totals[rows],
                status[rows],
            )

        in_slices(solve_rows, count, threads)
        return Solution(states, quality[..., : len(QUALITIES)], status, quality, totals)


@inner_kernel
def _solve_point(
    constants: Record,
    equipment: Floats,
    tolerance: float,
    vessel: Record,
    work: Record,
    vapour: Floats,
    settings: Floats,
    states: Floats,
) -> int:
    state = work.state
    for species in range(SPECIES):
        state[species] = 0.0
    state[SOLID_TPA] = 1.0
    state[EG] = settings[0]
    for stage in range(len(equipment)):
        set_chemistry(vessel, constants, settings[2 + 3 * stage], settings[1])
        vessel.pressure = settings[3 + 3 * stage]
        minutes = settings[4 + 3 * stage]
        tanks = int(equipment[stage, 0])
        vessel.kla = equipment[stage, 1]
        vessel.glycol_return = equipment[stage, 2]
        for gas in range(4):
            vapour[stage, gas] = work.vapour[gas] = 0.0
        for _ in range(tanks):
            if not settle(vessel, work, state, minutes / tanks, tolerance):
                return Status.NO_STEADY_STATE.value
            set_vapour_rates(vessel, state, work.vapour)
            for gas in range(4):
                vapour[stage, gas] += work.vapour[gas] * minutes / tanks
        if tanks == 0:
            work.flow = 0.0
            for species in range(SPECIES):
                work.inlet[species] = state[species]
            if not integrate(vessel, work, state, minutes, tolerance):
                return Status.NOT_INTEGRATED.value
            for gas in range(4):
                vapour[stage, gas] = work.vapour[gas]
        for species in range(SPECIES):
            states[stage, species] = state[species]
    return Status.SOLVED.value


@kernel
def _solve_points(
    constants: Record,
    equipment: Floats,
    tolerance: float,
    vessel: Record,
    work: Record,
    vapour: Floats,
    settings: Floats,
    states: Floats,
    quality: Floats,
    totals: Floats,
    status: Integers,
) -> None:
    for point in range(len(settings)):
        status[point] = _solve_point(
            constants[0],
            equipment,
            tolerance,
            vessel[0],
            work[0],
            vapour,
            settings[point],
            states[point],
        )
        for stage in range(len(equipment)):
            if status[point] != Status.SOLVED.value:
                for species in range(SPECIES):
                    states[point, stage, species] = math.nan
            set_quality(constants[0], states[point, stage], quality[point, stage])
        set_loads(
            constants[0],
            equipment,
            settings[point],
            states[point],
            vapour,
            quality[point],
            totals[point],
        )
