"""The room that a recommendation keeps from its limits.

Margins are by edge and in resolutions, as the excess is.
"""

import numpy as np
import pandas as pd

from esterification.questions.optimization.descent import Problems, descend
from esterification.questions.optimization.formulation import Assessor
from esterification.questions.optimization.reasons import Basis
from esterification.simulation.intervals import prediction_intervals
from optimizer.arrays import Floats, Integers

_BASES: tuple[Basis, ...] = ("resolution", "spread", "interval")
_DEVIATIONS = 1.8
"""The 5th percentile lies at 1.645. The rest is for curvature, and for a sample's own error."""
_WITHIN_EQUAL_LIMITS = 0.3
"""Of the half resolution to either side, which leaves a fifth of one for rounding."""
_LEFT_FOR_ROUNDING = 0.1


def wanted_margins(assessor: Assessor, settings: Floats) -> tuple[Floats, list[Basis]]:
    """At one point, the widest of a resolution, the spread and the prediction interval; and which.

    A limit on a setting needs none, and equal limits ask for their middle.
    """
    scenario, edges, units = assessor.scenario, assessor.edges, assessor.resolutions
    widths = np.zeros((len(_BASES), len(edges)))
    widths[0] = 1.0
    widths[1] = _DEVIATIONS * standard_deviations(assessor, settings)
    if edges and scenario.parameters.calibration:
        excess = assessor(settings[None]).excess[0]
        point = pd.DataFrame([settings], columns=assessor.space.names)
        intervals = prediction_intervals(scenario, point)
        for place, edge in enumerate(edges):
            if (end := f"{edge.quantity.name}.{'high' if edge.sign > 0 else 'low'}") in intervals:
                widths[2, place] = -edge.margin(intervals[end].iloc[0]) / units[place]
                widths[2, place] -= excess[place]
    widths = np.nan_to_num(widths)
    wanted = widths.max(axis=0)
    wanted[[edge.equal_to is not None for edge in edges]] = _WITHIN_EQUAL_LIMITS
    wanted[[edge.quantity.name in assessor.space.names for edge in edges]] = 0.0
    return wanted, [_BASES[basis] for basis in widths.argmax(axis=0)]


def attainable_margins(
    assessor: Assessor, wanted: Floats, start: Floats, eased: Floats | float = 0.0
) -> Floats:
    """The wanted margins, less where the limits and ranges leave no such room.

    Edges that are in each other's way get equal shares of what they want, which is the middle of
    a window. The others lose nothing by that.
    """
    margins, unsettled = wanted.copy(), wanted > 0
    edges = len(wanted)

    def measure(settings: Floats, _: Integers) -> tuple[Floats, Floats]:
        excess = assessor(settings, eased=eased).excess
        lacking = 1 + excess[:, :edges][:, unsettled] / wanted[unsettled]
        excess[:, :edges] += np.where(unsettled, 0.0, margins)
        return np.column_stack([lacking, np.zeros(len(settings))])[:, None], excess

    while unsettled.any():
        solved = descend(Problems.over(assessor.space, measure, 1), start[None], 1e-4)
        tight = np.flatnonzero(unsettled)[solved.weights[0, 0, :-1] > 1e-6]
        if solved.cost[0] < 1e-3 or not len(tight):
            break
        margins[tight] = np.maximum(wanted[tight] * (1 - solved.cost[0]) - _LEFT_FOR_ROUNDING, 0)
        unsettled[tight], start = False, solved.settings[0]
    return margins


def standard_deviations(assessor: Assessor, settings: Floats) -> Floats:
    """By edge, that of the excess at one point under the scenario's spreads."""
    excess = assessor(settings[None]).excess[:, : len(assessor.edges)]
    deviations = assessor.spreads.deviations(settings[None], excess)[0]
    return np.asarray(np.linalg.norm(deviations, axis=0))
