"""The one way from a scenario to its model: all quantities of a line, from its settings."""

import numpy as np

from esterification.model import Line
from esterification.model.line import LINE_RESULTS, STAGE_RESULTS
from esterification.quantities.table import COST, LINE, THROUGHPUT
from esterification.scenario import Scenario
from optimizer.arrays import Floats, Integers

_MINUTES_A_DAY = 1440
_FEED_INPUTS = ("eg_tpa_ratio", "antimony_ppm")
_STAGE_INPUTS = ("temperature_c", "pressure_kpa", "residence_time_min")
"""What the kinetic model takes of the feed and of each stage, in its order."""


class PlantModel:
    """The kinetic model with vessels, rates per hour and prices around it, but no lab values."""

    def __init__(self, scenario: Scenario) -> None:
        quantities, stages = scenario.quantities, scenario.stage_names
        self.names = list(quantities)
        self._places = {name: place for place, name in enumerate(self.names)}
        self.current = np.array([setting.current for setting in scenario.settings.values()])
        self._line = Line(
            scenario.reactors,
            scenario.parameters,
            paste_c=scenario.line.paste_temperature_c,
            returned_glycol_c=scenario.line.returned_glycol_temperature_c,
        )
        feed = [f"feed.{key}" for key in _FEED_INPUTS]
        self._inputs = self.columns(feed + [f"{s}.{key}" for s in stages for key in _STAGE_INPUTS])
        self._of_stages = self.columns([f"{s}.{key}" for s in stages for key in STAGE_RESULTS])
        self._of_line = self.columns([f"{LINE}.{key}" for key in LINE_RESULTS])
        self._times = self.columns([f"{stage}.residence_time_min" for stage in stages])
        self._total_time = self._places[f"{LINE}.residence_time_min"]

        self._throughput = self.columns([THROUGHPUT] if THROUGHPUT in quantities else [])
        vessels = [stage for stage in scenario.stages if stage.volume_m3]
        self._levels = self.columns([f"{stage.name}.level_pct" for stage in vessels])
        self._vessel_times = self.columns([f"{stage.name}.residence_time_min" for stage in vessels])
        tonnes_a_m3 = scenario.parameters["density"] / 1000
        self._tonnes_a_pct = np.array([stage.volume_m3 for stage in vessels]) * tonnes_a_m3 / 100

        rates = [(each, *each.kind.rate_of) for each in quantities.values() if each.kind.rate_of]
        self._per_hour = self.columns([each.name for each, _, _ in rates])
        self._per_tonne = self.columns([f"{each.place}.{key}" for each, key, _ in rates])
        self._rate_factors = np.array([factor for _, _, factor in rates])

        # MJ to GJ, kg to t, and ppm to kg/t are each a thousandth.
        prices = {
            f"{LINE}.heat_mj_t": scenario.prices.heat_per_gj,
            f"{LINE}.tpa_kg_t": scenario.prices.tpa_per_t,
            f"{LINE}.glycol_kg_t": scenario.prices.glycol_per_t,
            "feed.antimony_ppm": scenario.prices.antimony_per_kg,
        }
        self._priced = self.columns(list(prices))
        self._prices = np.array([price or 0.0 for price in prices.values()]) / 1000

    def columns(self, names: list[str]) -> Integers:
        """The places of these quantities among `names`."""
        return np.array([self._places[name] for name in names], dtype=np.int64)

    def residence_times(self, settings: Floats) -> Floats:
        """In minutes, by point and stage. It takes no solve."""
        return self._with_times(settings)[:, self._times]

    def _with_times(self, settings: Floats) -> Floats:
        values = np.empty((len(settings), len(self.names)))
        values[:, : len(self.current)] = settings
        if len(self._levels):
            held = values[:, self._levels] * self._tonnes_a_pct
            values[:, self._vessel_times] = _MINUTES_A_DAY * held / values[:, self._throughput]
        return values

    def solve(self, settings: Floats, tolerance: float) -> tuple[Floats, Integers]:
        """The values of all quantities, and each point's Status. A failure predicts NaN."""
        count, values = len(settings), self._with_times(settings)
        solution = self._line.solve(values[:, self._inputs], tolerance=tolerance)
        values[:, self._of_stages] = solution.stage_results.reshape(count, len(self._of_stages))
        values[:, self._of_line] = solution.line_results
        values[:, self._total_time] = values[:, self._times].sum(axis=1)
        if len(self._throughput):
            per_day = values[:, self._per_tonne] * values[:, self._throughput]
            values[:, self._per_hour] = per_day * self._rate_factors
        if COST in self._places:
            values[:, self._places[COST]] = (values[:, self._priced] * self._prices).sum(axis=1)
        return values, solution.status
