"""The ways from current operation to a target, as tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from esterification.questions.adjustment.moves import Option
from esterification.questions.adjustment.obstacles import (
    Obstacle,
    barring_limits,
    barring_obstacles,
    obstacles,
)
from esterification.questions.adjustment.question import Question
from esterification.questions.adjustment.subsets import search
from esterification.questions.optimization.robustness import SettingSpreads
from esterification.scenario import Scenario
from esterification.scenario.changes import apply_changes
from esterification.simulation.prediction import predict

OPTION, MOVED, SETTINGS_MOVED, MOVE = "option", "moved", "settings_moved", "move"


@dataclass(frozen=True, eq=False)
class Adjustment:
    """Both tables have a column for each quantity, and `status`.

    `options` begins with `option` (1 is the best), `moved` (the names of the settings),
    `settings_moved` (their number) and `move` (its Euclidean length, with each setting as a share
    of its range). A calibrated parameter set adds `<quantity>.low` and `.high`.
    """

    scenario: Scenario
    targets: dict[str, float]
    """Empty where the question is how to get within the limits."""
    options: pd.DataFrame
    """Best first. One row, if today's operation will do, or if it is only the closest."""
    current: pd.DataFrame
    """One row: the line as it runs today."""
    reached: bool
    """Whether the options are within half a resolution of each target, and inside all limits."""
    obstacles: tuple[Obstacle, ...]
    """What stops it, if it is not reached."""
    near_way: pd.DataFrame | None
    """One row, if fewer settings than the best option's come within half a resolution of the
    targets, but cannot hit them and must move further."""
    chance: float | None
    """With spreads and limits: how often the first option meets them as the settings wander."""

    def changes(self, row: int = 0) -> dict[str, float]:
        """The new value of each setting that one row of `options` moves."""
        option, settings = self.options.iloc[row], self.scenario.settings
        return {n: float(option[n]) for n, each in settings.items() if option[n] != each.current}


def adjust(
    scenario: Scenario,
    targets: Mapping[str, float | str] | None = None,
    *,
    lab: Mapping[str, float | str] | None = None,
    limits: Sequence[str] = (),
    move: Sequence[str] = (),
    most_settings: int | None = None,
) -> Adjustment:
    """Find the fewest settings and the least move that reach the targets, and the other ways.

    `targets`, `move` (the settings that may) and `most_settings` replace the scenario's. Without
    any, the scenario's objectives that are targets serve; without those, the answer is the least
    change that meets the limits. `lab` gives today's lab values, to match the model to.
    """
    asked = {"targets": targets, "move": move, "most_settings": most_settings}
    if targets or lab or limits or move or most_settings is not None:
        scenario = apply_changes(scenario, {}, limits, lab=lab, adjust=asked)
    question = Question(scenario)
    # A target beyond a limit on its own quantity can be approached as far as that limit.
    barring = barring_limits(question)
    nearest = {edge.quantity.name: edge.value for edge in barring}
    possible = question.asking(question.targets | nearest, question.edges)
    found, near_way = search(possible, scenario.adjust.most_settings)
    in_the_way = barring_obstacles(question)
    if found[0].shortfall:
        in_the_way += obstacles(possible, found[0])
    if barring:
        found, near_way = found[:1], None
    return Adjustment(
        scenario,
        question.targets,
        _table(scenario, found),
        predict(scenario, None),
        not (barring or found[0].shortfall),
        in_the_way,
        _table(scenario, [near_way]).drop(columns=OPTION) if near_way else None,
        _chance(scenario, found[0]),
    )


def _chance(scenario: Scenario, option: Option) -> float | None:
    # Without the probability, whose sample can be thirty times as large and is not searched for.
    options = scenario.search.model_copy(update={"probability": None})
    spreads = SettingSpreads(scenario.model_copy(update={"search": options}))
    if not (spreads and scenario.limits):
        return None
    return spreads.scatter(option.settings, np.random.default_rng(options.seed)).chance


def _table(scenario: Scenario, options: list[Option]) -> pd.DataFrame:
    names = list(scenario.settings)
    heads = pd.DataFrame(
        {
            OPTION: range(1, len(options) + 1),
            MOVED: ["; ".join(names[column] for column in sorted(each.moved)) for each in options],
            SETTINGS_MOVED: [len(each.moved) for each in options],
            MOVE: [each.size for each in options],
        }
    )
    return predict(scenario, heads.join(pd.DataFrame([e.settings for e in options], columns=names)))
