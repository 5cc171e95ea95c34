"""The arguments that commands share, and what they come to."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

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
        help='A limit on any quantity, in quotes: "NAME>=X", "NAME<=X" or "NAME=X". '
        "X may go by today's value: 1.1*current. May be repeated.",
    ),
]


def _repeatable(flag: str, metavar: str, meaning: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=f"{meaning} May be repeated.")


Lab = Annotated[
    list[str] | None,
    _repeatable("--lab", "NAME=X", "A lab value of today, to match the model to."),
]
Maximize = Annotated[
    list[str] | None,
    _repeatable("--maximize", "NAME", "Make this as high as possible, in place of the objectives."),
]
Minimize = Annotated[
    list[str] | None, _repeatable("--minimize", "NAME", "Make this as low as possible, likewise.")
]
Targets = Annotated[list[str] | None, _repeatable("--target", "NAME=X", "A value to reach.")]
Parameters = Annotated[
    Path | None,
    typer.Option(
        "--parameters",
        metavar="FILE",
        help="A parameter set, as calibrate writes it; or a built-in one: first, second.",
    ),
]
Algorithm = Annotated[
    str | None,
    typer.Option(
        "--algorithm",
        metavar="NAME",
        help="nrv-moea, nrv-moea-plus, moead-ur, maoea-srv, ca-moea, vaea or knea.",
    ),
]
Algorithms = Annotated[
    list[str] | None,
    typer.Option(
        "--algorithm",
        "--algorithms",
        metavar="NAMES",
        help="Some of nrv-moea, nrv-moea-plus, moead-ur, maoea-srv, ca-moea, vaea and knea, "
        "with commas between.",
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
    **flags: Any,
) -> "Scenario":
    """The scenario that a command line describes. `as_asked` lists the further `flags`."""
    from esterification.files import load_scenario

    return as_asked(load_scenario(file), parameters, changes, limits, **flags)


def as_asked(
    scenario: "Scenario",
    parameters: Path | None,
    changes: Sequence[str] | None,
    limits: Sequence[str] | None,
    *,
    lab: Sequence[str] | None = None,
    maximize: Sequence[str] | None = None,
    minimize: Sequence[str] | None = None,
    targets: Sequence[str] | None = None,
    adjust: Mapping[str, Any] | None = None,
    **search: float | str | None,
) -> "Scenario":
    """A scenario with the changes that a command line asks for. `search` holds the search flags."""
    from esterification.files import load_parameters
    from esterification.scenario.changes import apply_changes, with_parameters

    if parameters:
        scenario = with_parameters(scenario, load_parameters(parameters))
    keys: dict[str, float | str] = dict(assignments("--set", changes))
    for name, value in search.items():
        if value is None or value is False:
            continue
        if f"search.{name}" in keys:
            raise InputError(f"search.{name} is changed twice, by --set and by its own flag.")
        keys[f"search.{name}"] = value
    return apply_changes(
        scenario,
        keys,
        limits or (),
        lab=assignments("--lab", lab),
        maximize=maximize or (),
        minimize=minimize or (),
        targets=assignments("--target", targets),
        adjust=adjust,
    )


def assignments(flag: str, texts: Sequence[str] | None) -> dict[str, str]:
    """The values of a repeated `NAME=X` flag, by name."""
    values: dict[str, str] = {}
    for name, value in (split_assignment(flag, text) for text in texts or ()):
        if name in values:
            verb = "changed" if flag == "--set" else "given"
            raise InputError(f"{flag}: {name} is {verb} twice. Keep one of the two.")
        values[name] = value
    return values


def split_assignment(flag: str, text: str) -> tuple[str, str]:
    key, equals, value = text.rpartition("=")
    if not (equals and key.strip() and value.strip()) or key.rstrip()[-1] in "<>":
        example = "STAGE.iv_dl_g=0.64" if flag in ("--lab", "--target") else "feed.antimony_ppm=200"
        raise InputError(f"{flag} {text}: write it as NAME=X, such as {example}.")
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
