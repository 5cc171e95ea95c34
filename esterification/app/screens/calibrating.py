"""From a plant's exports, through the mapping of their columns, to a fit."""

import math
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any

from esterification.app.commands import Names
from esterification.app.fields import FieldError, Form, checked_at_fields
from esterification.app.figures import capitalised, quantity_choices
from esterification.app.jobs import Keep
from esterification.app.sheets import sheet_views
from esterification.app.workspace import Workspace
from esterification.errors import InputError
from esterification.files.fields import PLANT_DATA
from esterification.files.open_question import OpenQuestion
from esterification.model import default_parameters
from esterification.quantities.numerals import exact_text
from esterification.report.saving import report_of
from esterification.scenario import Scenario
from esterification.scenario.changes import with_parameters
from esterification.scenario.wording import TAG_ROLES
from esterification.simulation.simulator import Progress

if TYPE_CHECKING:
    from esterification.calibration.mapping import UnknownColumn

_ROLE_TITLES = {
    "ignore": "Nothing of use",
    "time": "The time",
    "status": "The status of a value",
    "tag": "The tags of a long table",
    "value": "The values of a long table",
}


class TagRow(Form):
    """What one column holds."""

    column: str
    quantity: str
    unit: str


class Mapping(Form):
    """How the exports are to be read."""

    tags: list[TagRow]
    options: dict[str, str]
    """The other keys of the scenario's plant data."""


@dataclass(frozen=True)
class Reading:
    """What the exports have asked of their user so far."""

    draft: Scenario
    """With a tag for each column, be it proposed or still empty."""
    columns: dict[str, "UnknownColumn"] = field(default_factory=dict)
    question: dict[str, Any] | None = None
    faults: tuple[str, ...] = ()


def view(workspace: Workspace) -> dict[str, Any]:
    """The files, the mapping to confirm once they are read, and the latest fit."""
    files = [
        {"name": name, "size": f"{math.ceil(path.stat().st_size / 1000):,} kB"}
        for name, path in workspace.exports.files.items()
    ]
    fit, scenario = workspace.results.get("calibrate"), workspace.scenario
    content = {
        "files": files,
        "result": workspace.result_view("calibrate"),
        "builtIn": scenario.parameters == default_parameters(),
        "inUse": fit is not None and fit.value.parameters == scenario.parameters,
    }
    if "reading" not in workspace.results:
        return content
    reading: Reading = workspace.results["reading"].value
    form = workspace.typed(Mapping) or _mapping_of(reading)
    return content | {
        "form": form.model_dump(),
        "columns": [_column(reading.columns.get(tag.column)) for tag in form.tags],
        "question": reading.question,
        "faults": reading.faults,
        "options": [
            {**asdict(each), "meaning": capitalised(each.meaning.removeprefix("Optional: "))}
            for each in PLANT_DATA
        ],
        "quantities": [
            *({"name": role, "title": _ROLE_TITLES[role]} for role in TAG_ROLES),
            *quantity_choices(scenario),
        ],
    }


def _mapping_of(reading: Reading) -> Mapping:
    data = reading.draft.plant_data
    stated = data.model_dump(exclude_defaults=True)
    return Mapping(
        tags=[TagRow(column=t.column, quantity=t.quantity, unit=t.unit or "") for t in data.tags],
        options={each.key: exact_text(stated.get(each.key, "")) for each in PLANT_DATA},
    )


def _column(column: "UnknownColumn | None") -> dict[str, Any]:
    if column is None:
        return {}
    values = column.example
    if math.isfinite(column.low):
        ends = (f"{float(f'{end:.4g}'):,.10g}" for end in (column.low, column.high))
        values = f"{' to '.join(ends)} {column.unit}"
    return {"description": column.description, "values": values, "hasUnit": bool(column.unit)}


def read(workspace: Workspace, removed: Names) -> None:
    """Leave out these files, and start to read the others."""
    workspace.jobs.require_idle()
    workspace.exports.remove(*removed.names)
    workspace.results.pop("reading", None)
    workspace.results.pop("calibrate", None)
    if workspace.exports.files:
        _start(workspace, Reading(workspace.scenario), fitting=False)


