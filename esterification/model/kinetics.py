"""Rates of reaction, in mol per mol of terephthalate and minute, and their derivatives."""

import numpy as np

from esterification.model.conditions import Vessel
from esterification.model.reactions import (
    FIRST_REACTANT,
    SECOND_ORDER,
    SECOND_REACTANT,
    STEP_COUNT,
    STOICHIOMETRY,
)
from esterification.model.solver.lanes import Block, Lanes, block, where
from esterification.model.solver.sparse import product_with, weighted_sum
from esterification.model.species import (
    ACID_END,
    ACID_SET_FREE,
    DISSOLVED_TPA,
    ESTER_GROUPS,
    LIQUID_MASS,
    ROWS,
    SPECIES,
)
from optimizer.arrays import Floats
from optimizer.compiling import inner_kernel


def _slope_matrix() -> Floats:
    """Gives each row's derivative by each species.

    It takes each step's derivative by its first reactant, each one's by its second, and then each
    row's by the liquid's mass.
    """
    reactants = np.eye(SPECIES)[[FIRST_REACTANT, SECOND_REACTANT]]
    reactants[1, ~SECOND_ORDER] = 0
    by_reactants = np.einsum("rs,psj->rjps", STOICHIOMETRY, reactants).reshape(ROWS * SPECIES, -1)
    return np.hstack([by_reactants, np.kron(np.eye(ROWS), LIQUID_MASS[:, None])])


_BY_MASS = 2 * STEP_COUNT
_PARTIALS = _BY_MASS + ROWS
_esters = weighted_sum(ESTER_GROUPS)
_acid_set_free = weighted_sum(STOICHIOMETRY[ACID_SET_FREE])
_set_row_rates = product_with(STOICHIOMETRY)
_set_second_order_rates = product_with(STOICHIOMETRY * SECOND_ORDER)
_set_row_slopes = product_with(_slope_matrix())


@inner_kernel
def set_reaction_rates(vessel: Vessel, state: Block, per_gram: Lanes, rates: Block) -> None:
    """Mass action over the steps. `per_gram` is one over the liquid's mass."""
    step_rates, per_litre = block(STEP_COUNT), vessel.constants.density * per_gram
    for step in range(STEP_COUNT):
        step_rates[step] = vessel.rate_constants[step] * state[FIRST_REACTANT[step]]
        if SECOND_ORDER[step]:
            step_rates[step] *= state[SECOND_REACTANT[step]] * per_litre
    _set_row_rates(step_rates, rates)

    # An acid group set free makes TPA if its unit has an acid on its other side, else an acid end.
    esters = _esters(state)
    other_side_acid = where(esters > 0, state[ACID_END] / esters, 0.0)
    rates[DISSOLVED_TPA] += other_side_acid * rates[ACID_SET_FREE]
    rates[ACID_END] += (1 - 2 * other_side_acid) * rates[ACID_SET_FREE]


@inner_kernel
def set_reaction_slopes(vessel: Vessel, state: Block, per_gram: Lanes, slopes: Block) -> None:
    """Put d rates[i] / d state[j] in `slopes[i][j]`, for the rates above."""
    step_rates, second_order_rates, partials = block(STEP_COUNT), block(ROWS), block(_PARTIALS)
    per_litre = vessel.constants.density * per_gram
    for step in range(STEP_COUNT):
        k, first = vessel.rate_constants[step], state[FIRST_REACTANT[step]]
        if SECOND_ORDER[step]:
            partials[STEP_COUNT + step] = k * per_litre * first
            k *= per_litre * state[SECOND_REACTANT[step]]
        partials[step] = k
        step_rates[step] = k * first
    # More of any species dilutes the liquid, and so slows the steps of second order.
    _set_second_order_rates(step_rates, second_order_rates)
    for row in range(ROWS):
        partials[_BY_MASS + row] = -second_order_rates[row] * per_gram
    _set_row_slopes(partials, slopes)

    esters, set_free = _esters(state), _acid_set_free(step_rates)
    per_ester = where(esters > 0, 1 / esters, 0.0)
    other_side_acid = state[ACID_END] * per_ester
    for species in range(SPECIES):
        chance_slope = (species == ACID_END) - other_side_acid * ESTER_GROUPS[species]
        set_free_slope = slopes[ACID_SET_FREE][species]
        to_tpa = other_side_acid * set_free_slope + chance_slope * per_ester * set_free
        slopes[DISSOLVED_TPA][species] += to_tpa
        slopes[ACID_END][species] += set_free_slope - 2 * to_tpa
