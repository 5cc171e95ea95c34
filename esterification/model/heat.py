"""The heat that a stage takes, without heats of reaction, losses and stirring."""

from typing import NamedTuple

from esterification.model.conditions import ZERO_CELSIUS, Record
from esterification.model.solver.lanes import Block, Lanes, everywhere, exp, log, maximum
from esterification.model.solver.sparse import weighted_sum
from esterification.model.species import (
    BOILED,
    BOILED_GLYCOL_MASS,
    BOUND_UNIT_MASS,
    SOLID_TPA,
    SPECIES,
    VOLATILES,
)
from optimizer.compiling import inner_kernel

boiled_glycol_mass = weighted_sum(BOILED_GLYCOL_MASS)


class Passage(NamedTuple):
    """The melt's way through a solved stage."""

    inlet: Block
    outlet: Block
    """With the stage's tallies."""
    inlet_c: Lanes
    celsius: Lanes
    kpa: Lanes
    glycol_return: float


@inner_kernel
def heat_taken(constants: Record, passage: Passage) -> Lanes:
    """kJ per mol of terephthalate to warm the inlet, boil, dissolve TPA and reheat the return.

    It is negative where the inlet brings more than that.
    """
    inlet, outlet, celsius = passage.inlet, passage.outlet, passage.celsius
    capacity = everywhere(constants.melt_heat_capacity * BOUND_UNIT_MASS)
    for species in range(SPECIES):
        capacity += constants.heat_capacities[species] * inlet[species]
    warming = capacity * (celsius - passage.inlet_c) / 1000

    boiling = everywhere(0.0)
    for volatile in range(VOLATILES):
        c = constants.latent[volatile]
        t = (celsius + ZERO_CELSIUS) / c[4]
        below_critical = maximum(1 - t, 1e-300)
        latent = c[0] * exp((c[1] + c[2] * t + c[3] * t * t) * log(below_critical))
        boiling += outlet[BOILED + volatile] * latent

    dissolving = constants.tpa_dissolution_heat * (inlet[SOLID_TPA] - outlet[SOLID_TPA])
    returned = passage.glycol_return * boiled_glycol_mass(outlet)
    reheating = returned * constants.glycol_heat_capacity * (celsius - constants.returned_glycol_c)
    return warming + boiling + dissolving + reheating / 1000
