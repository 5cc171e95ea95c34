"""Writing a scenario for someone to fill in."""

from os import PathLike
from pathlib import Path

from esterification.errors import InputError
from esterification.files import load_scenario, scenario_toml
from esterification.report.output import plan_targets
from esterification.report.workbook.scenario_sheets import scenario_workbook_bytes
from esterification.scenario import Scenario


def init(
    file: str | PathLike[str], scenario: Scenario | None = None, *, overwrite: bool = False
) -> Path:
    """Write a scenario, or else the default line, as a workbook or as TOML.

    Returns where it went: if Excel holds the file open, it gets another name.
    """
    path = Path(file)
    if path.suffix.lower() not in (".xlsx", ".toml") or path.is_dir():
        raise InputError(f"{path}: name a file that ends in .xlsx or .toml, such as line.xlsx.")
    if path.exists() and not overwrite:
        raise InputError(f"{path}: this file exists. Choose another name, or add --overwrite.")
    (target,) = plan_targets([path], "scenario", [path.suffix.lower()])
    scenario = scenario or load_scenario()
    if target.extension == ".xlsx":
        return target.save(scenario_workbook_bytes(scenario))
    return target.save(scenario_toml(scenario).encode())
