"""The steady state of a stirred tank."""

import numpy as np

from esterification.model.balance import factorise, set_rates, solve_factorised
from esterification.model.conditions import Record
from esterification.model.rosenbrock import integrate
from esterification.model.species import SOLID_TPA, SPECIES
from optimizer.arrays import Floats
from optimizer.compiling import inner_kernel

# Roughly what a first esterifier holds. It is only where Newton's method starts for raw paste.
_OLIGOMER = np.array([0.05, 0.01, 0.15, 0.4, 0.005, 0.0, 0.66, 0.005, 0.06, 0.001, 0.02])

_MOST_ITERATIONS = 30
_CONVERGED = 1e-5
"""The last relative change. Convergence is quadratic, so the error left is near its square."""
_MOST_START_UP_ROUNDS = 40


@inner_kernel
def _newton(vessel: Record, work: Record, state: Floats) -> bool:
    """Seek the steady state from `state`, and put it there only if it is found."""
    for species in range(SPECIES):
        work.trial[species] = state[species]
    trial = work.trial
    for _ in range(_MOST_ITERATIONS):
        factorise(vessel, work, trial, 0.0)
        set_rates(vessel, work, trial)
        solve_factorised(work)
        converged = True
        for species in range(SPECIES):
            change = work.rates[species]
            if not abs(change) <= _CONVERGED * (trial[species] + 1e-7):  # also if not a number
                converged = False
            trial[species] = max(trial[species] + change, 0.05 * trial[species])
        if converged:
            for species in range(SPECIES):
                state[species] = trial[species]
            return True
    return False


@inner_kernel
def settle(vessel: Record, work: Record, state: Floats, minutes: float, tolerance: float) -> bool:
    """Replace `state`, a tank's inlet, by its outlet. Return whether that succeeded.

    The start depends on this tank alone, so no result depends on what was solved before.
    """
    work.flow = 1 / minutes
    is_paste = state[SOLID_TPA] == 1
    for species in range(SPECIES):
        work.inlet[species] = state[species]
        if is_paste:
            state[species] = _OLIGOMER[species]
    # Where Newton's method fails, let the tank run for a while, as a real one would, and try again.
    for _ in range(_MOST_START_UP_ROUNDS):
        if _newton(vessel, work, state):
            return True
        if not integrate(vessel, work, state, minutes, tolerance):
            break
    return False
