"""The reasons for a recommendation: its moves, its margins, and what fewer moves would give."""

from itertools import combinations

import numpy as np

from esterification.questions.optimization.descent import MET, descend
from esterification.questions.optimization.easing import binding
from esterification.questions.optimization.formulation import Assessor
from esterification.questions.optimization.goals import PULL, cost_of, problems_for
from esterification.questions.optimization.margins import (
    wanted_margins,
)
from esterification.questions.optimization.reasons import Margin, Move, Reasons, Shortcut
from esterification.questions.optimization.recommendation import (
    Recommendation,
    no_further_than_needed,
)
from esterification.questions.optimization.rounding import enterable
from optimizer.arrays import Floats

_LEAST_SHARE = 0.01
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
        binding=binding(assessor, recommendation),
        shortcuts=_shortcuts(assessor, recommendation, places),
    )


def _moves(assessor: Assessor, settings: Floats, places: list[int]) -> tuple[Move, ...]:
    space = assessor.space
    return tuple(
        Move(space.names[place], float(space.current[place]), float(settings[place]))
        for place in places
        if settings[place] != space.current[place]
    )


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
        for settings in rounded.settings[rounded.violation == 0]:
            needed = np.isinf(recommendation.losses) & (settings != space.current)
            found.append(no_further_than_needed(assessor, recommendation.margins, settings, needed))
        pairs = [subsets[row] for row in ranked.get(2, [])[:_PAIRS_EXTENDED]]
        subsets = [each for each in combinations(places, 3) if any({*p} < {*each} for p in pairs)]
    if 0 < len(places) <= _MOST_CHANGES:
        found.append(recommendation.settings)

    points = assessor(np.array([space.current, recommendation.settings, *found]))
    today, recommended, *costs = cost_of(goal, points.sides).tolist()
    room = -points.excess[0, : len(assessor.edges)] - recommendation.margins
    must_move = points.violation[0] > 0 or (room < 0).any() or today <= recommended
    shortcuts = {}
    for settings, results, cost in zip(found, points.results[2:], costs, strict=True):
        gains = today > max(recommended, cost + _LEAST_SHARE * (today - recommended))
        share = min((today - cost) / (today - recommended), 1.0) if gains else None
        if (moves := _moves(assessor, settings, places)) and (gains or must_move):
            shortcuts[len(moves)] = Shortcut(moves, assessor.by_objective(results), share)
    return tuple(shortcuts[size] for size in sorted(shortcuts))
