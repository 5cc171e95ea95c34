"""The one way from a result to its files, for the commands, the app and Python alike."""

from importlib import import_module
from os import PathLike
from pathlib import Path

import pandas as pd

from esterification.errors import InputError
from esterification.report.formats import Report
from esterification.report.output import plan_targets, with_companions
from esterification.scenario import Scenario
from esterification.scenario.changes import apply_changes
from esterification.simulation.simulator import Progress

# By name, so that saving one kind of result does not load the code of all the others.
_REPORTS = {
    "Outcome": "optimization_report.optimization_report",
    "Adjustment": "adjustment_report.adjustment_report",
    "Study": "study_report.study_report",
    "Sensitivity": "sensitivity_report.sensitivity_report",
    "Calibration": "calibration_report.calibration_report",
    "Comparison": "comparison_report.comparison_report",
    "BenchmarkOutcome": "benchmark_report.benchmark_report",
    "CheckOutcome": "regression_report.check_report",
}


def report_of(
    result: object, scenario: Scenario | None = None, progress: Progress | None = None
) -> Report:
    """The report of any result.

    A table of points needs its `scenario`, and is simulated anew: its results may be older than
    its settings. `progress` follows that.
    """
    if isinstance(result, pd.DataFrame):
        from esterification.report.contents.simulation_report import simulation_report
        from esterification.simulation.prediction import predict

        if scenario is None:
            raise InputError(
                "A table of points does not know its line. Give it too: "
                'save(points, "points.xlsx", scenario=scenario).'
            )
        if lab := result.attrs.get("lab"):
            scenario = apply_changes(scenario, {}, lab=lab)
        points = predict(scenario, result.rename(columns=str), progress)
        points.attrs = result.attrs
        return simulation_report(scenario, points)
    kinds = [kind.__name__ for kind in type(result).__mro__ if kind.__name__ in _REPORTS]
    if not kinds:
        raise InputError(
            f"A {type(result).__name__} has no report. Save what simulate, optimize, adjust, "
            "study, sensitivity, calibrate, compare or benchmark returns."
        )
    if scenario is not None:
        raise InputError("This result holds its own scenario. Leave out scenario=.")
    module, function = _REPORTS[kinds[0]].split(".")
    report: Report = getattr(import_module(f"{__package__}.contents.{module}"), function)(result)
    return report


def save(
    result: object, *paths: str | PathLike[str], scenario: Scenario | None = None
) -> list[Path]:
    """Save a result as its command does, and return the files that were written.

    Each extension picks a format. Without a path, a new workbook goes to the folder `reports`.
    A file that cannot be replaced, as while Excel holds it, stays, and the result gets another
    name. What `simulate` returns needs the `scenario` that it was simulated with.
    """
    report = report_of(result, scenario)
    targets = plan_targets([Path(path) for path in paths], report.kind, report.extensions)
    return [
        target.save(report.render(target.extension))
        for target in with_companions(targets, report.always_saved)
    ]
