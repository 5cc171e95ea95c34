"""The factors by which a calibration adjusts a parameter set.

A factor is named `ke` (on a rate constant), `ke_energy` (on its activation energy) or
`<stage>.kla`. Factors are handled as logarithms, so that no constant can change its sign.
"""

import math
from collections.abc import Mapping

from esterification.model.conditions import DISSOLUTION_REFERENCE_K, GAS_CONSTANT, ZERO_CELSIUS
from esterification.model.parameters import ParameterSet

RATES = {
    "ke": "esterification",
    "kp": "polycondensation",
    "kd": "DEG formation",
    "ka": "acetaldehyde formation",
    "ks": "chain scission",
    "kdis": "TPA dissolution",
}
ENERGY = "_energy"
KLA = ".kla"
PIVOT_C = 270.0
"""A change of activation energy leaves the rate at this temperature as it is."""


def rate_key(rate: str) -> str:
    """The constant that a factor on this rate multiplies."""
    return "kdis_at_reference" if rate == "kdis" else f"{rate}_prefactor"


def adjusted(parameters: ParameterSet, log_factors: Mapping[str, float]) -> ParameterSet:
    """A copy with the factors applied. Sources and statuses stay as they are."""
    values = {}
    for rate in RATES:
        energy = parameters[rate + ENERGY]
        values[rate + ENERGY] = energy * math.exp(log_factors.get(rate + ENERGY, 0.0))
        to_pivot = 1 / (PIVOT_C + ZERO_CELSIUS)
        if rate == "kdis":
            to_pivot -= 1 / DISSOLUTION_REFERENCE_K
        amends = (values[rate + ENERGY] - energy) / GAS_CONSTANT * to_pivot
        key = rate_key(rate)
        values[key] = parameters[key] * math.exp(log_factors.get(rate, 0.0) + amends)
    constants = parameters.constants | {
        key: parameters.constants[key].model_copy(update={"value": value})
        for key, value in values.items()
    }
    kla_factors = dict(parameters.kla_factors)
    for name, log_factor in log_factors.items():
        if name.endswith(KLA):
            stage = name.removesuffix(KLA)
            kla_factors[stage] = kla_factors.get(stage, 1.0) * math.exp(log_factor)
    return parameters.model_copy(update={"constants": constants, "kla_factors": kla_factors})
