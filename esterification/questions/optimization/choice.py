"""The few points of a front that a report puts forward."""

import numpy as np
import pandas as pd

from esterification.quantities.table import STAGE_SETTINGS
from esterification.questions.optimization.formulation import Assessment, Assessor, Scoring
from esterification.scenario import Scenario
from optimizer.arrays import Floats

CHOICE = "choice"
CURRENT, BALANCED, SMALLEST_MOVE, CLOSEST = "current", "balanced", "smallest_move", "closest"
RECOMMENDED = "recommended"
_BEST = "best:"


def yardstick(scenario: Scenario, front: Floats, least_range: float = 1.0) -> tuple[Floats, Floats]:
    """A front's best score in each objective, and the factor on a shortfall from it.

    A shortfall counts as a share of the front's range, or of `least_range` resolutions if that is
    more, times its weight. The length of these is a point's imbalance, on the scale of resolutions.
    `front` may be a stack of fronts.
    """
    weights = np.array([objective.weight for objective in scenario.objectives])
    scale = weights / np.maximum(np.ptp(front, axis=-2), least_range)
    return front.min(axis=-2), scale / np.linalg.norm(scale, axis=-1, keepdims=True)


def shortfalls(scenario: Scenario, front: pd.DataFrame) -> Floats:
    """By objective and row of a front: its part in the imbalance, at a weight of one."""
    results = front[[each.quantity for each in scenario.objectives]].to_numpy(dtype=np.float64)
    scores = Scoring(scenario)(results).max(axis=2)
    return np.asarray((scores - scores.min(axis=0)) / np.maximum(np.ptp(scores, axis=0), 1.0)).T


def balanced(scenario: Scenario, scores: Floats) -> int:
    """The row of a front with the least imbalance."""
    best, scale = yardstick(scenario, scores)
    return int(np.linalg.norm((scores - best) * scale, axis=1).argmin())


def choose(assessor: Assessor, front: Assessment) -> dict[str, int]:
    """The row of the front for each choice that exists, but for the recommended one."""
    scenario = assessor.scenario
    if front.violation[0] > 0:
        return {CLOSEST: balanced(scenario, front.scores)}
    rows = {BALANCED: balanced(scenario, front.scores)}
    for scores, objective in zip(front.scores.T, scenario.objectives, strict=True):
        rows[_BEST + objective.quantity] = int(np.lexsort([front.scores.sum(axis=1), scores])[0])
    gain = assessor(assessor.space.current[None]).scores - front.scores
    improves = np.flatnonzero((gain >= 0).all(axis=1) & (gain > 0).any(axis=1))
    if len(improves):
        moves = assessor.space.distance(front.settings[improves], assessor.space.current)
        rows[SMALLEST_MOVE] = int(improves[np.argmin(moves)])
    return rows


def choice_label(scenario: Scenario, choice: str) -> str:
    """A choice as a reader sees it: `Highest Mn`."""
    if not choice.startswith(_BEST):
        return choice.replace("_", " ").capitalize()
    objective = next(each for each in scenario.objectives if _BEST + each.quantity == choice)
    superlative = {"maximize": "Highest", "minimize": "Lowest", "target": "Nearest"}[objective.goal]
    return f"{superlative} {objective_label(scenario, objective.quantity)}"


def objective_label(scenario: Scenario, name: str) -> str:
    """`Mn`; with its stage where two objectives are alike, or where it is a stage's setting."""
    quantities = scenario.quantities
    quantity = quantities[name]
    kinds = [quantities[each.quantity].kind for each in scenario.objectives]
    needs_stage = kinds.count(quantity.kind) > 1 or quantity.kind in STAGE_SETTINGS.values()
    return quantity.title if needs_stage else quantity.kind.label
