"""What the laboratory would measure on a melt."""

from esterification.model.conditions import Record
from esterification.model.species import (
    ACID_GROUPS,
    BOUND_UNIT_MASS,
    CHAINS,
    DEG,
    DEG_UNITS,
    MOLAR_MASS,
    NONVOLATILE_MASS,
    TOTAL_MASS,
    total,
)
from optimizer.arrays import Floats
from optimizer.compiling import inner_kernel

QUALITIES = ("mn_g_mol", "es_pct", "wt_pct", "cooh_meq_kg", "iv_dl_g", "dp")


@inner_kernel
def set_quality(constants: Record, state: Floats, quality: Floats) -> None:
    """Fill `quality` in the order of QUALITIES."""
    chains, acid = total(CHAINS, state), total(ACID_GROUPS, state)
    mass = BOUND_UNIT_MASS + total(TOTAL_MASS, state)
    mn = (BOUND_UNIT_MASS + total(NONVOLATILE_MASS, state)) / chains
    quality[0] = mn
    quality[1] = 100 * (1 - acid / 2)
    quality[2] = 100 * MOLAR_MASS[DEG] * total(DEG_UNITS, state) / mass
    quality[3] = 1e6 * acid / mass
    quality[4] = constants.iv_coefficient * mn**constants.iv_exponent
    quality[5] = 1 / chains
