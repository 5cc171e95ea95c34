"""Synthetic plants: the model itself with known factors, run in campaigns, plus lab noise.

Usage: python -m tools.synthetic_plants > data/synthetic_plant.csv
"""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from esterification import load_scenario
from esterification.model.factors import adjusted
from esterification.model.parameters import ParameterSet, first_parameters
from esterification.quantities.units import ATMOSPHERE_KPA
from esterification.scenario import Scenario
from esterification.simulation.prediction import simulate

LAB_NOISE = {
    "esterification.es_pct": 0.15,
    "final_polymerization.iv_dl_g": 0.004,
    "final_polymerization.wt_pct": 0.02,
    "final_polymerization.cooh_meq_kg": 1.0,
}
CAMPAIGN_DAYS = 10
START = pd.Timestamp("2025-03-03 06:00")
EXAMPLE_FACTORS = {"ke": 1.25, "kp": 0.9, "kd": 1.15, "ks": 1.3, "final_polymerization.kla": 1.2}
LAG_MIN, AVERAGE_MIN, LAB_EVERY_MIN = 120, 240, 480
"""How the lab values of a minute log follow from its settings."""

# By kind of setting, as shares of its current value: how far set-points move between campaigns,
# and the standard deviation from day to day.
_MOVES = {
    "temperature_c": (0.011, 0.001),
    "pressure_kpa": (0.2, 0.025),
    "residence_time_min": (0.12, 0.015),
    "eg_tpa_ratio": (0.03, 0.0),
}


def daily_settings(scenario: Scenario, days: int, rng: np.random.Generator) -> pd.DataFrame:
    """A row a day, with new set-points every ten days. Antimony is not logged."""
    table = pd.DataFrame({"time": pd.date_range(START, periods=days, freq="D")})
    for name, setting in scenario.settings.items():
        if moves := _MOVES.get(scenario.quantities[name].kind.key):
            levels = rng.uniform(-moves[0], moves[0], math.ceil(days / CAMPAIGN_DAYS))
            shares = np.repeat(levels, CAMPAIGN_DAYS)[:days] + rng.normal(0, moves[1], days)
            table[name] = setting.current * (1 + shares)
    return table


def daily_wander(scenario: Scenario, name: str) -> float:
    """The standard deviation of a setting from day to day within a campaign."""
    return scenario.settings[name].current * _MOVES[scenario.quantities[name].kind.key][1]


@dataclass(frozen=True)
class Plant:
    """A line whose true constants are its set's times the factors."""

    line: Scenario
    factors: dict[str, float]
    noise: dict[str, float] = field(default_factory=LAB_NOISE.copy)

    @property
    def parameters(self) -> ParameterSet:
        """The true constants."""
        logarithms = {name: math.log(factor) for name, factor in self.factors.items()}
        return adjusted(self.line.parameters, logarithms)

    def lab_values(self, settings: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
        """What the lab finds at each row's settings, at steady state."""
        true = simulate(self.line.model_copy(update={"parameters": self.parameters}), settings)
        errors = rng.normal(0, list(self.noise.values()), (len(settings), len(self.noise)))
        return true[list(self.noise)] + errors

    def log(self, days: int, seed: int) -> pd.DataFrame:
        """A row a day of settings and their lab values."""
        rng = np.random.default_rng(seed)
        settings = daily_settings(self.line, days, rng)
        return settings.join(self.lab_values(settings, rng))

    def minute_log(self, days: int, seed: int) -> pd.DataFrame:
        """Set-points change every eight hours, and the readings flicker about them."""
        rng = np.random.default_rng(seed)
        shifts = daily_settings(self.line, days * 1440 // LAB_EVERY_MIN, rng).drop(columns="time")
        log = shifts.loc[shifts.index.repeat(LAB_EVERY_MIN)].reset_index(drop=True)
        log += rng.normal(0, [3 * daily_wander(self.line, name) for name in log.columns], log.shape)
        in_force = log.rolling(AVERAGE_MIN).mean().shift(LAG_MIN)[LAB_EVERY_MIN::LAB_EVERY_MIN]
        log.insert(0, "time", pd.date_range(START, periods=len(log), freq="min"))
        return log.join(self.lab_values(in_force, rng))


def example_export() -> str:
    """Half a year as a historian would export it: tags, plant units, a stop and some slips."""
    line = load_scenario().model_copy(update={"parameters": first_parameters()})
    log = Plant(line, EXAMPLE_FACTORS).log(days=180, seed=2)
    stages = ("esterification", "prepolymerization", "final_polymerization")
    pressures = ((100, ATMOSPHERE_KPA, "bar(g)"), (0.1, 0, "mbar"), (0.1, 0, "mbar"))
    columns = {("Timestamp", ""): log["time"].dt.strftime("%Y-%m-%d %H:%M")}
    for number, (stage, (scale, zero, unit)) in enumerate(zip(stages, pressures, strict=True), 1):
        columns[f"TI-{number}10", "degC"] = log[f"{stage}.temperature_c"].round(2)
        columns[f"PI-{number}20", unit] = ((log[f"{stage}.pressure_kpa"] - zero) / scale).round(3)
        columns[f"KY-{number}30", "h"] = (log[f"{stage}.residence_time_min"] / 60).round(3)
    columns["FFC-001", "mol/mol"] = log["feed.eg_tpa_ratio"].round(3)
    tests = (
        ("LAB-ES", "%", 2),
        ("LAB-IV", "dL/g", 3),
        ("LAB-DEG", "%", 3),
        ("LAB-COOH", "mol/t", 1),
    )
    for name, (tag, unit, decimals) in zip(LAB_NOISE, tests, strict=True):
        columns[tag, unit] = log[name].round(decimals)
    table = pd.DataFrame({tag: column for (tag, _), column in columns.items()}).astype(object)
    table.loc[17, "PI-220"] = "I/O Timeout"
    table.loc[64, "LAB-DEG"] = "No Sample"
    table.loc[41, "LAB-IV"] = round(table["LAB-IV"][41] * 10, 2)
    table.loc[133, "LAB-COOH"] = round(table["LAB-COOH"][133] + 20, 1)
    table.loc[90:93, ["TI-110", "TI-210", "TI-310"]] = 35.0
    table.loc[90:93, [tag for tag, _, _ in tests]] = ""
    head = [
        "SYNTHETIC data: the petopt model with known factors plus noise. No real plant.",
        *(",".join(texts) for texts in zip(*columns, strict=True)),
    ]
    return "\n".join([*head, table.to_csv(header=False, index=False, lineterminator="\n")])


if __name__ == "__main__":
    print(example_export(), end="")
