"""Whether the data bear out the lags that follow from the residence times.

People shift the columns of a table against each other before they hand it over, and labs
backdate their values. A derived lag would then count twice.
"""

from dataclasses import replace

import numpy as np

from esterification.calibration.analysis import observations
from esterification.calibration.estimates import priors
from esterification.calibration.fitting import CLEAR_EVIDENCE, evidence, fit_factors
from esterification.calibration.log import PlantLog
from esterification.calibration.pairing import Pairing
from esterification.calibration.samples import (
    FEWEST_SAMPLES,
    Preparation,
    TooFewSamplesError,
    prepare,
    thinned,
)
from esterification.scenario import Scenario

_TRIAL_SAMPLES = 300
_SHARED_ROWS = 0.9


def checked_preparation(log: PlantLog, scenario: Scenario) -> Preparation:
    """With derived lags, unless the model fits clearly better without them.

    A table that has a lab value in every row is presumed to be paired already. There, the lags
    must fit clearly better.
    """
    unlagged = Pairing(log, scenario, derive=False)
    shares_rows = _shares_rows(log, unlagged)
    try:
        lagged = prepare(log, scenario)
    except TooFewSamplesError:
        if not shares_rows:
            raise
        return prepare(log, scenario, derive=False)
    if not lagged.pairing.derives:
        return lagged
    needed = CLEAR_EVIDENCE if shares_rows else -CLEAR_EVIDENCE
    if _evidence_for_lags(lagged, unlagged, scenario) > needed:
        return lagged
    return prepare(log, scenario, derive=False)


def _shares_rows(log: PlantLog, pairing: Pairing) -> bool:
    if not pairing.bases or not pairing.measured:
        return False
    densest = max((log.readings[name].minutes for name in pairing.bases), key=len)
    booked = np.concatenate([log.readings[name].minutes for name in pairing.measured])
    return bool(np.isin(densest, booked).mean() > _SHARED_ROWS)


def _evidence_for_lags(lagged: Preparation, unlagged: Pairing, scenario: Scenario) -> float:
    """From fits to the same lab values, with lags and without."""
    samples = thinned(lagged.samples, _TRIAL_SAMPLES)
    records = samples.measured.index.to_numpy()
    inputs = unlagged.pair(unlagged.measured[0], records, samples.minutes).inputs
    both = inputs.notna().all(axis=1).to_numpy()
    if both.sum() < FEWEST_SAMPLES:
        return np.inf
    prior = priors(scenario, energies=False)
    fits = [
        fit_factors(observations(each.subset(both), scenario, prior))
        for each in (samples, replace(samples, inputs=inputs))
    ]
    return evidence(*fits)
