"""Taking shutdowns and wild readings out of a log, before the model has any say."""

import math
from dataclasses import replace

import numpy as np

from esterification.calibration.exports.lab_values import is_held, real_samples
from esterification.calibration.log import PlantLog, Reason, row_omissions, runs
from esterification.errors import InputError
from esterification.quantities.table import Quantity
from esterification.quantities.units import conversion
from esterification.scenario import Scenario
from esterification.simulation.simulator import solved_points
from optimizer.arrays import Floats, Mask

# How far beyond the scenario's range a setting may lie while the line still counts as running.
_RUNNING_DEGREES = 30.0
_RUNNING_FACTOR = 5.0
# The least departure from the usual readings that counts as a spike, and the longest spike.
_SPIKE_DEGREES = 5.0
_SPIKE_SHARE = 0.15
_SPIKE_READINGS = 2
_SPIKE_MINUTES = 30.0
_ON_CHANGE_MINUTES = 2160.0
_LAB_FACTOR = 5.0
"""A lab value this many times above or below the median of its column is a slip."""
_MODEL_FACTOR = 15.0
"""A column this many times above or below the model is in another unit, or another quantity."""
_LEAST_RUNNING_SHARE = 0.1
_MINUTES_A_DAY = 1440.0
_LIKELY_UNITS = {
    "°C": ("K", "°F"),
    "kPa": ("Pa", "mbar", "bar", "MPa", "kPa(g)", "bar(g)", "MPa(g)"),
    "min": ("h", "s"),
    "t/d": ("t/h", "kg/h"),
    "%": ("fraction",),
    "dL/g": ("mL/g",),
    "g/mol": ("kg/mol",),
    "meq/kg": ("mol/kg",),
}


def screened(log: PlantLog, scenario: Scenario) -> PlantLog:
    """The log without its faulty readings, and with the minutes of its shutdowns."""
    _check_units(log, scenario)
    _check_periods(log, scenario)
    log = _without_interpolation(log, scenario)
    wild, stops, spans = _spikes_and_stops(log, scenario)
    left_out, kept, held, stopped = list(log.omissions), {}, [], []
    for name, readings in log.readings.items():
        is_down = _within(readings.minutes, spans)
        stopped.append(readings.records[is_down])
        readings = readings.subset(~is_down)
        if name in wild:
            reason, faulty = Reason.SPIKE, wild[name][~is_down]
        else:
            reason, faulty = Reason.IMPLAUSIBLE, _slips(readings.values, scenario.quantities[name])
        left_out += log.omitted(reason, name, readings.records, faulty, readings.values)
        readings = readings.subset(~faulty)
        if name not in wild and is_held(readings.values):
            # The first value goes too: it was sampled at some time before the log starts.
            repeats = np.diff(readings.values, prepend=readings.values[0]) == 0
            left_out += log.omitted(Reason.HELD, name, readings.records, repeats, readings.values)
            readings = readings.subset(~repeats)
            held.append(name)
        if len(readings):
            kept[name] = readings
    left_out += row_omissions(log.tables, Reason.SHUTDOWN, stopped)
    return replace(log, readings=kept, stops=stops, omissions=left_out, held=held)


def _without_interpolation(log: PlantLog, scenario: Scenario) -> PlantLog:
    lab = {name: each for name, each in log.readings.items() if name not in scenario.settings}
    real = real_samples(lab, scenario.plant_data.interpolated_lab) if log.start else {}
    if not real:
        idle = [
            "No lab values lie on straight lines, so the option interpolated_lab had no effect."
        ]
        return replace(
            log, notes=log.notes + idle * (scenario.plant_data.interpolated_lab == "yes")
        )
    readings, left_out = dict(log.readings), list(log.omissions)
    for name, is_real in real.items():
        each = readings[name]
        left_out += log.omitted(Reason.INTERPOLATED, name, each.records, ~is_real, each.values)
        readings[name] = each.subset(is_real)
    note = (
        "The historian has interpolated between the lab samples, so only the values at which its "
        f"straight lines bend were taken: {'; '.join(scenario.quantities[n].title for n in real)}."
    )
    return replace(log, readings=readings, omissions=left_out, notes=[*log.notes, note])


