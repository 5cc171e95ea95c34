"""The sheets that show what a calibration made of its data, and the mapping to be filled in."""

from collections.abc import Iterator

from esterification.calibration import Calibration
from esterification.calibration.mapping import UnknownColumn
from esterification.report.contents.tables import number_format, quantity_column
from esterification.report.document import Block, Cell, Column, Heading, Note, Sheet, Table, Value

MOST_LISTED = 10_000
"""Of the runs of values that were left out. All are counted."""

Row = list[Value | Cell]


def data_sheet(calibration: Calibration) -> Sheet:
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
            origin = [source[0].heading, source[0].unit or quantity.kind.unit]
        setting, pattern = scenario.settings.get(name), number_format(scenario, name)
        searched = (setting.low, setting.high) if setting else (None, None)
        figures = [Cell(end, pattern) for end in (*ends, *searched)]
        rows.append([quantity.title, Cell(quantity.kind.unit, style="muted"), *figures, *origin])
    labels = ["Quantity", "Unit", "Data from", "Data to", "Search from", "Search to"]
    note = Note(
        "Check that each column was taken for the right quantity. Outside the range of the data "
        "a prediction is an extrapolation: reports mark it, and --within-calibration avoids it."
    )
    table = Table([*map(Column, [*labels, "Column of the file", "Read in"])], rows)
    return Sheet("Data covered", "What the data covered", [note, table])


def left_out_sheet(calibration: Calibration) -> Sheet:
    left_out, title = calibration.left_out, "What was left out, and why"
    if left_out.empty:
        return Sheet("Left out", title, [Note("Nothing was left out.")])
    titles = {name: each.title for name, each in calibration.scenario.quantities.items()}
    named = left_out.assign(quantity=left_out["quantity"].map(titles).fillna("whole rows"))
    counts = named.groupby(["reason", "quantity"], as_index=False)["count"].sum()
    columns = [Column("Reason"), Column("Quantity"), Column("Count", "#,##0")]
    places = [Column("First row", "0"), Column("Last row", "0"), Column("First value")]
    listed = named[["reason", "quantity", "count", "first_row", "last_row", "value"]]
    blocks: list[Block] = [
        Table(columns, counts.itertuples(index=False)),
        Heading("By row of the file"),
    ]
    if len(listed) > MOST_LISTED:
        blocks.append(Note(f"The first {MOST_LISTED:,} of {len(listed):,}.", "muted"))
    rows = listed[:MOST_LISTED].itertuples(index=False)
    return Sheet("Left out", title, [*blocks, Table(columns + places, rows, main=True)])


def samples_sheet(calibration: Calibration) -> Sheet:
    scenario, measurements = calibration.scenario, calibration.analysis.measurements
    log, samples = calibration.preparation.log, calibration.preparation.samples
    columns = [Column("Row of the file", "0"), Column("Time")]
    for each in measurements:
        pattern = number_format(scenario, each.quantity.name)
        columns += [
            Column(f"{each.quantity.label}, {what}", pattern) for what in ("lab", "held out")
        ]
    columns += [quantity_column(scenario, name) for name in scenario.settings]
    times = None if log.start is None else log.times(samples.minutes)
    by_row = [each.values.to_dict("index") for each in measurements]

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
            yield cells + samples.settings.iloc[place].tolist()

    note = Note("Each sample with the settings that it was paired with. Outliers are shaded.")
    return Sheet("Samples", "The lab samples", [note, Table(columns, rows(), main=True)])


def mapping_sheet(data: str, unknown: list[UnknownColumn]) -> Sheet:
    """The first sheet of the scenario that is written for the user to complete."""
    steps = [
        "1. Go to the sheet 'Plant data'. Beside each column of the data, choose from the lists "
        "its stage and its quantity, or 'ignore'. The feed's settings need no stage.",
        "2. Give a unit where the data file states none, or a wrong one. Write a gauge pressure "
        "as kPa(g) or bar(g). If you know a lab test's standard deviation, give it as lab error.",
        "3. Check that the other sheets describe your line, and save this workbook. For minute "
        "data, give a lag and a time to average over too.",
        "4. Run petopt calibrate again, with --scenario and the name of this workbook.",
    ]
    labels = ["Column of the data", "Unit in the file", "A value", "Could be (a guess: check it)"]
    rows = [
        [each.heading, each.unit, each.example, *(quantity.title for quantity in each.candidates)]
        for each in unknown
    ]
    width = max(len(labels), *map(len, rows))
    table = Table([*map(Column, labels + ["or"] * (width - len(labels)))], rows)
    return Sheet("Start here", f"What do the columns of {data} hold?", [*map(Note, steps), table])
