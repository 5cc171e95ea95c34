"""The report of `benchmark --check`: its findings, ahead of the report of its runs."""

from dataclasses import replace

from esterification.benchmarking.regression import CheckOutcome
from esterification.benchmarking.standings import label
from esterification.report.contents.benchmark_report import benchmark_report
from esterification.report.document import Block, Column, Note, Sheet, Table
from esterification.report.formats import Report


def check_report(outcome: CheckOutcome) -> Report:
    """The benchmark's report, led by a sheet of findings."""
    runs = benchmark_report(outcome.benchmark)
    blocks: list[Block] = [*check_notes(outcome), findings_table(outcome)]
    findings = [
        {
            "problem": each.instance.name,
            "algorithm": each.algorithm,
            "indicator": each.indicator.key,
            "median": each.median,
            "baseline": each.baseline,
            "limit": each.limit,
            "passed": each.passed,
        }
        for each in outcome.findings
    ]
    return replace(
        runs,
        sheets=lambda: [Sheet("Check", "Regression check", blocks), *runs.sheets()],
        data=lambda: {"passed": outcome.passed, "findings": findings, **runs.data()},
    )


def check_notes(outcome: CheckOutcome) -> list[Note]:
    """Whether the check passed, and the runs that failed."""
    within = sum(each.passed for each in outcome.findings)
    count = f"{within} of {len(outcome.findings)} medians are within their limits."
    if outcome.passed:
        return [Note(f"The check passed: {count}", "good")]
    failures = [f"This run failed: {failure}" for failure in outcome.benchmark.failures]
    return [Note(text, "warning") for text in (*failures, f"The check FAILED: {count}")]


def findings_table(outcome: CheckOutcome) -> Table:
    """Each median beside its baseline and its limit."""
    numbers = [Column(name, "0.000E+00") for name in ("Median", "Baseline", "Limit")]
    rows = [
        (
            label(each.algorithm),
            each.instance.name,
            each.indicator.label,
            each.median,
            each.baseline,
            each.limit,
            "ok" if each.passed else "WORSE",
        )
        for each in outcome.findings
    ]
    return Table([*map(Column, ("Algorithm", "Problem", "Score")), *numbers, Column("State")], rows)
