"""What the page shows on every screen."""

from functools import cache
from typing import Any

from esterification.app.commands import replaceable_file
from esterification.app.screens.setup import is_pending
from esterification.app.uploads import without_folder
from esterification.app.workspace import Workspace
from esterification.scenario import Scenario
from esterification.scenario.defaults import EXAMPLES, example_line
from esterification.simulation.intervals import calibration_notes


def header_view(workspace: Workspace) -> dict[str, Any]:
    """The line's name, whether it is saved and calibrated, and the latest job."""
    file, job = replaceable_file(workspace), workspace.jobs.view()
    if job:
        job["faults"] = [without_folder(each, workspace.folder) for each in job["faults"]]
    return {
        "name": workspace.scenario.name,
        "file": file and file.name,
        "unsaved": workspace.scenario != workspace.saved,
        "pending": is_pending(workspace),
        "trying": bool(workspace.trial),
        "undo": workspace.history[-1][0] if workspace.history else None,
        "trust": _trust(workspace.scenario),
        "job": job,
        "examples": _examples(),
        "mostMegabytes": {
            "documents": workspace.documents.most_megabytes,
            "exports": workspace.exports.most_megabytes,
        },
    }


def _trust(scenario: Scenario) -> dict[str, str]:
    record = scenario.parameters.calibration
    matched = " It is matched to today's lab values." if scenario.lab else ""
    if record is None:
        text = (
            "The model has not been fitted to your plant's data, so it shows trends only. "
            "Do not set a reactor by these numbers."
        )
        return {"word": "Not calibrated.", "text": text + matched, "style": "warning"}
    text = f"The model was fitted to {record.data} on {record.date}.{matched}"
    if calibration_notes(scenario):
        text += " The doubts stand under the flowsheet."
        return {"word": "Calibrated, with doubts.", "text": text, "style": "warning"}
    return {"word": "Calibrated.", "text": text, "style": "good"}


@cache
def _examples() -> list[dict[str, str]]:
    return [{"name": name, "title": example_line(name).get("name", name)} for name in EXAMPLES]
