"""`petopt calibrate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from esterification.cli import options
from esterification.cli.console import progress_bar, save_report, say, say_table
from esterification.errors import InputError

if TYPE_CHECKING:
    from esterification.calibration import Calibration
    from esterification.calibration.mapping import UnknownColumnsError
    from esterification.scenario import Scenario


def calibrate(
    data: Annotated[
        Path,
        typer.Argument(
            metavar="DATA",
            help="Settings and lab values over time (.xlsx, .xls, .csv, .txt).",
            show_default=False,
        ),
    ],
    scenario_file: Annotated[
        Path | None,
        typer.Option(
            "--scenario",
            metavar="SCENARIO",
            help="The line, and what each column of the data holds. Without it, the default line.",
        ),
    ] = None,
    outputs: options.Outputs = None,
    changes: options.Changes = None,
    parameters: options.Parameters = None,
    lag: Annotated[
        str | None,
        typer.Option(
            "--lag", metavar="TIME", help="From the settings to their lab sample: minutes, or 2h."
        ),
    ] = None,
    average: Annotated[
        str | None,
        typer.Option("--average", metavar="TIME", help="Average the settings over this long."),
    ] = None,
    energies: Annotated[
        bool, typer.Option("--energies", help="Fit the activation energies too.")
    ] = False,
) -> None:
    """Fit the model to a plant's own data.

    Writes the parameter set (.toml) and a workbook that shows how far to trust it (.xlsx): one
    that -o does not name goes beside the other. On request also .json or .csv (the factors).
    """
    from esterification import calibration as fitting
    from esterification.calibration.mapping import UnknownColumnsError
    from esterification.cli.points import say_notes
    from esterification.report.contents.calibration_report import verdict
    from esterification.report.document import Note
    from esterification.report.saving import report_of

    scenario = _with_timing(options.scenario_from(scenario_file, parameters, changes), lag, average)
    formats = (".toml", *options.TABLE_FORMATS)
    targets = options.targets_from(outputs, "calibrate", formats, [data, scenario_file, parameters])
    try:
        with progress_bar("Fitting") as progress:
            calibration = fitting.calibrate(scenario, data, energies=energies, progress=progress)
    except UnknownColumnsError as error:
        path = _save_mapping(error, data, scenario_file, targets[0].path.parent)
        remedy = f'Fill in the plant data in {path}, then run again with --scenario "{path}".'
        raise InputError(*error.faults, remedy) from None
    say_notes(verdict(calibration))
    _say_errors(calibration)
    say_notes([Note(text) for text in calibration.remarks])
    say()
    save_report(report_of(calibration), targets)


def _with_timing(scenario: "Scenario", lag: str | None, average: str | None) -> "Scenario":
    from esterification.quantities.units import read_value

    minutes = {}
    for flag, text in (("lag", lag), ("average", average)):
        try:
            if text is not None:
                minutes[f"{flag}_min"] = read_value(text, "min")
            if minutes.get(f"{flag}_min", 0) < 0:
                raise ValueError("it cannot be negative.")
        except ValueError as fault:
            raise InputError(f"--{flag} {text}: {fault} Give a time, such as 90 or 2h.") from None
    plant_data = scenario.plant_data.model_copy(update=minutes)
    return scenario.model_copy(update={"plant_data": plant_data})


def _save_mapping(
    error: "UnknownColumnsError", data: Path, scenario_file: Path | None, folder: Path
) -> Path:
    """A workbook, unless the user's own scenario is TOML."""
    from esterification.files import scenario_toml
    from esterification.report.contents.calibration_data import mapping_sheet
    from esterification.report.output import Target
    from esterification.report.workbook.drawing import workbook_bytes

    if scenario_file and scenario_file.suffix.lower() == ".toml":
        extension, content = ".toml", scenario_toml(error.draft).encode(errors="replace")
    else:
        sheets = [mapping_sheet(data.name, error.columns)]
        extension, content = ".xlsx", workbook_bytes(sheets, error.draft)
    return Target(folder / f"{data.stem}-mapping{extension}", overwrite=False).save(content)


def _say_errors(calibration: "Calibration") -> None:
    rows = []
    for each in calibration.analysis.measurements:
        if score := each.score:
            errors = score.calibrated, score.uncalibrated, score.mean
            places = each.quantity.kind.decimals + 1
            rows.append([each.quantity.label, *(f"{error:,.{places}f}" for error in errors)])
    if rows:
        say()
        say_table(["Error on held-out data", "Calibrated", "Starting set", "The mean"], rows)
