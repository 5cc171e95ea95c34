"""From a historian and lab export, or a DataFrame, to a log in the model's names and units."""

from contextlib import suppress
from functools import cache
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from esterification.calibration.columns import Columns, Headings, absent_tags, identify
from esterification.calibration.log import Omission, PlantLog, Readings, Reason, Source, omissions
from esterification.calibration.mapping import unknown_columns
from esterification.calibration.screening import screened
from esterification.errors import InputError
from esterification.files.tables import Table, read_table
from esterification.files.tables.grid import Grid
from esterification.files.tables.layout import Layout
from esterification.files.tables.times import read_times
from esterification.quantities.units import conversion
from esterification.scenario import Scenario

_MOST_CHARACTERS = 60


def read_log(data: pd.DataFrame | str | PathLike[str], scenario: Scenario) -> PlantLog:
    """Raises UnknownColumnsError where neither a heading nor a tag explains a column."""
    if isinstance(data, pd.DataFrame):
        table = _as_table(data)
        name = table.origin
    else:
        table, name = read_table(data, cache(Headings(scenario).find)), Path(data).name
    if not len(table):
        raise InputError(f"{table.origin}: there are no rows below the headings.")
    columns = identify(table, scenario)
    if columns.unknown:
        raise unknown_columns(table, columns, scenario)
    _require_both_sides(table, columns, scenario)

    values, sources, faults, notes = {}, {}, list[str](), []
    left_out: list[Omission] = []
    for column, (quantity, tag) in columns.quantities.items():
        try:
            numbers = table.numbers(column, quantity.kind.unit, tag.unit)
        except InputError as error:
            faults += error.faults
            continue
        values[quantity.name] = numbers.values
        stated, own = table.units[column], quantity.kind.unit
        sources[quantity.name] = [Source(name, table.headings[column], tag.unit or stated)]
        if _overruled(stated, tag.unit, own):
            notes.append(f"'{tag.column}' was read in {tag.unit}, though the file says {stated}.")
        texts = np.full(len(table), "", dtype=object)
        texts[list(numbers.unread)] = [text[:_MOST_CHARACTERS] for text in numbers.unread.values()]
        left_out += omissions(
            [name], Reason.BAD_TEXT, quantity.name, table.row_numbers, texts != "", texts
        )
    try:
        times = _times(table, columns)
    except InputError as error:
        faults += error.faults
    if faults:
        raise InputError(*faults)
    rows, start = table.row_numbers, None if times is None else times.min()
    minutes = np.arange(len(rows)) * 1440.0
    if times is not None:
        minutes = np.asarray((times - times.min()) / pd.Timedelta(minutes=1), np.float64)
    repeated = pd.DataFrame(values).assign(minutes=minutes).duplicated().to_numpy()
    left_out += omissions([name], Reason.NO_TIME, "", rows, np.isnan(minutes))
    left_out += omissions([name], Reason.REPEATED, "", rows, repeated & ~np.isnan(minutes))
    order = np.argsort(minutes, kind="stable")
    readings = {
        key: Readings(minutes, each, rows).subset(order[kept[order]])
        for key, each in values.items()
        if (kept := ~np.isnan(each + minutes) & ~repeated).any()
    }
    if absent := [tag.column for tag in absent_tags(table, scenario)]:
        notes.append(f"The scenario maps columns that the data lack: {', '.join(absent)}.")
    if unused := [table.headings[column] or "(no heading)" for column in columns.unused]:
        notes.append(f"Columns not used: {', '.join(unused)}.")
    log = PlantLog(name, readings, start, [name], omissions=left_out, sources=sources, notes=notes)
    return screened(log, scenario)


def _as_table(frame: pd.DataFrame) -> Table:
    """The frame as if it were a sheet, with its headings in row 1."""
    if isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.reset_index(allow_duplicates=True)
    cells = np.empty((len(frame) + 1, frame.shape[1]), dtype=object)
    for place, (heading, column) in enumerate(frame.items()):
        plain = column.astype(float if column.dtype.kind in "iuf" else str)
        cells[0, place] = str(heading)
        cells[1:, place] = np.where(column.isna(), "", plain.to_numpy(dtype=object))
    return Table(Grid("a table", cells), Layout(0, None, np.arange(1, len(cells)), 0))


def _require_both_sides(table: Table, columns: Columns, scenario: Scenario) -> None:
    names = {quantity.name for quantity, _ in columns.quantities.values()}
    settings, last = set(scenario.settings), scenario.stage_names[-1]
    needs = {
        f"a lab value, such as '{last}.iv_dl_g'": names - settings,
        f"a setting, such as '{last}.temperature_c'": names & settings,
    }
    if faults := [
        f"{table.origin}: no column holds {need}. Add one, or map one in the scenario's plant data."
        for need, met in needs.items()
        if not met
    ]:
        raise InputError(*faults)


def _overruled(stated: str, mapped: str | None, own: str) -> str:
    with suppress(ValueError):
        if mapped and stated and conversion(stated, own) != conversion(mapped, own):
            return stated
    return ""


def _times(table: Table, columns: Columns) -> "pd.Series[pd.Timestamp] | None":
    if not columns.dates:
        return None
    (column,) = columns.dates
    times = table.times(column)
    for clock in columns.clocks:
        on_day_zero = np.array([f"1970-01-01 {text}" for text in table.texts(clock)], dtype=object)
        times = times.astype("datetime64[D]") + read_times(on_day_zero)[0].astype("timedelta64[s]")
    if np.isnat(times).all():
        raise InputError(
            f"{table.place(column, 0)}: this column is to hold the times, but none can be read. "
            "Write them as 2026-01-31 08:00."
        )
    return pd.Series(times, table.row_numbers)
