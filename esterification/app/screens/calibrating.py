"""From a plant's exports, through the mapping of their columns, to a fit."""

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from esterification.app.commands import Names
from esterification.app.fields import FieldError, Form, checked_at_fields
from esterification.app.figures import quantity_choices
from esterification.app.jobs import Keep
from esterification.app.sheets import sheet_views
from esterification.app.uploads import without_folder
from esterification.app.workspace import Workspace
from esterification.errors import InputError
from esterification.model import default_parameters
from esterification.report.saving import report_of
from esterification.scenario import Scenario
from esterification.scenario.changes import with_parameters
from esterification.scenario.wording import TAG_ROLES
from esterification.simulation.simulator import Progress

if TYPE_CHECKING:
    from esterification.calibration.mapping import UnknownColumn

_ROLE_TITLES = {"ignore": "Nothing of use", "time": "The time", "status": "The status of a value"}
_TIMES = ("lag_min", "average_min")


class TagRow(Form):
    column: str
    quantity: str
    unit: str


class Mapping(Form):
    tags: list[TagRow]
    answers: dict[str, str]
    """To the open questions, by their key in the scenario's plant data."""
    lag_min: str
    average_min: str


@dataclass(frozen=True)
class Reading:
    """What the exports have asked of their user so far."""

    draft: Scenario
    """With a tag for each column, be it proposed or still empty."""
    columns: dict[str, "UnknownColumn"] = field(default_factory=dict)
    questions: dict[str, dict[str, Any]] = field(default_factory=dict)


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
        "questions": list(reading.questions.values()),
        "quantities": [
            *({"name": role, "title": _ROLE_TITLES[role]} for role in TAG_ROLES),
            *quantity_choices(scenario),
        ],
    }


def _mapping_of(reading: Reading) -> Mapping:
    data = reading.draft.plant_data
    times = {key: getattr(data, key) for key in _TIMES}
    return Mapping(
        tags=[TagRow(column=t.column, quantity=t.quantity, unit=t.unit or "") for t in data.tags],
        answers={key: getattr(data, key) or "" for key in reading.questions},
        **{
            key: "" if value == type(data).model_fields[key].default else f"{value:g}"
            for key, value in times.items()
        },
    )


def _column(column: "UnknownColumn | None") -> dict[str, str]:
    if column is None:
        return {}
    values = column.example
    if column.low is not None and math.isfinite(column.low):
        values = f"{column.low:,.5g} to {column.high:,.5g} {column.unit}"
    return {"description": column.description, "values": values, "unit": column.unit}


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
    earlier = {tag.column: tag.model_dump() for tag in reading.draft.plant_data.tags}
    if lacking := [key for key in reading.questions if not form.answers.get(key)]:
        raise FieldError({f"answers.{key}": "Answer this first." for key in lacking})
    data = workspace.scenario.plant_data.model_dump(exclude=set(_TIMES))
    data |= {key: form.answers[key] for key in reading.questions}
    data |= {key: text for key in _TIMES if (text := getattr(form, key))}
    data["tags"] = [
        earlier.get(row.column, {}) | row.model_dump() | {"unit": row.unit or None}
        for row in form.tags
    ]

    def field_of(key: str) -> str:
        key = key.removeprefix("plant_data.")
        return f"answers.{key}" if key in reading.questions else key

    scenario = checked_at_fields({**workspace.scenario.model_dump(), "plant_data": data}, field_of)
    workspace.change(scenario, "confirming the mapping")
    workspace.results.pop("calibrate", None)
    _start(workspace, replace(reading, draft=scenario), fitting=True)


def _start(workspace: Workspace, reading: Reading, *, fitting: bool) -> None:
    scenario, paths = workspace.scenario, list(workspace.exports.files.values())

    def keep_reading(found: Reading) -> Keep:
        def keep() -> None:
            workspace.keeper("reading", found, {}, scenario)()
            _carry_over(workspace, found)

        return keep

    def work(progress: Progress) -> Keep:
        from esterification import calibrate
        from esterification.calibration.mapping import UnknownColumnsError
        from esterification.calibration.reading import read_log
        from esterification.files.open_question import OpenQuestion

        try:
            if not fitting:
                read_log(paths, scenario)
                return keep_reading(reading)
            calibration = calibrate(scenario, paths, progress=progress)
        except UnknownColumnsError as error:
            columns = reading.columns | {each.heading: each for each in error.columns}
            return keep_reading(replace(reading, draft=error.draft, columns=columns))
        except OpenQuestion as asked:
            question = {
                "question": without_folder(asked.question, workspace.folder),
                "key": asked.key,
                "choices": list(asked.choices),
                "several": asked.several,
            }
            if asked.key in reading.questions and getattr(scenario.plant_data, asked.key):
                question["question"] += " Your answer does not settle this yet."
            return keep_reading(
                replace(reading, questions=reading.questions | {asked.key: question})
            )
        sheets = [each for each in report_of(calibration).sheets() if each.name != "About"]
        return workspace.keeper("calibrate", calibration, {"sheets": sheet_views(sheets)}, scenario)

    workspace.jobs.start("calibrate", "Fitting the model" if fitting else "Reading the files", work)


def _carry_over(workspace: Workspace, reading: Reading) -> None:
    """Start the form anew, but keep what its user chose for the columns that are still there."""
    fresh = _mapping_of(reading)
    if typed := workspace.typed(Mapping):
        chosen = {row.column: row for row in typed.tags if row.quantity}
        fresh.tags = [chosen.get(row.column, row) for row in fresh.tags]
        fresh.lag_min, fresh.average_min = typed.lag_min, typed.average_min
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
