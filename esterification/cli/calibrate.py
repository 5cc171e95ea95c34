"""`petopt calibrate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from esterification.cli import options
from esterification.cli.console import progress_bar, save_report, say, say_paragraph, say_table
from esterification.errors import InputError

if TYPE_CHECKING:
    from esterification.calibration import Calibration
    from esterification.calibration.mapping import UnknownColumnsError
    from esterification.scenario import Scenario


def _answer(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, rich_help_panel="How to read the data")


def calibrate(
    data: Annotated[
        list[Path],
        typer.Argument(
            metavar="DATA...",
            help="Exports of the historian and the lab (.csv, .txt, .xlsx, .xlsb, .xls, .ods).",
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
            "--lag",
            metavar="TIME",
            help="From the settings to their lab sample: minutes, or 2h. "
            "Without it, by the residence times.",
        ),
    ] = None,
    average: Annotated[
        str | None,
        typer.Option("--average", metavar="TIME", help="Average the settings over this long."),
    ] = None,
    energies: Annotated[
        bool, typer.Option("--energies", help="Fit the activation energies too.")
    ] = False,
    time_zone: Annotated[
        str | None,
        _answer("--time-zone", "ZONE", "Of the times that state none: UTC+8, or Europe/Berlin."),
    ] = None,
    encoding: Annotated[
        str | None, _answer("--encoding", "NAME", "Of text that is not Unicode: big5, cp932, ...")
    ] = None,
    date_order: Annotated[
        str | None, _answer("--date-order", "ORDER", "Where dates leave it open: dmy, mdy or ymd.")
    ] = None,
    swapped_dates: Annotated[
        str | None, _answer("--swapped-dates", "yes|no", "Whether Excel swapped days and months.")
    ] = None,
    decimal_mark: Annotated[
        str | None,
        _answer("--decimal-mark", "MARK", "Where numbers leave it open: point or comma."),
    ] = None,
    good_status: Annotated[
        list[str] | None,
        _answer("--good-status", "CODES", "The status codes or words that mark a good value."),
    ] = None,
    hidden_rows: Annotated[
        str | None, _answer("--hidden-rows", "skip|use", "Rows that a filter hides. Default: skip.")
    ] = None,
    interpolated_lab: Annotated[
        str | None,
        _answer(
            "--interpolated-lab", "yes|no", "Whether lab values on straight lines are filled in."
        ),
    ] = None,
    skip_sheets: Annotated[
        list[str] | None,
        _answer("--skip-sheets", "NAMES", "Sheets to leave out, with commas between."),
    ] = None,
) -> None:
    """Fit the model to a plant's own data.

    Writes the parameter set (.toml) and a workbook that shows how far to trust it (.xlsx): one
    that -o does not name goes beside the other. On request also .json or .csv (the factors).
    """
    from esterification import calibration as fitting
    from esterification.calibration.mapping import UnknownColumnsError
    from esterification.calibration.reading import with_answers
    from esterification.cli.points import say_notes
    from esterification.report.contents.calibration_report import verdict
    from esterification.report.document import Note
    from esterification.report.saving import report_of

    scenario = _with_timing(options.scenario_from(scenario_file, parameters, changes), lag, average)
    scenario = with_answers(
        scenario,
        time_zone=time_zone,
        encoding=encoding,
        date_order=date_order,
        swapped_dates=swapped_dates,
        decimal_mark=decimal_mark,
        good_status=", ".join(good_status or ()),
        hidden_rows=hidden_rows,
        interpolated_lab=interpolated_lab,
        skip_sheets=", ".join(skip_sheets or ()),
    )
    data = [each for pattern in data for each in _matches(pattern)]
    formats = (".toml", *options.TABLE_FORMATS)
    targets = options.targets_from(
        outputs, "calibrate", formats, [*data, scenario_file, parameters]
    )
    try:
        with progress_bar("Fitting") as progress:
            calibration = fitting.calibrate(scenario, data, energies=energies, progress=progress)
    except UnknownColumnsError as error:
        path = _save_mapping(error, data[0], scenario_file, targets[0].path.parent)
        count = sum(bool(each.proposal) for each in error.columns)
        remedy = (
            f"{path} proposes a meaning for {count:,} of the {len(error.columns):,}. Check its "
            f'plant data and fill in the rest, then run again with --scenario "{path}".'
        )
        raise InputError(*error.faults, remedy) from None
    for sentence in calibration.preparation.log.account:
        say_paragraph(sentence)
    say_notes(verdict(calibration))
    _say_errors(calibration)
    say_notes([Note(text) for text in calibration.remarks])
    say()
    save_report(report_of(calibration), targets)


def _matches(pattern: Path) -> list[Path]:
    """The files that `exports/*.csv` names, which the shells of Windows leave to the program."""
    if pattern.exists() or not set("*?") & set(pattern.name):
        return [pattern]
    found = sorted(pattern.parent.glob(pattern.name.replace("[", "[[]").replace("**", "*")))
    return [each for each in found if not each.name.startswith("~$")] or [pattern]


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
    from esterification.report.contents.calibration_data import mapping_bytes
    from esterification.report.output import Target

    if scenario_file and scenario_file.suffix.lower() == ".toml":
        extension, content = ".toml", scenario_toml(error.draft).encode(errors="replace")
    else:
        extension, content = ".xlsx", mapping_bytes(error)
    return Target(folder / f"{data.stem}-mapping{extension}", overwrite=False).save(content)


def _say_errors(calibration: "Calibration") -> None:
    rows = []
    for each in calibration.analysis.measurements:
        if score := each.score:
            errors = score.calibrated, score.uncalibrated, score.mean
            shown, places = map(each.quantity.shown_difference, errors), each.quantity.decimals + 1
            rows.append([each.quantity.label, *(f"{error:,.{places}f}" for error in shown)])
    if rows:
        say()
        say_table(["Error on held-out data", "Calibrated", "Starting set", "The mean"], rows)
