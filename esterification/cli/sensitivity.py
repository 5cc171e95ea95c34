"""`petopt sensitivity`."""

from esterification.cli import options
from esterification.cli.console import save_report


def sensitivity(
    scenario_file: options.ScenarioFile = None,
    outputs: options.Outputs = None,
    changes: options.Changes = None,
    lab: options.Lab = None,
    parameters: options.Parameters = None,
    seed: options.Seed = None,
) -> None:
    """Show which settings matter, and how much.

    Writes .xlsx, .csv (a row for each quantity and setting) or .json.
    """
    from esterification.cli.points import say_notes
    from esterification.questions import sensitivity_analysis
    from esterification.report.contents.sensitivity_report import sensitivity_notes
    from esterification.report.saving import report_of

    scenario = options.scenario_from(scenario_file, parameters, changes, lab=lab, seed=seed)
    inputs = [scenario_file, parameters]
    targets = options.targets_from(outputs, "sensitivity", options.TABLE_FORMATS, inputs)
    result = sensitivity_analysis.sensitivity(scenario)
    save_report(report_of(result), targets)
    say_notes(sensitivity_notes(result))
