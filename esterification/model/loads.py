"""What a line asks of its equipment, per tonne of product."""

import math

from esterification.model.conditions import GAS_CONSTANT, ZERO_CELSIUS, Record
from esterification.model.species import (
    BOUND_UNIT_MASS,
    DEG,
    EG,
    MOLAR_MASS,
    SOLID_TPA,
    TOTAL_MASS,
    VINYL_END,
    WATER,
    total,
)
from optimizer.arrays import Floats
from optimizer.compiling import inner_kernel

LOADS = (
    "vinyl_meq_kg",
    "solid_tpa_pct",
    "viscosity_pa_s",
    "heat_mj_t",
    "boilup_kg_t",
    "acetaldehyde_kg_t",
    "vapour_m3_t",
)
LINE_RESULTS = ("tpa_kg_t", "glycol_kg_t", "glycol_recycled_kg_t", "heat_mj_t")


@inner_kernel
def set_loads(
    c: Record,
    equipment: Floats,
    settings: Floats,
    states: Floats,
    vapour: Floats,
    results: Floats,
    totals: Floats,
) -> None:
    """Fill in LOADS after each stage's qualities, and LINE_RESULTS."""
    per_t = 1000 / (BOUND_UNIT_MASS + total(TOTAL_MASS, states[-1]))
    solid, glycol, water, rest = 1.0, MOLAR_MASS[EG] * settings[0], 0.0, 0.0
    before, recycled, all_heat = c.paste_c, 0.0, 0.0
    for stage in range(len(equipment)):
        state, gas, result = states[stage], vapour[stage], results[stage]
        celsius, returned = settings[2 + 3 * stage], equipment[stage, 2]
        kelvin, mass = celsius + ZERO_CELSIUS, BOUND_UNIT_MASS + total(TOTAL_MASS, state)
        capacity = c.tpa_heat_capacity * MOLAR_MASS[SOLID_TPA] * solid + c.melt_heat_capacity * rest
        capacity += c.glycol_heat_capacity * glycol + c.water_heat_capacity * water
        boilup = MOLAR_MASS[EG] * gas[0] + MOLAR_MASS[DEG] * gas[1]
        heat = capacity * (celsius - before) / 1000
        heat += c.tpa_dissolution_heat * (solid - state[SOLID_TPA])
        heat += returned * boilup * c.glycol_heat_capacity * (celsius - c.returned_glycol_c) / 1000
        for volatile in range(3):
            k = c.latent[volatile]
            t = min(1.0, kelvin / k[4])
            heat += gas[volatile] * k[0] * (1 - t) ** (k[1] + k[2] * t + k[3] * t * t)
        result[6] = 1e6 * state[VINYL_END] / mass
        result[7] = 100 * MOLAR_MASS[SOLID_TPA] * state[SOLID_TPA] / mass
        melt = result[4] ** c.viscosity_exponent * math.exp(c.viscosity_temperature / kelvin)
        result[8] = c.viscosity_coefficient * melt + c.viscosity_oligomer * result[0]
        result[9] = (0.0 if heat < 0 else heat) * per_t
        result[10] = boilup * per_t
        result[11] = 44.053 * gas[3] * per_t
        moles = gas[0] + gas[1] + gas[2] + gas[3]
        result[12] = 1000 * moles * GAS_CONSTANT * kelvin / settings[3 + 3 * stage] * per_t
        all_heat += heat * per_t
        recycled += gas[0] * (1 - returned)
        before, solid, water = celsius, state[SOLID_TPA], MOLAR_MASS[WATER] * state[WATER]
        glycol = MOLAR_MASS[EG] * state[EG] + MOLAR_MASS[DEG] * state[DEG]
        rest = mass - MOLAR_MASS[SOLID_TPA] * solid - glycol - water
    totals[0] = MOLAR_MASS[SOLID_TPA] * per_t
    totals[1] = MOLAR_MASS[EG] * (settings[0] - recycled) * per_t
    totals[2] = MOLAR_MASS[EG] * recycled * per_t
    totals[3] = all_heat
