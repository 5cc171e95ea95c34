"""The solvers on y' = -k y^2 with the tally z' = k y^2, which has a closed form."""

import numba
import numpy as np
import pytest

from esterification.model.solver.lanes import any_of, block, everywhere, nowhere, take_lane
from esterification.model.solver.rosenbrock import integrator, stepper
from esterification.model.solver.system import System
from esterification.model.solver.tank import settler
from optimizer.compiling import inner_kernel


@inner_kernel
def set_rates(k, state, rates):
    rates[1] = k * state[0] * state[0]
    rates[0] = -rates[1]


@inner_kernel
def set_slopes(k, state, slopes):
    slopes[1][0] = 2 * k * state[0]
    slopes[0][0] = -slopes[1][0]


@inner_kernel
def smooth(k, state):
    return nowhere()


SYSTEM = System(1, 1, set_rates, set_slopes, smooth)
STEP, INTEGRATE, SETTLE = stepper(SYSTEM), integrator(SYSTEM), settler(SYSTEM)


@numba.njit(error_model="numpy")
def solved(method, k, time, number):
    """y, z and what the method returned. `number` is steps, a tolerance or a first guess."""
    state, other, zero, result = block(2), block(2), everywhere(0.0), np.zeros(3)
    state[0], state[1], other[0], other[1] = 1.0, 0.0, number, 0.0
    answer = block(1)
    if method == 0:
        for _ in range(int(number)):
            answer[0] = STEP(k, state, state, zero, everywhere(time / number), other)
            state[0], state[1] = other[0], other[1]
    elif method == 1:
        answer[0] = any_of(INTEGRATE(k, state, state, zero, everywhere(time), number, ~nowhere()))
    else:
        answer[0] = any_of(SETTLE(k, state, other, everywhere(time), 1e-4, ~nowhere()))
    take_lane(state, 0, result[:2])
    take_lane(answer, 0, result[2:])
    return result


def test_the_error_is_of_order_four_and_so_is_the_estimate_of_one_step():
    coarse, fine = (abs(solved(0, 1.0, 1.0, steps) - [0.5, 0.5, 0]) for steps in (20.0, 40.0))
    assert np.log2(coarse / fine) == pytest.approx([4, 4, 4], abs=0.2)


@pytest.mark.parametrize("k", [1.0, 1e6])
@pytest.mark.parametrize("tolerance", [1e-4, 1e-8])
def test_a_span_is_integrated_to_the_tolerance_however_stiff(k, tolerance):
    y, z, arrived = solved(1, k, 50.0, tolerance)
    assert arrived
    assert y == pytest.approx(1 / (1 + 50 * k), rel=tolerance, abs=1e-3 * tolerance)
    assert y + z == pytest.approx(1, abs=1e-12)


def test_a_solution_that_blows_up_does_not_arrive():
    assert not solved(1, -1.0, 2.0, 1e-4)[2]


@pytest.mark.parametrize("guess", [1.0, 1e9])  # from 1e9, Newton's method needs a start-up first
def test_a_tank_settles_at_the_root_of_its_balance(guess):
    y, z, settled = solved(2, 3.0, 2.0, guess)
    assert settled
    assert (y, z) == pytest.approx((1 / 3, 2 / 3), rel=1e-9)
