"""Transfer between phases: TPA dissolves; EG, DEG and water evaporate."""

import math

from esterification.model.conditions import Record
from esterification.model.reactions import (
    ACETALDEHYDE_MADE,
    FIRST_REACTANT,
    SECOND_ORDER,
    SECOND_REACTANT,
    STEP_COUNT,
)
from esterification.model.species import (
    BOUND_UNIT_MASS,
    DEG,
    DISSOLVED_TPA,
    EG,
    GLYCOL_MASS,
    LIQUID_MASS,
    LIQUID_MOLECULES,
    MOLAR_MASS,
    POLYMER_MASS,
    SOLID_TPA,
    SPECIES,
    WATER,
    total,
)
from optimizer.arrays import Floats
from optimizer.compiling import inner_kernel


@inner_kernel
def _undersaturation(vessel: Record, state: Floats, liquid: float) -> float:
    """Solubility less concentration of TPA, in mol/kg."""
    glycol = total(GLYCOL_MASS, state) / liquid
    solubility = glycol * vessel.glycol_solubility + (1 - glycol) * vessel.oligomer_solubility
    return float(solubility - 1000 * state[DISSOLVED_TPA] / liquid)


@inner_kernel
def add_dissolution(vessel: Record, state: Floats, liquid: float, rates: Floats) -> None:
    """rate = kdis x solid x (solubility - concentration)."""
    rate = vessel.dissolution * state[SOLID_TPA] * _undersaturation(vessel, state, liquid)
    rates[SOLID_TPA] -= rate
    rates[DISSOLVED_TPA] += rate


@inner_kernel
def add_dissolution_slopes(vessel: Record, state: Floats, liquid: float, slopes: Floats) -> None:
    drive = _undersaturation(vessel, state, liquid)
    glycol_gain = vessel.glycol_solubility - vessel.oligomer_solubility
    for species in range(SPECIES):
        drive_slope = (
            glycol_gain * GLYCOL_MASS[species]
            - 1000 * (species == DISSOLVED_TPA)
            - (drive - vessel.oligomer_solubility) * LIQUID_MASS[species]
        ) / liquid
        slope = vessel.dissolution * (
            state[SOLID_TPA] * drive_slope + (species == SOLID_TPA) * drive
        )
        slopes[species, SOLID_TPA] -= slope
        slopes[species, DISSOLVED_TPA] += slope


@inner_kernel
def _volatilities(vessel: Record, state: Floats, liquid: float) -> tuple[float, float, float]:
    """Partial pressure for each mol of EG, DEG and water, in kPa, after Flory and Huggins."""
    molecules = total(LIQUID_MOLECULES, state) / liquid
    polymer = (BOUND_UNIT_MASS + total(POLYMER_MASS, state)) / liquid
    shared = 1 + vessel.chi * polymer * polymer
    pressure = vessel.vapour_pressure
    return (
        pressure[0] * MOLAR_MASS[EG] / liquid * math.exp(shared - MOLAR_MASS[EG] * molecules),
        pressure[1] * MOLAR_MASS[DEG] / liquid * math.exp(shared - MOLAR_MASS[DEG] * molecules),
        pressure[2] * MOLAR_MASS[WATER] / liquid * math.exp(shared - MOLAR_MASS[WATER] * molecules),
    )


@inner_kernel
def boils(vessel: Record, state: Floats) -> bool:
    liquid = BOUND_UNIT_MASS + total(LIQUID_MASS, state)
    of_eg, of_deg, of_water = _volatilities(vessel, state, liquid)
    return bool(of_eg * state[EG] + of_deg * state[DEG] + of_water * state[WATER] > vessel.pressure)


