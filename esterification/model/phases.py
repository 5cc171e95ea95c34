"""Transfer between phases: TPA dissolves, and the volatiles boil.

Each function takes `per_gram`, one over the liquid's mass. Slopes are d rates[i] / d state[j].
"""

from esterification.model.conditions import (
    DISSOLUTION,
    GLYCOL_SOLUBILITY,
    OLIGOMER_SOLUBILITY,
    PRESSURE,
    VAPOUR_PRESSURES,
    Vessel,
)
from esterification.model.solver.lanes import Block, Lanes, Mask, block, everywhere, exp, where
from esterification.model.solver.sparse import weighted_sum
from esterification.model.species import (
    BOILED,
    BOUND_UNIT_MASS,
    DISSOLVED_TPA,
    GLYCOL_MASS,
    IS_GLYCOL,
    IS_VOLATILE,
    LIQUID_MASS,
    LIQUID_MOLECULES,
    MOLAR_MASS,
    POLYMER_MASS,
    SOLID_TPA,
    SPECIES,
    VOLATILE_ROWS,
    VOLATILES,
)
from optimizer.compiling import inner_kernel

_glycol_mass = weighted_sum(GLYCOL_MASS)
_polymer_mass = weighted_sum(POLYMER_MASS, BOUND_UNIT_MASS)
_molecules = weighted_sum(LIQUID_MOLECULES)
_volatiles = weighted_sum(IS_VOLATILE)


@inner_kernel
def _undersaturation(phases: Block, state: Block, per_gram: Lanes) -> Lanes:
    """Solubility less concentration of TPA, in mol/kg."""
    glycol = _glycol_mass(state) * per_gram
    solubility = glycol * phases[GLYCOL_SOLUBILITY] + (1 - glycol) * phases[OLIGOMER_SOLUBILITY]
    return solubility - 1000 * state[DISSOLVED_TPA] * per_gram


@inner_kernel
def add_dissolution(vessel: Vessel, state: Block, per_gram: Lanes, rates: Block) -> None:
    """rate = kdis x solid x (solubility - concentration)."""
    phases = vessel.phases
    rate = phases[DISSOLUTION] * state[SOLID_TPA] * _undersaturation(phases, state, per_gram)
    rates[SOLID_TPA] -= rate
    rates[DISSOLVED_TPA] += rate


@inner_kernel
def add_dissolution_slopes(vessel: Vessel, state: Block, per_gram: Lanes, slopes: Block) -> None:
    """The derivatives of `add_dissolution`."""
    phases = vessel.phases
    drive = _undersaturation(phases, state, per_gram)
    glycol_gain = phases[GLYCOL_SOLUBILITY] - phases[OLIGOMER_SOLUBILITY]
    for species in range(SPECIES):
        drive_slope = per_gram * (
            glycol_gain * GLYCOL_MASS[species]
            - 1000.0 * (species == DISSOLVED_TPA)
            - (drive - phases[OLIGOMER_SOLUBILITY]) * LIQUID_MASS[species]
        )
        slope = phases[DISSOLUTION] * (
            state[SOLID_TPA] * drive_slope + (species == SOLID_TPA) * drive
        )
        slopes[SOLID_TPA][species] -= slope
        slopes[DISSOLVED_TPA][species] += slope


@inner_kernel
def _bubble_pressure(vessel: Vessel, state: Block, per_gram: Lanes, per_mol: Block) -> Lanes:
    """In kPa, after Flory and Huggins. `per_mol` gets each volatile's partial pressure per mol."""
    molecules, polymer = _molecules(state) * per_gram, _polymer_mass(state) * per_gram
    shared, bubble = 1 + vessel.constants.chi * polymer * polymer, everywhere(0.0)
    for volatile in range(VOLATILES):
        row = VOLATILE_ROWS[volatile]
        activity = MOLAR_MASS[row] * per_gram * exp(shared - MOLAR_MASS[row] * molecules)
        per_mol[volatile] = vessel.phases[VAPOUR_PRESSURES + volatile] * activity
        bubble += per_mol[volatile] * state[row]
    return bubble


@inner_kernel
def boils(vessel: Vessel, state: Block, per_gram: Lanes) -> Mask:
    """Whether the bubble pressure exceeds the vessel's."""
    return _bubble_pressure(vessel, state, per_gram, block(VOLATILES)) > vessel.phases[PRESSURE]


@inner_kernel
def add_evaporation(vessel: Vessel, state: Block, per_gram: Lanes, rates: Block) -> None:
    """boiled = kLa x volatiles x (1 - pressure / bubble pressure) x share of the vapour."""
    per_mol, pressure = block(VOLATILES), vessel.phases[PRESSURE]
    bubble = _bubble_pressure(vessel, state, per_gram, per_mol)
    drive = where(bubble > pressure, vessel.kla * (bubble - pressure) / (bubble * bubble), 0.0)
    per_kpa = _volatiles(state) * drive
    for volatile in range(VOLATILES):
        row = VOLATILE_ROWS[volatile]
        boiled = per_kpa * per_mol[volatile] * state[row]
        rates[BOILED + volatile] += boiled
        rates[row] -= boiled * (1 - vessel.glycol_return * IS_GLYCOL[row])


@inner_kernel
def add_evaporation_slopes(vessel: Vessel, state: Block, per_gram: Lanes, slopes: Block) -> None:
    """The derivatives of `add_evaporation`."""
    per_mol, partial_slopes, pressure = block(VOLATILES), block(VOLATILES), vessel.phases[PRESSURE]
    bubble = _bubble_pressure(vessel, state, per_gram, per_mol)
    per_bubble = where(bubble > pressure, 1 / bubble, 0.0)
    drive = vessel.kla * (bubble - pressure) * per_bubble * per_bubble
    drive_by_bubble = vessel.kla * (2 * pressure - bubble) * per_bubble * per_bubble * per_bubble
    volatiles, chi = _volatiles(state), vessel.constants.chi
    molecules, polymer = _molecules(state) * per_gram, _polymer_mass(state) * per_gram
    for species in range(SPECIES):
        mass = LIQUID_MASS[species]
        polymer_slope = (POLYMER_MASS[species] - polymer * mass) * per_gram
        molecules_slope = (LIQUID_MOLECULES[species] - molecules * mass) * per_gram
        shared, bubble_slope = 2 * chi * polymer * polymer_slope - mass * per_gram, everywhere(0.0)
        for volatile in range(VOLATILES):
            row = VOLATILE_ROWS[volatile]
            by_activity = state[row] * (shared - MOLAR_MASS[row] * molecules_slope)
            partial_slopes[volatile] = per_mol[volatile] * (by_activity + (species == row))
            bubble_slope += partial_slopes[volatile]
        per_kpa_slope = volatiles * drive_by_bubble * bubble_slope + drive * IS_VOLATILE[species]
        for volatile in range(VOLATILES):
            row = VOLATILE_ROWS[volatile]
            slope = per_kpa_slope * (per_mol[volatile] * state[row])
            slope += volatiles * drive * partial_slopes[volatile]
            slopes[BOILED + volatile][species] += slope
            slopes[row][species] -= slope * (1 - vessel.glycol_return * IS_GLYCOL[row])
