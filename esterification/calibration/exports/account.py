"""Saying what was taken from where, and what was not."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from esterification.calibration.exports.selection import Selection
from esterification.calibration.exports.streams import Harvest, Stream, all_streams
from esterification.calibration.log import PlantLog, Reason, Source
from esterification.files.code_pages import CODE_PAGES
from esterification.quantities.units import conversion
from esterification.scenario import Scenario
from esterification.scenario.plant_data import PlantData, Tag

MOST_FAULTS = 60
_MOST_NAMED = 12


def listed(items: Iterable[str], separator: str = "; ") -> str:
    """Each item once, and past a dozen only their number."""
    distinct = list(dict.fromkeys(items))
    more = len(distinct) - _MOST_NAMED
    return separator.join(distinct[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def short(text: str, selection: Selection) -> str:
    """A text without the folders of the files, unless those tell two files apart."""
    if len(set(selection.names)) == len(selection.names):
        for file in sorted(selection.files, key=len, reverse=True):
            text = text.replace(file, Path(file).name)
    return text


def source(stream: Stream, selection: Selection) -> Source:
    """Where a stream stands, and how it was read."""
    return Source(
        short(stream.timeline.origin, selection),
        stream.name,
        (stream.tag and stream.tag.unit) or stream.unit,
        sum(int(np.isfinite(each).sum()) for each in stream.values),
        stream.timeline.wording,
        " and ".join(f"'{heading}'" for heading in stream.status_headings),
    )


def tables_read(selection: Selection, log: PlantLog, first: float) -> list[str]:
    """A sentence for each file or sheet, and one on the clock."""
    by_origin: dict[str, list[Harvest]] = {}
    for harvest in selection.used:
        by_origin.setdefault(harvest.origin, []).append(harvest)
    sentences = [
        f"{short(origin, selection)}: {_contents(harvests, log, first)}."
        for origin, harvests in by_origin.items()
    ]
    if log.start is not None:
        plain = "No file states a time zone, so all times were taken as the plant's own clock."
        sentences.append(f"Times are shown in {log.zone}." if log.zone else plain)
    return sentences


def _contents(harvests: list[Harvest], log: PlantLog, first: float) -> str:
    streams = [each for each in all_streams(harvests) if each.quantity and each.count]
    if not streams:
        return "no readings"
    quantities = {each.quantity for each in streams if each.quantity}
    settings = sum(each.kind.role == "setting" for each in quantities)
    counts = {"setting": settings, "lab value": len(quantities) - settings}
    text = " and ".join(f"{n} {what}{'s' * (n > 1)}" for what, n in counts.items() if n)
    rows = sum(max((t.count for t in each.timelines.values()), default=0) for each in harvests)
    text += f" in {rows:,} rows"
    if any(each.arrangement.keys for each in harvests):
        text += ", by the tag in each row"
    if streams[0].timeline.is_turned:
        text += " (they run across the sheet: row 2 means its column B)"
    if (headers := len({each.header_row for each in streams})) > 1:
        text += f", under {headers:,} headers"
    if log.start is not None:
        timelines = list(dict.fromkeys(each.timeline for each in streams))
        ends = [f(each.moments) for each in timelines for f in (np.nanmin, np.nanmax)]
        times = log.times((np.array(ends) - first) / 60_000)
        wordings = list(dict.fromkeys(each.wording for each in timelines))
        columns = len({each.column for each in timelines})
        where = f"{columns} columns" if columns > 2 else ", ".join(wordings)
        text += (
            f", {times.min():%Y-%m-%d %H:%M} to {times.max():%Y-%m-%d %H:%M}; times from {where}"
        )
    if statuses := [heading for each in streams for heading in each.status_headings]:
        distinct = list(dict.fromkeys(statuses))
        text += "; status from " + (
            f"'{distinct[0]}'" if len(distinct) == 1 else "each tag's column"
        )
        good = (text for each in streams for codes in each.codes for text in codes.taken_as_good)
        text += f" (taken as good: {listed(good, ', ') or 'none'})"
    if (encoding := harvests[0].encoding) and not encoding.startswith("utf"):
        text += f"; text in {_code_page(encoding)}"
    return text


def _code_page(encoding: str) -> str:
    return f"{encoding} ({CODE_PAGES[encoding]})" if encoding in CODE_PAGES else encoding


def notes(selection: Selection, log: PlantLog, absent: list[Tag], options: PlantData) -> list[str]:
    """All that the files or the scenario hold, and that was not used."""
    found = list(_skipped(selection))
    streams = all_streams(selection.used)
    found += dict.fromkeys(filter(None, map(_overruled, streams)))
    if hidden := [each for each in log.omissions if each.reason is Reason.HIDDEN]:
        first = f"{hidden[0].source}, row {hidden[0].first_row}"
        found.append(
            f"{sum(each.count for each in hidden):,} rows are hidden, by a filter or by hand, and "
            f"were left out (the first: {first}). To fit them too, give --hidden-rows use."
        )
    if absent:
        found.append(
            f"The scenario maps columns that the data lack: {listed(t.column for t in absent)}."
        )
    unused = [each.name for each in streams if not each.quantity and each.name]
    for harvest in selection.used:
        unused += [each.heading or "(no heading)" for each in harvest.arrangement.unused]
    if unused:
        found.append(f"Columns not used: {listed(unused)}.")
    if empty := [s.name for s in streams if s.quantity and s.quantity.name not in log.sources]:
        found.append(f"Columns without a reading: {listed(empty)}.")
    if idle := list(_idle_options(selection, log, options)):
        found.append(f"These options had no effect on these files: {listed(idle)}.")
    return found


def _skipped(selection: Selection) -> Iterator[str]:
    used = {each.origin for each in selection.used}
    if skipped := [
        f"{'a further table in ' * (origin in used)}{origin} ({reason})"
        for origin, reason in selection.skipped
    ]:
        yield f"Skipped: {listed(skipped)}."


def _overruled(stream: Stream) -> str:
    mapped, stated = stream.tag and stream.tag.unit, stream.unit
    if stream.quantity and mapped and stated:
        own = stream.quantity.kind.unit
        with suppress(ValueError):
            if conversion(stated, own) == conversion(mapped, own):
                return ""
        return f"'{stream.name}' was read in {mapped}. Elsewhere the file says {stated}."
    return ""


def _idle_options(selection: Selection, log: PlantLog, options: PlantData) -> Iterator[str]:
    streams = [each for each in all_streams(selection.used) if each.quantity and each.count]
    encodings = {each.encoding for each in selection.used}
    has_effect = {
        "encoding": any(each and not each.startswith("utf") for each in encodings),
        "time_zone": log.start is not None,
        "date_order": any(options.date_order in each.timeline.orders for each in streams),
        "swapped_dates": options.swapped_dates == "no"
        or any(each.timeline.was_swapped for each in streams),
        "good_status": any(each.codes for each in streams),
        "hidden_rows": any(each.timeline.is_hidden.any() for each in streams),
    }
    for each in streams:
        if (
            each.quantity
            and each.quantity.kind.role == "setting"
            and each.tag
            and each.tag.lab_error
        ):
            yield f"the lab error of the setting '{each.name}'"
    yield from (key for key, has in has_effect.items() if getattr(options, key) and not has)


def doubts(log: PlantLog, streams: dict[str, list[Stream]], scenario: Scenario) -> list[str]:
    """What may have paired lab values with the wrong settings."""
    settings = [s for name, each in streams.items() if name in scenario.settings for s in each]
    lab = [s for name, each in streams.items() if name not in scenario.settings for s in each]
    if log.start is None or not any(each.timeline.has_clocks for each in settings):
        return []
    if dated := [each.name for each in lab if not each.timeline.states_clocks]:
        return [
            f"These lab values have a date and no time of day: {listed(dated)}. They were paired "
            "with the settings of midnight. Add the time of sampling, or average over a day."
        ]
    return []


def hints(selection: Selection, faults: Sequence[str], options: PlantData) -> Iterator[str]:
    """What else may lie behind some faults."""
    guessed = {h.file: h.encoding for h in selection.used if h.encoding[:3] not in ("", "utf")}
    if not options.encoding and not all(fault.replace("°", "").isascii() for fault in faults):
        for file, encoding in guessed.items():
            yield (
                f"{file} was read as {_code_page(encoding)}. If its text looks garbled here, name "
                "its encoding with --encoding."
            )
    if any("could mean" in fault and "Write" in fault for fault in faults):
        yield "For all such numbers at once, give --decimal-mark point or comma."
    if any("no column holds" in fault for fault in faults):
        yield from _skipped(selection)
