"""Operating points for polyester (PET) lines."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from esterification.errors import InputError
from esterification.version import __version__

if TYPE_CHECKING:
    from esterification.benchmarking.comparison import Comparison, compare
    from esterification.benchmarking.trials import benchmark
    from esterification.calibration import Calibration, calibrate
    from esterification.campaign import Execution
    from esterification.files import load_parameters, load_scenario
    from esterification.questions.adjustment.outcome import Adjustment, adjust
    from esterification.questions.optimization.outcome import Outcome, optimize
    from esterification.questions.sensitivity_analysis import Sensitivity, sensitivity
    from esterification.questions.studies import Study, study
    from esterification.report.saving import save
    from esterification.report.scenario_file import init
    from esterification.scenario import Scenario
    from esterification.scenario.changes import apply_changes, with_parameters
    from esterification.simulation.prediction import simulate

__all__ = [
    "Adjustment",
    "Calibration",
    "Comparison",
    "Execution",
    "InputError",
    "Outcome",
    "Scenario",
    "Sensitivity",
    "Study",
    "__version__",
    "adjust",
    "apply_changes",
    "benchmark",
    "calibrate",
    "compare",
    "init",
    "load_parameters",
    "load_scenario",
    "optimize",
    "save",
    "sensitivity",
    "simulate",
    "study",
    "with_parameters",
]

# Imported on first use, so that `petopt --help` does not wait for pandas and numba.
_HOMES = {
    "Adjustment": "questions.adjustment.outcome",
    "adjust": "questions.adjustment.outcome",
    "Outcome": "questions.optimization.outcome",
    "Scenario": "scenario",
    "apply_changes": "scenario.changes",
    "with_parameters": "scenario.changes",
    "load_parameters": "files",
    "load_scenario": "files",
    "optimize": "questions.optimization.outcome",
    "simulate": "simulation.prediction",
    "init": "report.scenario_file",
    "benchmark": "benchmarking.trials",
    "save": "report.saving",
    "Execution": "campaign",
    "Sensitivity": "questions.sensitivity_analysis",
    "sensitivity": "questions.sensitivity_analysis",
    "Study": "questions.studies",
    "study": "questions.studies",
    "Calibration": "calibration",
    "calibrate": "calibration",
    "Comparison": "benchmarking.comparison",
    "compare": "benchmarking.comparison",
}


def __getattr__(name: str) -> Any:
    if name == "app":  # a package, whose function is `app.app`
        return import_module("esterification.app")
    if name not in _HOMES:
        raise AttributeError(f"module 'esterification' has no attribute '{name}'")
    return getattr(import_module(f"esterification.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
