"""What each limit and bound is worth to a recommendation, by easing it and solving again."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from esterification.questions.optimization.descent import MET, Solved, descend
from esterification.questions.optimization.formulation import Assessor
from esterification.questions.optimization.goals import PULL, compromise, cost_of, problems_for
from esterification.questions.optimization.margins import attainable_margins, wanted_margins
from esterification.questions.optimization.reasons import Binding
from esterification.questions.optimization.recommendation import (
    LEAST_RANGE,
    TOLERANCE,
    Recommendation,
)
from esterification.simulation.limits import Edge
from optimizer.arrays import Floats

_LEAST_WORTH = 0.02  # in resolutions; less is within the error of two solutions
_LIMIT_BEFORE_BOUND = 0.25
"""A limit is the bottleneck if it has this share of the dearest bound's worth."""


class _Easing(NamedTuple):
    """The first fields of a Binding."""

    quantity: str
    sign: int
    is_limit: bool
    value: float
    eased_to: float


def binding(assessor: Assessor, recommendation: Recommendation) -> tuple[Binding, ...]:
    """The limits and bounds that are worth something, the bottleneck first."""
    easings = _easings(assessor, recommendation.settings)
    if not easings:
        return ()
    solved = _solved_again(assessor, recommendation, easings)
    points = assessor(solved.settings)
    # Gains in several objectives are averaged by the weights that the compromise gives them here.
    nudged = points.sides[-1] + 1e-3 * np.eye(len(assessor.is_target))[:, :, None]
    slopes = cost_of(recommendation.goal, nudged) - cost_of(recommendation.goal, points.sides[-1:])
    worths = (points.scores[-1] - points.scores) @ (np.abs(slopes) / np.abs(slopes).sum())

    # A limit can bind the best point of all and not this one, which leaves settings alone.
    excess = assessor(recommendation.settings[None]).excess[0, : len(assessor.edges)]
    clear = {
        (edge.quantity.name, edge.sign)
        for edge, room in zip(assessor.edges, -excess - recommendation.margins, strict=True)
        if room >= 1 and not assessor.probability
    }
    found = [
        Binding(*easing, assessor.by_objective(results - points.results[-1]), float(worth))
        for easing, results, worth, violation in zip(
            easings, points.results, worths, solved.violation, strict=False
        )
        if worth >= (1.0 if easing[:2] in clear else _LEAST_WORTH)
        and violation <= solved.violation[-1] + MET
    ]
    found.sort(key=lambda each: -each.worth)
    limits = [
        each
        for each in found
        if each.is_limit and each.worth >= _LIMIT_BEFORE_BOUND * found[0].worth
    ]
    return (*limits[:1], *(each for each in found if each not in limits[:1]))


def _solved_again(
    assessor: Assessor, recommendation: Recommendation, easings: list[_Easing]
) -> Solved:
    """The best point with all settings free: a row for each easing, and a last one for none."""
    space, edges, count = assessor.space, assessor.edges, len(easings) + 1
    eased = np.zeros((count, len(edges)))
    lower, upper = (np.tile(end, (count, 1)) for end in space.ends())
    for row, (name, sign, _, _, eased_to) in enumerate(easings):
        for place, edge in enumerate(edges):
            if (edge.quantity.name, edge.sign) == (name, sign):
                eased[row, place] = max(-edge.margin(eased_to), 0.0) / edge.resolution
        if name in space.names:
            (upper if sign > 0 else lower)[row, space.names.index(name)] = eased_to

    margins = np.tile(recommendation.margins, (count, 1))
    if recommendation.narrowed:  # the middle of a window moves with its edge
        wanted = wanted_margins(assessor, recommendation.settings)[0]
        for row in [*np.flatnonzero(eased.any(axis=1)), -1]:
            margins[row] = attainable_margins(assessor, wanted, recommendation.optimum, eased[row])
        margins[~eased.any(axis=1)] = margins[-1]
    goal = recommendation.goal
    if len(assessor.is_target) > 1:  # and a compromise moves with the ends of the front
        goal = compromise(assessor, recommendation.ends.scores_if(eased, lower, upper), LEAST_RANGE)
    problems = problems_for(assessor, goal, count, pull=PULL, margins=margins, eased=eased)
    starts = np.tile(recommendation.optimum, (count, 1))
    return descend(replace(problems, lower=lower, upper=upper), starts, TOLERANCE)


def _easings(assessor: Assessor, settings: Floats) -> list[_Easing]:
    """Each limit on a result, each limit that narrows a setting's range, and each bound reached."""
    space, scenario = assessor.space, assessor.scenario
    easings = [
        _Easing(edge.quantity.name, edge.sign, True, edge.value, _eased_limit(edge))
        for edge in assessor.edges
        if edge.quantity.name not in space.names
    ]
    limits = {(edge.quantity.name, edge.sign, edge.value) for edge in assessor.edges}
    ends, ranges = space.ends(), scenario.settings
    for place in np.flatnonzero(ends[0] < ends[1]).tolist():
        name = space.names[place]
        for sign, bounds, end in ((-1, space.lower, ends[0]), (1, space.upper, ends[1])):
            value = float(bounds[place])
            is_limit = (name, sign, value) in limits
            if is_limit or sign * (settings[place] - end[place]) >= 0:
                amount = _round_figure(min(space.spans[place], 2 * value) / 10)
                eased_to = value + sign * max(amount, space.steps[place])
                allowed = ranges[name].low, ranges[name].high
                if not is_limit or value in allowed:
                    allowed = scenario.quantities[name].kind.possible
                eased_to = round(float(np.clip(eased_to, *allowed)), 9)
                easings.append(_Easing(name, sign, is_limit, value, eased_to))
    return easings


def _eased_limit(edge: Edge) -> float:
    """By a resolution; or by up to 1 %, for a load whose resolution goes by its size."""
    kind, amount = edge.quantity.kind, edge.resolution
    if kind.role == "load" and kind.relative_resolution and kind.needs != "prices":
        amount = max(amount, _round_figure(abs(edge.value) / 100))
    return edge.value + edge.sign * amount


def _round_figure(value: float) -> float:
    """The largest of 1, 2 and 5 times a power of ten that is not above `value`."""
    if value <= 0:
        return 0.0
    power = math.floor(math.log10(value) + 1e-9)
    return max(x for digit in (1, 2, 5) if (x := float(f"{digit}e{power}")) <= value * (1 + 1e-8))
