"""The reasons for a recommendation, each found by solving the line again."""

import math
from itertools import combinations

import numpy as np

from esterification.questions.optimization.descent import MET, descend
from esterification.questions.optimization.formulation import Assessor
from esterification.questions.optimization.goals import PULL, cost_of, problems_for
from esterification.questions.optimization.margins import (
    attainable_margins,
    wanted_margins,
)
from esterification.questions.optimization.reasons import Binding, Margin, Move, Reasons, Shortcut
from esterification.questions.optimization.recommendation import TOLERANCE, Recommendation
from esterification.questions.optimization.rounding import enterable
from esterification.simulation.limits import Edge
from optimizer.arrays import Floats

_LEAST_WORTH = 0.02  # in resolutions; less is within the error of two solutions
_WORTH_OF_A_BOTTLENECK = 0.1
_MOST_CHANGES = 3
_PAIRS_EXTENDED = 6


def explain(assessor: Assessor, recommendation: Recommendation) -> Reasons:
    """All that a report says about why the recommendation is what it is."""
    space, settings = assessor.space, recommendation.settings
    moved = settings != space.current
    by_loss = np.argsort(-recommendation.losses, kind="stable")
    places = [place for place in by_loss.tolist() if moved[place]]
    return Reasons(
        moves=_moves(assessor, settings, places),
        left_alone=tuple(space.names[place] for place in np.flatnonzero(space.free & ~moved)),
        margins=_margins(assessor, settings),
        binding=_binding(assessor, recommendation),
        shortcuts=_shortcuts(assessor, recommendation, places),
    )


def _moves(assessor: Assessor, settings: Floats, places: list[int]) -> tuple[Move, ...]:
    space = assessor.space
    return tuple(
        Move(space.names[place], float(space.current[place]), float(settings[place]))
        for place in places
        if settings[place] != space.current[place]
    )


def _by_objective(assessor: Assessor, values: Floats) -> dict[str, float]:
    names = [objective.quantity for objective in assessor.scenario.objectives]
    return dict(zip(names, values.tolist(), strict=True))


def _margins(assessor: Assessor, settings: Floats) -> tuple[Margin, ...]:
    (wanted, bases), units = wanted_margins(assessor, settings), assessor.resolutions
    kept = -assessor(settings[None]).excess[0, : len(units)]
    return tuple(
        Margin(edge.quantity.name, edge.sign, edge.value, want, basis, room)
        for edge, want, basis, room in zip(
            assessor.edges, (wanted * units).tolist(), bases, (kept * units).tolist(), strict=True
        )
        if want > 0 and edge.equal_to is None
    )


def _binding(assessor: Assessor, recommendation: Recommendation) -> tuple[Binding, ...]:
    """Ease each limit, and each bound that the point sits on, and solve for the best again."""
    space, edges, units = assessor.space, assessor.edges, assessor.resolutions
    easings = _easings(assessor, recommendation.settings)
    if not easings:
        return ()
    count = len(easings) + 1  # the last is eased in nothing
    eased = np.zeros((count, len(edges)))
    for row, (name, sign, _, eased_to) in enumerate(easings):
        for place, edge in enumerate(edges):
            if (edge.quantity.name, edge.sign) == (name, sign):
                eased[row, place] = max(-edge.margin(eased_to), 0.0) / units[place]
    margins = np.tile(recommendation.margins, (count, 1))
    if recommendation.narrowed:  # the middle of a window moves with its edge
        wanted = wanted_margins(assessor, recommendation.settings)[0]
        for row in [*np.flatnonzero(eased.any(axis=1)), -1]:
            margins[row] = attainable_margins(assessor, wanted, recommendation.optimum, eased[row])
        margins[~eased.any(axis=1)] = margins[-1]
    goal = recommendation.goal
    problems = problems_for(assessor, goal, count, pull=PULL, margins=margins, eased=eased)
    for row, (name, sign, _, eased_to) in enumerate(easings):
        if name in space.names:
            end = problems.upper if sign > 0 else problems.lower
            end[row, space.names.index(name)] = eased_to
    solved = descend(problems, np.tile(recommendation.optimum, (count, 1)), TOLERANCE)

    points = assessor(solved.settings)
    costs = cost_of(goal, points.sides)
    worse = points.scores[-1:, :, None] + 1 + 0 * points.sides[-1:]
    worths = (costs[-1] - costs) / (cost_of(goal, worse)[0] - costs[-1])
    found = [
        Binding(
            name,
            sign,
            name not in space.names,
            value,
            eased_to,
            _by_objective(assessor, points.results[row] - points.results[-1]),
            float(worths[row]),
        )
        for row, (name, sign, value, eased_to) in enumerate(easings)
        if worths[row] >= _LEAST_WORTH and solved.violation[row] <= solved.violation[-1] + MET
    ]
    found.sort(key=lambda each: -each.worth)
    limits = [each for each in found if each.is_limit and each.worth >= _WORTH_OF_A_BOTTLENECK]
    return (*limits[:1], *(each for each in found if each not in limits[:1]))


