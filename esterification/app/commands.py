"""The actions of the header: opening, saving and downloading, undoing and stopping."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path

from esterification.app.fields import Form
from esterification.app.screens.flowsheet import points
from esterification.app.screens.setup import require_applied
from esterification.app.uploads import plain_name
from esterification.app.workspace import Workspace
from esterification.errors import InputError
from esterification.files import load_parameters, load_scenario, scenario_toml
from esterification.model import ParameterSet
from esterification.report.output import Target
from esterification.report.saving import report_of
from esterification.report.workbook.scenario_sheets import scenario_workbook_bytes
from esterification.scenario import Scenario
from esterification.scenario.changes import with_parameters

_WRITERS: dict[str, Callable[[Scenario], bytes]] = {
    ".xlsx": scenario_workbook_bytes,
    ".toml": lambda scenario: scenario_toml(scenario).encode(errors="replace"),
}


class Name(Form):
    """Of an example."""

    name: str


class Names(Form):
    """Of uploaded files."""

    names: list[str]


class Consent(Form):
    """The user's word that a file may be replaced."""

    replace: bool = False


def open_files(workspace: Workspace, chosen: Names) -> str:
    """Open an uploaded scenario. The parameter set that it names must have come with it."""
    try:
        workspace.jobs.require_idle()
        files = _uploaded(workspace, chosen)
        outcomes = {name: _scenario_in(path, files) for name, path in files.items()}
    finally:
        workspace.documents.remove(*workspace.documents.files)
    lines = {name: each for name, each in outcomes.items() if isinstance(each, tuple)}
    if len(lines) > 1:
        raise InputError(f"Choose one line at a time. These each hold one: {', '.join(lines)}.")
    used = {name for _, named in lines.values() for name in named}
    unused = [e for name, e in outcomes.items() if isinstance(e, InputError) and name not in used]
    if unused:
        raise InputError(*(fault for error in unused for fault in error.faults))
    ((name, (scenario, _)),) = lines.items()
    workspace.open(scenario)
    return f"Opened {name}."


def _scenario_in(path: Path, files: dict[str, Path]) -> tuple[Scenario, list[str]] | InputError:
    """The scenario in a file with the other files that it took, or why there is none."""
    named: list[str] = []

    def named_set(text: str) -> ParameterSet:
        name = plain_name(text.strip())
        if name not in files:
            raise InputError(f"the constants are in {name}. Choose that file too, with this one.")
        named.append(name)
        return load_parameters(files[name])

    try:
        return load_scenario(path, named_set=named_set), named
    except InputError as error:
        return error


def open_constants(workspace: Workspace, chosen: Names) -> str:
    """Use the parameter set of an earlier calibration."""
    try:
        (name, path), *others = _uploaded(workspace, chosen).items()
        if others:
            raise InputError("Choose one file of constants.")
        scenario = with_parameters(workspace.scenario, load_parameters(path))
    finally:
        workspace.documents.remove(*workspace.documents.files)
    workspace.change(scenario, f"using the constants of {name}")
    return f"The model now uses the constants of {name}."


def _uploaded(workspace: Workspace, chosen: Names) -> dict[str, Path]:
    names, files = list(map(plain_name, chosen.names)), workspace.documents.files
    if not names or not set(names) <= set(files):
        raise InputError("The file did not arrive. Choose it again.")
    return {name: files[name] for name in names}


def open_example(workspace: Workspace, example: Name) -> None:
    """Start afresh on a built-in line."""
    workspace.jobs.require_idle()
    workspace.open(load_scenario(example=example.name))


def replaceable_file(workspace: Workspace) -> Path | None:
    """The file that the app was started with, if a scenario can be written in its format."""
    file = workspace.file
    return file if file and file.suffix.lower() in _WRITERS else None


def save(workspace: Workspace, consent: Consent) -> str:
    """Replace the file that the app was started with, and keep what it held beside it."""
    if (file := replaceable_file(workspace)) is None:
        raise InputError("There is no file to replace. Download the line instead.")
    if not consent.replace:
        raise InputError(f"{file.name} exists. It is replaced only if you say so.")
    content, target = _WRITERS[file.suffix.lower()](workspace.scenario), Target(file)
    kept = ""
    if file.is_file() and not target.is_locked:
        copy = Target(file.with_stem(f"{file.stem}-before-saving"), overwrite=False)
        kept = f" What it held is in {copy.save(file.read_bytes())}."
    written = target.save(content)
    workspace.saved = workspace.scenario
    if written != file:
        return f"{file.name} could not be written. Is it open in Excel? Saved as {written}."
    return f"Saved as {file}.{kept}"


def mark_saved(workspace: Workspace, _: Form) -> None:
    """The page has downloaded the scenario."""
    workspace.saved = workspace.scenario


def download(workspace: Workspace, what: str) -> tuple[str, Callable[[], bytes]]:
    """The name of a file such as `optimize.xlsx`, and a function that needs no lock to make it."""
    subject, dot, ending = what.partition(".")
    extension, scenario = dot + ending, workspace.scenario
    if subject == "scenario" and extension in _WRITERS:
        stem = workspace.file.stem if workspace.file else scenario.name.replace("/", "-")
        return plain_name(stem + extension), partial(_WRITERS[extension], scenario)
    if subject == "flowsheet":
        report = report_of(points(workspace), scenario)
    else:
        report = report_of(workspace.result(subject).value)
    if extension not in report.extensions:
        raise InputError(f"This result can be had as {', '.join(report.extensions)}.")
    name = f"{report.kind}-{datetime.now():%Y%m%d-%H%M%S}{extension}"
    return name, partial(report.render, extension)


def undo(workspace: Workspace, _: Form) -> str:
    """Take back the latest change of the line."""
    require_applied(workspace)
    return f"Undone: {workspace.undo()}."


def cancel(workspace: Workspace, _: Form) -> None:
    """Stop the running job."""
    workspace.jobs.cancel()


def quit_app(workspace: Workspace, _: Form) -> None:
    """Stop the server."""
    workspace.closed.set()
