"""The report of `benchmark`."""

from collections.abc import Iterator, Sequence
from typing import Any

from esterification.benchmarking.standings import IGD_PLUS, INDICATORS, Indicator, label
from esterification.benchmarking.trials import BenchmarkOutcome
from esterification.report.contents.benchmark_plots import median_runs_picture
from esterification.report.contents.notes import about_sheet
from esterification.report.contents.standing_tables import (
    INDICATOR_TERMS,
    caveats,
    marks_legend,
    runs_sheet,
    summary_records,
    summary_text,
)
from esterification.report.contents.values import listed
from esterification.report.document import (
    Block,
    Cell,
    Column,
    Gallery,
    Heading,
    Note,
    Sheet,
    Table,
    Value,
)
from esterification.report.formats import Report
from optimizer.benchmarks import Instance
from optimizer.statistics import Verdict

_PROBLEM_NOTES = {
    "WFG1": "WFG1 is computed without the rounding that PlatEMO applies to one of its steps. That "
    "rounding makes it much easier, so published WFG1 scores are far better than these.",
    "WFG3": "WFG3 is scored against its customary line, which is only part of its true front.",
}
EXPLANATIONS = [
    INDICATOR_TERMS,
    "Reference fronts have up to 100,000 generated points. IGD+ is taken on unscaled objectives. "
    "The sheet Instances gives each box of HV.",
    "A regular front is a whole simplex or sphere. The others are irregular: degenerate, "
    "disconnected, inverted or sharply bent.",
    "Friedman's mean rank is an algorithm's place by mean score, averaged over the instances: 1 "
    "is best. The p-value is the chance of so wide a spread among equal algorithms.",
]


def benchmark_report(outcome: BenchmarkOutcome) -> Report:
    """The standings over all instances first, then each instance and each run."""
    return Report(
        "benchmark",
        None,
        sheets=lambda: _sheets(outcome),
        table=lambda: outcome.runs,
        data=lambda: _data(outcome),
    )


def benchmark_notes(outcome: BenchmarkOutcome) -> list[Note]:
    """The outcome in words, and all that qualifies it."""
    notes = []
    if len(outcome.algorithms) > 1:
        reference = outcome.algorithms[0]
        shares = [
            f"{outcome.wins(instances, IGD_PLUS)[reference]} of {len(instances)} {group}"
            for group, instances in outcome.groups.items()
            if group != "all"
        ]
        ranks = outcome.ranking(list(outcome.results), IGD_PLUS).mean_ranks
        first = [
            label(a)
            for a, rank in zip(outcome.algorithms, ranks, strict=True)
            if rank == min(ranks)
        ]
        text = (
            f"{label(reference)} has the best mean IGD+ on {listed(shares)} instances. "
            f"First in Friedman rank by IGD+: {listed(first)}."
        )
        notes.append(Note(text, "strong"))
    notes += caveats(len(outcome.seeds), outcome.failures)
    present = {instance.name for instance in outcome.results}
    return notes + [Note(text) for name, text in _PROBLEM_NOTES.items() if name in present]


def tally(
    outcome: BenchmarkOutcome, instances: Sequence[Instance], indicator: Indicator, name: str
) -> str:
    """`3 / 20 / 7`: how often an algorithm is better than the reference, worse, not separable."""
    if name == outcome.algorithms[0]:
        return ""
    verdicts = outcome.verdicts(instances, indicator, name)
    return " / ".join(str(verdicts[verdict]) for verdict in Verdict)


def _data(outcome: BenchmarkOutcome) -> dict[str, Any]:
    return {
        "notes": [note.text for note in benchmark_notes(outcome)],
        "algorithms": outcome.algorithms,
        "standings": [
            _standings_record(outcome, group, indicator)
            for group in outcome.groups
            for indicator in INDICATORS
        ],
        "instances": [
            {
                "problem": instance.name,
                "objectives": instance.objectives,
                "regular": instance.regular,
                "population": instance.population,
                "evaluations": outcome.evaluations or instance.evaluations,
                "ideal": result.ideal,
                "nadir": result.nadir,
                "summary": summary_records(result.contest),
            }
            for instance, result in outcome.results.items()
        ],
        "runs": outcome.runs,
        "failures": list(outcome.failures),
    }


def _standings_record(
    outcome: BenchmarkOutcome, group: str, indicator: Indicator
) -> dict[str, Any]:
    instances = outcome.groups[group]
    wins, ranking = outcome.wins(instances, indicator), outcome.ranking(instances, indicator)
    return {
        "group": group,
        "indicator": indicator.key,
        "best": {name: wins[name] for name in outcome.algorithms},
        "friedman_rank": dict(zip(outcome.algorithms, ranking.mean_ranks, strict=True)),
        "friedman_p_value": ranking.p_value,
    }


