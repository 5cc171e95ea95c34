"""`petopt simulate`."""

from pathlib import Path
from typing import Annotated

import typer

from esterification.cli import options
from esterification.cli.console import progress_bar, save_report
from esterification.errors import InputError

_MOST_POINTS_PRINTED = 20
_FEWEST_POINTS_FOR_A_BAR = 1000


def simulate(
    scenario_file: options.ScenarioFile = None,
    points_file: Annotated[
        Path | None,
        typer.Option(
            "--points",
            metavar="TABLE",
            help="Settings to simulate, a row each (.xlsx, .xls, .csv, .txt). "
            "Without it, current operation.",
        ),
    ] = None,
    outputs: options.Outputs = None,
    changes: options.Changes = None,
    limits: options.Limits = None,
    lab: options.Lab = None,
    parameters: options.Parameters = None,
    encoding: Annotated[
        str | None,
        typer.Option(
            "--encoding", metavar="NAME", help="Of a text table that is not Unicode: cp932, big5."
        ),
    ] = None,
) -> None:
    """Predict what a line makes at given settings.

    Writes .xlsx, .csv (a row for each input row, in order) or .json.
    """
    import pandas as pd

    from esterification.cli.points import say_notes, say_points
    from esterification.files import read_points
    from esterification.report.contents.simulation_report import named_points, simulation_notes
    from esterification.report.saving import report_of

    if encoding and not points_file:
        raise InputError("--encoding is that of a table of points. Give --points too.")
    scenario = options.scenario_from(scenario_file, parameters, changes, limits, lab=lab)
    inputs = [scenario_file, points_file, parameters]
    targets = options.targets_from(outputs, "simulate", options.TABLE_FORMATS, inputs)
    given = pd.DataFrame(index=[0])
    if points_file:
        given = read_points(points_file, scenario, encoding)
    many = len(given) >= _FEWEST_POINTS_FOR_A_BAR
    with progress_bar("Simulating") as progress:
        report = report_of(given, scenario, progress if many else None)
    points = report.table()

    def answer() -> None:
        if 0 < len(points) <= _MOST_POINTS_PRINTED:
            say_points(named_points(scenario, points))
        say_notes(simulation_notes(scenario, points))

    save_report(report, targets, answer)