def fit(workspace: Workspace, form: Mapping) -> None:
    """Keep the confirmed mapping in the scenario, and start to fit."""
    workspace.jobs.require_idle()
    reading: Reading = workspace.result("reading").value
    if reading.question and not form.options.get(key := reading.question["key"]):
        raise FieldError({f"options.{key}": "Answer this first."})
    earlier = {tag.column: tag.model_dump() for tag in reading.draft.plant_data.tags}
    data: dict[str, Any] = {key: text for key, text in form.options.items() if text}
    data["tags"] = [
        earlier.get(row.column, {}) | row.model_dump() | {"unit": row.unit or None}
        for row in form.tags
    ]

    def field_of(key: str) -> str:
        key = key.removeprefix("plant_data.")
        return key if key.startswith("tags") else f"options.{key}"

    scenario = checked_at_fields({**workspace.scenario.model_dump(), "plant_data": data}, field_of)
    workspace.change(scenario, "confirming the mapping")
    workspace.results.pop("calibrate", None)
    _start(workspace, Reading(scenario, reading.columns), fitting=True)


def _start(workspace: Workspace, reading: Reading, *, fitting: bool) -> None:
    scenario, paths = workspace.scenario, list(workspace.exports.files.values())

    def work(progress: Progress) -> Keep:
        from esterification import calibrate
        from esterification.calibration.reading import read_log

        found, keep_fit = reading, None
        try:
            if fitting:
                calibration = calibrate(scenario, paths, progress=progress)
                content = {"sheets": sheet_views(report_of(calibration).sheets())}
                keep_fit = workspace.keeper("calibrate", calibration, content, scenario)
            else:
                read_log(paths, scenario)
        except InputError as error:
            found = _held_up(reading, error, workspace)

        def keep() -> None:
            workspace.keeper("reading", found, {}, scenario)()
            _carry_over(workspace, found)
            if keep_fit:
                keep_fit()

        return keep

    workspace.jobs.start("calibrate", "Fitting the model" if fitting else "Reading the files", work)


def _held_up(reading: Reading, error: InputError, workspace: Workspace) -> Reading:
    """The reading with what its user must settle. The form stays, as an option may mend it."""
    from esterification.calibration.mapping import UnknownColumnsError

    if isinstance(error, UnknownColumnsError):
        columns = reading.columns | {each.heading: each for each in (*error.known, *error.columns)}
        return Reading(error.draft, columns)
    if isinstance(error, OpenQuestion):
        question = {
            "text": workspace.worded(error.question),
            "key": error.key,
            "choices": error.choices,
            "several": error.several,
        }
        return replace(reading, question=question)
    return replace(reading, faults=tuple(map(workspace.worded, error.faults)))


def _carry_over(workspace: Workspace, reading: Reading) -> None:
    """Start the form anew, but keep what its user chose for the columns that are still there."""
    fresh = _mapping_of(reading)
    if typed := workspace.typed(Mapping):
        proposed = {name: each.proposal for name, each in reading.columns.items()}
        chosen = {r.column: r for r in typed.tags if r.quantity not in ("", proposed.get(r.column))}
        fresh.tags = [chosen.get(row.column, row) for row in fresh.tags]
        fresh.options = typed.options
    workspace.forms[Mapping] = fresh


def drop_constants(workspace: Workspace, _: Form) -> str:
    """Go back to the built-in constants."""
    scenario = with_parameters(workspace.scenario, default_parameters())
    workspace.change(scenario, "going back to the built-in constants")
    return "The model uses the built-in constants now."


def use_fit(workspace: Workspace, _: Form) -> str:
    """Go on with the fitted constants."""
    fitted = workspace.result("calibrate").value
    if fitted.scenario.reactors != workspace.scenario.reactors:
        raise InputError("The vessels have changed since this fit. Fit the model again.")
    workspace.change(
        with_parameters(workspace.scenario, fitted.parameters), "using the calibration"
    )
    return "Every screen now uses the calibrated model. Save the line to keep it."
