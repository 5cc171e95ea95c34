"""The mechanism's reactions as one-way steps, in the arrays that the rate kernel runs through."""

from typing import NamedTuple

import numpy as np

from esterification.model.mechanism import ACID, MECHANISM, Reaction
from esterification.model.species import ACID_SET_FREE, ROW_OF, ROWS


class Step(NamedTuple):
    """One direction of a reaction, with species of the state alone as its reactants."""

    reactants: tuple[str, ...]
    products: tuple[str, ...]
    rate_constant: str
    ways: float
    divisors: tuple[str, ...]
    """The constants by which the rate is divided."""


def steps_of(reaction: Reaction) -> list[Step]:
    """Each direction of a reaction, once for each species that can bring its acid group."""
    (left, right), constant = reaction.sides, reaction.rate_constant
    directions = [Step(left, right, constant, reaction.forward_ways, ())]
    if reaction.is_reversible:
        directions.append(Step(right, left, constant, reaction.reverse_ways, reaction.equilibrium))
    return [step for direction in directions for step in _by_acid(direction)]


def _by_acid(step: Step) -> list[Step]:
    if ACID not in step.reactants:
        return [step]
    partner = tuple(name for name in step.reactants if name != ACID)
    on_end = step._replace(reactants=("acid_end", *partner))
    # TPA has two acid groups, and the one that does not react becomes a chain's acid end.
    on_tpa = step._replace(
        reactants=("dissolved_tpa", *partner),
        products=("acid_end", *step.products),
        ways=2 * step.ways,
    )
    return [on_end, on_tpa]


STEPS = [step for reaction in MECHANISM.reactions.values() for step in steps_of(reaction)]
STEP_COUNT = len(STEPS)
RATE_CONSTANTS = len(MECHANISM.rate_constants)
CATALYSED = np.array([each.catalysed for each in MECHANISM.rate_constants.values()])

STEP_CONSTANT = np.array([list(MECHANISM.rate_constants).index(s.rate_constant) for s in STEPS])
FIRST_REACTANT = np.array([ROW_OF[step.reactants[0]] for step in STEPS])
SECOND_REACTANT = np.array([ROW_OF[step.reactants[-1]] for step in STEPS])
SECOND_ORDER = np.array([len(step.reactants) == 2 for step in STEPS])

STOICHIOMETRY = np.zeros((ROWS, STEP_COUNT))
"""What each step makes of each row of the state."""
for _column, _step in enumerate(STEPS):
    for _name in _step.reactants:
        STOICHIOMETRY[ROW_OF[_name], _column] -= 1
    for _name in _step.products:
        STOICHIOMETRY[ACID_SET_FREE if _name == ACID else ROW_OF[_name], _column] += 1
