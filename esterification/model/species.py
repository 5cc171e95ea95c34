"""The state of the melt, in mol per mol of terephthalate fed, and the weights of sums over it.

The amounts of the species come first. Then come a stage's tallies: what has boiled of each
volatile, before any is returned; what has formed of each gas; and the acid groups set free.
"""

from collections.abc import Callable

import numpy as np

from esterification.model.mechanism import MECHANISM, Species
from optimizer.arrays import Floats

_MELT = {name: each for name, each in MECHANISM.species.items() if each.kind != "gas"}
_GASES = [name for name in MECHANISM.species if name not in _MELT]
NAMES = tuple(_MELT)
VOLATILE_NAMES = tuple(name for name in NAMES if _MELT[name].kind == "volatile")
_VAPOUR = [MECHANISM.species[name] for name in (*VOLATILE_NAMES, *_GASES)]

SPECIES, VOLATILES = len(NAMES), len(VOLATILE_NAMES)
ROW_OF = {name: row for row, name in enumerate(NAMES)}
ROW_OF |= {name: row for row, name in enumerate(_GASES, SPECIES + VOLATILES)}
VOLATILE_ROWS = np.array([ROW_OF[name] for name in VOLATILE_NAMES])
BOILED = SPECIES
"""The row of the first volatile's tally."""
ACID_SET_FREE = SPECIES + len(_VAPOUR)
ROWS = ACID_SET_FREE + 1

SOLID_TPA, DISSOLVED_TPA = ROW_OF["solid_tpa"], ROW_OF["dissolved_tpa"]
ACID_END, EG = ROW_OF["acid_end"], ROW_OF["eg"]
BOILED_EG = BOILED + VOLATILE_NAMES.index("eg")


def per_species(weight: Callable[[Species], float]) -> Floats:
    """A weight for each amount of the state."""
    return np.array([weight(each) for each in _MELT.values()], dtype=np.float64)


def _of_kind(*kinds: str) -> Floats:
    return per_species(lambda each: each.kind in kinds)


def _per_vapour(weight: Callable[[Species], float]) -> Floats:
    return np.array([*np.zeros(SPECIES), *map(weight, _VAPOUR)], dtype=np.float64)


MOLAR_MASS = per_species(lambda each: each.molar_mass)
BOUND_UNIT_MASS = MECHANISM.bound_unit.molar_mass
TEREPHTHALATE_UNITS = per_species(lambda each: each.terephthalate_units)
FIRST_GUESS = per_species(lambda each: each.first_guess)
IS_GLYCOL = per_species(lambda each: each.glycol)
IS_VOLATILE = _of_kind("volatile")

# Each sum below is linear in the state, so its weights are also its gradient.
# A mass is BOUND_UNIT_MASS plus its sum: free TPA takes the place of a bound unit.
TOTAL_MASS = MOLAR_MASS - BOUND_UNIT_MASS * TEREPHTHALATE_UNITS
LIQUID_MASS = TOTAL_MASS - MOLAR_MASS * _of_kind("solid")
POLYMER_MASS = LIQUID_MASS - MOLAR_MASS * IS_VOLATILE
NONVOLATILE_MASS = TOTAL_MASS - MOLAR_MASS * IS_VOLATILE
GLYCOL_MASS = MOLAR_MASS * IS_GLYCOL
CHAINS = _of_kind("solid", "dissolved") + _of_kind("end") / 2
LIQUID_MOLECULES = _of_kind("dissolved", "volatile") + _of_kind("end") / 2
ACID_GROUPS = per_species(lambda each: each.acid_groups)
ESTER_GROUPS = per_species(lambda each: 0 if each.acid_groups else each.bonds)
DEG_UNITS = per_species(lambda each: each.deg_units)

VAPOUR_MOLECULES = _per_vapour(lambda _: 1)
BOILED_GLYCOL_MASS = _per_vapour(lambda each: each.molar_mass * each.glycol)
