"""The SYNTHETIC historian and lab files of the five-vessel example, as a plant would have them.

Usage: python -m tools.synthetic_exports     (rewrites the two files in data/)
"""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from esterification import load_scenario
from esterification.quantities.units import conversion
from esterification.scenario import Scenario
from tools.dynamic_plant import STEP_MIN, DynamicPlant

DATA = Path(__file__).parents[1] / "data"
SCENARIO = DATA / "synthetic_line.toml"
HISTORIAN, LAB = DATA / "synthetic_historian.csv", DATA / "synthetic_lab.csv"
TRUE_FACTORS = {"ke": 1.25, "kp": 0.9, "kv": 0.8, "kd": 1.15, "ks": 1.3, "finisher.kla": 1.2}
DAYS = 60
START = pd.Timestamp("2025-09-01")
LABEL = "SYNTHETIC data: the petopt model with known factors plus noise. No real plant."

_STEPS_AN_HOUR = 60 // STEP_MIN
_SET_POINT_DAYS = 2.5
_WANDER_HOURS = 6.0
_STOP_HOURS = range(33 * 24 + 9, 35 * 24)
# By kind of setting, as shares of its current value: how far set-points move, how far the setting
# wanders about them, and the error of one reading.
_MOVES = {
    "throughput_t_d": (0.1, 0.004, 0.002),
    "eg_tpa_ratio": (0.025, 0.001, 0.0005),
    "antimony_ppm": (0.08, 0.005, 0.003),
    "temperature_c": (0.009, 0.0008, 0.0002),
    "pressure_kpa": (0.15, 0.015, 0.004),
    "level_pct": (0.1, 0.01, 0.004),
}
# The words of a description, the unit, and the decimals.
_FORMS = {
    "throughput_t_d": ("PRODUCTION RATE", "t/h", 2),
    "eg_tpa_ratio": ("PASTE MOLE RATIO EG/TPA", "mol/mol", 3),
    "antimony_ppm": ("ANTIMONY CATALYST", "ppm", 0),
    "temperature_c": ("MELT TEMP", "degC", 1),
    "pressure_kpa": ("PRESSURE", "mbar", 2),
    "level_pct": ("LEVEL", "%", 1),
    "es_pct": ("ESTERIFICATION DEGREE", "%", 2),
    "iv_dl_g": ("INTRINSIC VISCOSITY", "dL/g", 3),
    "wt_pct": ("DEG", "%", 2),
    "cooh_meq_kg": ("COOH END GROUPS", "mol/t", 1),
}
_SAMPLED_AT = {"es_pct": (10,), "iv_dl_g": (6, 14, 22), "wt_pct": (6, 22), "cooh_meq_kg": (6, 22)}


def true_settings(line: Scenario, rng: np.random.Generator) -> pd.DataFrame:
    """A row a step. Each set-point changes at moments of its own, and the setting wanders."""
    steps = DAYS * 24 * _STEPS_AN_HOUR
    memory = np.exp(-1 / (_WANDER_HOURS * _STEPS_AN_HOUR))
    table = {}
    for name, setting in line.settings.items():
        move, wander, _ = _MOVES[line.quantities[name].kind.key]
        changes = np.cumsum(rng.random(steps) < 1 / (_SET_POINT_DAYS * 24 * _STEPS_AN_HOUR))
        set_points = setting.current * (1 + rng.uniform(-move, move, changes[-1] + 1))
        if not setting.fixed:
            set_points = set_points.clip(setting.low, setting.high)
        shocks = rng.normal(0, wander * np.sqrt(1 - memory**2), steps)
        table[name] = set_points[changes] * (1 + lfilter([1.0], [1.0, -memory], shocks))
    return pd.DataFrame(table)


def _form(line: Scenario, name: str) -> tuple[str, str, int]:
    quantity = line.quantities[name]
    words, unit, decimals = _FORMS[quantity.kind.key]
    if quantity.place in line.stage_names:
        words = f"{quantity.place.replace('_', ' ').upper()} {words}"
    if unit == "mbar" and line.settings[name].current > 100:
        unit, decimals = "bar(g)", 3
    return words, unit, decimals


def historian_text(line: Scenario, settings: pd.DataFrame, rng: np.random.Generator) -> str:
    """Hourly readings in the plant's units, with a stop and a few failed readings."""
    hourly = settings[::_STEPS_AN_HOUR].reset_index(drop=True)
    times = pd.date_range(START, periods=len(hourly), freq="h")
    columns = {("Timestamp", "", ""): times.strftime("%Y-%m-%d %H:%M").tolist()}
    for tag in line.plant_data.tags:
        if tag.quantity not in line.settings:
            continue
        kind = line.quantities[tag.quantity].kind
        values = hourly[tag.quantity].to_numpy() * rng.normal(1, _MOVES[kind.key][2], len(hourly))
        stopped = {"temperature_c": 120.0, "pressure_kpa": 101.3, "throughput_t_d": 0.0}
        values[_STOP_HOURS] = stopped.get(kind.key, values[_STOP_HOURS])
        words, unit, decimals = _form(line, tag.quantity)
        cells = [f"{value:.{decimals}f}" for value in conversion(unit, kind.unit).back(values)]
        for hour in np.flatnonzero(rng.random(len(cells)) < 0.0005):
            cells[hour] = "I/O Timeout"
        columns[tag.column, words, unit] = cells
    rows = [*zip(*columns, strict=True), *zip(*columns.values(), strict=True)]
    return "\n".join([LABEL, *map(",".join, rows), ""])


def lab_text(line: Scenario, plant: DynamicPlant, rng: np.random.Generator) -> str:
    """A row a result, with the time of sampling. One IV has its decimal point misplaced."""
    rows = []
    for hour in range(24, DAYS * 24):
        for tag in line.plant_data.tags:
            if not tag.lab_error or hour in _STOP_HOURS:
                continue
            key = line.quantities[tag.quantity].kind.key
            if hour % 24 in _SAMPLED_AT[key]:
                value = rng.normal(plant.value(tag.quantity, hour * _STEPS_AN_HOUR), tag.lab_error)
                value *= 10 if (key, hour) == ("iv_dl_g", 12 * 24 + 14) else 1
                words, unit, decimals = _form(line, tag.quantity)
                time = f"{START + pd.Timedelta(hours=hour):%Y-%m-%d %H:%M}"
                rows.append(f"{time},{tag.column},{words},{value:.{decimals}f},{unit}")
    return "\n".join([LABEL, "Sample time,Tag,Description,Value,Unit", *rows, ""])


def exports(factors: Mapping[str, float] = TRUE_FACTORS, seed: int = 1) -> tuple[str, str]:
    """The texts of the historian's file and of the lab's."""
    line, rng = load_scenario(SCENARIO), np.random.default_rng(seed)
    settings = true_settings(line, rng)
    historian = historian_text(line, settings, rng)
    return historian, lab_text(line, DynamicPlant(line, factors, settings), rng)


if __name__ == "__main__":
    for path, text in zip((HISTORIAN, LAB), exports(), strict=True):
        path.write_text(text, encoding="utf-8", newline="\n")
