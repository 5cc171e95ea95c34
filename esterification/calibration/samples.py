"""Pairing each lab value with the settings that made it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from esterification.calibration.log import Omission, PlantLog, Reason
from esterification.errors import InputError
from esterification.scenario import Scenario
from esterification.simulation.simulator import Simulator
from optimizer.arrays import Floats, Integers, Mask

FEWEST_SAMPLES = 10
FEWEST_VALUES = 5
"""Of one quantity."""
MOST_SAMPLES = 1200
"""More are thinned evenly: they would cost time and add next to nothing."""

_NEAR_MINUTES = 60.0
_SETTLING_TIMES = 2
"""After a shutdown the line counts as steady once it has been flushed this often."""


@dataclass(frozen=True)
class Samples:
    """Lab samples in order of time. Both tables are indexed by the sample's row in the file."""

    settings: pd.DataFrame
    measured: pd.DataFrame
    minutes: Floats

    def __len__(self) -> int:
        return len(self.minutes)

    def subset(self, chosen: Mask | Integers) -> Self:
        return type(self)(
            self.settings.iloc[chosen], self.measured.iloc[chosen], self.minutes[chosen]
        )


@dataclass(frozen=True)
class Preparation:
    """What became of a log."""

    log: PlantLog
    """Screened, and with all that was left out on the way."""
    samples: Samples
    assumed: list[str]
    """The settings without readings, taken at the scenario's current values."""
    held: list[str]
    """The lab columns of which only the changes were taken."""
    available: int
    """The number of samples before thinning."""


def prepare(log: PlantLog, scenario: Scenario) -> Preparation:
    assumed = [name for name in scenario.settings if name not in log.readings]
    measured = [n for n in scenario.quantities if n in log.readings and n not in scenario.settings]

    left_out = list(log.omissions)
    pairing = _Pairing(log, scenario, log.stops, left_out)
    own_lags = {tag.quantity: tag.lag_min for tag in scenario.plant_data.tags}
    lags = {str(name): own_lags.get(str(name)) for name in measured}
    groups = [
        pairing.samples([name for name in lags if lags[name] == lag], lag)
        for lag in dict.fromkeys(lags.values())
    ] or [pairing.samples([], None)]
    samples = _without_rare_quantities(_merged(groups), log, left_out)
    available = len(samples)
    samples = _solvable(_thinned(samples), scenario, log, left_out)
    if len(samples) < FEWEST_SAMPLES:
        raise InputError(_too_few(log.name, len(samples), left_out))
    return Preparation(replace(log, omissions=left_out), samples, assumed, log.held, available)


class _Pairing:
    """Finds the settings for lab values, and adds to `left_out` those that have none."""

    def __init__(
        self, log: PlantLog, scenario: Scenario, stops: Floats, left_out: list[Omission]
    ) -> None:
        self._log, self._scenario, self._stops, self._left_out = log, scenario, stops, left_out
        options = scenario.plant_data
        self._window = options.average_min
        own = {tag.quantity: tag.lag_min for tag in options.tags if tag.lag_min is not None}
        self._lags = {name: own.get(name, options.lag_min) for name in scenario.settings}
        if log.start is None and (options.lag_min or self._window or any(own.values())):
            raise InputError(
                f"{log.name}: a lag or an averaging window needs the time of each row. "
                f"Map a column to 'time', or set both to 0."
            )

    def samples(self, names: list[str], own_lag: float | None) -> Samples:
        """`own_lag` is that of these lab columns. It goes before the lags of the settings."""
        lab, minutes = self._log.side_by_side(names)
        lags = self._lags if own_lag is None else dict.fromkeys(self._lags, own_lag)
        rows = lab.index.to_numpy()
        faulty = self._unsettled(minutes, max(lags.values()) + self._window)
        self._left_out += self._log.omitted(Reason.RESTART, "", rows, faulty)
        settings = {name: self._setting(name, rows, minutes, lag) for name, lag in lags.items()}
        for name, values in settings.items():
            self._left_out += self._log.omitted(
                Reason.NO_SETTING, name, rows, np.isnan(values) & ~faulty
            )
            faulty = faulty | np.isnan(values)
        return Samples(pd.DataFrame(settings, rows), lab, minutes).subset(~faulty)

    def _unsettled(self, minutes: Floats, looking_back: float) -> Mask:
        in_line = sum(stage.residence_time_min.current for stage in self._scenario.stages)
        stops = np.concatenate([[-np.inf], self._stops])
        since = minutes - stops[np.searchsorted(stops, minutes, side="right") - 1]
        return np.asarray(since <= max(_SETTLING_TIMES * in_line, looking_back))

    def _setting(self, name: str, rows: Integers, minutes: Floats, lag: float) -> Floats:
        """The mean over the window; without one, or with no reading in it, the nearest reading."""
        logged = self._log.readings.get(name)
        if logged is None:
            return np.full(len(rows), self._scenario.settings[name].current)
        times, readings = logged.minutes, logged.values
        ends = minutes - lag
        values = _nearest(times, readings, ends - self._window / 2)
        if self._window:
            first = np.searchsorted(times, ends - self._window, side="right")
            stop = np.searchsorted(times, ends, side="right")
            # Summed as departures, so that a constant setting keeps its exact value.
            sums = np.concatenate([[0.0], np.cumsum(readings - readings[0])])
            means = readings[0] + (sums[stop] - sums[first]) / np.maximum(stop - first, 1)
            return np.where(stop > first, means, values)
        # Rows may share a time, as when only the day is logged.
        own = pd.Series(readings, logged.records).reindex(rows).to_numpy()
        return np.where(np.isnan(own), values, own) if lag == 0 else values


