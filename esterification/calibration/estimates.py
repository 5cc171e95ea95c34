"""Which factors are fitted, what is believed of them beforehand, and what the data made of it."""

import math
from dataclasses import dataclass

import numpy as np

from esterification.model import ParameterSet
from esterification.model.factors import ENERGY, KLA, RATES, adjusted, rate_key
from esterification.model.parameters import Constant
from esterification.quantities.table import place_label
from esterification.simulation.intervals import student_quantile
from optimizer.arrays import Floats

FACTOR_LEVEL = 0.95
"""The probability with which a factor's interval is meant to hold the true factor."""

_RATE_PRIOR = math.log(3)
"""Published rate constants differ up to twentyfold, and each kLa is a guess."""
_ENERGY_PRIOR = 0.2
KNOWN_WITHIN = 1.25
"""A factor is determined if its interval reaches no further than this many times up and down."""
ENERGY_KNOWN_WITHIN = 1.1


@dataclass(frozen=True)
class Estimate:
    """A factor on a starting value, with its interval."""

    name: str
    label: str
    factor: float
    low: float
    high: float
    determined: bool
    surprise: float
    """How many of the prior's deviations it lies from the starting value."""


def priors(stages: list[str], energies: bool) -> dict[str, float]:
    """The standard deviation of each factor's logarithm, before any data are seen."""
    deviations = dict.fromkeys([*RATES, *(stage + KLA for stage in stages)], _RATE_PRIOR)
    return deviations | {rate + ENERGY: _ENERGY_PRIOR for rate in RATES if energies}


def estimates(
    prior: dict[str, float], log_factors: Floats, covariance: Floats, degrees_of_freedom: Floats
) -> list[Estimate]:
    reaches = student_quantile(FACTOR_LEVEL, degrees_of_freedom) * np.sqrt(np.diag(covariance))
    return [
        Estimate(
            name,
            _label(name),
            factor=math.exp(centre),
            low=math.exp(centre - reach),
            high=math.exp(centre + reach),
            determined=math.exp(reach)
            <= (ENERGY_KNOWN_WITHIN if name.endswith(ENERGY) else KNOWN_WITHIN),
            surprise=abs(centre) / prior[name],
        )
        for name, centre, reach in zip(prior, log_factors.tolist(), reaches.tolist(), strict=True)
    ]


def _label(name: str) -> str:
    if name.endswith(KLA):
        return f"kLa in {place_label(name.removesuffix(KLA)).lower()}"
    rate = name.removesuffix(ENERGY)
    return f"{RATES[rate]} {'rate' if rate == name else 'activation energy'} ({name})"


def fitted_set(start: ParameterSet, found: list[Estimate], data: str) -> ParameterSet:
    """The starting set with the factors applied, and each constant's source saying so."""
    fitted = adjusted(start, {each.name: math.log(each.factor) for each in found})
    constants = dict(fitted.constants)
    for each in found:
        key = rate_key(each.name) if each.name in RATES else each.name
        if key in constants:
            doubt = f"{each.low:.3g} to {each.high:.3g}" if each.determined else "not determined"
            change = f"from {start[key]:.4g}: factor {each.factor:.3g} ({doubt})"
            constants[key] = Constant(
                value=fitted[key],
                unit=constants[key].unit,
                source=f"Fitted to {data}, {change}",
                status="fitted",
            )
    return fitted.model_copy(update={"name": f"Fitted to {data}", "constants": constants})
