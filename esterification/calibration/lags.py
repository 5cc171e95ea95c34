"""When the settings that made a lab sample were in force."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from esterification.quantities.table import FEED
from esterification.scenario import Scenario
from optimizer.arrays import Floats


class Basis(StrEnum):
    """Why a setting has the lag that it has."""

    GIVEN = "given"
    DERIVED = "from the residence times"
    COARSE = "readings too far apart"
    ALIGNED = "the data seem lined up already"
    NO_TIMES = "no time column"


@dataclass(frozen=True)
class Lag:
    """How one setting was paired with the lab values of one quantity, at a typical sample."""

    measured: str
    setting: str
    basis: Basis
    lag_min: float
    """Back from the time at which a value was booked to the end of the averaging."""
    average_min: float


def passage(
    scenario: Scenario, place: str, sampled: str, residence: Floats
) -> tuple[Floats, Floats]:
    """The mean and the deviation of the time since a setting acted on the melt of a sample.

    `place` is where it acts, `sampled` the stage at whose outlet the sample is taken, and
    `residence` holds minutes by sample and stage. With n tanks, a stage of time t delays the melt
    by t with variance t^2/n. Its own settings act all along the way to its outlet, with mean
    t (1 + 1/n)/2 and variance t^2 (1 + 1/n)(1 + 5/n)/12. Plug flow has 1/n = 0.
    """
    names = scenario.stage_names
    mixing = np.array([1 / (reactor.tanks or np.inf) for reactor in scenario.reactors])
    last = names.index(sampled)
    own = -1 if place == FEED else names.index(place)
    if own > last:
        return np.zeros(len(residence)), np.zeros(len(residence))
    later = slice(own + 1, last + 1)
    mean = residence[:, later].sum(axis=1)
    variance = np.square(residence[:, later]) @ mixing[later]
    if own >= 0:
        mean += residence[:, own] * (1 + mixing[own]) / 2
        variance += residence[:, own] ** 2 * (1 + mixing[own]) * (1 + 5 * mixing[own]) / 12
    return mean, np.sqrt(variance)


def window(mean: Floats, deviation: Floats, average_min: float = 0.0) -> tuple[Floats, Floats]:
    """The lag and the length of the averaging window with this mean and deviation.

    It is shortened about its middle where it would reach past the sample. A length that is given
    is kept, and moved back instead.
    """
    length = np.minimum(np.sqrt(12) * deviation, 2 * mean)
    if average_min:
        length = np.full(len(mean), average_min)
    return np.maximum(mean - length / 2, 0.0), length
