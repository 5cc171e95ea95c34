"""All that the user has open. It lives in the server, so that a reload loses nothing."""

import threading
from dataclasses import dataclass
from itertools import count
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from esterification.app.fields import Form
from esterification.app.jobs import Jobs, Keep
from esterification.app.uploads import Uploads, without_folder
from esterification.app.wording import in_page_words
from esterification.errors import InputError
from esterification.files import load_scenario
from esterification.scenario import Scenario
from esterification.simulation.prediction import predict
from esterification.simulation.simulator import Progress

FIRST_EXAMPLE = "five-vessels"
MOST_DOCUMENT_MEGABYTES = 100
MOST_EXPORT_MEGABYTES = 1000
_MOST_UNDONE = 50

SomeForm = TypeVar("SomeForm", bound=Form)


@dataclass(frozen=True)
class Result:
    """The latest answer of one screen."""

    value: Any
    """What the Python function returned."""
    view: dict[str, Any]
    """The same for the page."""
    asked_of: Scenario
    number: int


class Workspace:
    """One line, what is being tried on it, and the answers so far. Hold `lock` to use it."""

    def __init__(self, start: Scenario | str | PathLike[str] | None, folder: Path) -> None:
        """`folder` is private, and takes the uploads."""
        self.lock = threading.RLock()
        self.closed = threading.Event()
        self.jobs = Jobs(self.lock)
        self.folder = folder
        self.documents = Uploads(folder, MOST_DOCUMENT_MEGABYTES)
        self.exports = Uploads(folder, MOST_EXPORT_MEGABYTES)
        self.is_ready = False
        """Whether the model is loaded, which the first time means compiled."""
        self._numbers = count(1)
        if isinstance(start, str | PathLike):
            self.open(load_scenario(start), Path(start).absolute())
        else:
            self.open(start or load_scenario(example=FIRST_EXAMPLE))
        self.jobs.start("flowsheet", "Loading the model", self._load_model)

    def _load_model(self, progress: Progress) -> Keep:
        try:
            predict(self.scenario, None)
        finally:
            self.is_ready = True
        return lambda: None

    def open(self, scenario: Scenario, file: Path | None = None) -> None:
        """Start afresh on a line. `file` is the only one that saving may ever replace."""
        self.scenario = self.saved = scenario
        self.file = file
        self.history: list[tuple[str, Scenario]] = []
        """Each change in words, with the scenario before it."""
        self.forms: dict[type[Form], Form] = {}
        self.results: dict[str, Result] = {}
        self.trial: dict[str, float] = {}
        """The settings on the flowsheet that differ from today's."""
        self.trial_source = ""

    def change(self, scenario: Scenario, what: str) -> None:
        """Go on with a changed scenario, in a way that can be undone."""
        if scenario != self.scenario or scenario.units != self.scenario.units:
            self.history = [*self.history[-_MOST_UNDONE:], (what, self.scenario)]
            self._move_to(scenario)

    def undo(self) -> str:
        """Go back by one change, and say which it was."""
        if not self.history:
            raise InputError("There is nothing to undo.")
        what, scenario = self.history.pop()
        self._move_to(scenario)
        self.forms.clear()
        return what

    def _move_to(self, scenario: Scenario) -> None:
        now = self.scenario
        if set(now.quantities) - set(scenario.quantities) or now.units != scenario.units:
            self.forms.clear()  # their names may be gone, or their numbers in another unit
        self.scenario = scenario
        self.trial = {name: x for name, x in self.trial.items() if name in scenario.settings}

    def try_out(self, settings: dict[str, float], source: str = "") -> None:
        """Put settings on the flowsheet. `source` names the result that they come from."""
        self.trial, self.trial_source = settings, source

    def worded(self, fault: str) -> str:
        """A fault as the page tells it."""
        return in_page_words(without_folder(fault, self.folder))

    def typed(self, kind: type[SomeForm]) -> SomeForm | None:
        """What was last typed into a form, right or wrong."""
        form = self.forms.get(kind)
        return form if isinstance(form, kind) else None

    def keeper(self, screen: str, value: object, view: dict[str, Any], asked_of: Scenario) -> Keep:
        """What a job returns to have its result shown on a screen."""
        result = Result(value, view, asked_of, next(self._numbers))
        return lambda: self.results.update({screen: result})

    def result(self, screen: str) -> Result:
        """Raises InputError if the screen has none."""
        if screen not in self.results:
            raise InputError("That result is gone. Ask the question again.")
        return self.results[screen]

    def result_view(self, screen: str) -> dict[str, Any] | None:
        """A screen's result for the page, `stale` if the line has changed since."""
        if (result := self.results.get(screen)) is None:
            return None
        now, then = self.scenario, result.asked_of
        questions = {key: getattr(then, key) for key in ("name", "objectives", "plant_data")}
        stale = now.model_copy(update=questions) != then
        return {**result.view, "number": result.number, "stale": stale}
