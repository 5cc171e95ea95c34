"""The answer to a scenario, as tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from esterification.questions.optimization.choice import CHOICE, CLOSEST, CURRENT
from esterification.questions.optimization.earlier import earlier_settings
from esterification.questions.optimization.reasons import Reasons
from esterification.questions.optimization.robustness import CHANCE
from esterification.questions.optimization.search import search_front
from esterification.scenario import Scenario
from esterification.scenario.changes import NamedValues, apply_changes
from esterification.simulation.prediction import predict
from esterification.simulation.simulator import Progress


@dataclass(frozen=True, eq=False)
class Outcome:
    """Every table has the column `choice`, one for each quantity, and `status`.

    A calibrated parameter set adds `<quantity>.low` and `.high`: 90 % prediction intervals.
    Spreads add to `chosen` and `current` the `chance` of meeting all limits, and each
    quantity's `.p05` and `.p95`.
    """

    scenario: Scenario
    front: pd.DataFrame
    """The best trade-offs, and the recommended point. If none meets the limits, the closest."""
    chosen: pd.DataFrame
    """A row for each choice, the recommended one first. Two choices can be the same point."""
    current: pd.DataFrame
    """One row: the line as it runs today."""
    evaluations: int
    failures: int
    reasons: Reasons | None = None
    """Why the recommended point is where it is. None if no point meets the limits."""

    @property
    def feasible(self) -> bool:
        """Whether the chosen points meet the limits, and as often as the scenario asks."""
        asked = self.scenario.search.probability
        if CLOSEST in set(self.chosen[CHOICE]):
            return False
        return asked is None or bool((self.chosen[CHANCE] >= asked).all())


def optimize(
    scenario: Scenario,
    *,
    seed: int | None = None,
    progress: Progress | None = None,
    store: Path | None = None,
    maximize: Sequence[str] = (),
    minimize: Sequence[str] = (),
    targets: NamedValues | None = None,
    limits: Sequence[str] = (),
    lab: NamedValues | None = None,
    start: Outcome | pd.DataFrame | str | PathLike[str] | None = None,
) -> Outcome:
    """Search a scenario's settings for the best trade-offs, and recommend an operating point.

    `seed` replaces the scenario's. `maximize`, `minimize` and `targets` replace its objectives, and
    `limits` and `lab` add to it, as in `apply_changes`. `start` holds further points to start from:
    an earlier outcome, its report, or a table of settings. With a `store` folder, an interrupted
    search goes on from where it was, to the result that it would have had anyway.
    """
    if seed is not None or maximize or minimize or targets or limits or lab:
        changes = {} if seed is None else {"search.seed": seed}
        scenario = apply_changes(
            scenario,
            changes,
            limits,
            lab=lab,
            maximize=maximize,
            minimize=minimize,
            targets=targets,
        )
    if isinstance(start, Outcome):
        start = start.front.filter(items=list(scenario.settings))
    earlier = None if start is None else earlier_settings(scenario, start)
    return tabulate(scenario, search_front(scenario, progress, store, earlier))


def tabulate(scenario: Scenario, found: dict[str, Any]) -> Outcome:
    """The outcome that belongs to a result of `search_front`."""
    choices: dict[str, int] = found["choices"]
    front = predict(scenario, pd.DataFrame(found["settings"], columns=list(scenario.settings)))
    names = [[name for name in choices if choices[name] == row] for row in range(len(front))]
    front.insert(0, CHOICE, ["; ".join(each) for each in names])
    chosen = front.iloc[list(choices.values())].assign(**{CHOICE: list(choices)})
    current = predict(scenario, pd.DataFrame({CHOICE: [CURRENT]}))
    if found["scatter"]:
        scatter = pd.DataFrame(found["scatter"], dtype=float).T
        chosen, current = chosen.join(scatter, on=CHOICE), current.join(scatter, on=CHOICE)
    chosen = chosen.reset_index(drop=True)
    reasons = Reasons.from_plain(found["reasons"]) if found["reasons"] else None
    counts = found["evaluations"], found["failures"]
    return Outcome(scenario, front, chosen, current, *counts, reasons)
