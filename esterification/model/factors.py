"""The factors by which a calibration adjusts a parameter set.

A factor is named `ke` (on a rate constant), `ke_energy` (on its activation energy), `<stage>.kla`
or `<stage>.glycol_return` (on its odds: see `ParameterSet.glycol_return`). Factors are handled as
logarithms, so that no constant can change its sign.
"""

import math
from collections.abc import Collection, Mapping

from esterification.model.conditions import DISSOLUTION_REFERENCE_K, GAS_CONSTANT, ZERO_CELSIUS
from esterification.model.mechanism import MECHANISM
from esterification.model.parameters import ParameterSet

RATES = {name: each.rate_of for name, each in MECHANISM.rate_constants.items()}
"""The rate constants that a factor can move, each with what it is the rate of."""
RATES["kdis"] = "TPA dissolution"
ENERGY = "_energy"
KLA = ".kla"
GLYCOL_RETURN = ".glycol_return"
PIVOT_C = 270.0
"""A change of activation energy leaves the rate at this temperature as it is."""

_FOLLOWS = {
    name + suffix: each.follows + suffix
    for name, each in MECHANISM.rate_constants.items()
    for suffix in ("", ENERGY)
    if each.follows
}
_STAGE_TABLES = {KLA: "kla_factors", GLYCOL_RETURN: "glycol_return_factors"}


def rate_key(rate: str) -> str:
    """The constant that holds this rate's size."""
    return "kdis_at_reference" if rate == "kdis" else f"{rate}_prefactor"


def constants_of(factor: str, factors: Collection[str] = ()) -> list[str]:
    """The constants that a factor multiplies, among these factors. A stage's factor has none.

    >>> constants_of("kp"), constants_of("kp", ["kv"]), constants_of("finisher.kla")
    (['kp_prefactor', 'kv_prefactor'], ['kp_prefactor'], [])
    """
    if factor.removesuffix(ENERGY) not in RATES:
        return []
    followers = [name for name in _FOLLOWS if _FOLLOWS[name] == factor and name not in factors]
    return [name if name.endswith(ENERGY) else rate_key(name) for name in (factor, *followers)]


def adjusted(parameters: ParameterSet, log_factors: Mapping[str, float]) -> ParameterSet:
    """A copy with the factors applied. Sources and statuses stay as they are."""
    values = {}
    followed = {name: log_factors.get(leader, 0.0) for name, leader in _FOLLOWS.items()}
    log_factors = {**followed, **log_factors}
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
    tables = {table: dict(getattr(parameters, table)) for table in _STAGE_TABLES.values()}
    for name, log_factor in log_factors.items():
        for suffix, table in _STAGE_TABLES.items():
            if name.endswith(suffix):
                stage = name.removesuffix(suffix)
                tables[table][stage] = tables[table].get(stage, 1.0) * math.exp(log_factor)
    return parameters.model_copy(update={"constants": constants, **tables})
