"""What a calibration found, in plain sentences."""

from collections.abc import Iterable, Iterator
from itertools import combinations

import numpy as np

from esterification.calibration.analysis import Analysis, Measurement
from esterification.calibration.estimates import glycol_return
from esterification.calibration.lag_findings import lag_doubts, lag_remarks
from esterification.calibration.samples import FEWEST_VALUES, Preparation
from esterification.model.factors import GLYCOL_RETURN
from esterification.quantities.table import THROUGHPUT
from esterification.quantities.units import ATMOSPHERE_KPA
from esterification.scenario import Scenario
from esterification.simulation.simulator import meant_for

_FEW_SAMPLES = 30
_MANY_OUTLIERS = 0.05
_MISFIT = 2.0
"""A held-out error of this many lab errors is the model's fault more than the lab's."""
_WORSE = 1.25
_SURPRISE = 2.0
ENTANGLED = 0.9
_STILL = 0.05
"""The share of its search range below which a setting has hardly moved."""
_MOST_NAMED = 10


def doubts(analysis: Analysis, preparation: Preparation, scenario: Scenario) -> list[str]:
    """What every report with this set must carry, the gravest first."""
    return [*_doubts_of_fit(analysis, preparation), *_doubts_of_data(preparation, scenario)]


def _doubts_of_data(preparation: Preparation, scenario: Scenario) -> Iterator[str]:
    for stage in scenario.stages:
        name, setting = f"{stage.name}.pressure_kpa", stage.pressure_kpa
        quantity, median = scenario.quantities[name], preparation.samples.settings[name].median()
        if median < setting.low and median < ATMOSPHERE_KPA <= setting.current:
            yield (
                f"{quantity.title} was about {quantity.text(median)} in the calibration data, "
                "below the atmosphere. If that column is a gauge pressure, the fit is wrong: give "
                "it a unit such as kPa(g), and calibrate again."
            )
    yield from preparation.log.doubts
    yield from lag_doubts(preparation)


def _doubts_of_fit(analysis: Analysis, preparation: Preparation) -> Iterator[str]:
    measurements = analysis.measurements
    if lost := [each for each in measurements if each.score and not each.score.beats_mean]:
        yield (
            f"The fit does not beat the mean for {_titles(lost)}. On held-out data the plain "
            "average of the lab values did about as well or better, so nothing shows that the "
            "model knows how the settings act there. Either they varied too little, or the model "
            "or the data are wrong."
        )
    if untested := [each for each in measurements if not each.score]:
        yield (
            f"The fit could not be tested against the mean for {_titles(untested)}: "
            "the lab values all lie in one short period."
        )
    if (count := preparation.samples.count) < _FEW_SAMPLES:
        yield f"The calibration rests on only {count} lab samples. Repeat it with more."
    for each in measurements:
        title, outliers = each.quantity.title, each.values["outlier"]
        if each.drift:
            yield (
                f"{title} drifted {'up' if each.drift > 0 else 'down'} against the model by "
                f"{each.quantity.difference_text(abs(each.drift))} over the calibration data. "
                "The intervals allow for no further drift. Find the cause, or calibrate on recent "
                "data only."
            )
        if outliers.mean() > _MANY_OUTLIERS and outliers.sum() > 1:
            yield (
                f"{title} had {outliers.sum()} gross outliers in {len(outliers)} lab values. The "
                "intervals leave them out: if they are real, the line does what the model cannot."
            )
    if far := [each for each in analysis.estimates if each.surprise > _SURPRISE]:
        factors = _listed(f"{each.label} times {each.factor:.2g}" for each in far)
        yield (
            f"The fit needed factors far from the starting values: {factors}. They may be making "
            "up for a wrong unit, instrument or description of the line."
        )


def remarks(analysis: Analysis, preparation: Preparation, scenario: Scenario) -> list[str]:
    """What else the one who calibrates should know."""
    return [
        *_on_glycol_return(analysis, scenario),
        *_on_factors(analysis),
        *_on_errors(analysis.measurements),
        *lag_remarks(preparation, scenario),
        *_on_settings(preparation, scenario),
        *_on_data(preparation, scenario),
    ]


def unused_in_scenario(scenario: Scenario) -> Iterator[str]:
    """What a scenario says of today, which has no bearing on a fit to the past."""
    if scenario.lab:
        titles = _listed(scenario.quantities[each.quantity].title for each in scenario.lab)
        yield (
            f"The scenario's own lab values were not used in the fit: {titles}. Predictions stay "
            "matched to them until you remove them."
        )
    if scenario.today:
        yield (
            "The scenario is a what-if. The fit took the line as it ran before the changes to "
            f"{_listed(scenario.today)}."
        )


