"""The steady state of a stirred tank: rates(state) + (inlet - state) / residence time = 0."""

from collections.abc import Callable
from typing import Any

from esterification.model.solver.lanes import (
    Block,
    Lanes,
    Mask,
    any_of,
    block,
    maximum,
    nowhere,
    where,
)
from esterification.model.solver.rosenbrock import integrator
from esterification.model.solver.system import System
from optimizer.compiling import inner_kernel

_MOST_ITERATIONS = 20
_CONVERGED = 1e-5
"""The last relative change. Convergence is quadratic, so the error left is near its square."""
_TRACE = 1e-7
_LEAST_KEPT = 0.2
"""The share of an amount that one iteration must leave, so that none turns negative."""
_MOST_START_UP_ROUNDS = 40


def _newton(system: System) -> Callable[[Any, Block, Block, Lanes, Mask], Mask]:
    size, rows = system.size, system.size + system.tallies
    set_rates, set_slopes = system.set_rates, system.set_slopes
    factorise, substitute = system.factorise, system.substitute

    def newton(conditions: Any, content: Block, inlet: Block, flow: Lanes, running: Mask) -> Mask:
        """Seek the steady state from `content`, and put it there in the lanes that find it."""
        trial, change, matrix, found = block(rows), block(rows), block(rows, size), nowhere()
        for row in range(size):
            trial[row] = content[row]
        for _ in range(_MOST_ITERATIONS):
            set_slopes(conditions, trial, matrix)
            factorise(matrix, flow)
            set_rates(conditions, trial, change)
            for row in range(size):
                change[row] += flow * (inlet[row] - trial[row])
            substitute(matrix, change)
            converged = running
            for row in range(size):
                converged &= abs(change[row]) <= _CONVERGED * (trial[row] + _TRACE)
                moved = maximum(trial[row] + change[row], _LEAST_KEPT * trial[row])
                trial[row] = where(running, moved, trial[row])
            found |= converged
            running &= ~converged
            if not any_of(running):
                break
        for row in range(size):
            content[row] = where(found, trial[row], content[row])
        return found

    return inner_kernel(newton)


def settler(system: System) -> Callable[[Any, Block, Block, Lanes, float, Mask], Mask]:
    """A kernel for one tank: see `settle`."""
    size, rows = system.size, system.size + system.tallies
    set_rates, newton, integrate = system.set_rates, _newton(system), integrator(system)

    def settle(
        conditions: Any, state: Block, guess: Block, time: Lanes, tolerance: float, running: Mask
    ) -> Mask:
        """Replace `state`, a tank's inlet, by its outlet. Return the lanes where that succeeded.

        The search starts from `guess`, which may be `state` itself. Each tally grows by its rate
        times the residence time.
        """
        content, rates, settled, flow = block(rows), block(rows), nowhere(), 1 / time
        for row in range(rows):
            content[row] = guess[row]
        for _ in range(_MOST_START_UP_ROUNDS):
            settled |= newton(conditions, content, state, flow, running)
            running &= ~settled
            if not any_of(running):
                break
            # Let the tank run for a while, as a real one would, and try again.
            running = integrate(conditions, content, state, flow, time, tolerance, running)
        set_rates(conditions, content, rates)
        for row in range(size):
            state[row] = content[row]
        for tally in range(size, rows):
            state[tally] += rates[tally] * time
        return settled

    return inner_kernel(settle)
