"""The answer to a scenario, as tables."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from esterification.optimization.choice import CHOICE, CLOSEST, CURRENT
from esterification.optimization.limits import edges
from esterification.optimization.robustness import CHANCE
from esterification.optimization.search import search_front
from esterification.prediction import prediction_intervals
from esterification.quantities import STATUS
from esterification.scenario import Scenario
from esterification.scenario.changes import apply_changes
from esterification.simulation import Progress, simulate


@dataclass(frozen=True, eq=False)
class Outcome:
    """Every table has the column `choice`, one for each quantity, and `status`.

    A calibrated parameter set adds `<quantity>.low` and `.high`: 90 % prediction intervals.
    Spreads add to `chosen` and `current` the `chance` of meeting all limits, and each
    quantity's `.p05` and `.p95`.
    """

    scenario: Scenario
    front: pd.DataFrame
    """The best trade-offs; or, if no point meets the limits, the closest."""
    chosen: pd.DataFrame
    """A row for each choice. Two choices can be the same point."""
    current: pd.DataFrame
    """One row: the line as it runs today."""
    evaluations: int
    failures: int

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
) -> Outcome:
    """Search a scenario's settings for the best trade-offs, and choose operating points.

    `seed` replaces the scenario's. With a `store` folder, an interrupted search goes on from
    where it was, to the result that it would have had anyway.
    """
    if seed is not None:
        scenario = apply_changes(scenario, {"search.seed": seed})
    return tabulate(scenario, search_front(scenario, progress, store))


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
    return Outcome(scenario, front, chosen, current, found["evaluations"], found["failures"])


def predict(
    scenario: Scenario, points: pd.DataFrame | None, progress: Progress | None = None
) -> pd.DataFrame:
    """`simulate`, with all that a report says of a point: missed limits, and intervals."""
    table = simulate(scenario, points, progress=progress)
    for edge in edges(scenario):
        limit = f"{edge.quantity.name} {'<=' if edge.sign > 0 else '>='} {edge.value:g}"
        margins = map(edge.margin, table[edge.quantity.name])
        table[STATUS] = [
            f"{status}; misses {limit} by {-margin:.3g}" if margin < 0 else status
            for status, margin in zip(table[STATUS], margins, strict=True)
        ]
    intervals = prediction_intervals(scenario, table)
    return pd.concat([table.drop(columns=intervals.columns, errors="ignore"), intervals], axis=1)
