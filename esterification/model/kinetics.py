"""Rates of reaction, in mol per mol of terephthalate and minute, and their derivatives."""

from esterification.model.conditions import Record
from esterification.model.reactions import (
    ACID,
    FIRST_REACTANT,
    ROWS,
    SECOND_ORDER,
    SECOND_REACTANT,
    STEP_COUNT,
    STOICHIOMETRY,
)
from esterification.model.species import (
    ACID_END,
    DISSOLVED_TPA,
    ESTER_GROUPS,
    LIQUID_MASS,
    SPECIES,
    total,
)
from optimizer.arrays import Floats
from optimizer.compiling import inner_kernel


@inner_kernel
def set_reaction_rates(vessel: Record, state: Floats, liquid: float, rates: Floats) -> None:
    """Mass action over the reaction table. `liquid` is the liquid's mass in g."""
    per_litre = vessel.density / liquid
    for row in range(ROWS):
        rates[row] = 0.0
    for step in range(STEP_COUNT):
        rate = vessel.rate_constant[step] * state[FIRST_REACTANT[step]]
        if SECOND_ORDER[step]:
            rate *= state[SECOND_REACTANT[step]] * per_litre
        for row in range(ROWS):
            rates[row] += STOICHIOMETRY[step, row] * rate

    # An acid group set free makes TPA if its unit has an acid on its other side, else an acid end.
    esters = total(ESTER_GROUPS, state)
    other_side_acid = state[ACID_END] / esters if esters > 0 else 0.0
    rates[DISSOLVED_TPA] += other_side_acid * rates[ACID]
    rates[ACID_END] += (1 - 2 * other_side_acid) * rates[ACID]


@inner_kernel
def set_reaction_slopes(
    vessel: Record, state: Floats, liquid: float, slopes: Floats, scratch: Floats
) -> None:
    """slopes[j, i] = d rates[i] / d state[j], for the rates of `set_reaction_rates`."""
    per_litre = vessel.density / liquid
    second_order_rates = scratch
    for row in range(ROWS):
        second_order_rates[row] = 0.0
        for species in range(SPECIES):
            slopes[species, row] = 0.0
    acid_set_free = 0.0
    for step in range(STEP_COUNT):
        first, second = FIRST_REACTANT[step], SECOND_REACTANT[step]
        by_first = vessel.rate_constant[step]
        if SECOND_ORDER[step]:
            by_second = by_first * per_litre * state[first]
            by_first *= per_litre * state[second]
            for row in range(ROWS):
                slopes[second, row] += STOICHIOMETRY[step, row] * by_second
                second_order_rates[row] += STOICHIOMETRY[step, row] * by_first * state[first]
        for row in range(ROWS):
            slopes[first, row] += STOICHIOMETRY[step, row] * by_first
        acid_set_free += STOICHIOMETRY[step, ACID] * by_first * state[first]

    esters = total(ESTER_GROUPS, state)
    per_ester = 1 / esters if esters > 0 else 0.0
    other_side_acid = state[ACID_END] * per_ester
    for species in range(SPECIES):
        dilution = LIQUID_MASS[species] / liquid
        for row in range(ROWS):
            slopes[species, row] -= second_order_rates[row] * dilution
        chance_slope = ((species == ACID_END) - other_side_acid * ESTER_GROUPS[species]) * per_ester
        to_tpa = other_side_acid * slopes[species, ACID] + chance_slope * acid_set_free
        slopes[species, DISSOLVED_TPA] += to_tpa
        slopes[species, ACID_END] += slopes[species, ACID] - 2 * to_tpa
