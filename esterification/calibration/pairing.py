"""Finding the settings that made each lab value."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from esterification.calibration.lags import Basis, passage, window
from esterification.calibration.log import PlantLog, Readings
from esterification.errors import InputError
from esterification.quantities.table import THROUGHPUT
from esterification.scenario import Scenario
from esterification.simulation.simulator import Simulator
from optimizer.arrays import Floats, Integers, Mask

READINGS_A_PASSAGE = 3
"""A setting gets a derived lag if it is read this often while the melt passes through the line."""

_SET_RESIDENCE = (THROUGHPUT, ".level_pct", ".residence_time_min")
_NEAR_MINUTES = 60.0
_DAY_MINUTES = 1440.0
_SELDOM = 1.5
"""Readings this many times further apart than a day, and than the lab samples, mark changes."""
_SETTLING_TIMES = 2
"""After a shutdown the line counts as steady once it has been flushed this often."""


@dataclass(frozen=True)
class Paired:
    """The settings of some lab samples. Each table is by sample and setting."""

    settings: pd.DataFrame
    """NaN where no reading is near."""
    inputs: pd.DataFrame
    """The same for the model, which takes one throughput where each vessel saw its own: the
    levels make up for the difference, so that the residence times are right."""
    lags: pd.DataFrame
    averages: pd.DataFrame
    unsettled: Mask
    """By sample: whether a shutdown still showed in it."""


class Pairing:
    """Pairs by the lags that are given, and else by the residence times if `derive` is set."""

    def __init__(self, log: PlantLog, scenario: Scenario, *, derive: bool = True) -> None:
        self._log, self._scenario = log, scenario
        options = scenario.plant_data
        own = {tag.quantity: tag.lag_min for tag in options.tags if tag.lag_min is not None}
        if log.start is None and (options.lag_min or options.average_min or any(own.values())):
            raise InputError(
                f"{log.name}: a lag or an averaging window needs the time of each row. "
                f"Map a column to 'time', or set both to 0."
            )
        self._given = {name: own.get(name, options.lag_min) for name in scenario.settings}
        self._current = {name: each.current for name, each in scenario.settings.items()}
        self._simulator = Simulator(scenario, matched=False)
        self.measured = [
            name
            for name, quantity in scenario.quantities.items()
            if name in log.readings and quantity.kind.role == "quality"
        ]
        """The quantities that have lab values."""
        self.delays = {name: own.get(name, 0.0) for name in self.measured}
        """By lab quantity: how long after sampling its values were booked."""
        logged = {name: log.readings[name] for name in scenario.settings if name in log.readings}
        booked = [log.readings[name].minutes for name in self.measured]
        sampled = np.unique(np.concatenate([np.empty(0), *booked]))
        self.spacing = {name: _spacing(each.minutes, sampled) for name, each in logged.items()}
        """By logged setting: the usual minutes between its readings."""
        seldom = _SELDOM * max(_DAY_MINUTES, _spacing(sampled, sampled))
        self.on_change = [name for name in logged if self.spacing[name] > seldom]
        """The settings of which each reading stands until the next."""
        self.in_line = float(self._simulator.residence_times(self._simulator.current[None]).sum())
        """The minutes that the melt spends in the line at current operation."""
        fine = [name for name in logged if self.spacing[name] <= self.in_line / READINGS_A_PASSAGE]
        resolved = [*fine, *self.on_change] if fine else []
        self.bases = {name: self._basis(name, name in resolved, derive) for name in logged}
        """By logged setting."""

    def _basis(self, name: str, is_resolved: bool, derive: bool) -> Basis:
        if self._log.start is None:
            return Basis.NO_TIMES
        if self._given[name] is not None:
            return Basis.GIVEN
        if not is_resolved:
            return Basis.COARSE
        return Basis.DERIVED if derive else Basis.ALIGNED

    @property
    def derives(self) -> bool:
        """Whether any lag follows from the residence times."""
        return Basis.DERIVED in self.bases.values()

    def groups(self) -> list[list[str]]:
        """The lab quantities, together where values booked at one time have the same settings."""
        groups: dict[tuple[float, str], list[str]] = {}
        for name in self.measured:
            stage = self._scenario.quantities[name].place if self.derives else ""
            groups.setdefault((self.delays[name], stage), []).append(name)
        return list(groups.values())

    def pair(self, measured: str, records: Integers, minutes: Floats) -> Paired:
        """The settings for samples of this quantity's group, taken at these minutes."""
        scenario, count = self._scenario, len(minutes)
        residence = self._residence_before(records, minutes)
        sampled, average = scenario.quantities[measured].place, scenario.plant_data.average_min

        def window_of(name: str, place: str) -> tuple[Floats, Floats]:
            if self.bases[name] is Basis.DERIVED:
                return window(*passage(scenario, place, sampled, residence), average)
            return np.full(count, self._given[name] or 0.0), np.full(count, average)

        settings = pd.DataFrame(self._current, records)
        lags, averages = pd.DataFrame(index=records), pd.DataFrame(index=records)
        for name in self.bases:
            place = sampled if name == THROUGHPUT else scenario.quantities[name].place
            lags[name], averages[name] = lag, length = window_of(name, place)
            settings[name] = self._setting(name, records, minutes - lag, length)
        inputs = settings.copy()
        for stage in scenario.stages:
            if stage.volume_m3 and THROUGHPUT in self.bases:
                lag, length = window_of(THROUGHPUT, stage.name)
                seen = self._setting(THROUGHPUT, records, minutes - lag, length)
                share = settings[THROUGHPUT].to_numpy() / seen
                inputs[f"{stage.name}.level_pct"] *= np.nan_to_num(share, nan=1.0)
        looking_back = (lags + averages).to_numpy().max(axis=1, initial=0.0)
        stops = np.concatenate([[-np.inf], self._log.stops])
        since = minutes - stops[np.searchsorted(stops, minutes, side="right") - 1]
        unsettled = since <= np.maximum(_SETTLING_TIMES * residence.sum(axis=1), looking_back)
        return Paired(settings, inputs, lags, averages, unsettled)

    def _residence_before(self, records: Integers, minutes: Floats) -> Floats:
        """By sample and stage: the residence times over the passage that ended in the sample."""
        settings = np.tile(self._simulator.current, (len(minutes), 1))
        for column, name in zip(settings.T, self._current, strict=True):
            if name in self.bases and name.endswith(_SET_RESIDENCE):
                values = self._setting(name, records, minutes, np.full(len(minutes), self.in_line))
                column[:] = np.where(np.isnan(values), column, values)
        return self._simulator.residence_times(settings)

    def _setting(self, name: str, records: Integers, ends: Floats, length: Floats) -> Floats:
        """The mean over each window; without one, or with no reading in it, the nearest reading."""
        logged, middles = self._log.readings[name], ends - length / 2
        if name in self.on_change:
            last = np.searchsorted(logged.minutes, middles, side="right") - 1
            # A lone reading states the setting for the whole log.
            return np.where((last >= 0) | (len(logged) == 1), logged.values[last], np.nan)
        values = _nearest(logged, middles, max(_NEAR_MINUTES, self.spacing[name] / 2))
        first = np.searchsorted(logged.minutes, ends - length, side="right")
        stop = np.searchsorted(logged.minutes, ends, side="right")
        # Summed as departures, so that a constant setting keeps its exact value.
        sums = np.concatenate([[0.0], np.cumsum(logged.values - logged.values[0])])
        means = logged.values[0] + (sums[stop] - sums[first]) / np.maximum(stop - first, 1)
        values = np.where(stop > first, means, values)
        return np.where(length > 0, values, _own_reading(logged, records, ends, values))


