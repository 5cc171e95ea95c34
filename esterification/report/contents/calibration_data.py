"""The sheets that show what a calibration made of its data, and the mapping to be filled in."""

from collections.abc import Iterator
from pathlib import PurePath

import numpy as np

from esterification.calibration import Calibration
from esterification.calibration.exports.account import listed
from esterification.calibration.mapping import UnknownColumnsError
from esterification.quantities.numerals import readings
from esterification.report.contents.tables import quantity_column
from esterification.report.contents.values import number_format
from esterification.report.document import Block, Cell, Column, Heading, Note, Sheet, Table, Value

MOST_LISTED = 10_000
"""Of the runs of values that were left out. All are counted."""

Row = list[Value | Cell]


def data_sheet(calibration: Calibration) -> Sheet:
    """The range of each quantity in the samples, beside that of the search."""
    scenario, preparation = calibration.scenario, calibration.preparation
    ranges = dict(calibration.analysis.covered)
    for each in calibration.analysis.measurements:
        kept = each.values.loc[~each.values["outlier"], "measured"]
        ranges[each.quantity.name] = kept.min(), kept.max()
    rows: list[Row] = []
    for name, ends in ranges.items():
        quantity, source = scenario.quantities[name], preparation.log.sources.get(name)
        origin: Row = [Cell("none: held at the scenario's value", style="warning"), None]
        if source and name not in preparation.assumed:
            origin = [listed(each.heading for each in source), source[0].unit or quantity.kind.unit]
        setting, pattern = scenario.settings.get(name), number_format(scenario, name)
        searched = (setting.low, setting.high) if setting else (None, None)
        figures = [
            Cell(None if end is None else quantity.shown(end), pattern)
            for end in (*ends, *searched)
        ]
        rows.append([quantity.title, Cell(quantity.unit, style="muted"), *figures, *origin])
    labels = ["Quantity", "Unit", "Data from", "Data to", "Search from", "Search to"]
    note = Note(
        "Check that each column was taken for the right quantity. Outside the range of the data "
        "a prediction is an extrapolation: reports mark it, and --within-calibration avoids it."
    )
    table = Table([*map(Column, [*labels, "Column of the file", "Read in"])], rows)
    return Sheet("Data covered", "What the data covered", [note, table])


def left_out_sheet(calibration: Calibration) -> Sheet:
    """What was left out: counted by reason, and listed by row."""
    left_out, title = calibration.left_out, "What was left out, and why"
    if left_out.empty:
        return Sheet("Left out", title, [Note("Nothing was left out.")])
    titles = {name: each.title for name, each in calibration.scenario.quantities.items()}
    named = left_out.assign(quantity=left_out["quantity"].map(titles).fillna("whole rows"))
    counts = named.groupby(["reason", "quantity"], as_index=False)["count"].sum()
    columns = [Column("Reason"), Column("Quantity"), Column("Count", "#,##0")]
    places = [
        Column("First row", "0"),
        Column("Last row", "0"),
        Column("First value (in °C, kPa, min, ...)"),
        Column("File"),
    ]
    runs = named[["reason", "quantity", "count", "first_row", "last_row", "value", "source"]]
    blocks: list[Block] = [
        Table(columns, counts.itertuples(index=False)),
        Heading("By row of the file"),
    ]
    if len(runs) > MOST_LISTED:
        blocks.append(Note(f"The first {MOST_LISTED:,} of {len(runs):,}.", "muted"))
    rows = runs[:MOST_LISTED].itertuples(index=False)
    return Sheet("Left out", title, [*blocks, Table(columns + places, rows, main=True)])


def samples_sheet(calibration: Calibration) -> Sheet:
    """Each lab sample with its settings."""
    scenario, measurements = calibration.scenario, calibration.analysis.measurements
    log, samples = calibration.preparation.log, calibration.preparation.samples
    columns = [Column("Row of the file", "0"), Column(f"Time, {log.zone}" if log.zone else "Time")]
    for each in measurements:
        pattern = number_format(scenario, each.quantity.name)
        columns += [
            Column(f"{each.quantity.label}, {what}", pattern) for what in ("lab", "held out")
        ]
    columns += [quantity_column(scenario, name) for name in scenario.settings]
    has_several = len(set(log.tables)) > 1
    columns += [Column("File")] * has_several
    times = None if log.start is None else log.times(samples.minutes)
    by_row = [
        each.values.assign(
            measured=each.quantity.shown(each.values["measured"].to_numpy()),
            held_out=each.quantity.shown(each.values["held_out"].to_numpy()),
        ).to_dict("index")
        for each in measurements
    ]
    settings = np.column_stack(
        [scenario.quantities[n].shown(samples.settings[n].to_numpy()) for n in scenario.settings]
    )

    def rows() -> Iterator[Row]:
        for place, row in enumerate(samples.measured.index.tolist()):
            cells: Row = [
                log.place(row)[1],
                None if times is None else f"{times[place]:%Y-%m-%d %H:%M}",
            ]
            # Lab columns with lags of their own make several samples of one row.
            for values, has in zip(by_row, samples.measured.iloc[place].notna(), strict=True):
                if has:
                    value = values[row]
                    lab = Cell(value["measured"], style="warning" if value["outlier"] else "plain")
                    cells += [lab, value["held_out"]]
                else:
                    cells += [None, None]
            cells += settings[place].tolist()
            yield [*cells, log.place(row)[0]] if has_several else cells

    note = Note("Each sample with the settings that it was paired with. Outliers are shaded.")
    return Sheet("Samples", "The lab samples", [note, Table(columns, rows(), main=True)])


def mapping_bytes(error: UnknownColumnsError) -> bytes:
    """The scenario with the proposed mapping, as a workbook for the user to confirm."""
    from esterification.report.workbook.drawing import workbook_bytes

    return workbook_bytes([_mapping_sheet(error)], error.draft)


def _mapping_sheet(error: UnknownColumnsError) -> Sheet:
    steps = [
        "1. Go to the sheet 'Plant data'. Each column of the data has a row there, with the stage "
        "and quantity that its words, unit and values suggest. These are guesses: check each one. "
        "Fill the empty ones from the lists, or choose 'ignore'.",
        "2. Give a unit where the data file states none, or a wrong one. Write a gauge pressure "
        "as kPa(g) or bar(g). If you know a lab test's standard deviation, give it as lab error.",
        "3. Check that the other sheets describe your line, and save this workbook.",
        "4. Run the calibration again, with --scenario and the name of this workbook. Keep it for "
        "next month's export: only new tags will be asked for.",
    ]
    labels = [
        "Column of the data",
        "Description",
        "Unit in the file",
        "Median",
        "Mostly from",
        "to",
    ]
    labels += ["Proposed: check it", "Could also be", "Found in"]
    quantities = error.draft.quantities
    rows: list[Row] = []
    for each in (*error.columns, *error.known):
        proposed = quantities[each.proposal].title if each.proposal in quantities else each.proposal
        if each.proposed_unit:
            proposed += f", in {each.proposed_unit}"
        others = "; ".join(other.title for other in each.candidates if other.name != each.proposal)
        median = float(each.example) if readings(each.example) else each.example
        ends = [float(f"{end:.4g}") for end in (each.low, each.high)]
        verdict = Cell(proposed or "to be filled in", style="strong" if proposed else "warning")
        source = PurePath(each.source).name
        rows.append(
            [each.heading, each.description, each.unit, median, *ends, verdict, others, source]
        )
    table = Table([*map(Column, labels)], rows)
    title = f"What do the columns of {error.data} hold?"
    return Sheet("Start here", title, [*map(Note, steps), table])
