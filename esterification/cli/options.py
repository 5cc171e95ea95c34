"""The arguments that commands share, and what they come to."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from esterification.cli.console import warn
from esterification.errors import InputError

if TYPE_CHECKING:
    from esterification.report.output import Target
    from esterification.scenario import Scenario

TABLE_FORMATS = (".xlsx", ".csv", ".json")
ALL_FORMATS = (*TABLE_FORMATS, ".html")
DEFAULT_STORE = Path(".petopt")

ScenarioFile = Annotated[
    Path | None,
    typer.Argument(
        metavar="[SCENARIO]",
        help="A scenario (.xlsx, .toml) or an earlier report. Without it, the default line.",
        show_default=False,
    ),
]
Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Where to write; the extension picks the format. May be repeated. "
        "Without it, a new workbook goes to the folder reports.",
    ),
]
Changes = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=X",
        help="Hold a setting at X, give it a range (NAME=A..B) or change another input. "
        "May be repeated.",
    ),
]
Limits = Annotated[
    list[str] | None,
    typer.Option(
        "--limit",
        metavar='"NAME>=X"',
        help='A limit on any quantity, in quotes: "NAME>=X" or "NAME<=X". May be repeated.',
    ),
]
Parameters = Annotated[
    Path | None,
    typer.Option("--parameters", metavar="FILE", help="A parameter set, as calibrate writes it."),
]
Algorithm = Annotated[
    str | None,
    typer.Option(
        "--algorithm", metavar="NAME", help="nrv-moea, moead-ur, maoea-srv, ca-moea, vaea or knea."
    ),
]
Algorithms = Annotated[
    list[str] | None,
    typer.Option(
        "--algorithm",
        "--algorithms",
        metavar="NAMES",
        help="Some of nrv-moea, moead-ur, maoea-srv, ca-moea, vaea and knea, with commas between.",
    ),
]
Population = Annotated[int | None, typer.Option("--population", metavar="N", help="Points kept.")]
Generations = Annotated[
    int | None, typer.Option("--generations", metavar="G", help="How long to search.")
]
Seed = Annotated[
    int | None, typer.Option("--seed", metavar="S", help="The same seed gives the same result.")
]
Probability = Annotated[
    float | None,
    typer.Option(
        "--probability",
        metavar="P",
        help="Meet the limits with this chance (0.95, say) while the settings wander.",
    ),
]
WithinCalibration = Annotated[
    bool,
    typer.Option("--within-calibration", help="Search only where the calibration had data."),
]
Workers = Annotated[
    int | None,
    typer.Option("--workers", metavar="N", help="Processes on this computer. Default: one a core."),
]
Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler instead."),
]
Store = Annotated[
    Path,
    typer.Option("--store", metavar="FOLDER", help="Where work is kept, to go on after a stop."),
]


def words(given: Sequence[str] | None) -> list[str]:
    """The items of an option that may be repeated, or hold several with commas between."""
    return " ".join(given or ()).replace(",", " ").split()


def scenario_from(
    file: Path | None,
    parameters: Path | None = None,
    changes: Sequence[str] | None = None,
    limits: Sequence[str] | None = None,
    **search: float | str | None,
) -> "Scenario":
    """The scenario that a command line describes. `search` holds the search flags given."""
    from esterification.files import load_scenario

    return as_asked(load_scenario(file), parameters, changes, limits, **search)


def as_asked(
    scenario: "Scenario",
    parameters: Path | None,
    changes: Sequence[str] | None,
    limits: Sequence[str] | None,
    **search: float | str | None,
) -> "Scenario":
    """A scenario with the changes that a command line asks for."""
    from esterification.files import load_parameters
    from esterification.scenario.changes import apply_changes, with_parameters

    if parameters:
        scenario = with_parameters(scenario, load_parameters(parameters))
    keys: dict[str, float | str] = dict(split_assignment("--set", text) for text in changes or ())
    keys |= {
        f"search.{name}": value
        for name, value in search.items()
        if value is not None and value is not False
    }
    return apply_changes(scenario, keys, limits or ())


def split_assignment(flag: str, text: str) -> tuple[str, str]:
    key, equals, value = text.rpartition("=")
    if not (equals and key.strip() and value.strip()):
        raise InputError(f"{flag} {text}: write it as NAME=X, such as feed.antimony_ppm=200.")
    return key.strip(), value.strip()


def targets_from(
    outputs: Sequence[Path] | None,
    command: str,
    formats: Sequence[str],
    inputs: Iterable[Path | None] = (),
) -> list["Target"]:
    """The files that a command will write, checked before it starts its work."""
    from esterification.report.output import plan_targets

    targets = plan_targets(outputs or (), command, formats, filter(None, inputs))
    for target in targets:
        if target.overwrite and target.is_locked:
            warn(f"{target.path} is open or read-only. Close it now, or it gets another name.")
    return targets
