"""`petopt study`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from esterification.cli import options
from esterification.cli.console import ExitStatus, progress_bar, save_report, say_paragraph
from esterification.errors import InputError

if TYPE_CHECKING:
    from esterification.questions.studies import CaseResult
    from esterification.scenario import Scenario


def study(
    scenario_files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="SCENARIO...",
            help="One scenario with cases or a sweep, or several to compare. "
            "Without one, the default line.",
            show_default=False,
        ),
    ] = None,
    sweep: Annotated[
        str | None,
        typer.Option(
            "--sweep",
            metavar="NAME=A,B,C",
            help="A case for each value of anything that --set takes. "
            "NAME=A:B:N gives N values from A to B.",
        ),
    ] = None,
    outputs: options.Outputs = None,
    maximize: options.Maximize = None,
    minimize: options.Minimize = None,
    aims: options.Targets = None,
    changes: options.Changes = None,
    limits: options.Limits = None,
    lab: options.Lab = None,
    parameters: options.Parameters = None,
    algorithm: options.Algorithm = None,
    population: options.Population = None,
    generations: options.Generations = None,
    seed: options.Seed = None,
    probability: options.Probability = None,
    within_calibration: options.WithinCalibration = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    store: options.Store = options.DEFAULT_STORE,
) -> None:
    """Optimise several cases and compare them.

    Writes .xlsx, .html, .csv (a row for each point of each front) or .json.
    """
    from esterification.campaign import Execution
    from esterification.cli.points import say_notes, say_points
    from esterification.questions import studies
    from esterification.report.contents.study_report import (
        current_point,
        leading_points,
        study_notes,
    )
    from esterification.report.saving import report_of

    def prepared(scenario: "Scenario") -> "Scenario":
        scenario = options.as_asked(
            scenario,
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
        return _with_sweep(scenario, sweep) if sweep else scenario

    files = scenario_files or []
    sources = _sources(files, prepared)
    targets = options.targets_from(outputs, "study", options.ALL_FORMATS, [*files, parameters])
    with progress_bar("Cases") as progress:
        result = studies.study(sources, Execution(workers, scheduler, store, progress))
    if not result.outcomes:
        raise InputError(*(f"{case.name}: {case.fault}" for case in result.cases))

    def answer() -> None:
        say_paragraph("The recommended point of each case, below current operation:")
        say_points([current_point(result), *leading_points(result)])
        say_notes(study_notes(result))

    save_report(report_of(result), targets, answer)
    if len(result.outcomes) < len(result.cases):
        raise typer.Exit(ExitStatus.BAD_INPUT)
    if not all(outcome.feasible for outcome in result.outcomes.values()):
        raise typer.Exit(ExitStatus.LIMITS_NOT_MET)


def _sources(
    files: list[Path], prepared: Callable[["Scenario"], "Scenario"]
) -> list["Scenario | CaseResult"]:
    """The scenarios of all files. Among several files, a bad one becomes a failed case."""
    from esterification.files import load_scenario, load_scenarios
    from esterification.questions.studies import CaseResult

    if not files:
        return [prepared(load_scenario())]
    found: list[tuple[Path, Scenario | CaseResult]] = []
    for file in files:
        try:
            found += [(file, prepared(scenario)) for scenario in load_scenarios(file)]
        except InputError as error:
            if len(files) == 1:
                raise
            found.append((file, CaseResult(file.stem, fault=" ".join(error.faults))))
    # Copies of one workbook share its name, and are known by their files' names instead.
    return [
        source.model_copy(update={"name": file.stem})
        if not isinstance(source, CaseResult)
        and any(other.name == source.name and its != file for its, other in found)
        else source
        for file, source in found
    ]


def _with_sweep(scenario: "Scenario", text: str) -> "Scenario":
    import numpy as np
    from pydantic import ValidationError

    from esterification.scenario.schema import Sweep

    key, listed = options.split_assignment("--sweep", text)
    values: list[float | str] = [value.strip() for value in listed.split(",")]
    try:
        if ":" in listed:
            first, last, count = listed.split(":")
            spaced = np.linspace(float(first), float(last), min(int(count), 1000))
            values = [float(f"{value:.10g}") for value in spaced]
        return scenario.model_copy(update={"sweep": Sweep(key=key, values=tuple(values))})
    except (ValueError, ValidationError):
        raise InputError(
            f"--sweep {text}: give 1 to 200 values, as NAME=150,200,250 or as NAME=150:250:3."
        ) from None
