"""`petopt init`."""

from pathlib import Path
from typing import Annotated

import typer

from esterification.cli import options
from esterification.cli.console import say, warn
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
    from esterification.files import load_scenario
    from esterification.report import scenario_file

    if source and example:
        raise InputError("Give --from or --example, not both.")
    if source and source.exists() and file.exists() and file.samefile(source):
        raise InputError(f"{file}: that is the file to start from. Give the new one another name.")
    start = load_scenario(source, example=example)
    scenario = options.as_asked(start, parameters, changes, limits)
    path = scenario_file.init(file, scenario, overwrite=overwrite)
    if path != file:
        warn(f"{file} could not be written. Is it open in Excel? It has another name now:")
    say(f"Wrote {path}")
    command = "study" if scenario.cases or scenario.sweep else "optimize"
    name = f'"{path}"' if " " in str(path) else path
    say(f"Fill it in with your own line, save it, and run: petopt {command} {name}")
