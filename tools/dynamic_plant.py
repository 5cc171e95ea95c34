"""A line followed through time, so that its product lags behind its settings as a real one's does.

It integrates the equations of `plain_model`, and shares nothing with the way in which petopt
pairs lab values with settings. A change of level or throughput changes the residence times at
once: the flows that fill or drain a vessel are left out.
"""

from collections.abc import Mapping

import numba
import numpy as np
import pandas as pd
from scipy.integrate import odeint

from esterification.scenario import Scenario
from optimizer.arrays import Floats
from tools import plain_model

STEP_MIN = 20
QUALITIES = ("mn_g_mol", "es_pct", "wt_pct", "cooh_meq_kg", "iv_dl_g", "dp")

_DENSITY_T_M3 = 1.17
_SETTLED_MIN = 1e4
_rates = numba.njit(plain_model.rates)


class DynamicPlant:
    """Single stirred tanks, then one stage of plug flow, all with levels.

    `settings` has a row for each step, and the line starts at steady state with the first.
    """

    def __init__(
        self, line: Scenario, factors: Mapping[str, float], settings: pd.DataFrame
    ) -> None:
        self._line, self._factors = line, factors
        self._settings = {name: settings[name].to_numpy() for name in line.settings}
        feed = np.zeros((len(settings), 11))
        feed[:, 0], feed[:, 8] = 1, self._settings["feed.eg_tpa_ratio"]
        self._tanks: list[Floats] = []
        for stage in range(len(line.stages) - 1):
            self._tanks.append(self._tank(stage, feed))
            feed = (self._tanks[-1][:-1] + self._tanks[-1][1:]) / 2

    def value(self, quantity: str, step: int) -> float:
        """The true value of a quality at the start of a step."""
        place, key = quantity.split(".")
        stage = self._line.stage_names.index(place)
        state = self._tanks[stage][step] if stage < len(self._tanks) else self._product(step)
        return float(plain_model.quality(state)[QUALITIES.index(key)])

    def _residence(self, stage: int) -> Floats:
        vessel = self._line.stages[stage]
        assert vessel.volume_m3 is not None
        held = _DENSITY_T_M3 * vessel.volume_m3 * self._settings[f"{vessel.name}.level_pct"] / 100
        return np.asarray(1440 * held / self._settings["line.throughput_t_d"])

    def _advanced(
        self, stage: int, step: int, state: Floats, minutes: float, inlet: Floats, flow: float
    ) -> Floats:
        vessel, settings = self._line.stages[stage], self._settings
        constants = plain_model.vessel(
            settings[f"{vessel.name}.temperature_c"][step],
            settings[f"{vessel.name}.pressure_kpa"][step],
            settings["feed.antimony_ppm"][step],
            vessel.kla_per_min * self._factors.get(f"{vessel.name}.kla", 1.0),
            vessel.glycol_return,
            {name: factor for name, factor in self._factors.items() if "." not in name},
        )
        arguments = (constants, inlet, flow)
        path = odeint(_rates, state, [0, minutes], arguments, rtol=1e-6, atol=1e-10, mxstep=50_000)
        return np.asarray(path[-1])

    def _tank(self, stage: int, inlets: Floats) -> Floats:
        """Its content at the start of each step, and at the end of the last."""
        flows = 1 / self._residence(stage)
        states = [self._advanced(stage, 0, inlets[0], _SETTLED_MIN, inlets[0], flows[0])]
        for step, (inlet, flow) in enumerate(zip(inlets, flows, strict=True)):
            states.append(self._advanced(stage, step, states[-1], STEP_MIN, inlet, flow))
        return np.array(states)

    def _product(self, step: int) -> Floats:
        """Follow the parcel that leaves now, from the moment at which it came in."""
        stage = len(self._tanks)
        way = np.append(0, np.cumsum(STEP_MIN / self._residence(stage)))
        entered = float(np.interp(way[step] - 1, way, np.arange(len(way))))
        first, share = int(entered), entered % 1
        state = (1 - share) * self._tanks[-1][first] + share * self._tanks[-1][first + 1]
        for each in range(first, step):
            minutes = STEP_MIN * (each + 1 - max(each, entered))
            state = self._advanced(stage, each, state, minutes, state, 0.0)
        return np.asarray(state)
