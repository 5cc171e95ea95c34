"""Integration of a stiff balance through time, with error control.

The method is RODAS, the stiffly accurate Rosenbrock pair of orders 4 and 3 in Hairer and Wanner,
Solving Ordinary Differential Equations II (Springer, 1996). The coefficients are those of their
program rodas.f with METH = 1, in the form that needs no product with the Jacobian:

    (I / (gamma h) - J) k_i = f(y + sum of a_ij k_j) + sum of c_ij k_j / h

with a = STATE_WEIGHTS and c = RATE_WEIGHTS. The last k is the estimate of the error.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from esterification.model.solver.lanes import (
    Block,
    Lanes,
    Mask,
    any_of,
    block,
    everywhere,
    maximum,
    minimum,
    nowhere,
    sqrt,
    where,
)
from esterification.model.solver.system import System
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

_STAGES = 6
_MOST_STEPS = 20_000
_FIRST_STEP = 0.1
_SMALLEST_STEP = 1e-13
_KINK_CAUTION = 100.0
_TRACE = 1e-3
"""An amount below this is held to the absolute error allowed at this amount."""


def stepper(system: System) -> Callable[[Any, Block, Block, Lanes, Lanes, Block], Lanes]:
    """A kernel for one step: see `try_step`."""
    size, rows = system.size, system.size + system.tallies
    set_rates, set_slopes = system.set_rates, system.set_slopes
    factorise, substitute = system.factorise, system.substitute

    def try_step(
        conditions: Any, state: Block, inlet: Block, flow: Lanes, step: Lanes, trial: Block
    ) -> Lanes:
        """Put the state after `step` in `trial`, and return the largest relative error."""
        matrix, stages, rates = block(rows, size), block(_STAGES, rows), block(rows)
        per_step = 1 / step
        set_slopes(conditions, state, matrix)
        factorise(matrix, per_step / GAMMA + flow)
        for stage in range(_STAGES):
            k = stages[stage]
            for row in range(rows):
                moved, carried = state[row], everywhere(0.0)
                for earlier in range(stage):
                    moved += STATE_WEIGHTS[stage, earlier] * stages[earlier][row]
                    carried += RATE_WEIGHTS[stage, earlier] * stages[earlier][row]
                trial[row], k[row] = moved, carried * per_step
            set_rates(conditions, trial, rates)
            for row in range(size):
                k[row] += rates[row] + flow * (inlet[row] - trial[row])
            substitute(matrix, k)
            # Tallies take the same steps as the amounts, so what the balance conserves stays so.
            for tally in range(size, rows):
                rate = k[tally] + rates[tally]
                for row in range(size):
                    rate += matrix[tally][row] * k[row]
                k[tally] = GAMMA * step * rate

        last, error = stages[_STAGES - 1], everywhere(0.0)
        for row in range(rows):
            trial[row] += last[row]
        for row in range(size):
            # A negative amount is an error of at least its own size.
            miss = maximum(abs(last[row]), -trial[row]) / (_TRACE + abs(state[row]))
            error = maximum(error, where(abs(trial[row]) < math.inf, miss, math.inf))
        return error

    return inner_kernel(try_step)


@cache  # tanks and plug flow share one, which is then compiled once
def integrator(system: System) -> Callable[[Any, Block, Block, Lanes, Lanes, float, Mask], Mask]:
    """A kernel for a span of time: see `integrate`."""
    rows, try_step, regime = system.size + system.tallies, stepper(system), system.regime

    def integrate(
        conditions: Any,
        state: Block,
        inlet: Block,
        flow: Lanes,
        span: Lanes,
        tolerance: float,
        running: Mask,
    ) -> Mask:
        """Advance the `running` lanes of `state` by `span`, and return those that got there.

        `flow` (inlet - state) is added to the rates. It is zero for plug flow.
        """
        trial, arrived, left = block(rows), nowhere(), span
        step, most_growth = everywhere(_FIRST_STEP), everywhere(6.0)
        side = regime(conditions, state)
        for _ in range(_MOST_STEPS):
            if not any_of(running):
                break
            step = minimum(step, left)
            error = try_step(conditions, state, inlet, flow, step, trial) / tolerance
            # The estimate assumes smooth rates, and falls short across a kink.
            crosses = side ^ regime(conditions, trial)
            error = where(crosses, _KINK_CAUTION * error, error)
            accepted = running & (error <= 1)
            side = side ^ (crosses & accepted)
            for row in range(rows):
                state[row] = where(accepted, maximum(trial[row], 0.0), state[row])
            arrived |= accepted & (step >= left)
            left = where(accepted & ~arrived, left - step, left)
            step *= minimum(most_growth, maximum(0.2, 0.9 / sqrt(sqrt(error))))
            most_growth = where(accepted, 6.0, 1.0)
            running &= ~arrived & (step >= _SMALLEST_STEP)
        return arrived

    return inner_kernel(integrate)