def _on_glycol_return(analysis: Analysis, scenario: Scenario) -> Iterator[str]:
    for each in analysis.estimates:
        if each.name.endswith(GLYCOL_RETURN):
            start = glycol_return(scenario, each.name)
            share, low, high = (start * factor for factor in (each.factor, each.low, each.high))
            yield (
                f"The {each.label} was fitted too: {share:.3f} ({low:.3f} to {high:.3f}), in place "
                f"of {start:.3g}. The fitted set holds it, so leave the scenario's value as it is."
            )


def _on_factors(analysis: Analysis) -> Iterator[str]:
    estimates, correlations = analysis.estimates, analysis.correlations
    if vague := [each.label for each in estimates if not each.determined]:
        yield (
            f"The data do not determine: {_listed(vague)}. Do not read these as properties of the "
            "line. The prediction intervals allow for them."
        )
    pairs = [
        f"{estimates[first].label} from {estimates[second].label}"
        for first, second in combinations(range(len(estimates)), 2)
        if abs(correlations[first, second]) > ENTANGLED
    ]
    if pairs:
        yield (
            f"The data can hardly tell {'; '.join(pairs)}. "
            "A change in one can be made up for by the other."
        )


def _on_errors(measurements: list[Measurement]) -> Iterator[str]:
    for each in measurements:
        if each.score is None:
            continue
        title, error = each.quantity.title, each.score.calibrated
        if each.lab_error and error > _MISFIT * each.lab_error:
            yield (
                f"The held-out error of {title} is {error / each.lab_error:.1f} times the lab "
                "error: something moves it that the model or the logged settings miss. "
                "The intervals are wider for that."
            )
        if error > _WORSE * each.score.uncalibrated:
            yield f"On held-out data the starting set predicts {title} better than the fit does."


def _on_settings(preparation: Preparation, scenario: Scenario) -> Iterator[str]:
    quantities, settings = scenario.quantities, preparation.samples.settings
    if preparation.assumed:
        values = _listed(
            f"{quantities[name].title} at {quantities[name].text(scenario.settings[name].current)}"
            for name in preparation.assumed
        )
        yield f"Not in the data, so taken as constant from the scenario: {values}."
    logged = {n: each for n, each in scenario.settings.items() if n not in preparation.assumed}
    if still := [
        quantities[name].title
        for name, setting in logged.items()
        if np.ptp(settings[name]) <= _STILL * (setting.high - setting.low)
    ]:
        yield (
            f"These settings hardly moved, so the data do not test what the model says of their "
            f"effect: {_listed(still)}."
        )
    for name, setting in logged.items():
        quantity, median = quantities[name], float(settings[name].median())
        low, high = meant_for(scenario, quantity) if setting.fixed else (setting.low, setting.high)
        if not low <= median <= high:
            yield (
                f"{quantity.title} is about {quantity.text(median)} in the data, outside "
                f"{quantity.text(low)} to {quantity.text(high)}. Check the column's unit, and "
                "the scenario."
            )


def _on_data(preparation: Preparation, scenario: Scenario) -> Iterator[str]:
    quantities, log, count = scenario.quantities, preparation.log, preparation.samples.count
    yield from log.notes
    fitted = {*scenario.settings, *preparation.samples.measured}
    if dropped := [quantities[name].title for name in log.sources if name not in fitted]:
        yield f"Not fitted, for want of {FEWEST_VALUES} usable values: {_listed(dropped)}."
    if THROUGHPUT in log.readings and not any(stage.volume_m3 for stage in scenario.stages):
        yield (
            "The throughput in the data has no say in the fit, as the stages give residence "
            "times. Give their volumes and levels instead, and it will."
        )
    if log.held:
        titles = _listed(quantities[name].title for name in log.held)
        yield f"The same lab value stands in row after row, so only changes were taken: {titles}."
    if preparation.is_thinned:
        yield f"Of {preparation.available:,} lab samples, {count:,} were taken, evenly spread."
    if earlier := scenario.parameters.calibration:
        yield (
            f"The starting set was itself fitted to {earlier.data}. It served as the starting "
            "guess only, and the intervals rest on the new data alone. If it has seen these "
            "data, its errors here are not held out."
        )


def _titles(measurements: list[Measurement]) -> str:
    return _listed(each.quantity.title for each in measurements)


def _listed(items: Iterable[str]) -> str:
    return "; ".join(items)