def _spacing(minutes: Floats, sampled: Floats) -> float:
    """The median of the gaps between readings in which samples were taken. Each counts once.

    So neither a burst of readings nor one long outage decides it.
    """
    times = np.unique(minutes)
    if len(times) < 2:
        return np.inf
    gaps, ends = np.diff(times), np.unique(np.searchsorted(times, sampled))
    ends = ends[(ends > 0) & (ends < len(times))]
    return float(np.median(gaps[ends - 1] if len(ends) > 2 else gaps))


def _nearest(logged: Readings, wanted: Floats, reach: float) -> Floats:
    """NaN where no reading lies within reach."""
    nearest = np.searchsorted((logged.minutes[:-1] + logged.minutes[1:]) / 2, wanted)
    is_near = np.abs(logged.minutes[nearest] - wanted) <= reach
    return np.where(is_near, logged.values[nearest], np.nan)


def _own_reading(logged: Readings, records: Integers, minutes: Floats, others: Floats) -> Floats:
    """The reading in a sample's own row and of its own time, else that of `others`.

    Rows may share a time, as when only the day is logged.
    """
    at_once = logged.subset(np.isin(logged.minutes, minutes))
    own = pd.Series(at_once.values, [at_once.records, at_once.minutes])
    found = own[~own.index.duplicated()].reindex([records, minutes]).to_numpy()
    return np.where(np.isnan(found), others, found)
