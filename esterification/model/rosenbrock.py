"""Integration of a vessel's balance through time, with error control.

The method is RODAS, the stiffly accurate Rosenbrock pair of orders 4 and 3 by Hairer and Wanner.
"""

import math

import numpy as np

from esterification.model.balance import factorise, set_rates, solve_factorised
from esterification.model.conditions import Record
from esterification.model.phases import boils, set_vapour_rates
from esterification.model.species import SPECIES
from optimizer.arrays import Floats
from optimizer.compiling import inner_kernel

GAMMA = 0.25
_FIFTH = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950]
STATE_WEIGHTS = np.array(
    [
        [0, 0, 0, 0, 0],
        [1.544, 0, 0, 0, 0],
        [0.9466785280815826, 0.2557011698983284, 0, 0, 0],
        [3.314825187068521, 2.896124015972201, 0.9986419139977817, 0, 0],
        [*_FIFTH, 0],
        [*_FIFTH, 1],
    ]
)
RATE_WEIGHTS = np.array(
    [
        [0, 0, 0, 0, 0],
        [-5.6688, 0, 0, 0, 0],
        [-2.430093356833875, -0.2063599157091915, 0, 0, 0],
        [-0.1073529058151375, -9.594562251023355, -20.47028614809616, 0, 0],
        [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160, 0],
        [
            8.083246795921522,
            -7.981132988064893,
            -31.52159432874371,
            16.31930543123136,
            -6.058818238834054,
        ],
    ]
)

_MOST_STEPS = 20_000
_FIRST_STEP_MIN = 0.1
_KINK_CAUTION = 100.0
_TRACE = 1e-3
"""An amount below this is held to the absolute error allowed at this amount."""


@inner_kernel
def _try_step(vessel: Record, work: Record, state: Floats, step: float, tolerance: float) -> float:
    """Put the state after `step` in `work.trial`. Return its error, where 1 is just tolerable."""
    factorise(vessel, work, state, 1 / (GAMMA * step))
    set_vapour_rates(vessel, state, work.vapour_rates[0])
    for stage in range(6):
        for species in range(SPECIES):
            work.trial[species] = state[species]
        for earlier in range(stage):
            for species in range(SPECIES):
                work.trial[species] += STATE_WEIGHTS[stage, earlier] * work.stages[earlier, species]
        set_rates(vessel, work, work.trial)
        for earlier in range(stage):
            weight = RATE_WEIGHTS[stage, earlier] / step
            for species in range(SPECIES):
                work.rates[species] += weight * work.stages[earlier, species]
        solve_factorised(work)
        for species in range(SPECIES):
            work.stages[stage, species] = work.rates[species]
            work.nudged[species] = state[species] + 1e-6 * work.rates[species]
        set_vapour_rates(vessel, work.trial, work.vapour_rates[1])
        set_vapour_rates(vessel, work.nudged, work.vapour_rates[2])
        for gas in range(4):
            rates = work.vapour_rates
            rate = rates[1, gas] + (rates[2, gas] - rates[0, gas]) / 1e-6
            for earlier in range(stage):
                rate += RATE_WEIGHTS[stage, earlier] / step * work.vapour_stages[earlier, gas]
            work.vapour_stages[stage, gas] = GAMMA * step * rate

    error = 0.0
    for species in range(SPECIES):
        last = work.stages[5, species]
        work.trial[species] += last
        if not math.isfinite(work.trial[species]):
            return math.inf
        allowed = tolerance * (_TRACE + abs(state[species]))
        # A negative amount is an error of at least its own size.
        error = max(error, abs(last) / allowed, -work.trial[species] / allowed)
    # The estimate assumes smooth rates, and falls short across the kink where boiling sets in.
    if boils(vessel, state) != boils(vessel, work.trial):
        error *= _KINK_CAUTION
    return error


@inner_kernel
def integrate(
    vessel: Record, work: Record, state: Floats, minutes: float, tolerance: float
) -> bool:
    """Advance `state` by `minutes`. Return whether that succeeded."""
    left, step, most_growth = minutes, _FIRST_STEP_MIN, 6.0
    for _ in range(_MOST_STEPS):
        step = min(step, left)
        error = _try_step(vessel, work, state, step, tolerance)
        if error <= 1:
            for species in range(SPECIES):
                state[species] = max(work.trial[species], 0.0)
            for gas in range(4):
                work.vapour[gas] += work.vapour_stages[5, gas]
                for stage in range(5):
                    work.vapour[gas] += STATE_WEIGHTS[5, stage] * work.vapour_stages[stage, gas]
            left -= step
            if left <= 0:
                return True
        step *= min(most_growth, max(0.2, 0.9 / math.sqrt(math.sqrt(error))))
        most_growth = 6.0 if error <= 1 else 1.0
        if step < 1e-13:
            break
    return False
