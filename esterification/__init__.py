"""Operating points for polyester (PET) lines."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from esterification.errors import InputError
from esterification.version import __version__

if TYPE_CHECKING:
    from esterification.calibration import Calibration, calibrate
    from esterification.campaign import Execution
    from esterification.comparison import Comparison, compare
    from esterification.files import load_parameters, load_scenario
    from esterification.optimization.outcome import Outcome, optimize
    from esterification.scenario import Scenario
    from esterification.scenario.changes import apply_changes, with_parameters
    from esterification.sensitivity_analysis import Sensitivity, sensitivity
    from esterification.simulation import simulate
    from esterification.studies import Study, study

__all__ = [
    "Calibration",
    "Comparison",
    "Execution",
    "InputError",
    "Outcome",
    "Scenario",
    "Sensitivity",
    "Study",
    "__version__",
    "apply_changes",
    "calibrate",
    "compare",
    "load_parameters",
    "load_scenario",
    "optimize",
    "sensitivity",
    "simulate",
    "study",
    "with_parameters",
]

# Imported on first use, so that `petopt --help` does not wait for pandas and numba.
_HOMES = {
    "Outcome": "optimization.outcome",
    "Scenario": "scenario",
    "apply_changes": "scenario.changes",
    "with_parameters": "scenario.changes",
    "load_parameters": "files",
    "load_scenario": "files",
    "optimize": "optimization.outcome",
    "simulate": "simulation",
    "Execution": "campaign",
    "Sensitivity": "sensitivity_analysis",
    "sensitivity": "sensitivity_analysis",
    "Study": "studies",
    "study": "studies",
    "Calibration": "calibration",
    "calibrate": "calibration",
    "Comparison": "comparison",
    "compare": "comparison",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'esterification' has no attribute '{name}'")
    return getattr(import_module(f"esterification.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
