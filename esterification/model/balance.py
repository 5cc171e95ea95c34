"""The balance of one vessel, and the linear systems that its solvers build from it.

    d state / dt = reactions + dissolution + evaporation + flow x (inlet - state)

`flow` is one over a stirred tank's residence time, and zero for plug flow.
"""

import numpy as np

from esterification.model.conditions import Record
from esterification.model.kinetics import set_reaction_rates, set_reaction_slopes
from esterification.model.phases import (
    add_dissolution,
    add_dissolution_slopes,
    add_evaporation,
    add_evaporation_slopes,
)
from esterification.model.reactions import ROWS, STEP_COUNT
from esterification.model.species import BOUND_UNIT_MASS, LIQUID_MASS, SPECIES, total
from optimizer.arrays import Floats
from optimizer.compiling import inner_kernel

WORKSPACE = np.dtype(
    [
        ("state", "f8", (SPECIES,)),
        ("inlet", "f8", (SPECIES,)),
        ("flow", "f8"),
        ("rates", "f8", (ROWS,)),
        ("matrix", "f8", (SPECIES, ROWS)),  # transposed, so that its columns are contiguous
        ("multipliers", "f8", (SPECIES,)),
        ("pivots", "u8", (SPECIES,)),
        ("step_rates", "f8", (STEP_COUNT,)),
        ("second_order_rates", "f8", (ROWS,)),
        ("vapour", "f8", (4,)),
        ("vapour_rates", "f8", (3, 4)),
        ("vapour_stages", "f8", (6, 4)),
        ("nudged", "f8", (SPECIES,)),
        ("trial", "f8", (SPECIES,)),
        ("stages", "f8", (6, SPECIES)),
    ],
    align=True,
)


@inner_kernel
def set_rates(vessel: Record, work: Record, state: Floats) -> None:
    """Put d state / dt in `work.rates`."""
    liquid = BOUND_UNIT_MASS + total(LIQUID_MASS, state)
    set_reaction_rates(vessel, work, state, liquid)
    add_dissolution(vessel, state, liquid, work.rates)
    add_evaporation(vessel, state, liquid, work.rates)
    for species in range(SPECIES):
        work.rates[species] += work.flow * (work.inlet[species] - state[species])


@inner_kernel
def factorise(vessel: Record, work: Record, state: Floats, shift: float) -> None:
    """Put the LU factors of (shift I - Jacobian) in `work.matrix`."""
    matrix = work.matrix
    liquid = BOUND_UNIT_MASS + total(LIQUID_MASS, state)
    set_reaction_slopes(vessel, work, state, liquid)
    add_dissolution_slopes(vessel, state, liquid, matrix)
    add_evaporation_slopes(vessel, state, liquid, matrix)
    for column in range(SPECIES):
        for row in range(SPECIES):
            matrix[column, row] = -matrix[column, row]
        matrix[column, column] += shift + work.flow

    # At this size LAPACK's call costs more than the elimination.
    for column in range(SPECIES):
        pivot = column
        for row in range(column + 1, SPECIES):
            if abs(matrix[column, row]) > abs(matrix[column, pivot]):
                pivot = row
        work.pivots[column] = pivot
        if pivot != column:
            for other in range(column, SPECIES):
                swapped = matrix[other, pivot]
                matrix[other, pivot] = matrix[other, column]
                matrix[other, column] = swapped
        inverse = 1 / matrix[column, column]
        matrix[column, column] = inverse
        for row in range(column + 1, SPECIES):
            matrix[column, row] *= inverse
        # Loops of one fixed length compile to far quicker code than triangular ones.
        for row in range(SPECIES):
            work.multipliers[row] = matrix[column, row] if row > column else 0.0
        for other in range(column + 1, SPECIES):
            factor = matrix[other, column]
            for row in range(SPECIES):
                matrix[other, row] -= work.multipliers[row] * factor


@inner_kernel
def solve_factorised(work: Record) -> None:
    """Replace `work.rates` by (shift I - Jacobian)^-1 `work.rates`."""
    matrix, vector = work.matrix, work.rates
    for column in range(SPECIES):
        pivot = work.pivots[column]
        value = vector[pivot]
        vector[pivot] = vector[column]
        vector[column] = value
        for row in range(column + 1, SPECIES):
            vector[row] -= matrix[column, row] * value
    for column in range(SPECIES - 1, -1, -1):
        value = vector[column] * matrix[column, column]
        vector[column] = value
        for row in range(column):
            vector[row] -= matrix[column, row] * value
