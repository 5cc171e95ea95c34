"""`petopt adjust`."""

from typing import Annotated

import typer

from esterification.cli import options
from esterification.cli.console import ExitStatus, save_report


def adjust(
    scenario_file: options.ScenarioFile = None,
    targets: options.Targets = None,
    lab: options.Lab = None,
    limits: options.Limits = None,
    move: Annotated[
        list[str] | None,
        typer.Option(
            "--move",
            metavar="NAME",
            help="A setting that may move. May be repeated. Without it, all that have a range.",
        ),
    ] = None,
    most_settings: Annotated[
        int | None,
        typer.Option("--most-settings", metavar="N", help="Move no more settings than this."),
    ] = None,
    outputs: options.Outputs = None,
    changes: options.Changes = None,
    parameters: options.Parameters = None,
    within_calibration: options.WithinCalibration = False,
) -> None:
    """Find the least change that reaches a target, or that gets back within the limits.

    Writes .xlsx, .html, .csv (a row for each option, best first) or .json.
    """
    from esterification.cli.points import say_blocks
    from esterification.questions.adjustment import outcome
    from esterification.report.contents.adjustment_report import summary_sheet
    from esterification.report.saving import report_of

    asked = {"targets": options.assignments("--target", targets), "move": move}
    scenario = options.scenario_from(
        scenario_file,
        parameters,
        changes,
        limits,
        lab=lab,
        adjust={**asked, "most_settings": most_settings},
        within_calibration=within_calibration,
    )
    inputs = [scenario_file, parameters]
    files = options.targets_from(outputs, "adjust", options.ALL_FORMATS, inputs)
    adjustment = outcome.adjust(scenario)
    summary = summary_sheet(adjustment, on_console=True)
    save_report(report_of(adjustment), files, answer=lambda: say_blocks(summary.blocks))
    if not adjustment.reached:
        raise typer.Exit(ExitStatus.LIMITS_NOT_MET)