def _check_periods(log: PlantLog, scenario: Scenario) -> None:
    """Refuse lab values and settings that have no day in common."""
    ends: dict[bool, list[float]] = {True: [], False: []}
    for name, each in log.readings.items():
        ends[name in scenario.settings] += [each.minutes[0], each.minutes[-1]]
    if log.start is None or not all(ends.values()):
        return
    if max(map(min, ends.values())) > min(map(max, ends.values())) + _MINUTES_A_DAY:
        settings, lab = (log.times(np.array(each)) for each in ends.values())
        raise InputError(
            f"{log.name}: the settings run from {settings.min():%Y-%m-%d} to "
            f"{settings.max():%Y-%m-%d}, and the lab values from {lab.min():%Y-%m-%d} to "
            f"{lab.max():%Y-%m-%d}. Export both for the same period."
        )


def _spikes_and_stops(log: PlantLog, scenario: Scenario) -> tuple[dict[str, Mask], Floats, Floats]:
    """Each setting's spikes, the minutes of shutdown, and the first and last of each shutdown."""
    settings = {name: log.readings[name] for name in scenario.settings if name in log.readings}
    wild, stopped = {}, {}
    for name, each in settings.items():
        stopped[name] = _outside(each.values, _running_range(scenario, name))
        usual = _usual_range(scenario, name, each.values[~stopped[name]])
        wild[name] = _brief(stopped[name] | _outside(each.values, usual), each.minutes)
    # However brief, it is a shutdown where two settings show it at once.
    moments = [np.unique(each.minutes[stopped[name]]) for name, each in settings.items()]
    minutes, counts = np.unique(np.concatenate([[], *moments]), return_counts=True)
    stops, spans = [np.empty(0)], [np.empty((0, 2))]
    for name, each in settings.items():
        down = stopped[name] & (~wild[name] | np.isin(each.minutes, minutes[counts > 1]))
        starts, ends = runs(down)
        stops.append(each.minutes[down])
        spans.append(np.column_stack([each.minutes[starts], each.minutes[ends - 1]]))
    return wild, np.unique(np.concatenate(stops)), np.concatenate(spans)


def _within(minutes: Floats, spans: Floats) -> Mask:
    begun = np.searchsorted(np.sort(spans[:, 0]), minutes, side="right")
    return begun > np.searchsorted(np.sort(spans[:, 1]), minutes, side="left")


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


def _brief(flags: Mask, minutes: Floats) -> Mask:
    """The flagged readings that do not last."""
    starts, stops = runs(flags)
    lengths = stops - starts
    short = (lengths <= _SPIKE_READINGS) | (minutes[stops - 1] - minutes[starts] < _SPIKE_MINUTES)
    # Where a setting is logged only when it changes, a single reading may stand for days.
    gaps = np.diff(minutes)
    if len(gaps) and np.median(gaps) > _ON_CHANGE_MINUTES and np.ptp(gaps) > np.median(gaps) / 2:
        short[:] = False
    brief = np.zeros_like(flags)
    brief[flags] = np.repeat(short, lengths)
    return brief


def _slips(column: Floats, quantity: Quantity) -> Mask:
    slips = (column <= 0) | (column > quantity.kind.possible[1])
    if (column > 0).any():
        median = float(np.median(column[column > 0]))
        slips |= _outside(column, (median / _LAB_FACTOR, median * _LAB_FACTOR))
    return slips


def _check_units(log: PlantLog, scenario: Scenario) -> None:
    """Refuse columns that are wrong as a whole, which would otherwise pass for one long stop."""
    current = solved_points(scenario).iloc[0]
    faults = []
    for name, readings in log.readings.items():
        column, quantity = readings.values, scenario.quantities[name]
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