def _sheets(outcome: BenchmarkOutcome) -> list[Sheet]:
    legend = marks_legend(outcome.algorithms[0])
    summary: list[Block] = [*benchmark_notes(outcome)]
    for indicator in INDICATORS:
        summary += [Heading(indicator.label), _standings_table(outcome, indicator)]
    scores = [
        Sheet(
            f"{indicator.label} {group}",
            f"{indicator.label} on {group} problems",
            [
                Note(f"Mean (standard deviation); the best mean is shaded. {legend}", "muted"),
                Table(
                    [Column("Problem"), Column("Objectives"), *_algorithm_columns(outcome)],
                    list(_score_rows(outcome, instances, indicator)),
                ),
            ],
        )
        for indicator in INDICATORS
        for group, instances in outcome.groups.items()
        if group != "all"
    ]
    pictures = [
        median_runs_picture(instance, outcome.algorithms, result.median_points)
        for instance, result in outcome.results.items()
    ]
    seeds = f"{outcome.seeds[0]} to {outcome.seeds[-1]}"
    return [
        Sheet("Summary", "The algorithms on test problems", [*summary, Note(legend, "muted")]),
        *scores,
        Sheet(
            "Plots", "Runs with the median IGD+, over the true front in grey", [Gallery(pictures)]
        ),
        runs_sheet(outcome.runs),
        Sheet(
            "Instances", "Settings, and the box of each hypervolume", [_instances_table(outcome)]
        ),
        about_sheet([("Runs", len(outcome.seeds)), ("Seeds", seeds)], EXPLANATIONS),
    ]


def _algorithm_columns(outcome: BenchmarkOutcome) -> list[Column]:
    return [Column(label(name)) for name in outcome.algorithms]


def _standings_table(outcome: BenchmarkOutcome, indicator: Indicator) -> Table:
    rows: list[Sequence[Value | Cell]] = []
    for group, instances in outcome.groups.items():
        title = f"{group.capitalize()} ({len(instances)})"
        best, marks = _total_rows(outcome, instances, indicator)
        ranking = outcome.ranking(instances, indicator)
        ranks = [
            Cell(rank, "0.00", "good" if rank == min(ranking.mean_ranks) else "plain")
            for rank in ranking.mean_ranks
        ]
        rows += [
            [Cell(title, style="strong"), *best],
            [None, *marks],
            [None, "Friedman mean rank", *ranks, ranking.p_value],
        ]
    columns = [Column("Instances"), Column(""), *_algorithm_columns(outcome)]
    return Table([*columns, Column("p-value", "0.0E+00")], rows)


def _total_rows(
    outcome: BenchmarkOutcome, instances: Sequence[Instance], indicator: Indicator
) -> tuple[list[Value], list[Value]]:
    wins = outcome.wins(instances, indicator)
    return (
        ["Best mean", *(wins[name] for name in outcome.algorithms)],
        [
            "Marks + / - / =",
            *(tally(outcome, instances, indicator, name) for name in outcome.algorithms),
        ],
    )


def _score_rows(
    outcome: BenchmarkOutcome, instances: Sequence[Instance], indicator: Indicator
) -> Iterator[Sequence[Value | Cell]]:
    for instance in instances:
        contest = outcome.results[instance].contest
        summaries, best = contest.summaries[indicator], contest.best(indicator)
        cells = [
            Cell(summary_text(summaries[name]), style="good" if name == best else "plain")
            if name in summaries
            else Cell("failed", style="warning")
            for name in outcome.algorithms
        ]
        yield [instance.name, instance.objectives, *cells]
    for title, *totals in _total_rows(outcome, instances, indicator):
        yield [Cell(value, style="strong") for value in (title, None, *totals)]


def _instances_table(outcome: BenchmarkOutcome) -> Table:
    columns = [Column(name) for name in ("Problem", "Objectives", "Front", "Population")]
    columns += [Column("Evaluations", "#,##0"), Column("Best values"), Column("Worst values")]
    rows = [
        (
            instance.name,
            instance.objectives,
            "regular" if instance.regular else "irregular",
            instance.population,
            outcome.evaluations or instance.evaluations,
            *(
                ", ".join(f"{round(v, 12):.4g}" for v in end)
                for end in (result.ideal, result.nadir)
            ),
        )
        for instance, result in outcome.results.items()
    ]
    return Table(columns, rows, main=True)
