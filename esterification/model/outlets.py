"""The results of each stage and of the line: qualities, and loads per tonne of product."""

from typing import NamedTuple

from esterification.model.conditions import GAS_CONSTANT, ZERO_CELSIUS, Record
from esterification.model.heat import Passage, boiled_glycol_mass
from esterification.model.mechanism import MECHANISM
from esterification.model.solver.lanes import Lanes, exp, log, maximum
from esterification.model.solver.sparse import weighted_sum
from esterification.model.species import (
    ACID_GROUPS,
    BOUND_UNIT_MASS,
    CHAINS,
    DEG_UNITS,
    EG,
    MOLAR_MASS,
    NONVOLATILE_MASS,
    ROW_OF,
    SOLID_TPA,
    TOTAL_MASS,
    VAPOUR_MOLECULES,
)
from optimizer.compiling import inner_kernel

total_mass = weighted_sum(TOTAL_MASS, BOUND_UNIT_MASS)
_nonvolatile_mass = weighted_sum(NONVOLATILE_MASS, BOUND_UNIT_MASS)
_chains = weighted_sum(CHAINS)
_acid_groups = weighted_sum(ACID_GROUPS)
_deg_mass = weighted_sum(DEG_UNITS * MECHANISM.species["deg"].molar_mass)
_vapour_molecules = weighted_sum(VAPOUR_MOLECULES)
_VINYL_END, _ACETALDEHYDE = ROW_OF["vinyl_end"], ROW_OF["acetaldehyde"]
_ACETALDEHYDE_MASS = MECHANISM.species["acetaldehyde"].molar_mass

QUALITIES = 6
"""How many of a stage's results, from the first, are `Solution.quality`."""


class StageResults(NamedTuple):
    """The results of a stage, under their keys in the table of quantities."""

    mn_g_mol: Lanes
    es_pct: Lanes
    wt_pct: Lanes
    cooh_meq_kg: Lanes
    iv_dl_g: Lanes
    dp: Lanes
    vinyl_meq_kg: Lanes
    solid_tpa_pct: Lanes
    viscosity_pa_s: Lanes
    heat_mj_t: Lanes
    boilup_kg_t: Lanes
    acetaldehyde_kg_t: Lanes
    vapour_m3_t: Lanes


class LineResults(NamedTuple):
    """The results of the whole line, under their keys in the table of quantities."""

    tpa_kg_t: Lanes
    glycol_kg_t: Lanes
    glycol_recycled_kg_t: Lanes
    heat_mj_t: Lanes


@inner_kernel
def stage_results(constants: Record, passage: Passage, heat: Lanes, kmol_t: Lanes) -> StageResults:
    """`heat` is in kJ/mol, and `kmol_t` is the terephthalate in a tonne of the line's product."""
    melt, kelvin = passage.outlet, passage.celsius + ZERO_CELSIUS
    chains, acid, mass = _chains(melt), _acid_groups(melt), total_mass(melt)
    mn = _nonvolatile_mass(melt) / chains
    iv = constants.iv_coefficient * exp(constants.iv_exponent * log(mn))
    entangled = exp(
        constants.viscosity_exponent * log(iv) + constants.viscosity_temperature / kelvin
    )
    return StageResults(
        mn_g_mol=mn,
        es_pct=100 * (1 - acid / 2),
        wt_pct=100 * _deg_mass(melt) / mass,
        cooh_meq_kg=1e6 * acid / mass,
        iv_dl_g=iv,
        dp=1 / chains,
        vinyl_meq_kg=1e6 * melt[_VINYL_END] / mass,
        solid_tpa_pct=100 * MOLAR_MASS[SOLID_TPA] * melt[SOLID_TPA] / mass,
        viscosity_pa_s=constants.viscosity_coefficient * entangled
        + constants.viscosity_oligomer * mn,
        heat_mj_t=maximum(heat, 0.0) * kmol_t,  # a stage that must be cooled loads no heater
        boilup_kg_t=boiled_glycol_mass(melt) * kmol_t,
        acetaldehyde_kg_t=_ACETALDEHYDE_MASS * melt[_ACETALDEHYDE] * kmol_t,
        vapour_m3_t=1000 * _vapour_molecules(melt) * kmol_t * GAS_CONSTANT * kelvin / passage.kpa,
    )


@inner_kernel
def line_results(eg_fed: Lanes, eg_left: Lanes, heat: Lanes, kmol_t: Lanes) -> LineResults:
    """From the EG fed, the EG that left and the net heat, each per mol of terephthalate."""
    return LineResults(
        tpa_kg_t=MOLAR_MASS[SOLID_TPA] * kmol_t,
        glycol_kg_t=MOLAR_MASS[EG] * (eg_fed - eg_left) * kmol_t,
        glycol_recycled_kg_t=MOLAR_MASS[EG] * eg_left * kmol_t,
        heat_mj_t=heat * kmol_t,
    )
