"""A scenario solved by SciPy's SLSQP, as a reference for `optimize`."""

import warnings
from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from esterification import Scenario
from esterification.simulation.limits import edges
from esterification.simulation.resolutions import resolution
from esterification.simulation.simulator import Simulator
from optimizer.arrays import Floats

_NUDGE = 1e-4
_SLACK = 1e-3
"""A loss of so many resolutions counts as none. SLSQP crawls where it has no room at all."""


class Reference:
    """A scenario for SLSQP, with no code of the search: settings are shares of their ranges."""

    def __init__(self, scenario: Scenario, margins: Mapping[str, float] | None = None) -> None:
        self.scenario, self._simulator = scenario, Simulator(scenario)
        self._low, high = np.array([(s.low, s.high) for s in scenario.settings.values()]).T
        self.free = self._low < high
        self._spans = (high - self._low)[self.free]
        self._edges, self._margins = edges(scenario), margins or {}
        self._known: dict[bytes, tuple[Floats, Floats]] = {}

    def shares(self, table: pd.DataFrame) -> Floats:
        """The free settings of each row."""
        settings = table[list(self.scenario.settings)].to_numpy(dtype=np.float64)
        return np.asarray((settings - self._low)[:, self.free] / self._spans)

    def values(self, shares: Floats) -> Floats:
        """For each row the objectives, lower being better, then the limits; in resolutions."""
        settings = np.tile(self._low, (len(shares), 1))
        settings[:, self.free] += shares * self._spans
        found = dict(zip(self._simulator.names, self._simulator(settings).T, strict=True))
        columns = [
            each.sign * found[each.quantity] / resolution(self.scenario, each.quantity)
            for each in self.scenario.objectives
        ]
        for edge in self._edges:
            name = edge.quantity.name
            excess = edge.sign * (found[name] - edge.value) + self._margins.get(name, 0.0)
            columns.append(excess / edge.resolution)
        return np.column_stack(columns)

    def best(self, objective: int, start: Floats, ceiling: Floats | None = None) -> float:
        """The least score of one objective within the limits, with no score above `ceiling`."""
        count = len(self.scenario.objectives)
        tops = np.zeros(count + len(self._edges))
        tops[:count] = np.inf if ceiling is None else ceiling + _SLACK
        tops[objective] = np.inf
        kept = np.isfinite(tops)
        limits = {
            "type": "ineq",
            "fun": lambda z: (tops - self._at(z)[0])[kept],
            "jac": lambda z: -self._at(z)[1][kept],
        }
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            end = minimize(
                lambda z: self._at(z)[0][objective],
                start,
                jac=lambda z: self._at(z)[1][objective].copy(),
                method="SLSQP",
                bounds=[(0, 1)] * len(start),
                constraints=[limits] if kept.any() else [],
                options={"maxiter": 100, "ftol": 1e-4},
            ).x
        values = self._at(end)[0]
        return float(values[objective]) if (values <= tops + 1e-3).all() else np.inf

    def optimum(self, starts: int) -> float:
        """The best value of a single objective from so many random starts."""
        objective = self.scenario.objectives[0]
        shares = np.random.default_rng(5).random((starts, len(self._spans)))
        score = min(self.best(0, start) for start in shares)
        return score * objective.sign * resolution(self.scenario, objective.quantity)

    def gains_left(self, front: pd.DataFrame) -> Floats:
        """For each point, the most that one objective can gain at no loss in any other."""
        shares, count = self.shares(front), len(self.scenario.objectives)
        return np.array(
            [
                max(0, *(scores[each] - self.best(each, start, scores) for each in range(count)))
                for start, scores in zip(shares, self.values(shares)[:, :count], strict=True)
            ]
        )

    def _at(self, shares: Floats) -> tuple[Floats, Floats]:
        if (key := shares.tobytes()) not in self._known:
            values = self.values(np.vstack([shares, shares + _NUDGE * np.eye(len(shares))]))
            self._known[key] = values[0], (values[1:] - values[0]).T / _NUDGE
        return self._known[key]