@inner_kernel
def set_vapour_rates(vessel: Record, state: Floats, rates: Floats) -> None:
    """How fast EG, DEG and water boil, before any is returned, and acetaldehyde forms."""
    liquid = BOUND_UNIT_MASS + total(LIQUID_MASS, state)
    of_eg, of_deg, of_water = _volatilities(vessel, state, liquid)
    eg, deg, water = of_eg * state[EG], of_deg * state[DEG], of_water * state[WATER]
    bubble, per_kpa = eg + deg + water, 0.0
    if bubble > vessel.pressure:
        volatiles = state[EG] + state[DEG] + state[WATER]
        per_kpa = vessel.kla * volatiles * (bubble - vessel.pressure) / (bubble * bubble)
    rates[0], rates[1], rates[2], rates[3] = per_kpa * eg, per_kpa * deg, per_kpa * water, 0.0
    for step in range(STEP_COUNT):
        if ACETALDEHYDE_MADE[step]:
            rate = vessel.rate_constant[step] * state[FIRST_REACTANT[step]]
            if SECOND_ORDER[step]:
                rate *= state[SECOND_REACTANT[step]] * vessel.density / liquid
            rates[3] += rate


@inner_kernel
def add_evaporation(vessel: Record, state: Floats, liquid: float, rates: Floats) -> None:
    """loss = kLa x volatiles x (1 - pressure / bubble pressure) x share of the vapour."""
    of_eg, of_deg, of_water = _volatilities(vessel, state, liquid)
    eg, deg, water = of_eg * state[EG], of_deg * state[DEG], of_water * state[WATER]
    bubble = eg + deg + water
    if bubble > vessel.pressure:
        volatiles = state[EG] + state[DEG] + state[WATER]
        per_kpa = vessel.kla * volatiles * (bubble - vessel.pressure) / (bubble * bubble)
        rates[EG] -= per_kpa * eg * (1 - vessel.glycol_return)
        rates[DEG] -= per_kpa * deg * (1 - vessel.glycol_return)
        rates[WATER] -= per_kpa * water


@inner_kernel
def add_evaporation_slopes(vessel: Record, state: Floats, liquid: float, slopes: Floats) -> None:
    of_eg, of_deg, of_water = _volatilities(vessel, state, liquid)
    eg, deg, water = of_eg * state[EG], of_deg * state[DEG], of_water * state[WATER]
    bubble = eg + deg + water
    if bubble <= vessel.pressure:
        return
    volatiles = state[EG] + state[DEG] + state[WATER]
    molecules = total(LIQUID_MOLECULES, state) / liquid
    polymer = (BOUND_UNIT_MASS + total(POLYMER_MASS, state)) / liquid
    drive = vessel.kla * (bubble - vessel.pressure) / bubble**2
    drive_by_bubble = vessel.kla * (2 * vessel.pressure - bubble) / bubble**3
    per_kpa = volatiles * drive
    for species in range(SPECIES):
        mass = LIQUID_MASS[species]
        polymer_slope = (POLYMER_MASS[species] - polymer * mass) / liquid
        molecules_slope = (LIQUID_MOLECULES[species] - molecules * mass) / liquid
        shared = 2 * vessel.chi * polymer * polymer_slope - mass / liquid
        eg_slope = eg * (shared - MOLAR_MASS[EG] * molecules_slope) + of_eg * (species == EG)
        deg_slope = deg * (shared - MOLAR_MASS[DEG] * molecules_slope) + of_deg * (species == DEG)
        water_slope = water * (shared - MOLAR_MASS[WATER] * molecules_slope)
        water_slope += of_water * (species == WATER)
        per_kpa_slope = volatiles * drive_by_bubble * (eg_slope + deg_slope + water_slope)
        per_kpa_slope += drive * (species in (EG, DEG, WATER))
        kept_out = 1 - vessel.glycol_return
        slopes[species, EG] -= (per_kpa_slope * eg + per_kpa * eg_slope) * kept_out
        slopes[species, DEG] -= (per_kpa_slope * deg + per_kpa * deg_slope) * kept_out
        slopes[species, WATER] -= per_kpa_slope * water + per_kpa * water_slope
