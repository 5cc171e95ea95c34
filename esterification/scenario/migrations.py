"""The versions of the scenario format, a function for each step."""

from typing import Any

from esterification.model.parameters import first_parameters
from optimizer.migration import StoredFormat


def _keep_the_defaults_of_version_1(scenario: dict[str, Any]) -> None:
    """Unless told otherwise, version 2 has other constants, works lags out, and stops early."""
    if "parameters" not in scenario:
        scenario["parameters"] = first_parameters().model_dump(mode="json")
    if isinstance(plant_data := scenario.setdefault("plant_data", {}), dict):
        plant_data.setdefault("lag_min", 0.0)
    if isinstance(search := scenario.setdefault("search", {}), dict):
        search.setdefault("stop_early", False)


FORMAT = StoredFormat([_keep_the_defaults_of_version_1])
