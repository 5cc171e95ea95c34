"""The constants of a parameter set, and what they come to in one vessel, laid out for kernels."""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from esterification.model.mechanism import LATENT_TERMS, MECHANISM, VAPOUR_TERMS
from esterification.model.parameter_format import DEFAULT_SET, built_in
from esterification.model.parameters import ParameterSet
from esterification.model.reactions import (
    CATALYSED,
    RATE_CONSTANTS,
    STEP_CONSTANT,
    STEP_COUNT,
    STEPS,
)
from esterification.model.solver.lanes import Block, Lanes, block, exp, log
from esterification.model.species import (
    BOUND_UNIT_MASS,
    MOLAR_MASS,
    SPECIES,
    TEREPHTHALATE_UNITS,
    VOLATILE_NAMES,
    VOLATILES,
    per_species,
)
from optimizer.compiling import inner_kernel

GAS_CONSTANT = 8.314462618e-3  # kJ/(mol K)
ZERO_CELSIUS = 273.15
DISSOLUTION_REFERENCE_K = 533.15

Record: TypeAlias = Any
"""A NumPy record: named fields that a kernel reaches through one pointer."""

_NAMES = tuple(built_in(DEFAULT_SET)["constants"])
_CONSTANTS = np.dtype(
    [
        *((name, "f8") for name in _NAMES),
        ("arrhenius", "f8", (RATE_CONSTANTS, 2)),  # prefactor and energy
        ("step_factors", "f8", (STEP_COUNT,)),
        ("vapour", "f8", (VOLATILES, len(VAPOUR_TERMS))),
        ("latent", "f8", (VOLATILES, len(LATENT_TERMS))),
        ("heat_capacities", "f8", (SPECIES,)),  # J/(mol K), beyond that of a bound unit
        ("paste_c", "f8"),
        ("returned_glycol_c", "f8"),
    ],
    align=True,
)


def pack_constants(parameters: ParameterSet, paste_c: float, returned_glycol_c: float) -> Record:
    """An array of one record: each constant under its name, and tables for loops."""
    value = {name: constant.value for name, constant in parameters.constants.items()}
    capacities = MOLAR_MASS * per_species(lambda each: value[each.heat_capacity])
    record = (
        *(value[name] for name in _NAMES),
        [(value[f"{k}_prefactor"], value[f"{k}_energy"]) for k in MECHANISM.rate_constants],
        [step.ways / math.prod(value[name] for name in step.divisors) for step in STEPS],
        [[value[f"{name}_{term}"] for term in VAPOUR_TERMS] for name in VOLATILE_NAMES],
        [[value[f"{name}_{term}"] for term in LATENT_TERMS] for name in VOLATILE_NAMES],
        capacities - value["melt_heat_capacity"] * BOUND_UNIT_MASS * TEREPHTHALATE_UNITS,
        paste_c,
        returned_glycol_c,
    )
    return np.array([record], dtype=_CONSTANTS)


class Vessel(NamedTuple):
    """All that the rates depend on, beside the state."""

    constants: Record
    kla: float
    glycol_return: float
    rate_constants: Block
    """Of each step."""
    phases: Block
    """At the places below."""


PRESSURE, DISSOLUTION, GLYCOL_SOLUBILITY, OLIGOMER_SOLUBILITY, VAPOUR_PRESSURES = range(5)
PHASE_VALUES = VAPOUR_PRESSURES + VOLATILES


@inner_kernel
def set_conditions(vessel: Vessel, celsius: Lanes, kpa: Lanes, antimony_ppm: Lanes) -> None:
    """Fill in all that depends on the vessel's settings. Pressures are in kPa."""
    constants, phases, kelvin = vessel.constants, vessel.phases, celsius + ZERO_CELSIUS
    per_kelvin, ln_kelvin, arrhenius = 1 / kelvin, log(kelvin), block(RATE_CONSTANTS)
    for k in range(RATE_CONSTANTS):
        prefactor, energy = constants.arrhenius[k, 0], constants.arrhenius[k, 1]
        arrhenius[k] = prefactor * exp(-energy / GAS_CONSTANT * per_kelvin)
        if CATALYSED[k]:
            arrhenius[k] *= antimony_ppm / constants.kp_reference_antimony
    for step in range(STEP_COUNT):
        vessel.rate_constants[step] = constants.step_factors[step] * arrhenius[STEP_CONSTANT[step]]
    for volatile in range(VOLATILES):
        c = constants.vapour[volatile]
        ln_pascal = c[0] + c[1] * per_kelvin + c[2] * ln_kelvin + c[3] * exp(c[4] * ln_kelvin)
        phases[VAPOUR_PRESSURES + volatile] = exp(ln_pascal) / 1000
    phases[PRESSURE] = kpa
    phases[DISSOLUTION] = constants.kdis_at_reference * exp(
        constants.kdis_energy / GAS_CONSTANT * (1 / DISSOLUTION_REFERENCE_K - per_kelvin)
    )
    phases[GLYCOL_SOLUBILITY] = constants.glycol_solubility_scale * exp(
        -constants.glycol_solubility_temperature * per_kelvin
    )
    phases[OLIGOMER_SOLUBILITY] = constants.oligomer_solubility_scale * exp(
        -constants.oligomer_solubility_temperature * per_kelvin
    )
