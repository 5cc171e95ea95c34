"""How often calibrated intervals hold, over many synthetic plants of the default line.

Usage: python -m tools.calibration_study [--plants 30] [--seed 1] [--kinds WORD ...] [--speed]

Each plant has its own random factors. It is calibrated on 180 days and then has to predict lab
values on the next 60 days, and on 60 more days at settings from the whole search range.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from esterification import apply_changes, load_scenario
from esterification.calibration import calibrate
from esterification.calibration.estimates import priors
from esterification.calibration.reading import read_log
from esterification.scenario import Scenario
from esterification.simulation.intervals import prediction_intervals
from tools.synthetic_plants import EXAMPLE_FACTORS, LAB_NOISE, Plant, daily_settings, daily_wander

DAYS = 180
TEST_DAYS = 60
FACTOR_SPREAD = 0.35
"""The standard deviation of the logarithm of each true factor."""
RETURN = "esterification.glycol_return"
FINISHER = "final_polymerization.temperature_c"

Truth = Callable[[Scenario, pd.DataFrame, np.random.Generator], pd.DataFrame]
"""The settings that were really in force, from those that were logged. The index is the day."""


def as_logged(line: Scenario, logged: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    return logged


def logged_with_error(
    line: Scenario, logged: pd.DataFrame, rng: np.random.Generator
) -> pd.DataFrame:
    """The log shows set-points, and the line wanders about them as much again."""
    names = [name for name in line.settings if name in logged]
    errors = rng.normal(0, [daily_wander(line, name) for name in names], (len(logged), len(names)))
    return logged[names] + errors


def catalyst_wanders(
    line: Scenario, logged: pd.DataFrame, rng: np.random.Generator
) -> pd.DataFrame:
    """By 5 %, unlogged, with a memory of about ten days."""
    memory = 0.9
    shocks = rng.normal(0, 0.05 * np.sqrt(1 - memory**2), int(logged.index.max()) + 101)
    share = lfilter([1.0], [1.0, -memory], shocks)[100:][logged.index]
    return logged.assign(**{"feed.antimony_ppm": line.feed.antimony_ppm.current * (1 + share)})


def thermocouple_biased(
    line: Scenario, logged: pd.DataFrame, rng: np.random.Generator
) -> pd.DataFrame:
    return logged.assign(**{FINISHER: logged[FINISHER] - 3.0})


def thermocouple_drifts(
    line: Scenario, logged: pd.DataFrame, rng: np.random.Generator
) -> pd.DataFrame:
    return logged.assign(**{FINISHER: logged[FINISHER] - 2.0 * logged.index.to_numpy() / DAYS})


@dataclass(frozen=True)
class Kind:
    label: str
    truth: Truth = as_logged
    tanks: tuple[int, int, int] | None = None
    days: int = DAYS
    mistyped: float = 0.0
    """The share of lab values in the calibration data that are 10 to 30 lab errors off."""
    energies: bool = False
    ratio: float | None = None
    """EG/TPA, where it is not the default line's."""
    glycol_return: float = 1.0
    """The esterifier's true one. The scenario says 1."""


KINDS = (
    Kind("As modelled"),
    Kind("As modelled, 20 days only", days=20),
    Kind("As modelled, energies fitted", energies=True),
    Kind("3 % of lab values mistyped", mistyped=0.03),
    Kind("Errors in logged settings", logged_with_error),
    Kind("Catalyst wanders, unlogged", catalyst_wanders),
    Kind("Glycol return 0.9", glycol_return=0.9),
    Kind("Glycol return 0.8 at EG/TPA 1.7", ratio=1.7, glycol_return=0.8),
    Kind("3, 1 and 10 tanks", tanks=(3, 1, 10)),
    Kind("Thermocouple reads 3 C high", thermocouple_biased),
    Kind("Thermocouple drifts 2 C", thermocouple_drifts),
)


def _with_tanks(line: Scenario, tanks: tuple[int, ...]) -> Scenario:
    stages = tuple(
        stage.model_copy(update={"reactor": "tanks", "tanks": count})
        for stage, count in zip(line.stages, tanks, strict=True)
    )
    return line.model_copy(update={"stages": stages})