def _easings(assessor: Assessor, settings: Floats) -> list[tuple[str, int, float, float]]:
    """The quantity, sign, value and eased value of each limit, and of each bound reached."""
    space, quantities = assessor.space, assessor.scenario.quantities
    easings = [
        (edge.quantity.name, edge.sign, edge.value, edge.value + edge.sign * _easing(edge))
        for edge in assessor.edges
        if edge.quantity.name not in space.names
    ]
    low, high = space.ends()
    for place in np.flatnonzero((low < high) & ((settings <= low) | (settings >= high))):
        name, sign = space.names[place], 1 if settings[place] >= high[place] else -1
        value = float((high if sign > 0 else low)[place])
        amount = max(_round_figure(min(space.spans[place], 2 * value) / 10), space.steps[place])
        eased_to = float(np.clip(value + sign * amount, *quantities[name].kind.possible))
        easings.append((name, sign, value, round(eased_to, 9)))
    return easings


def _easing(edge: Edge) -> float:
    """A resolution; or about 1 % of a load that has one in proportion to its size."""
    kind = edge.quantity.kind
    if kind.role == "load" and kind.relative_resolution and kind.needs != "prices":
        return max(edge.resolution, _round_figure(abs(edge.value) / 100))
    return edge.resolution


def _round_figure(value: float) -> float:
    """The largest of 1, 2 and 5 times a power of ten that is not above `value`."""
    if value <= 0:
        return 0.0
    power = math.floor(math.log10(value) + 1e-9)
    return max(x for digit in (1, 2, 5) if (x := float(f"{digit}e{power}")) <= value * (1 + 1e-8))


def _shortcuts(
    assessor: Assessor, recommendation: Recommendation, places: list[int]
) -> tuple[Shortcut, ...]:
    """Try every one and every two of the moves, and every third beside the best pairs."""
    space, goal = assessor.space, recommendation.goal
    found = []
    subsets = [subset for size in (1, 2) for subset in combinations(places, size)]
    while subsets := [subset for subset in subsets if len(subset) < len(places)]:
        held = np.ones((len(subsets), len(space.names)), dtype=bool)
        for row, subset in enumerate(subsets):
            held[row, list(subset)] = False
        problems = problems_for(
            assessor, goal, len(subsets), pull=PULL, margins=recommendation.margins
        ).holding(held, space.current)
        solved = descend(problems, np.tile(recommendation.settings, (len(subsets), 1)))
        order = np.lexsort([solved.cost, np.where(solved.violation > MET, solved.violation, 0)])
        ranked = {
            size: [row for row in order.tolist() if len(subsets[row]) == size]
            for size in sorted({len(subset) for subset in subsets})
        }
        best = np.array([rows[0] for rows in ranked.values()])
        rounded = enterable(problems.take(best), solved.take(best))
        found += list(rounded.settings[rounded.violation == 0])
        pairs = [subsets[row] for row in ranked.get(2, [])[:_PAIRS_EXTENDED]]
        subsets = [each for each in combinations(places, 3) if any({*p} < {*each} for p in pairs)]
    if 0 < len(places) <= _MOST_CHANGES:
        found.append(recommendation.settings)

    points = assessor(np.array([space.current, recommendation.settings, *found]))
    today, recommended, *costs = cost_of(goal, points.sides).tolist()
    shortcuts = {}
    for settings, results, cost in zip(found, points.results[2:], costs, strict=True):
        share = min((today - cost) / (today - recommended), 1.0) if today > recommended else None
        if moves := _moves(assessor, settings, places):
            shortcuts[len(moves)] = Shortcut(moves, _by_objective(assessor, results), share)
    return tuple(shortcuts[size] for size in sorted(shortcuts))
