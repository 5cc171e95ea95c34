"""`petopt benchmark`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from esterification.cli import options
from esterification.cli.console import (
    ExitStatus,
    progress_bar,
    save,
    save_report,
    say,
    say_paragraph,
    say_table,
)
from esterification.cli.options import Algorithms, words
from esterification.errors import InputError

if TYPE_CHECKING:
    from esterification.benchmarking.regression import CheckOutcome
    from esterification.benchmarking.trials import BenchmarkOutcome
    from esterification.campaign import Execution

SAMPLER = ("DTLZ2", "WFG4", "MaF1", "IMOP5")
SAMPLER_OBJECTIVES = (5,)
SAMPLER_RUNS = 5

Problems = Annotated[
    list[str] | None,
    typer.Option(
        "--problem",
        "--problems",
        metavar="NAMES",
        help="Problems (DTLZ2,MaF7), suites (DTLZ, WFG, MaF, IMOP, DPF), regular, irregular or "
        f"all. Default: {','.join(SAMPLER)}.",
    ),
]
Objectives = Annotated[
    list[str] | None,
    typer.Option(
        "--objectives",
        metavar="COUNTS",
        help="Numbers of objectives (5,10). Default: 5. IMOP problems keep their own.",
    ),
]
Runs = Annotated[
    int | None, typer.Option("--runs", metavar="N", help=f"Runs of each. Default: {SAMPLER_RUNS}.")
]
Evaluations = Annotated[
    int | None,
    typer.Option(
        "--evaluations", metavar="N", min=1, help="A run's budget. Default: 10,000 an objective."
    ),
]
FirstSeed = Annotated[int, typer.Option("--seed", metavar="S", min=0, help="The first run's seed.")]
Paper = Annotated[
    bool,
    typer.Option(
        "--paper",
        help="The paper's protocol: all 74 instances, 20 runs. It takes hours. "
        "Other options narrow it.",
    ),
]
Check = Annotated[
    bool, typer.Option("--check", help="Test a quick subset against the stored baselines.")
]
WriteBaselines = Annotated[
    Path | None,
    typer.Option("--write-baselines", metavar="FILE", help="Measure new baselines for --check."),
]


def benchmark(
    outputs: options.Outputs = None,
    problems: Problems = None,
    objectives: Objectives = None,
    algorithms: Algorithms = None,
    runs: Runs = None,
    evaluations: Evaluations = None,
    seed: FirstSeed = 1,
    paper: Paper = False,
    check: Check = False,
    write_baselines: WriteBaselines = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    store: options.Store = options.DEFAULT_STORE,
) -> None:
    """Test the algorithms on problems whose answer is known.

    Writes .xlsx, .csv (a row for each run) or .json. --check writes only what -o asks for.
    """
    from esterification.benchmarking import trials as benchmarking
    from esterification.benchmarking.selection import select_instances
    from esterification.campaign import Execution
    from esterification.report.saving import report_of
    from optimizer.benchmarks.catalogue import PAPER_OBJECTIVES, PAPER_RUNS
    from optimizer.experiments import PAPER_ALGORITHMS

    execution = Execution(workers, scheduler, store)
    selection = {
        "--problem": problems,
        "--objectives": objectives,
        "--runs": runs,
        "--evaluations": evaluations,
        "--paper": paper,
    }
    if write_baselines:
        others = {"--check": check, "--algorithm": algorithms, "-o": outputs, "--seed": seed != 1}
        _refuse_beside("--write-baselines", {**selection, **others})
        return _write_baselines(write_baselines, execution)
    if check:
        _refuse_beside("--check", selection)
        return _check(words(algorithms), seed, outputs, execution)

    instances = select_instances(
        words(problems) or (["all"] if paper else SAMPLER),
        _counts(objectives) or (PAPER_OBJECTIVES if paper else SAMPLER_OBJECTIVES),
    )
    targets = options.targets_from(outputs, "benchmark", options.TABLE_FORMATS)
    with progress_bar("Running") as progress:
        outcome = benchmarking.benchmark(
            instances,
            words(algorithms) or PAPER_ALGORITHMS,
            runs=(PAPER_RUNS if paper else SAMPLER_RUNS) if runs is None else runs,
            first_seed=seed,
            evaluations=evaluations,
            execution=replace(execution, progress=progress),
        )
    save_report(report_of(outcome), targets)
    return _say_standings(outcome)


def _counts(given: Sequence[str] | None) -> list[int]:
    try:
        return [int(word) for word in words(given)]
    except ValueError:
        raise InputError("--objectives takes whole numbers, such as 5,10.") from None


def _refuse_beside(flag: str, others: Mapping[str, object]) -> None:
    if given := [
        name for name, value in others.items() if value is not None and value is not False
    ]:
        raise InputError(f"{flag} runs a fixed set of tests. Leave out {', '.join(given)}.")


def _say_standings(outcome: "BenchmarkOutcome") -> None:
    from esterification.benchmarking.standings import INDICATORS, label
    from esterification.cli.points import say_notes
    from esterification.report.contents.benchmark_report import benchmark_notes, tally
    from esterification.report.contents.standing_tables import marks_legend

    instances = list(outcome.results)
    for indicator in INDICATORS:
        wins, ranking = outcome.wins(instances, indicator), outcome.ranking(instances, indicator)
        rows = [
            [
                label(name),
                str(wins[name]),
                tally(outcome, instances, indicator, name),
                f"{rank:.2f}",
            ]
            for name, rank in zip(outcome.algorithms, ranking.mean_ranks, strict=True)
        ]
        say()
        say_table([indicator.label, "Best mean", "+ / - / =", "Friedman rank"], rows)
    say()
    say_paragraph(marks_legend(outcome.algorithms[0]))
    say_notes(benchmark_notes(outcome))


def _write_baselines(file: Path, execution: "Execution") -> None:
    from esterification.benchmarking.regression import new_baselines

    (target,) = options.targets_from([file], "baselines", [".json"])
    with progress_bar("Running") as progress:
        content = new_baselines(replace(execution, progress=progress))
    save(target, content)


def _check(
    algorithms: Sequence[str], seed: int, outputs: list[Path] | None, execution: "Execution"
) -> None:
    from esterification.benchmarking.regression import CHECKED_ALGORITHMS, check
    from esterification.benchmarking.standings import AllRunsFailedError
    from esterification.report.saving import report_of

    targets = options.targets_from(outputs, "benchmark", options.TABLE_FORMATS) if outputs else []
    try:
        with progress_bar("Checking") as progress:
            execution = replace(execution, progress=progress)
            outcome = check(algorithms or CHECKED_ALGORITHMS, first_seed=seed, execution=execution)
    except AllRunsFailedError as error:
        say_paragraph(f"The check FAILED. {error}")
        raise typer.Exit(ExitStatus.REGRESSION) from None
    save_report(report_of(outcome), targets)
    _say_findings(outcome)
    if not outcome.passed:
        raise typer.Exit(ExitStatus.REGRESSION)


def _say_findings(outcome: "CheckOutcome") -> None:
    from esterification.cli.points import say_notes
    from esterification.report.contents.regression_report import check_notes, findings_table

    table = findings_table(outcome)
    rows = [[f"{v:#.4g}" if isinstance(v, float) else str(v) for v in row] for row in table.rows]
    say()
    say_table([column.label for column in table.columns], rows)
    say_notes(check_notes(outcome))
