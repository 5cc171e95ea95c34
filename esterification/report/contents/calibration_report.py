"""The report of `calibrate`: whether to trust the fit, and the evidence."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from esterification.calibration import Calibration
from esterification.calibration.analysis import Measurement
from esterification.calibration.estimates import (
    ENERGY_KNOWN_WITHIN,
    KNOWN_WITHIN,
    RETURN_KNOWN_WITHIN,
)
from esterification.calibration.findings import ENTANGLED
from esterification.calibration.held_out import BLOCKS, CLEAR_GAIN
from esterification.files import parameters_toml
from esterification.report.contents.calibration_data import (
    data_sheet,
    left_out_sheet,
    samples_sheet,
)
from esterification.report.contents.calibration_reading import reading_sheet
from esterification.report.contents.notes import SCOPE, TERMS, about_sheet
from esterification.report.contents.values import number_format
from esterification.report.document import (
    Block,
    Cell,
    Chart,
    Column,
    Gallery,
    Heading,
    Note,
    Series,
    Sheet,
    Table,
    Value,
)
from esterification.report.formats import Report

_HELD_OUT = (
    f"The samples were split into {BLOCKS} blocks of time, and each block was predicted by a fit "
    "to the others. Errors are root mean squares, without the gross outliers. To beat the mean, "
    f"the error must be at least {CLEAR_GAIN:.0%} below that of predicting the average lab value."
)
_FACTORS = (
    "Each factor multiplies a starting value. It counts as determined if its 95 % interval reaches "
    f"no further than {KNOWN_WITHIN:g} times up and down ({ENERGY_KNOWN_WITHIN:g} times for an "
    f"activation energy, {RETURN_KNOWN_WITHIN:g} for a glycol return). "
    "Factors also absorb whatever else differs from the model, such as a "
    "biased thermocouple: they describe this line, not the chemistry."
)
_LAGS = (
    "Each setting was averaged over a window that ends the lag before the time of the lab value. "
    "Lags from the residence times follow the levels and the throughput from sample to sample: "
    "these are the medians. A setting after the point of sampling has no effect on the lab value. "
    "The throughput is listed for the sampled vessel; each other one gets it at its own lag."
)
_USE = (
    "To use the fit, give the parameter file or this workbook to any command with --parameters. "
    "The sheets after this one hold the scenario with the fitted set."
)
_SYNTHETIC = "The method of calibration has been checked on synthetic data only."


def calibration_report(calibration: Calibration) -> Report:
    """The workbook, the JSON, the table of factors and the parameter file."""
    scenario = calibration.scenario

    def sheets() -> list[Sheet]:
        facts: list[tuple[str, Value]] = [
            ("Scenario", scenario.name),
            ("Data", calibration.preparation.log.name),
        ]
        return [
            _summary_sheet(calibration),
            _factors_sheet(calibration),
            Sheet("Plots", "Lab values against the model", [Gallery([*_charts(calibration)])]),
            data_sheet(calibration),
            left_out_sheet(calibration),
            reading_sheet(calibration.preparation.log, scenario),
            samples_sheet(calibration),
            _lags_sheet(calibration),
            about_sheet(facts, [TERMS, SCOPE, _SYNTHETIC, _USE]),
        ]

    return Report(
        "calibrate",
        scenario,
        sheets=sheets,
        table=calibration.factors.reset_index,
        data=lambda: {
            "warnings": calibration.warnings,
            "remarks": calibration.remarks,
            "reading": calibration.preparation.log.account,
            "errors": calibration.errors.reset_index(),
            "factors": calibration.factors.reset_index(),
            "correlations": calibration.analysis.correlations,
            "left_out": calibration.left_out,
            "lags": calibration.lags,
        },
        parameter_set=lambda: parameters_toml(calibration.parameters),
    )


def verdict(calibration: Calibration) -> list[Note]:
    """The doubts, the gravest first. Praise comes only after them."""
    notes = [Note(text, "warning") for text in calibration.warnings]
    log, samples = calibration.preparation.log, calibration.preparation.samples
    text = f"Fitted to {samples.count:,} lab samples of {log.name}"
    if log.start is not None:
        times = log.times(samples.minutes)
        text += f", from {times.min():%Y-%m-%d} to {times.max():%Y-%m-%d}"
    if all(each.beats_mean for each in calibration.analysis.measurements):
        praise = "On data that it had not seen, the fit beats the mean for every measurement."
        notes.append(Note(f"{text}. {praise}", "good"))
    else:
        notes.append(Note(f"{text}."))
    counts = calibration.left_out.groupby("reason")["count"].sum()
    if len(counts):
        reasons = "; ".join(f"{reason} ({count:,})" for reason, count in counts.items())
        notes.append(Note(f"Left out: {reasons}."))
    return notes


def _summary_sheet(calibration: Calibration) -> Sheet:
    labels = ["Measurement", "Unit", "Lab values", "Error, calibrated", "Error, starting set"]
    labels += ["Error of the mean", "Beats the mean", "Lab error stated", "Error with outliers"]
    rows = map(_error_row, calibration.analysis.measurements)
    remarks: list[Block] = [Heading("Worth knowing"), *map(Note, calibration.remarks)]
    return Sheet(
        "Summary",
        f"{calibration.scenario.name}: calibration",
        [
            *verdict(calibration),
            Heading("Errors on held-out data"),
            Table([Column(label) for label in labels], rows),
            Note(_HELD_OUT, "muted"),
            *(remarks if calibration.remarks else []),
        ],
    )


def _error_row(measurement: Measurement) -> list[Value | Cell]:
    quantity, score = measurement.quantity, measurement.score
    pattern, shown = f"#,##0.{'0' * (quantity.decimals + 1)}", quantity.shown_difference
    row: list[Value | Cell] = [quantity.title, Cell(quantity.unit, style="muted")]
    row.append(Cell(len(measurement.values), "#,##0"))
    if score is None:
        return [*row, None, None, None, Cell("not tested", style="warning")]
    return [
        *row,
        Cell(shown(score.calibrated), pattern, "strong"),
        Cell(shown(score.uncalibrated), pattern),
        Cell(shown(score.mean), pattern),
        "yes" if score.beats_mean else Cell("no", style="warning"),
        Cell(shown(measurement.lab_error) if measurement.lab_error else None, pattern),
        Cell(shown(score.with_outliers), pattern),
    ]


def _factors_sheet(calibration: Calibration) -> Sheet:
    estimates = calibration.analysis.estimates
    labels = [
        f"{number}. {each.label[:1].upper() + each.label[1:]}".replace("KLa", "kLa")
        for number, each in enumerate(estimates, 1)
    ]
    figures = [Column(text, "0.000") for text in ("Factor", "95 % interval from", "to")]
    factors: list[list[Value | Cell]] = [
        [
            label,
            Cell(each.factor, style="strong" if each.determined else "muted"),
            each.low,
            each.high,
            "yes" if each.determined else Cell("no", style="warning"),
        ]
        for label, each in zip(labels, estimates, strict=True)
    ]
    correlations: list[list[Value | Cell]] = [
        [label, *(Cell(r, style="warning" if abs(r) > ENTANGLED else "plain") for r in row[:place])]
        for place, (label, row) in enumerate(
            zip(labels, calibration.analysis.correlations.tolist(), strict=True)
        )
    ]
    numbers = [Column(f"with {number}", "0.00") for number in range(1, len(labels))]
    return Sheet(
        "Factors",
        "The fitted factors",
        [
            Note(_FACTORS),
            Table([Column("Factor on"), *figures, Column("Determined")], factors),
            Heading("Correlations"),
            Note("Near 1 or -1, the data can hardly tell two factors apart.", "muted"),
            Table([Column("Factor on"), *numbers], correlations[1:]),
        ],
    )


def _lags_sheet(calibration: Calibration) -> Sheet:
    quantities = calibration.scenario.quantities
    columns = [Column("Lab value"), Column("Setting"), Column("Lag (min)", "#,##0")]
    columns += [Column("Averaged over (min)", "#,##0"), Column("Why")]
    rows: list[list[Value | Cell]] = [
        [
            quantities[each.measured].title,
            quantities[each.setting].title,
            each.lag_min,
            each.average_min,
            each.basis.value,
        ]
        for each in calibration.preparation.lags
    ]
    return Sheet("Lags", "The lags that were used", [Note(_LAGS), Table(columns, rows, main=True)])


def _charts(calibration: Calibration) -> Iterator[Chart]:
    """A parity plot and the residuals over time, without the outliers that would crush both."""
    log, samples = calibration.preparation.log, calibration.preparation.samples
    records = samples.measured.index
    if log.start is None:
        when, time_label = pd.Series(records, records, dtype=float), "Row of the file"
    else:
        first_day = log.start.tz_localize(None).normalize()
        when = pd.Series((log.times(samples.minutes) - first_day) / pd.Timedelta(days=1), records)
        time_label = f"Days since {first_day:%Y-%m-%d}"
    when = when[~records.duplicated()]
    for each in calibration.analysis.measurements:
        quantity, values = each.quantity, each.values[~each.values["outlier"]]
        values = values[["measured", "fitted", "held_out", "uncalibrated"]].apply(quantity.shown)
        name, column = ("Held out", "held_out") if each.score else ("Fitted", "fitted")
        lab, times = values["measured"].tolist(), when.loc[values.index].tolist()
        ends = [float(np.min(lab)), float(np.max(lab))]
        pattern, heading = number_format(calibration.scenario, quantity.name), quantity.heading
        parity = [
            Series(f"Calibrated, {name.lower()}", lab, values[column].tolist()),
            Series("Starting set", lab, values["uncalibrated"].tolist()),
            Series("Model equals lab", ends, ends, "guide"),
        ]
        residuals = [
            Series(name, times, (values["measured"] - values[column]).tolist()),
            Series("Zero", [times[0], times[-1]], [0.0, 0.0], "guide"),
        ]
        yield Chart(
            quantity.title,
            f"Lab: {heading}",
            f"Model: {heading}",
            parity,
            "scatter",
            pattern,
            pattern,
        )
        title = f"{quantity.title}, lab less model"
        yield Chart(title, time_label, heading, residuals, "scatter", "0", pattern)
