"""The constants of a parameter set, and what they come to in one vessel, laid out for kernels."""

import math
from typing import Any, TypeAlias

import numpy as np

from esterification.model.parameters import ParameterSet
from esterification.model.reactions import CATALYSED, STEP_COUNT, STEPS
from optimizer.compiling import inner_kernel

GAS_CONSTANT = 8.314462618e-3  # kJ/(mol K)
ZERO_CELSIUS = 273.15
DISSOLUTION_REFERENCE_K = 533.15

Record: TypeAlias = Any
"""A NumPy record: named fields that a kernel reaches through one pointer."""

_VOLATILES = ("eg", "deg", "water")  # in the order of the state
_SCALARS = (
    "kp_reference_antimony",
    "kdis_at_reference",
    "kdis_energy",
    "glycol_solubility_scale",
    "glycol_solubility_temperature",
    "oligomer_solubility_scale",
    "oligomer_solubility_temperature",
    "chi",
    "density",
    "iv_coefficient",
    "iv_exponent",
    "tpa_heat_capacity",
    "glycol_heat_capacity",
    "water_heat_capacity",
    "melt_heat_capacity",
    "tpa_dissolution_heat",
    "viscosity_coefficient",
    "viscosity_exponent",
    "viscosity_temperature",
    "viscosity_oligomer",
)
_CONSTANTS = np.dtype(
    [
        *((name, "f8") for name in _SCALARS),
        ("prefactor", "f8", (STEP_COUNT,)),
        ("energy", "f8", (STEP_COUNT,)),
        ("catalysed", "f8", (STEP_COUNT,)),
        ("vapour", "f8", (3, 5)),
        ("latent", "f8", (3, 5)),
        ("paste_c", "f8"),
        ("returned_glycol_c", "f8"),
    ],
    align=True,
)
VESSEL = np.dtype(
    [
        ("rate_constant", "f8", (STEP_COUNT,)),
        ("vapour_pressure", "f8", (3,)),  # kPa
        ("pressure", "f8"),  # kPa
        ("kla", "f8"),
        ("glycol_return", "f8"),
        ("dissolution", "f8"),
        ("glycol_solubility", "f8"),
        ("oligomer_solubility", "f8"),
        ("chi", "f8"),
        ("density", "f8"),
    ],
    align=True,
)


def pack_constants(parameters: ParameterSet) -> Record:
    """A parameter set as an array of one record."""
    constants = np.zeros(1, _CONSTANTS)
    for name in _SCALARS:
        constants[name] = parameters[name]
    constants["prefactor"] = [
        parameters[f"{step.constant}_prefactor"]
        * step.factor
        / math.prod(parameters[divisor] for divisor in step.divisors)
        for step in STEPS
    ]
    constants["energy"] = [parameters[f"{step.constant}_energy"] for step in STEPS]
    constants["catalysed"] = [step.constant in CATALYSED for step in STEPS]
    constants["vapour"] = [
        [parameters[f"{volatile}_vapour_c{term}"] for term in range(1, 6)]
        for volatile in _VOLATILES
    ]
    terms = ("latent_c1", "latent_c2", "latent_c3", "latent_c4", "critical_temperature")
    constants["latent"] = [[parameters[f"{each}_{term}"] for term in terms] for each in _VOLATILES]
    return constants


@inner_kernel
def set_chemistry(vessel: Record, constants: Record, celsius: float, antimony_ppm: float) -> None:
    """Fill in all that depends on the vessel's temperature and on the catalyst."""
    kelvin = celsius + ZERO_CELSIUS
    catalyst = antimony_ppm / constants.kp_reference_antimony
    for step in range(STEP_COUNT):
        k = constants.prefactor[step] * math.exp(-constants.energy[step] / (GAS_CONSTANT * kelvin))
        vessel.rate_constant[step] = k * catalyst if constants.catalysed[step] else k
    for volatile in range(3):
        c = constants.vapour[volatile]
        ln_pascal = c[0] + c[1] / kelvin + c[2] * math.log(kelvin) + c[3] * kelvin ** c[4]
        vessel.vapour_pressure[volatile] = math.exp(ln_pascal) / 1000
    vessel.dissolution = constants.kdis_at_reference * math.exp(
        constants.kdis_energy / GAS_CONSTANT * (1 / DISSOLUTION_REFERENCE_K - 1 / kelvin)
    )
    vessel.glycol_solubility = constants.glycol_solubility_scale * math.exp(
        -constants.glycol_solubility_temperature / kelvin
    )
    vessel.oligomer_solubility = constants.oligomer_solubility_scale * math.exp(
        -constants.oligomer_solubility_temperature / kelvin
    )
    vessel.chi = constants.chi
    vessel.density = constants.density