def try_plant(kind: Kind, line: Scenario, rng: np.random.Generator) -> dict[str, float]:
    names = list(priors(line, energies=False))
    factors = pd.Series(rng.lognormal(0, FACTOR_SPREAD, len(names)), names)
    if kind.ratio:
        ends = {"current": kind.ratio, "low": kind.ratio - 0.1, "high": kind.ratio + 0.1}
        line = apply_changes(line, {f"feed.eg_tpa_ratio.{key}": end for key, end in ends.items()})
    real_line = apply_changes(line, {RETURN: kind.glycol_return})
    real_line = _with_tanks(real_line, kind.tanks) if kind.tanks else real_line
    plant = Plant(real_line, dict(zip(names, factors, strict=True)))
    logged = daily_settings(line, kind.days + TEST_DAYS, rng)
    anywhere = logged[kind.days :].assign(
        **{
            name: rng.uniform(setting.low, setting.high, TEST_DAYS)
            for name, setting in line.settings.items()
            if not setting.fixed
        }
    )
    logged = pd.concat([logged, anywhere])
    lab = plant.lab_values(kind.truth(line, logged, rng).reset_index(drop=True), rng)
    days = logged.reset_index(drop=True).join(lab)
    past = days[: kind.days].copy()
    for name, noise in LAB_NOISE.items():
        slips = rng.choice([-1, 1], len(past)) * rng.uniform(10, 30, len(past)) * noise
        past[name] += np.where(rng.random(len(past)) < kind.mistyped, slips, 0.0)

    calibration = calibrate(line, past, energies=kind.energies)
    future = days[kind.days :]
    intervals = prediction_intervals(calibration.scenario, future)
    inside = pd.DataFrame(
        {
            line.quantities[name].kind.label: future[name].between(
                intervals[f"{name}.low"], intervals[f"{name}.high"]
            )
            for name in LAB_NOISE
        }
    )
    found = calibration.factors.loc[names]
    holds = factors.between(found["low"], found["high"])
    return {
        **{str(label): share for label, share in inside[:TEST_DAYS].mean().items()},
        "All": inside[:TEST_DAYS].to_numpy().mean(),
        "Whole range": inside[TEST_DAYS:].to_numpy().mean(),
        "Factors": holds.mean(),
        "Return fitted": RETURN in calibration.factors.index,
        "Warned": bool(calibration.warnings),
        "Error": (calibration.errors["calibrated"] / pd.Series(LAB_NOISE)).max(),
    }


def time_it(line: Scenario) -> None:
    plant = Plant(line, EXAMPLE_FACTORS)
    days = plant.log(DAYS, seed=1)
    with tempfile.TemporaryDirectory() as folder:
        year = Path(folder, "year.csv")
        plant.minute_log(365, seed=1).to_csv(year, index=False, float_format="%.6g")
        work: dict[str, Callable[[], object]] = {
            "Calibrate on 180 rows": lambda: calibrate(line, days),
            "The same with activation energies": lambda: calibrate(line, days, energies=True),
            "Read 525,600 rows of 15 columns": lambda: read_log(year, line),
            "Read them and calibrate": lambda: calibrate(line, year),
        }
        for label, do in work.items():
            wall, processor = time.perf_counter(), time.process_time()
            do()
            wall, processor = time.perf_counter() - wall, time.process_time() - processor
            print(f"{label}: {wall:.1f} s, {processor:.1f} s of processor time", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, default=30, help="of each kind")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--kinds", nargs="*", default=[""], help="words from their labels")
    parser.add_argument("--speed", action="store_true", help="measure the time taken instead")
    options = parser.parse_args()
    line = load_scenario()
    if options.speed:
        time_it(line)
        return
    for place, kind in enumerate(KINDS):
        if not any(word in kind.label for word in options.kinds):
            continue
        trials = pd.DataFrame(
            try_plant(kind, line, np.random.default_rng([options.seed, place, plant]))
            for plant in range(options.plants)
        )
        error = trials.pop("Error").median()
        shares = ", ".join(f"{label} {100 * share:.0f}" for label, share in trials.mean().items())
        precision = 100 * trials["All"].std() / np.sqrt(len(trials))
        print(f"{kind.label}: {shares} (%; All +-{precision:.1f}); error {error:.2f}", flush=True)


if __name__ == "__main__":
    main()
