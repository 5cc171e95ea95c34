"""From historian and lab exports, or DataFrames, to a log in the model's names and units."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike

import numpy as np
import pandas as pd
from pydantic import ValidationError

from esterification.calibration.exports import account
from esterification.calibration.exports.headings import Headings
from esterification.calibration.exports.merging import Merger
from esterification.calibration.exports.selection import OneSource, Selection, select
from esterification.calibration.exports.streams import Stream, all_streams
from esterification.calibration.exports.timelines import Timeline, set_clocks
from esterification.calibration.log import PlantLog
from esterification.calibration.mapping import absent_tags, require_meanings
from esterification.calibration.screening import screened
from esterification.errors import InputError, suggest
from esterification.files.open_question import OpenQuestion
from esterification.files.tables.stamps import DAY_MS
from esterification.scenario import Scenario
from esterification.scenario.plant_data import ANSWERS, PlantData

Data = OneSource | Sequence[OneSource]
"""The name of a file, a table, or several of them."""


def read_log(data: Data, scenario: Scenario) -> PlantLog:
    """The screened readings of all sources.

    Raises UnknownColumnsError where neither a heading nor a tag explains a column, and
    OpenQuestion where the files can be read in more than one way.
    """
    sources = [data] if isinstance(data, pd.DataFrame | str | PathLike) else list(data)
    if not sources:
        raise InputError("No data were given. Name at least one file.")
    headings = Headings(scenario)
    selection = select(sources, headings, scenario.plant_data)
    try:
        require_meanings(selection, headings, scenario)
        log = _log(selection, scenario)
    except InputError as error:
        if not isinstance(error, OpenQuestion):
            error.faults += tuple(account.hints(selection, error.faults, scenario.plant_data))
        raise
    return screened(log, scenario)


def with_answers(scenario: Scenario, **answers: str | None) -> Scenario:
    """The scenario with some options of its plant data replaced. Empty answers change nothing."""
    given = {key: answer for key, answer in answers.items() if answer}
    if unknown := sorted(set(given) - set(ANSWERS)):
        raise InputError(f"'{unknown[0]}' is not an option. {suggest(unknown[0], ANSWERS)}")
    try:
        plant_data = PlantData.model_validate(dict(scenario.plant_data) | given)
    except ValidationError as error:
        key = str(error.errors()[0]["loc"][0])
        fault = error.errors()[0]["msg"].replace("Input should be", "give")
        raise InputError(f"--{key.replace('_', '-')} {given[key]}: {fault}.") from None
    return scenario.model_copy(update={"plant_data": plant_data})


def _log(selection: Selection, scenario: Scenario) -> PlantLog:
    if faults := [fault for harvest in selection.used for fault in harvest.faults]:
        raise InputError(*list(dict.fromkeys(faults))[: account.MOST_FAULTS])
    options, name = scenario.plant_data, account.listed(selection.names, ", ")
    streams: dict[str, list[Stream]] = {}
    for stream in all_streams(selection.used):
        if stream.quantity and stream.count:
            streams.setdefault(stream.quantity.name, []).append(stream)
    _require_both_sides(name, set(streams), scenario)
    in_use = {stream.timeline for each in streams.values() for stream in each}
    timelines = [t for each in selection.used for t in each.timelines.values() if t in in_use]
    start, first, notes = _start(timelines, scenario)
    tables = [account.short(each.origin, selection) for each in timelines]
    sources = {key: [account.source(s, selection) for s in each] for key, each in streams.items()}
    merger = Merger(timelines, tables, first, options)
    merged = {key: merger.merged(key, each) for key, each in streams.items()}
    readings = {key: merged[key] for key in scenario.quantities if len(merged.get(key, ()))}
    zone = str(start.tz) if start is not None and start.tz else ""
    log = PlantLog(name, readings, start, tables, zone, omissions=merger.left_out, sources=sources)
    notes += account.notes(selection, log, absent_tags(selection, scenario), options)
    return replace(
        log,
        account=account.tables_read(selection, log, first),
        notes=[account.short(note, selection) for note in notes],
        doubts=account.doubts(log, streams, scenario),
    )


def _start(
    timelines: list[Timeline], scenario: Scenario
) -> tuple[pd.Timestamp | None, float, list[str]]:
    """Set the timelines' moments. Gives the first as a time and as a moment, and notes."""
    if all(each.has_times for each in timelines):
        zone, notes = set_clocks(timelines, scenario.plant_data)
        first = min(float(np.nanmin(each.moments)) for each in timelines)
        start = pd.Timestamp(int(first), unit="ms")
        return start.tz_localize("UTC").tz_convert(zone) if zone else start, first, notes
    before = 0
    for timeline in timelines:
        timeline.close()
        timeline.moments = (before + np.arange(timeline.count, dtype=np.float64)) * DAY_MS
        before += timeline.count
    return None, 0.0, []


def _require_both_sides(name: str, names: set[str], scenario: Scenario) -> None:
    settings, last = set(scenario.settings), scenario.stage_names[-1]
    needs = {
        f"a lab value, such as '{last}.iv_dl_g'": names - settings,
        f"a setting, such as '{last}.temperature_c'": names & settings,
    }
    if faults := [
        f"{name}: no column holds {need}. Name the file that has them too, or map a column in the "
        "scenario's plant data."
        for need, met in needs.items()
        if not met
    ]:
        raise InputError(*faults)
