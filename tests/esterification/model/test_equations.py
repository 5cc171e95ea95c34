import numba
import numpy as np
import pytest

from esterification.model import rosenbrock
from esterification.model import species as s
from esterification.model.balance import WORKSPACE, factorise, set_rates, solve_factorised
from esterification.model.conditions import VESSEL, pack_constants, set_chemistry
from esterification.model.parameters import first_parameters
from esterification.model.reactions import ACETALDEHYDE, ACID, REACTIONS
from tools import plain_model

ATOMS = {  # carbon, hydrogen, oxygen
    ACID: (0, 1, 1),
    ACETALDEHYDE: (2, 4, 1),
    s.EG_END: (2, 5, 2),
    s.DEG_END: (4, 9, 3),
    s.VINYL_END: (2, 3, 1),
    s.EG_LINK: (2, 4, 2),
    s.DEG_LINK: (4, 8, 3),
    s.EG: (2, 6, 2),
    s.DEG: (4, 10, 3),
    s.WATER: (0, 2, 1),
}
BONDS = {ACID: 1, s.EG_END: 1, s.DEG_END: 1, s.VINYL_END: 1, s.EG_LINK: 2, s.DEG_LINK: 2}


@pytest.mark.parametrize("reaction", REACTIONS)
def test_each_reaction_balances_atoms_and_bonds_to_terephthalate(reaction):
    def held(side):
        return np.sum([(*ATOMS[each], BONDS.get(each, 0)) for each in side], axis=0).tolist()

    assert held(reaction.reactants) == held(reaction.products)


def test_molar_masses_follow_from_the_atoms():
    for species in range(s.EG_END, s.SPECIES):
        mass = np.dot(ATOMS[species], [12.011, 1.008, 15.999])
        assert s.MOLAR_MASS[species] == pytest.approx(mass, abs=2e-3)


@numba.njit
def _rates_then_newton_step(constants, vessels, works, state, kpa, rates):
    vessel, work = vessels[0], works[0]
    set_chemistry(vessel, constants[0], 270.0, 250.0)
    vessel.pressure, vessel.kla, vessel.glycol_return = kpa, 2.0, 0.3
    set_rates(vessel, work, state)
    for species in range(len(rates)):
        rates[species] = work.rates[species]
    factorise(vessel, work, state, 0.5)
    solve_factorised(work)


@pytest.mark.parametrize("kpa", [1.0, 1e5])
def test_rates_and_jacobian_match_the_plain_equations(kpa):
    constants = plain_model.vessel(270, kpa, 250, 2.0, 0.3)

    def plain(state):
        return plain_model.rates(state, 0, constants, state, 0)

    for state in np.random.default_rng(1).uniform(0.01, 0.3, (20, s.SPECIES)):
        work, rates = np.zeros(1, WORKSPACE), np.empty(s.SPECIES)
        packed = pack_constants(first_parameters())
        _rates_then_newton_step(packed, np.zeros(1, VESSEL), work, state, kpa, rates)
        np.testing.assert_allclose(rates, plain(state), rtol=1e-9, atol=1e-12)
        nudges = 1e-6 * np.eye(s.SPECIES)
        jacobian = np.array([plain(state + d) - plain(state - d) for d in nudges]).T / 2e-6
        step = np.linalg.solve(0.5 * np.eye(s.SPECIES) - jacobian, rates)
        np.testing.assert_allclose(work["rates"][0, : s.SPECIES], step, rtol=1e-5, atol=1e-7)


def test_the_rosenbrock_coefficients_give_order_four():
    def error(steps):  # y' = -y^2 from y = 1 has the solution 1 / (1 + t)
        y, h = 1.0, 1 / steps
        for _ in range(steps):
            stages = np.zeros(6)
            for i in range(6):
                at = y + rosenbrock.STATE_WEIGHTS[i] @ stages[:5]
                right = -(at**2) + rosenbrock.RATE_WEIGHTS[i] @ stages[:5] / h
                stages[i] = right / (1 / (rosenbrock.GAMMA * h) + 2 * y)
            y = at + stages[5]
        return abs(y - 0.5)

    assert np.log2(error(20) / error(40)) == pytest.approx(4, abs=0.2)
