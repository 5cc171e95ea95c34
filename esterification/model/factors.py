"""The factors by which a calibration adjusts a parameter set.

A factor is named `ke` (on a rate constant), `ke_energy` (on its activation energy), `<stage>.kla`
or `<stage>.glycol_return` (on its odds: see `ParameterSet.glycol_return`). Factors are handled as
logarithms, so that no constant can change its sign.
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
"""The rate constants that have a factor of their own, each with what it is the rate of."""
_FITTED_WITH = {rate: rate for rate in RATES} | {"kv": "kp"}
ENERGY = "_energy"
KLA = ".kla"
GLYCOL_RETURN = ".glycol_return"
PIVOT_C = 270.0
"""A change of activation energy leaves the rate at this temperature as it is."""

_STAGE_TABLES = {KLA: "kla_factors", GLYCOL_RETURN: "glycol_return_factors"}


def rate_key(rate: str) -> str:
    """The constant that holds this rate's size."""
    return "kdis_at_reference" if rate == "kdis" else f"{rate}_prefactor"


def constants_of(factor: str) -> list[str]:
    """The constants that a factor multiplies. A stage's factor has none.

    >>> constants_of("kp"), constants_of("ks_energy"), constants_of("finisher.kla")
    (['kp_prefactor', 'kv_prefactor'], ['ks_energy'], [])
    """
    rates = [rate for rate, leader in _FITTED_WITH.items() if leader == factor.removesuffix(ENERGY)]
    return [rate + ENERGY if factor.endswith(ENERGY) else rate_key(rate) for rate in rates]


def adjusted(parameters: ParameterSet, log_factors: Mapping[str, float]) -> ParameterSet:
    """A copy with the factors applied. Sources and statuses stay as they are."""
    values = {}
    for rate, leader in _FITTED_WITH.items():
        energy = parameters[rate + ENERGY]
        values[rate + ENERGY] = energy * math.exp(log_factors.get(leader + ENERGY, 0.0))
        to_pivot = 1 / (PIVOT_C + ZERO_CELSIUS)
        if rate == "kdis":
            to_pivot -= 1 / DISSOLUTION_REFERENCE_K
        amends = (values[rate + ENERGY] - energy) / GAS_CONSTANT * to_pivot
        key = rate_key(rate)
        values[key] = parameters[key] * math.exp(log_factors.get(leader, 0.0) + amends)
    constants = parameters.constants | {
        key: parameters.constants[key].model_copy(update={"value": value})
        for key, value in values.items()
    }
    tables = {table: dict(getattr(parameters, table)) for table in _STAGE_TABLES.values()}
    for name, log_factor in log_factors.items():
        for suffix, table in _STAGE_TABLES.items():
            if name.endswith(suffix):
                stage = name.removesuffix(suffix)
                tables[table][stage] = tables[table].get(stage, 1.0) * math.exp(log_factor)
    return parameters.model_copy(update={"constants": constants, **tables})
