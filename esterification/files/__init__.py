"""Tables, scenarios and parameter sets as files."""

from esterification.files.documents import load_parameters, load_scenario, load_scenarios
from esterification.files.points import read_points
from esterification.files.toml_writing import parameters_toml, scenario_toml

__all__ = [
    "load_parameters",
    "load_scenario",
    "load_scenarios",
    "parameters_toml",
    "read_points",
    "scenario_toml",
]
