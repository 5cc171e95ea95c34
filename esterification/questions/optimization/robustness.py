"""What becomes of quality when the settings wander around their set-points.

Each setting wanders by itself, normally distributed, and slowly enough for the line to follow.
"""

import math
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from esterification.scenario import Scenario
from esterification.simulation.limits import LimitViolations
from esterification.simulation.simulator import Simulator
from optimizer.arrays import Floats

CHANCE, CHANCE_AT_LEAST, SAMPLES = "chance", "chance_at_least", "samples"
CHANCE_SEARCHED = "chance_searched"
"""The column with the probability that the search aimed at, a little above the one asked."""

_FEWEST_SAMPLES, _MOST_SAMPLES = 2000, 60_000
_MISSES_TO_COUNT = 300
"""A sample large enough to hold this many misses measures their rate to about 6 %."""
_LINEAR_DRAWS = 4096
_POINTS_AT_ONCE = 64


@dataclass(frozen=True)
class Scatter:
    """The result of simulating one operating point many times over."""

    samples: int
    met: int
    """The samples that met every limit. A failed solve meets none."""
    ranges: dict[str, tuple[float, float]]
    """The 5th and 95th percentiles of each quantity."""

    @property
    def chance(self) -> float:
        """The share of the samples that met every limit."""
        return self.met / self.samples

    @property
    def chance_at_least(self) -> float:
        """The lower end of the chance at 95 % confidence (Wilson's, one-sided)."""
        z, n = NormalDist().inv_cdf(0.95), self.samples
        half = z * math.sqrt(self.chance * (1 - self.chance) / n + z**2 / (4 * n**2))
        return max(0.0, (self.chance + z**2 / (2 * n) - half) / (1 + z**2 / n))

    def columns(self) -> dict[str, float]:
        """The figures under the names that they have in tables."""
        figures = {
            CHANCE: self.chance,
            CHANCE_AT_LEAST: self.chance_at_least,
            SAMPLES: self.samples,
        }
        for name, (low, high) in self.ranges.items():
            figures[f"{name}.p05"], figures[f"{name}.p95"] = low, high
        return figures


def stricter(aim: float, *, reached: float, wanted: float) -> float:
    """The probability to aim at next, when aiming at `aim` gave `reached` and not `wanted`."""
    normal = NormalDist()
    shortfall = normal.inv_cdf(wanted) - normal.inv_cdf(max(reached, 0.01))
    return normal.cdf(min(normal.inv_cdf(aim) + shortfall, 5.0))


class SettingSpreads:
    """The spreads that a scenario states."""

    def __init__(self, scenario: Scenario) -> None:
        settings, quantities = scenario.settings, scenario.quantities
        self._absolute = np.array([each.spread or 0.0 for each in settings.values()])
        self._relative = np.array([(each.spread_pct or 0.0) / 100 for each in settings.values()])
        self._moving = np.flatnonzero(self._absolute + self._relative)
        self._least, self._most = np.array([quantities[name].kind.possible for name in settings]).T
        self._simulator, self._excess = Simulator(scenario), LimitViolations(scenario)
        self._probability = scenario.search.probability

    def __bool__(self) -> bool:
        return bool(len(self._moving))

    def _displaced(self, settings: Floats, deviations: Floats) -> Floats:
        """By point, displacement and setting. `deviations` has a column for each moving setting."""
        spread = np.hypot(self._absolute, self._relative * settings)[:, None, self._moving]
        displaced = np.repeat(settings[:, None, :], len(deviations), axis=1)
        displaced[:, :, self._moving] += spread * deviations
        return np.asarray(np.clip(displaced, self._least, self._most))

    def scatter(self, settings: Floats, rng: np.random.Generator) -> Scatter:
        """Simulate one operating point in full under random wander."""
        samples = _FEWEST_SAMPLES
        if self._probability:
            wanted = round(_MISSES_TO_COUNT / (1 - self._probability))
            samples = min(max(samples, wanted), _MOST_SAMPLES)
        deviations = rng.standard_normal((samples, len(self._moving)))
        values = self._simulator(self._displaced(settings[None], deviations)[0])
        solved = values[np.isfinite(values).all(axis=1)]
        met = int((self._excess(solved) <= 0).all(axis=1).sum())
        ends = np.percentile(solved if len(solved) else values, [5, 95], axis=0).T.tolist()
        ranges = {
            name: (low, high) for name, (low, high) in zip(self._simulator.names, ends, strict=True)
        }
        return Scatter(samples, met, ranges)

    def deviations(self, settings: Floats, nominal: Floats) -> Floats:
        """By point, moving setting and edge: what one spread adds to the `nominal` excess."""
        count, moving = len(settings), len(self._moving)
        displaced = self._displaced(settings, np.eye(moving)).reshape(-1, settings.shape[1])
        shifted = self._excess(self._simulator(displaced)).reshape(count, moving, nominal.shape[1])
        return np.asarray(shifted - nominal[:, None, :])


def likely_excess(excess: Floats, deviations: Floats, probability: float) -> Floats:
    """For each point, the worst excess over all edges that is not passed with this probability.

    The line is taken as linear over the width of the spreads, which costs one solve for each
    moving setting where a `scatter` costs thousands.
    """
    draws = _normal_draws(deviations.shape[1], _LINEAR_DRAWS * (4 if probability > 0.98 else 1))
    # A mean over neighbouring ranks has a slope that a descent can follow. One rank has not.
    rank, reach = probability * draws.shape[1], (1 - probability) * draws.shape[1] / 5
    ranks = slice(round(rank - reach), round(rank + reach) + 1)
    result = excess.max(axis=1)
    for first in range(0, len(excess), _POINTS_AT_ONCE):
        rows = slice(first, first + _POINTS_AT_ONCE)
        slopes = deviations[rows].astype(np.float32)
        offsets = (excess[rows] - result[rows, None]).astype(np.float32)
        worst = np.full((len(slopes), draws.shape[1]), -np.inf, dtype=np.float32)
        for edge in range(excess.shape[1]):
            # einsum, unlike BLAS, sums in the same order whatever the number of threads
            change = np.einsum("ps,sd->pd", slopes[:, :, edge], draws)
            np.maximum(worst, change + offsets[:, edge, None], out=worst)
        result[rows] += np.sort(worst, axis=1)[:, ranks].mean(axis=1, dtype=np.float64)
    return np.asarray(result)


@cache
def _normal_draws(dimensions: int, count: int) -> NDArray[np.float32]:
    """Evenly spread standard normal vectors, as columns, and the same ones every time."""
    from scipy.stats import norm, qmc

    uniform = qmc.Sobol(dimensions, rng=np.random.default_rng(0)).random(count)
    return np.ascontiguousarray(norm.ppf(uniform).T, dtype=np.float32)
