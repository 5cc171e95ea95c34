"""The state of the melt: amounts of groups, in mol per mol of terephthalate fed."""

import numpy as np

from optimizer.arrays import Floats
from optimizer.compiling import inner_kernel

SPECIES = 11
(
    SOLID_TPA,
    DISSOLVED_TPA,
    ACID_END,
    EG_END,  # hydroxyethyl
    DEG_END,
    VINYL_END,
    EG_LINK,  # between two terephthalate units
    DEG_LINK,
    EG,
    DEG,
    WATER,
) = range(SPECIES)

MOLAR_MASS = np.array(
    [166.132, 166.132, 17.007, 61.060, 105.113, 43.045, 60.052, 104.105, 62.068, 106.121, 18.015]
)
BOUND_UNIT_MASS = 132.118


def _per_species(values: dict[int, float]) -> Floats:
    return np.array([values.get(species, 0.0) for species in range(SPECIES)])


_VOLATILE = _per_species({EG: 1, DEG: 1, WATER: 1})
_FREE_TPA = _per_species({SOLID_TPA: 1, DISSOLVED_TPA: 1})
_ENDS = _per_species({ACID_END: 1, EG_END: 1, DEG_END: 1, VINYL_END: 1})

# Each sum below is linear in the state, so its weights are also its gradient.
# A mass is BOUND_UNIT_MASS plus its sum: free TPA takes the place of a bound unit.
TOTAL_MASS = MOLAR_MASS - BOUND_UNIT_MASS * _FREE_TPA
LIQUID_MASS = TOTAL_MASS - MOLAR_MASS * _per_species({SOLID_TPA: 1})
POLYMER_MASS = LIQUID_MASS - MOLAR_MASS * _VOLATILE
NONVOLATILE_MASS = TOTAL_MASS - MOLAR_MASS * _VOLATILE
GLYCOL_MASS = MOLAR_MASS * _per_species({EG: 1, DEG: 1})
CHAINS = _FREE_TPA + _ENDS / 2
LIQUID_MOLECULES = _per_species({DISSOLVED_TPA: 1}) + _ENDS / 2 + _VOLATILE
ACID_GROUPS = 2 * _FREE_TPA + _per_species({ACID_END: 1})
ESTER_GROUPS = _per_species({EG_END: 1, DEG_END: 1, VINYL_END: 1, EG_LINK: 2, DEG_LINK: 2})
DEG_UNITS = _per_species({DEG: 1, DEG_END: 1, DEG_LINK: 1})


@inner_kernel
def total(weights: Floats, state: Floats) -> float:
    result = 0.0
    for species in range(SPECIES):
        result += weights[species] * state[species]
    return result
