"""`petopt init`."""

from pathlib import Path
from typing import Annotated

import typer

from esterification.cli import options
from esterification.cli.console import save, say
from esterification.errors import InputError


def example_names() -> list[str]:
    """From the folder, as loading the scenario package would make --help slow."""
    folder = Path(__file__).parents[1] / "scenario" / "examples"
    return sorted(file.stem for file in folder.glob("*.toml"))


def init(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="The scenario to write: .xlsx or .toml."),
    ],
    source: Annotated[
        Path | None,
        typer.Option(
            "--from",
            metavar="SCENARIO",
            help="Start from this scenario or report, in place of the default line.",
        ),
    ] = None,
    example: Annotated[
        str | None,
        typer.Option(
            "--example",
            metavar="NAME",
            help=f"Start from one of: {', '.join(example_names())}.",
        ),
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace FILE if it exists.")
    ] = False,
    changes: options.Changes = None,
    limits: options.Limits = None,
    parameters: options.Parameters = None,
) -> None:
    """Write a filled scenario, to describe your own line in."""
    from esterification.files import load_scenario, scenario_toml
    from esterification.report.output import plan_targets
    from esterification.report.workbook.scenario_sheets import scenario_workbook_bytes
    from esterification.scenario.checks import checked_scenario
    from esterification.scenario.defaults import example_line

    if source and example:
        raise InputError("Give --from or --example, not both.")
    if file.suffix.lower() not in (".xlsx", ".toml") or file.is_dir():
        raise InputError(f"{file}: name a file that ends in .xlsx or .toml, such as line.xlsx.")
    if source and source.exists() and file.exists() and file.samefile(source):
        raise InputError(f"{file}: that is the file to start from. Give the new one another name.")
    if file.exists() and not overwrite:
        raise InputError(f"{file}: this file exists. Choose another name, or add --overwrite.")
    scenario = checked_scenario(example_line(example)) if example else load_scenario(source)
    scenario = options.as_asked(scenario, parameters, changes, limits)
    (target,) = plan_targets([file], "scenario", [file.suffix.lower()])
    is_workbook = target.extension == ".xlsx"
    save(
        target,
        scenario_workbook_bytes(scenario) if is_workbook else scenario_toml(scenario).encode(),
    )
    command = "study" if scenario.cases or scenario.sweep else "optimize"
    name = f'"{file}"' if " " in str(file) else file
    say(f"Fill it in with your own line, save it, and run: petopt {command} {name}")
