"""The reaction table, and the arrays of one-way steps that the rate kernel runs through."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from esterification.model.species import (
    ACID_END,
    DEG,
    DEG_END,
    DEG_LINK,
    DISSOLVED_TPA,
    EG,
    EG_END,
    EG_LINK,
    SPECIES,
    VINYL_END,
    WATER,
)

ACID = SPECIES
"""Any acid group in the liquid: on a chain end, or one of the two on dissolved TPA."""
ACETALDEHYDE = SPECIES + 1
"""It leaves at once, so it is no part of the state."""


@dataclass(frozen=True)
class Reaction:
    """rate = k (forward x the reactants - reverse x the products / K).

    `forward` and `reverse` count the equivalent groups that can react. k comes from the parameters
    `<constant>_prefactor` and `<constant>_energy`. K is the product of the parameters named.
    """

    reactants: tuple[int, ...]
    products: tuple[int, ...]
    constant: str
    forward: float = 1
    reverse: float = 0
    equilibrium: tuple[str, ...] = ()


_WITH_GLYCOL = ("esterification_equilibrium",)
_CONDENSATION = ("polycondensation_equilibrium",)
_WITH_END = _WITH_GLYCOL + _CONDENSATION  # both routes to a link must reach the same equilibrium

REACTIONS = (
    # Esterification
    Reaction((ACID, EG), (EG_END, WATER), "ke", 2, 1, _WITH_GLYCOL),
    Reaction((ACID, DEG), (DEG_END, WATER), "ke", 2, 1, _WITH_GLYCOL),
    Reaction((ACID, EG_END), (EG_LINK, WATER), "ke", 1, 2, _WITH_END),
    Reaction((ACID, DEG_END), (DEG_LINK, WATER), "ke", 1, 2, _WITH_END),
    # Polycondensation
    Reaction((EG_END, EG_END), (EG_LINK, EG), "kp", 1, 4, _CONDENSATION),
    Reaction((EG_END, DEG_END), (DEG_LINK, EG), "kp", 1, 4, _CONDENSATION),
    Reaction((EG_END, DEG_END), (EG_LINK, DEG), "kp", 1, 4, _CONDENSATION),
    Reaction((DEG_END, DEG_END), (DEG_LINK, DEG), "kp", 1, 4, _CONDENSATION),
    # DEG formation
    Reaction((EG_END, EG), (ACID, DEG), "kd", 2),
    Reaction((EG_END, EG_END), (ACID, DEG_END), "kd"),
    # Degradation
    Reaction((EG_END,), (ACID, ACETALDEHYDE), "ka"),
    Reaction((EG_LINK,), (ACID, VINYL_END), "ks"),
    Reaction((VINYL_END, EG_END), (EG_LINK, ACETALDEHYDE), "kv"),
)
CATALYSED = {"kp", "kv"}
"""The rate constants that are proportional to antimony."""


class Step(NamedTuple):
    """One direction of a reaction, with species of the state alone as its reactants."""

    reactants: tuple[int, ...]
    products: tuple[int, ...]
    constant: str
    factor: float
    divisors: tuple[str, ...]


def _steps(reaction: Reaction) -> list[Step]:
    left, right, constant = reaction.reactants, reaction.products, reaction.constant
    steps = [Step(right, left, constant, reaction.reverse, reaction.equilibrium)]
    if ACID in left:
        partner = tuple(species for species in left if species != ACID)
        on_end = Step((ACID_END, *partner), right, constant, reaction.forward, ())
        # TPA has two acid groups, and the one that does not react becomes a chain's acid end.
        on_tpa = Step(
            (DISSOLVED_TPA, *partner), (ACID_END, *right), constant, 2 * on_end.factor, ()
        )
        steps += [on_end, on_tpa]
    else:
        steps.append(Step(left, right, constant, reaction.forward, ()))
    return [step for step in steps if step.factor]


STEPS = [step for reaction in REACTIONS for step in _steps(reaction)]
STEP_COUNT = len(STEPS)
ROWS = SPECIES + 1
"""Rates have a row for each species, and one more for the acid groups that reactions set free."""

# Unsigned indices spare the kernels a test for negative ones.
FIRST_REACTANT = np.array([step.reactants[0] for step in STEPS], dtype=np.uint64)
SECOND_REACTANT = np.array([step.reactants[-1] for step in STEPS], dtype=np.uint64)
ACETALDEHYDE_MADE = np.array([step.products.count(ACETALDEHYDE) for step in STEPS], dtype=float)
SECOND_ORDER = np.array([len(step.reactants) == 2 for step in STEPS])

# The stoichiometric matrix is mostly zeros, so the kernels get its other entries as a list.
_ENTRIES = [
    (index, row, change)
    for index, step in enumerate(STEPS)
    for row in range(ROWS)
    if (change := step.products.count(row) - step.reactants.count(row))
]
ENTRY_COUNT = len(_ENTRIES)
ENTRY_STEP = np.array([step for step, _, _ in _ENTRIES], dtype=np.uint64)
ENTRY_ROW = np.array([row for _, row, _ in _ENTRIES], dtype=np.uint64)
ENTRY_CHANGE = np.array([change for _, _, change in _ENTRIES], dtype=np.float64)
