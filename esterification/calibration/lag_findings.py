"""Which lags a calibration used, in plain sentences."""

from collections.abc import Iterator

from esterification.calibration.lags import Basis, Lag
from esterification.calibration.pairing import Pairing
from esterification.calibration.samples import Preparation
from esterification.scenario import Scenario

_DENSE_MINUTES = 30.0


def lag_doubts(preparation: Preparation) -> Iterator[str]:
    """What every report with the fitted set must carry."""
    spacing = preparation.pairing.spacing
    if any(
        each.basis is Basis.GIVEN
        and not each.average_min
        and spacing[each.setting] < _DENSE_MINUTES
        for each in preparation.lags
    ):
        yield (
            "The calibration paired each lab value with single readings of the settings, whose "
            "flicker biases the fit. The melt takes hours to pass: calibrate again with a time to "
            "average over, or with no lag given, so that both follow from the residence times."
        )


def lag_remarks(preparation: Preparation, scenario: Scenario) -> Iterator[str]:
    """A sentence for each way in which settings were paired with lab values."""
    pairing, quantities = preparation.pairing, scenario.quantities
    for basis in Basis:
        if lags := [each for each in preparation.lags if each.basis is basis]:
            yield _sentence(lags, pairing, scenario)
    if average := scenario.plant_data.average_min:
        yield f"The settings were averaged over {duration(average)}, as given."
    if pairing.on_change:
        titles = "; ".join(quantities[name].title for name in pairing.on_change)
        yield f"Seldom logged, so each reading stands until the next: {titles}."
    if delays := [
        f"{quantities[name].title} {duration(delay)}"
        for name, delay in pairing.delays.items()
        if delay and name in preparation.samples.measured
    ]:
        yield f"Booked this long after sampling, which adds to the lags: {'; '.join(delays)}."
    if unused := _unused_options(preparation, scenario):
        yield f"Given in the plant data, but of no use to this fit: {'; '.join(unused)}."


def _sentence(lags: list[Lag], pairing: Pairing, scenario: Scenario) -> str:
    names = list(dict.fromkeys(each.setting for each in lags))
    which = "the settings"
    if len(names) < len(pairing.bases):
        which = "; ".join(scenario.quantities[name].title for name in names)
    spacing = min(pairing.spacing[name] for name in names)
    own = [each.lag_min - pairing.delays[each.measured] for each in lags]
    match lags[0].basis:
        case Basis.GIVEN:
            average = lags[0].average_min
            text = f"The lag of {which} is as given: {_span(own)}."
            if 0 < max(own) + average < spacing / 2:
                text += " That is less than half the time between readings, so it changes little."
            return text
        case Basis.DERIVED:
            middles = [lag + each.average_min / 2 for lag, each in zip(own, lags, strict=True)]
            span = _span([middle for middle in middles if middle] or [0])
            return (
                f"The lags of {which} follow from the residence times: each was averaged over the "
                f"time in which it acted on the sample, on average {span} before it was taken. "
                "The sheet Lags lists them."
            )
        case Basis.COARSE:
            return (
                f"No lag was used for {which}: the readings lie too far apart to follow the "
                f"{duration(pairing.in_line)} that the melt spends in the line."
            )
        case Basis.ALIGNED:
            return (
                f"No lag was used for {which}: the data do not bear out lags that follow from the "
                "residence times, and seem to be lined up with the lab values already. Give a "
                "lag if they are not."
            )
        case Basis.NO_TIMES:
            return (
                "The data have no time column, so the rows were taken to be in order of time, "
                "and no lag was used."
            )


def _unused_options(preparation: Preparation, scenario: Scenario) -> list[str]:
    measured, logged = preparation.samples.measured, preparation.pairing.bases
    options, unused = scenario.plant_data, []
    for tag in options.tags:
        if tag.lag_min and tag.quantity not in measured and tag.quantity not in logged:
            unused.append(f"the lag of '{tag.column}'")
        if tag.lab_error and tag.quantity not in measured:
            unused.append(f"the lab error of '{tag.column}'")
    with_own = {tag.quantity for tag in options.tags if tag.lag_min is not None}
    if options.lag_min and with_own >= set(logged):
        unused.append("the general lag, as no logged setting lacks its own")
    return unused


def duration(minutes: float) -> str:
    """`45 min`, or `7.5 h`."""
    return f"{minutes:.0f} min" if minutes < 120 else f"{round(minutes / 60, 1):g} h"


def _span(minutes: list[float]) -> str:
    return " to ".join(dict.fromkeys([duration(min(minutes)), duration(max(minutes))]))