def _nearest(times: Floats, readings: Floats, wanted: Floats) -> Floats:
    """NaN where no reading lies within an hour, or within half the usual time between two."""
    gaps = np.diff(np.unique(times))
    reach = max(_NEAR_MINUTES, float(np.median(gaps)) / 2) if len(gaps) else np.inf
    nearest = np.searchsorted((times[:-1] + times[1:]) / 2, wanted)
    return np.where(np.abs(times[nearest] - wanted) <= reach, readings[nearest], np.nan)


def _merged(groups: list[Samples]) -> Samples:
    minutes = np.concatenate([group.minutes for group in groups])
    settings = pd.concat([group.settings for group in groups])
    measured = pd.concat([group.measured for group in groups])
    return Samples(settings, measured, minutes).subset(np.argsort(minutes, kind="stable"))


def _without_rare_quantities(samples: Samples, log: PlantLog, left_out: list[Omission]) -> Samples:
    measured = samples.measured
    for name in measured.columns[measured.count() < FEWEST_VALUES]:
        column = measured[name].to_numpy()
        rows = measured.index.to_numpy()
        left_out += log.omitted(Reason.TOO_FEW, name, rows, ~np.isnan(column), column)
        measured = measured.drop(columns=name)
    return replace(samples, measured=measured).subset(measured.notna().any(axis=1).to_numpy())


def _thinned(samples: Samples) -> Samples:
    """Each quantity is thinned apart, so that a weekly test survives beside an on-line meter."""
    places = [np.flatnonzero(column) for column in samples.measured.notna().to_numpy().T]
    chosen, most = np.arange(len(samples)), MOST_SAMPLES
    while len(chosen) > MOST_SAMPLES:
        picks = [each[np.linspace(0, len(each) - 1, most).round().astype(int)] for each in places]
        chosen, most = np.unique(np.concatenate(picks)), int(0.9 * most)
    return samples.subset(chosen)


def _solvable(
    samples: Samples, scenario: Scenario, log: PlantLog, left_out: list[Omission]
) -> Samples:
    failed = np.asarray(np.isnan(Simulator(scenario)(samples.settings.to_numpy())).any(axis=1))
    left_out += log.omitted(Reason.UNSOLVED, "", samples.settings.index.to_numpy(), failed)
    return _without_rare_quantities(samples.subset(~failed), log, left_out)


def _too_few(name: str, count: int, left_out: list[Omission]) -> str:
    counts: dict[str, int] = {}
    for each in left_out:
        label = f"{each.reason} ({each.quantity})" if each.quantity else each.reason
        counts[label] = counts.get(label, 0) + each.count
    largest = sorted(counts, key=lambda label: -counts[label])[:5]
    reasons = "; ".join(f"{counts[label]:,} for {label}" for label in largest)
    return (
        f"{name}: {count} lab samples are usable, and a calibration needs at least "
        f"{FEWEST_SAMPLES}, with {FEWEST_VALUES} different values of a quantity. "
        f"{f'Left out: {reasons}. ' if reasons else ''}Export a longer period: months are best."
    )
