"""The balance of the melt, as the solvers see it: reactions + dissolution + evaporation."""

from esterification.model.conditions import Vessel
from esterification.model.kinetics import set_reaction_rates, set_reaction_slopes
from esterification.model.phases import (
    add_dissolution,
    add_dissolution_slopes,
    add_evaporation,
    add_evaporation_slopes,
    boils,
)
from esterification.model.solver.lanes import Block, Mask
from esterification.model.solver.sparse import weighted_sum
from esterification.model.solver.system import System
from esterification.model.species import BOUND_UNIT_MASS, LIQUID_MASS, ROWS, SPECIES
from optimizer.compiling import inner_kernel

_liquid_mass = weighted_sum(LIQUID_MASS, BOUND_UNIT_MASS)


@inner_kernel
def _set_rates(vessel: Vessel, state: Block, rates: Block) -> None:
    per_gram = 1 / _liquid_mass(state)
    set_reaction_rates(vessel, state, per_gram, rates)
    add_dissolution(vessel, state, per_gram, rates)
    add_evaporation(vessel, state, per_gram, rates)


@inner_kernel
def _set_slopes(vessel: Vessel, state: Block, slopes: Block) -> None:
    per_gram = 1 / _liquid_mass(state)
    set_reaction_slopes(vessel, state, per_gram, slopes)
    add_dissolution_slopes(vessel, state, per_gram, slopes)
    add_evaporation_slopes(vessel, state, per_gram, slopes)


@inner_kernel
def _boils(vessel: Vessel, state: Block) -> Mask:
    return boils(vessel, state, 1 / _liquid_mass(state))


BALANCE = System(SPECIES, ROWS - SPECIES, _set_rates, _set_slopes, regime=_boils)
