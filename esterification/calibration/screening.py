"""Taking shutdowns and wild readings out of a log, before the model has any say."""

import math
from dataclasses import replace

import numpy as np

from esterification.calibration.log import Omission, PlantLog, Reason, omissions, runs
from esterification.errors import InputError
from esterification.quantities.table import Quantity
from esterification.quantities.units import conversion
from esterification.scenario import Scenario
from esterification.simulation.simulator import simulate
from optimizer.arrays import Floats, Mask

# How far beyond the scenario's range a setting may lie while the line still counts as running.
_RUNNING_DEGREES = 30.0
_RUNNING_FACTOR = 5.0
# The least departure from the usual readings that counts as a spike, and the longest spike.
_SPIKE_DEGREES = 5.0
_SPIKE_SHARE = 0.15
_SPIKE_READINGS = 2
_SPIKE_MINUTES = 30.0
_LAB_FACTOR = 5.0
"""A lab value this many times above or below the median of its column is a slip."""
_MODEL_FACTOR = 15.0
"""A column this many times above or below the model is in another unit, or another quantity."""
_LEAST_RUNNING_SHARE = 0.1
_LIKELY_UNITS = {
    "°C": ("K", "°F"),
    "kPa": ("Pa", "mbar", "bar", "MPa", "kPa(g)", "bar(g)", "MPa(g)"),
    "min": ("h", "s"),
    "%": ("fraction",),
    "dL/g": ("mL/g",),
    "g/mol": ("kg/mol",),
    "meq/kg": ("mol/kg",),
}


def screened(log: PlantLog, scenario: Scenario) -> tuple[PlantLog, Floats]:
    """The log in order of time with its faulty readings blanked, and the minutes of shutdown."""
    log = _in_order(log)
    _check_units(log, scenario)
    values, left_out = log.values.copy(), list(log.omissions)
    settings = [name for name in scenario.settings if name in values]
    minutes = log.minutes
    stopped_settings = np.zeros(len(values), dtype=np.int64)
    shutdown = np.zeros(len(values), dtype=bool)
    wild = {}
    for name in settings:
        column = values[name].to_numpy()
        stopped = _outside(column, _running_range(scenario, name))
        unusual = stopped | _outside(column, _usual_range(scenario, name, column[~stopped]))
        wild[name] = _brief(unusual, ~np.isnan(column), minutes)
        shutdown |= stopped & ~wild[name]
        stopped_settings += stopped
    shutdown |= stopped_settings > 1
    left_out += omissions(Reason.SHUTDOWN, "", log.rows, shutdown)
    values.loc[shutdown] = np.nan
    for name in values.columns:
        column = values[name].to_numpy()
        if name in wild:
            reason, faulty = Reason.SPIKE, wild[name] & ~shutdown
        else:
            reason, faulty = Reason.IMPLAUSIBLE, _slips(column, scenario.quantities[name])
        left_out += omissions(reason, name, log.rows, faulty, column)
        values.loc[faulty, name] = np.nan
    return replace(log, values=values, omissions=left_out), minutes[shutdown]


def _in_order(log: PlantLog) -> PlantLog:
    if log.times is None:
        return log
    timeless = log.times.isna().to_numpy()
    filled = log.values.notna().any(axis=1).to_numpy()
    shares_its_time = log.times.duplicated(keep=False).to_numpy() & ~timeless
    repeated = np.zeros_like(timeless)
    repeated[shares_its_time] = (
        log.values[shares_its_time].assign(when=log.times[shares_its_time]).duplicated()
    )
    left_out: list[Omission] = [
        *log.omissions,
        *omissions(Reason.NO_TIME, "", log.rows, timeless & filled),
        *omissions(Reason.REPEATED, "", log.rows, repeated & filled),
    ]
    times = log.times[~timeless & ~repeated].sort_values(kind="stable")
    return replace(log, values=log.values.loc[times.index], times=times, omissions=left_out)


def _outside(column: Floats, ends: tuple[float, float]) -> Mask:
    return (column < ends[0]) | (column > ends[1])


def _expected_range(scenario: Scenario, name: str) -> tuple[float, float]:
    setting = scenario.settings[name]
    return min(setting.low, setting.current), max(setting.high, setting.current)


def _running_range(scenario: Scenario, name: str) -> tuple[float, float]:
    (low, high), kind = _expected_range(scenario, name), scenario.quantities[name].kind
    if kind.key == "temperature_c":
        low, high = low - _RUNNING_DEGREES, high + _RUNNING_DEGREES
    else:
        low, high = low / _RUNNING_FACTOR, high * _RUNNING_FACTOR
    return max(low, kind.possible[0]), min(high, kind.possible[1])


def _usual_range(scenario: Scenario, name: str, running: Floats) -> tuple[float, float]:
    """Tukey's far fences, widened to the scenario's range so that a one-day trial is kept."""
    low, high = _expected_range(scenario, name)
    if np.isnan(running).all():
        return low, high
    first, third = np.nanquantile(running, [0.25, 0.75])
    is_temperature = scenario.quantities[name].kind.key == "temperature_c"
    reach = max(3 * (third - first), _SPIKE_DEGREES if is_temperature else _SPIKE_SHARE * third)
    return min(low, first - reach), max(high, third + reach)


def _brief(flags: Mask, read: Mask, minutes: Floats) -> Mask:
    """The flagged readings that do not last. Rows without a reading do not break a run."""
    among_read, times = flags[read], minutes[read]
    starts, stops = runs(among_read)
    lengths = stops - starts
    short = (lengths <= _SPIKE_READINGS) | (times[stops - 1] - times[starts] < _SPIKE_MINUTES)
    brief = np.zeros_like(flags)
    brief[np.flatnonzero(read)[among_read]] = np.repeat(short, lengths)
    return brief


def _slips(column: Floats, quantity: Quantity) -> Mask:
    slips = (column <= 0) | (column > quantity.kind.possible[1])
    if (column > 0).any():
        median = float(np.median(column[column > 0]))
        slips |= _outside(column, (median / _LAB_FACTOR, median * _LAB_FACTOR))
    return slips


def _check_units(log: PlantLog, scenario: Scenario) -> None:
    """Refuse columns that are wrong as a whole, which would otherwise pass for one long stop."""
    current = simulate(scenario).iloc[0]
    faults = []
    for name in map(str, log.values):
        column, quantity = log.values[name].dropna().to_numpy(), scenario.quantities[name]
        expected = float(current[name])
        if name in scenario.settings:
            ends = _running_range(scenario, name)
        else:
            column = column[column != 0]  # a historian's stand-in for no lab value
            ends = (
                expected / _MODEL_FACTOR,
                min(expected * _MODEL_FACTOR, quantity.kind.possible[1]),
            )
        if len(column) and (~_outside(column, ends)).mean() < _LEAST_RUNNING_SHARE:
            median = float(np.median(column))
            faults.append(
                f"{log.name}: the column for {name} reads about {quantity.text(median)}, where the "
                f"scenario has {quantity.text(expected)}. {_unit_hint(median, expected, quantity)}"
                "Check this column's quantity and unit in the scenario's plant data, and that "
                "the scenario describes this line."
            )
    if faults:
        raise InputError(*faults)


def _unit_hint(median: float, expected: float, quantity: Quantity) -> str:
    own = quantity.kind.unit
    misses = {
        unit: abs(math.log(meant / expected))
        for unit in _LIKELY_UNITS.get(own, ())
        if expected > 0 and (meant := conversion(unit, own)(median)) > 0
    }
    best = min(misses, key=misses.__getitem__, default=None)
    return f"Is its unit '{best}'? " if best and misses[best] < math.log(2) else ""
