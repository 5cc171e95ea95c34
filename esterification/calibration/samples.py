"""The lab samples that a fit can use, each with the settings that made it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from esterification.calibration.lags import Lag
from esterification.calibration.log import Omission, PlantLog, Reason
from esterification.calibration.pairing import Paired, Pairing
from esterification.errors import InputError
from esterification.model import Status
from esterification.scenario import Scenario
from esterification.simulation.simulator import Simulator
from optimizer.arrays import Floats, Integers, Mask

FEWEST_SAMPLES = 10
FEWEST_VALUES = 5
"""Of one quantity."""
MOST_SAMPLES = 1200
"""More are thinned evenly: they would cost time and add next to nothing."""


class TooFewSamplesError(InputError):
    """The data hold too little to fit."""


@dataclass(frozen=True)
class Samples:
    """Lab samples in order of time. The tables are indexed by the sample's record in the log."""

    settings: pd.DataFrame
    inputs: pd.DataFrame
    """The settings as the model takes them: see `Paired`."""
    measured: pd.DataFrame
    minutes: Floats
    """When each was taken, which is before it was booked if its column has a lag."""

    def __len__(self) -> int:
        return len(self.minutes)

    @property
    def count(self) -> int:
        """As the lab would count: values booked together are one sample, whatever their lags."""
        return self.measured.index.nunique()

    def subset(self, chosen: Mask | Integers) -> Self:
        """The chosen samples."""
        settings, inputs = self.settings.iloc[chosen], self.inputs.iloc[chosen]
        return type(self)(settings, inputs, self.measured.iloc[chosen], self.minutes[chosen])


@dataclass(frozen=True)
class Preparation:
    """What became of a log."""

    log: PlantLog
    """With all that was left out on the way."""
    samples: Samples
    assumed: list[str]
    """The settings without readings, taken at the scenario's current values."""
    available: int
    """The number of samples before thinning."""
    is_thinned: bool
    pairing: Pairing
    lags: list[Lag]


def prepare(log: PlantLog, scenario: Scenario, *, derive: bool = True) -> Preparation:
    """Pair the lab values with their settings. Without `derive`, only by lags that are given."""
    pairing, left_out = Pairing(log, scenario, derive=derive), list(log.omissions)
    groups, lags = [], []
    for names in pairing.groups():
        lab, booked = log.side_by_side(names)
        minutes = booked - pairing.delays[names[0]]
        paired = pairing.pair(names[0], lab.index.to_numpy(), minutes)
        usable = _usable(paired, log, left_out)
        groups.append(Samples(paired.settings, paired.inputs, lab, minutes).subset(usable))
        lags += _typical_lags(pairing, paired, names)
    if not groups:
        raise TooFewSamplesError(_too_few(log.name, 0, left_out, lags))
    samples = _without_rare_quantities(_merged(groups), log, left_out)
    available, is_thinned = samples.count, len(samples) > MOST_SAMPLES
    samples = _solvable(thinned(samples, MOST_SAMPLES), scenario, log, left_out)
    if samples.count < FEWEST_SAMPLES:
        raise TooFewSamplesError(_too_few(log.name, samples.count, left_out, lags))
    assumed = [name for name in scenario.settings if name not in log.readings]
    lags = [each for each in lags if each.measured in samples.measured]
    return Preparation(
        replace(log, omissions=left_out), samples, assumed, available, is_thinned, pairing, lags
    )


def _usable(paired: Paired, log: PlantLog, left_out: list[Omission]) -> Mask:
    records, faulty = paired.settings.index.to_numpy(), paired.unsettled
    left_out += log.omitted(Reason.RESTART, "", records, faulty)
    for name, values in paired.settings.items():
        missing = values.isna().to_numpy()
        left_out += log.omitted(Reason.NO_SETTING, str(name), records, missing & ~faulty)
        faulty = faulty | missing
    return ~faulty


def _typical_lags(pairing: Pairing, paired: Paired, names: list[str]) -> list[Lag]:
    lags, averages = paired.lags.median(), paired.averages.median()
    return [
        Lag(name, setting, basis, pairing.delays[name] + lags[setting], averages[setting])
        for name in names
        for setting, basis in pairing.bases.items()
    ]


def _merged(groups: list[Samples]) -> Samples:
    minutes = np.concatenate([group.minutes for group in groups])
    settings = pd.concat([group.settings for group in groups])
    measured = pd.concat([group.measured for group in groups])
    inputs = pd.concat([group.inputs for group in groups])
    return Samples(settings, inputs, measured, minutes).subset(np.argsort(minutes, kind="stable"))


def _without_rare_quantities(samples: Samples, log: PlantLog, left_out: list[Omission]) -> Samples:
    measured = samples.measured
    for name in measured.columns[measured.count() < FEWEST_VALUES]:
        column = measured[name].to_numpy()
        rows = measured.index.to_numpy()
        left_out += log.omitted(Reason.TOO_FEW, name, rows, ~np.isnan(column), column)
        measured = measured.drop(columns=name)
    return replace(samples, measured=measured).subset(measured.notna().any(axis=1).to_numpy())


def thinned(samples: Samples, limit: int) -> Samples:
    """Each quantity is thinned apart, so that a weekly test survives beside an on-line meter."""
    places = [np.flatnonzero(each) for each in samples.measured.notna().to_numpy().T if each.any()]
    chosen, most = np.arange(len(samples)), limit
    while len(chosen) > limit:
        picks = [each[np.linspace(0, len(each) - 1, most).round().astype(int)] for each in places]
        chosen, most = np.unique(np.concatenate(picks)), int(0.9 * most)
    return samples.subset(chosen)


def _solvable(
    samples: Samples, scenario: Scenario, log: PlantLog, left_out: list[Omission]
) -> Samples:
    _, status = Simulator(scenario, matched=False).solve(samples.inputs.to_numpy())
    failed = status != Status.SOLVED
    left_out += log.omitted(Reason.UNSOLVED, "", samples.settings.index.to_numpy(), failed)
    return _without_rare_quantities(samples.subset(~failed), log, left_out)


def _too_few(name: str, count: int, left_out: list[Omission], lags: list[Lag]) -> str:
    counts: dict[str, int] = {}
    for each in left_out:
        label = f"{each.reason} ({each.quantity})" if each.quantity else each.reason
        counts[label] = counts.get(label, 0) + each.count
    largest = sorted(counts, key=lambda label: -counts[label])[:5]
    reasons = "; ".join(f"{counts[label]:,} for {label}" for label in largest)
    remedy = "Export a longer period: months are best."
    is_unpaired = any(each.reason is Reason.NO_SETTING for each in left_out)
    if is_unpaired and (longest := max((each.lag_min for each in lags), default=0)) > 0:
        remedy = f"Check the lags, which reach {longest:,.0f} min, or export a longer period."
    return (
        f"{name}: {count} lab samples are usable, and a calibration needs at least "
        f"{FEWEST_SAMPLES}, with {FEWEST_VALUES} different values of a quantity. "
        f"{f'Left out: {reasons}. ' if reasons else ''}{remedy}"
    )
