"""What the page shows on every screen."""

from functools import cache
from typing import Any

from esterification.app.commands import replaceable_file
from esterification.app.screens.setup import is_pending
from esterification.app.workspace import FIRST_EXAMPLE, Workspace
from esterification.scenario import Scenario
from esterification.scenario.defaults import EXAMPLES, example_line
from esterification.scenario.schema import AdjustOptions
from esterification.simulation.intervals import calibration_notes


def header_view(workspace: Workspace) -> dict[str, Any]:
    """The line's name, whether it is saved and calibrated, and the latest job."""
    file, job = replaceable_file(workspace), workspace.jobs.view()
    if job:
        job["faults"] = list(map(workspace.worded, job["faults"]))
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
    # Only doubts about the fit itself belong here, not those about what is asked of it.
    unasked = {"objectives": (), "limits": (), "adjust": AdjustOptions()}
    if calibration_notes(scenario.model_copy(update=unasked)):
        text += " The doubts stand under the flowsheet."
        return {"word": "Calibrated, with doubts.", "text": text, "style": "warning"}
    return {"word": "Calibrated.", "text": text, "style": "good"}


@cache
def _examples() -> list[dict[str, str]]:
    """All but the studies, which the app does not run."""
    lines = {name: example_line(name) for name in dict.fromkeys([FIRST_EXAMPLE, *EXAMPLES])}
    return [
        {"name": name, "title": line.get("name", name)}
        for name, line in lines.items()
        if not {"cases", "sweep"} & set(line)
    ]
