"""How a point stands to the limits, judged as the search judged it."""

from statistics import NormalDist
from typing import Any, Literal

import numpy as np
import pandas as pd

from esterification.questions.optimization.choice import CHOICE, RECOMMENDED
from esterification.questions.optimization.formulation import Assessor
from esterification.questions.optimization.margins import standard_deviations, wanted_margins
from esterification.questions.optimization.robustness import CHANCE_SEARCHED
from esterification.scenario import Scenario
from esterification.simulation.limits import Edge, edges

Standing = Literal["missed", "binds", "met"]


def standings(scenario: Scenario, point: "pd.Series[Any]") -> dict[Edge, Standing]:
    """How a row of an outcome stands to each edge.

    An edge binds if less than a resolution is left beyond the room that the point had to keep:
    its margin if it is the recommended one, and what the probability searched asks for.
    """
    limits = edges(scenario)
    needed = np.zeros(len(limits))
    searched = point.get(CHANCE_SEARCHED, np.nan)
    is_recommended = RECOMMENDED in str(point.get(CHOICE, "")).split("; ")
    if limits and (searched > 0 or is_recommended):
        assessor = Assessor(scenario)
        settings = point[assessor.space.names].to_numpy(dtype=np.float64)
        if searched > 0:
            deviations = standard_deviations(assessor, settings)
            # Edges that bind together share the misses allowed, so each stands further off.
            share = (1 - searched) / max(np.count_nonzero(deviations), 1)
            needed = NormalDist().inv_cdf(1 - share) * deviations
        if is_recommended:
            needed = np.maximum(needed, wanted_margins(assessor, settings)[0])
    rooms = [
        edge.margin(point.get(edge.quantity.name, np.nan)) / edge.resolution for edge in limits
    ]
    return {
        edge: "missed" if not room >= 0 else "binds" if room < kept + 1 else "met"
        for edge, room, kept in zip(limits, rooms, needed, strict=True)
    }
