"""Rates of reaction, in mol per mol of terephthalate and minute, and their derivatives."""

from esterification.model.conditions import Record
from esterification.model.reactions import (
    ACID,
    ENTRY_CHANGE,
    ENTRY_COUNT,
    ENTRY_ROW,
    ENTRY_STEP,
    FIRST_REACTANT,
    ROWS,
    SECOND_ORDER,
    SECOND_REACTANT,
    STEP_COUNT,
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
def set_reaction_rates(vessel: Record, work: Record, state: Floats, liquid: float) -> None:
    """Put mass action over the reaction table in `work.rates`. `liquid` is its mass in g."""
    rates, per_litre = work.rates, vessel.density / liquid
    for step in range(STEP_COUNT):
        partner = state[SECOND_REACTANT[step]] * per_litre if SECOND_ORDER[step] else 1.0
        work.step_rates[step] = vessel.rate_constant[step] * state[FIRST_REACTANT[step]] * partner
    for row in range(ROWS):
        rates[row] = 0.0
    for entry in range(ENTRY_COUNT):
        rates[ENTRY_ROW[entry]] += ENTRY_CHANGE[entry] * work.step_rates[ENTRY_STEP[entry]]

    # An acid group set free makes TPA if its unit has an acid on its other side, else an acid end.
    esters = total(ESTER_GROUPS, state)
    other_side_acid = state[ACID_END] / esters if esters > 0 else 0.0
    rates[DISSOLVED_TPA] += other_side_acid * rates[ACID]
    rates[ACID_END] += (1 - 2 * other_side_acid) * rates[ACID]


@inner_kernel
def set_reaction_slopes(vessel: Record, work: Record, state: Floats, liquid: float) -> None:
    """Put d rates[i] / d state[j] in `work.matrix[j, i]`, for the rates above."""
    slopes, second_order_rates = work.matrix, work.second_order_rates
    per_litre = vessel.density / liquid
    for row in range(ROWS):
        second_order_rates[row] = 0.0
        for species in range(SPECIES):
            slopes[species, row] = 0.0
    acid_set_free = 0.0
    for entry in range(ENTRY_COUNT):
        step, row = ENTRY_STEP[entry], ENTRY_ROW[entry]
        first, second = FIRST_REACTANT[step], SECOND_REACTANT[step]
        by_first = ENTRY_CHANGE[entry] * vessel.rate_constant[step]
        if SECOND_ORDER[step]:
            slopes[second, row] += by_first * per_litre * state[first]
            by_first *= per_litre * state[second]
            second_order_rates[row] += by_first * state[first]
        slopes[first, row] += by_first
        if row == ACID:
            acid_set_free += by_first * state[first]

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
