"""`petopt compare`."""

from typing import Annotated

import typer

from esterification.cli import options
from esterification.cli.console import (
    ExitStatus,
    progress_bar,
    save_report,
    say,
    say_paragraph,
    say_table,
)
from esterification.cli.options import Algorithms, words

Runs = Annotated[int, typer.Option("--runs", metavar="N", help="Runs of each algorithm.")]


def compare(
    scenario_file: options.ScenarioFile = None,
    outputs: options.Outputs = None,
    changes: options.Changes = None,
    limits: options.Limits = None,
    parameters: options.Parameters = None,
    algorithms: Algorithms = None,
    runs: Runs = 20,
    population: options.Population = None,
    generations: options.Generations = None,
    seed: options.Seed = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    store: options.Store = options.DEFAULT_STORE,
) -> None:
    """Find out which algorithm searches a line best.

    Compares NRV-MOEA, MOEA/D-UR and MaOEA/SRV unless told otherwise. Writes .xlsx, .html,
    .csv (a row for each run) or .json.
    """
    from esterification.benchmarking import comparison as comparing
    from esterification.benchmarking.standings import INDICATORS, label
    from esterification.campaign import Execution
    from esterification.cli.points import say_notes
    from esterification.report.contents.comparison_report import comparison_notes
    from esterification.report.contents.standing_tables import marks_legend, summary_text
    from esterification.report.saving import report_of

    scenario = options.scenario_from(
        scenario_file,
        parameters,
        changes,
        limits,
        population=population,
        generations=generations,
        seed=seed,
    )
    inputs = [scenario_file, parameters]
    targets = options.targets_from(outputs, "compare", options.ALL_FORMATS, inputs)
    with progress_bar("Comparing") as progress:
        comparison = comparing.compare(
            scenario,
            words(algorithms) or comparing.COMPARED_ALGORITHMS,
            runs=runs,
            execution=Execution(workers, scheduler, store, progress),
        )
    save_report(report_of(comparison), targets)

    contest = comparison.contest
    rows = [
        [label(name), *(summary_text(contest.summaries[each][name]) for each in INDICATORS)]
        for name in comparison.fronts
    ]
    say()
    say_table(["Mean (standard deviation)", *(each.label for each in INDICATORS)], rows)
    say()
    say_paragraph(marks_legend(contest.algorithms[0]))
    say_notes(comparison_notes(comparison))
    if not comparison.feasible:
        raise typer.Exit(ExitStatus.LIMITS_NOT_MET)
