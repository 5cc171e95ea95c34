"""Which factors are fitted, what is believed of them beforehand, and what the data made of it."""

import math
from dataclasses import dataclass

import numpy as np

from esterification.model import ParameterSet
from esterification.model.factors import (
    ENERGY,
    GLYCOL_RETURN,
    KLA,
    RATES,
    adjusted,
    constants_of,
)
from esterification.model.parameters import Constant
from esterification.quantities.table import place_label
from esterification.scenario import Scenario
from esterification.simulation.intervals import student_quantile
from optimizer.arrays import Floats

FACTOR_LEVEL = 0.95
"""The probability with which a factor's interval is meant to hold the true factor."""

_RATE_PRIOR = math.log(3)
"""Published rate constants differ up to twentyfold, and each kLa is a guess."""
_ENERGY_PRIOR = 0.2
_RETURN_PRIOR = 2.5
"""In the logarithm of the odds. From full return, two deviations reach down to 0.4."""
KNOWN_WITHIN = 1.25
"""A factor is determined if its interval reaches no further than this many times up and down."""
ENERGY_KNOWN_WITHIN = 1.1
RETURN_KNOWN_WITHIN = 1.03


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
    log_factor: float
    """As the model takes it: for a glycol return, that of the odds."""


def priors(scenario: Scenario, energies: bool) -> dict[str, float]:
    """The standard deviation of each factor's logarithm, before any data are seen.

    A set in which kv is the same constant as kp keeps it so. Elsewhere kv has a factor of its
    own, as it sets the ceiling on IV, but its energy moves with that of kp.
    """
    parameters = scenario.parameters
    is_one_constant = math.isclose(parameters["kv_prefactor"], parameters["kp_prefactor"])
    rates = [rate for rate in RATES if rate != "kv" or not is_one_constant]
    deviations = dict.fromkeys(
        [*rates, *(name + KLA for name in scenario.stage_names)], _RATE_PRIOR
    )
    return deviations | {
        rate + ENERGY: _ENERGY_PRIOR for rate in RATES if energies and rate != "kv"
    }


def return_priors(scenario: Scenario) -> dict[str, float]:
    """Likewise for the glycol return of each stage that has a column."""
    return {
        each.name + GLYCOL_RETURN: _RETURN_PRIOR for each in scenario.reactors if each.glycol_return
    }


def estimates(
    scenario: Scenario,
    prior: dict[str, float],
    log_factors: Floats,
    covariance: Floats,
    degrees_of_freedom: Floats,
) -> list[Estimate]:
    """Each fitted factor with its interval."""
    reaches = student_quantile(FACTOR_LEVEL, degrees_of_freedom) * np.sqrt(np.diag(covariance))
    found = []
    for name, centre, reach in zip(prior, log_factors.tolist(), reaches.tolist(), strict=True):
        logarithms, surprise = (centre - reach, centre, centre + reach), abs(centre) / prior[name]
        within = ENERGY_KNOWN_WITHIN if name.endswith(ENERGY) else KNOWN_WITHIN
        if name.endswith(GLYCOL_RETURN):
            low, factor, high = _return_factors(scenario, name, logarithms)
            within = RETURN_KNOWN_WITHIN
            # Full return lies at infinite odds, and to find it again is no surprise.
            surprise *= not 1 / within < factor < within
        else:
            low, factor, high = map(math.exp, logarithms)
        determined = factor / within <= low and high <= factor * within
        found.append(Estimate(name, _label(name), factor, low, high, determined, surprise, centre))
    return found


def glycol_return(scenario: Scenario, factor: str, log_factor: float | None = None) -> float:
    """The return that the model uses for the stage of this factor, before or after applying it."""
    stage, parameters = factor.removesuffix(GLYCOL_RETURN), scenario.parameters
    if log_factor is not None:
        parameters = adjusted(parameters, {factor: log_factor})
    stated = scenario.reactors[scenario.stage_names.index(stage)].glycol_return
    return parameters.glycol_return(stage, stated)


def _return_factors(scenario: Scenario, name: str, logarithms: tuple[float, ...]) -> list[float]:
    """On the return itself, from those on its odds. Rounding outwards lets the interval reach 1."""
    low, share, high = (glycol_return(scenario, name, each) for each in logarithms)
    shares = math.floor(1000 * low) / 1000, share, math.ceil(1000 * high) / 1000
    return [each / glycol_return(scenario, name) for each in shares]


def _label(name: str) -> str:
    for ending, what in ((KLA, "kLa"), (GLYCOL_RETURN, "glycol return")):
        if name.endswith(ending):
            return f"{what} in {place_label(name.removesuffix(ending)).lower()}"
    rate = name.removesuffix(ENERGY)
    return f"{RATES[rate]} {'rate' if rate == name else 'activation energy'} ({name})"


def fitted_set(start: ParameterSet, found: list[Estimate], data: str) -> ParameterSet:
    """The starting set with the factors applied, and each constant's source saying so."""
    log_factors = {each.name: each.log_factor for each in found}
    fitted = adjusted(start, log_factors)
    constants = dict(fitted.constants)
    for each in found:
        for key in constants_of(each.name, log_factors):
            doubt = f"{each.low:.3g} to {each.high:.3g}" if each.determined else "not determined"
            change = f"from {start[key]:.4g}: factor {each.factor:.3g} ({doubt})"
            constants[key] = Constant(
                value=fitted[key],
                unit=constants[key].unit,
                source=f"Fitted to {data}, {change}",
                status="fitted",
            )
    return fitted.model_copy(update={"name": f"Fitted to {data}", "constants": constants})
