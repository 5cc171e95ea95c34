"""`petopt optimize`."""

from pathlib import Path
from typing import Annotated

import typer

from esterification.cli import options
from esterification.cli.console import ExitStatus, progress_bar, save_report


def optimize(
    scenario_file: options.ScenarioFile = None,
    outputs: options.Outputs = None,
    maximize: options.Maximize = None,
    minimize: options.Minimize = None,
    aims: options.Targets = None,
    changes: options.Changes = None,
    limits: options.Limits = None,
    lab: options.Lab = None,
    start: Annotated[
        Path | None,
        typer.Option(
            "--start",
            metavar="REPORT",
            help="Also start from the front of an earlier report (.xlsx, .csv, .json).",
        ),
    ] = None,
    parameters: options.Parameters = None,
    algorithm: options.Algorithm = None,
    population: options.Population = None,
    generations: options.Generations = None,
    seed: options.Seed = None,
    probability: options.Probability = None,
    within_calibration: options.WithinCalibration = False,
    store: options.Store = options.DEFAULT_STORE,
) -> None:
    """Recommend an operating point, and find the best trade-offs of a line.

    Writes .xlsx, .html, .csv (a row for each point of the front) or .json.
    """
    from esterification.cli.points import say_outcome
    from esterification.questions.optimization import outcome as optimization
    from esterification.report.saving import report_of

    scenario = options.scenario_from(
        scenario_file,
        parameters,
        changes,
        limits,
        lab=lab,
        maximize=maximize,
        minimize=minimize,
        targets=aims,
        algorithm=algorithm,
        population=population,
        generations=generations,
        seed=seed,
        probability=probability,
        within_calibration=within_calibration,
    )
    inputs = [scenario_file, parameters, start]
    targets = options.targets_from(outputs, "optimize", options.ALL_FORMATS, inputs)
    with progress_bar("Searching") as progress:
        outcome = optimization.optimize(scenario, progress=progress, store=store, start=start)
    save_report(report_of(outcome), targets, lambda: say_outcome(outcome))
    if not outcome.feasible:
        raise typer.Exit(ExitStatus.LIMITS_NOT_MET)
