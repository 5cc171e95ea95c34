import numba
import numpy as np
import pytest

from esterification.model import default_parameters
from esterification.model.balance import BALANCE
from esterification.model.conditions import PHASE_VALUES, Vessel, pack_constants, set_conditions
from esterification.model.reactions import STEP_COUNT
from esterification.model.solver.lanes import LANES, block, everywhere, put_lane, take_lane
from esterification.model.species import ACID_SET_FREE, ROWS, SPECIES
from tools import plain_model

SET_RATES, SET_SLOPES = BALANCE.set_rates, BALANCE.set_slopes


@numba.njit
def rates_and_slopes(constants, amounts, kpa, rates, slopes):
    vessel = Vessel(constants[0], 2.0, 0.3, block(STEP_COUNT), block(PHASE_VALUES))
    set_conditions(vessel, everywhere(270.0), everywhere(kpa), everywhere(250.0))
    state, vector, matrix = block(ROWS), block(ROWS), block(ROWS, SPECIES)
    for lane in range(LANES):
        put_lane(state, lane, amounts)
    SET_RATES(vessel, state, vector)
    SET_SLOPES(vessel, state, matrix)
    take_lane(vector, 0, rates)
    for row in range(len(slopes)):
        take_lane(matrix[row], 0, slopes[row])


@pytest.mark.parametrize("kpa", [1.0, 1e5])
def test_rates_and_jacobian_match_the_plain_equations(kpa):
    constants = plain_model.vessel(270, kpa, 250, 2.0, 0.3)
    packed = pack_constants(default_parameters(), 60, 180)

    def plain(amounts):
        state = np.append(amounts, np.zeros(4))
        return plain_model.rates(state, 0, constants, state, 0)

    for amounts in np.random.default_rng(1).uniform(0.01, 0.3, (20, SPECIES)):
        rates, slopes = np.empty(ACID_SET_FREE), np.empty((ACID_SET_FREE, SPECIES))
        rates_and_slopes(packed, amounts, kpa, rates, slopes)
        np.testing.assert_allclose(rates, plain(amounts), rtol=1e-9, atol=1e-12)
        nudges = 1e-6 * np.eye(SPECIES)
        jacobian = np.array([plain(amounts + d) - plain(amounts - d) for d in nudges]).T / 2e-6
        np.testing.assert_allclose(slopes, jacobian, rtol=1e-6, atol=1e-9)
