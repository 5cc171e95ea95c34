"""The one point to run: the best compromise that keeps its margins, by as few moves as pay.

It is a local solution from today's operation, so it is the same for every seed unless the search
found a clearly better region.
"""

from dataclasses import dataclass, replace

import numpy as np

from esterification.questions.optimization.descent import MET, Problems, Solved, descend
from esterification.questions.optimization.formulation import Assessment, Assessor
from esterification.questions.optimization.goals import (
    PULL,
    Goal,
    compromise,
    cost_of,
    problems_for,
    worst_loss,
)
from esterification.questions.optimization.margins import attainable_margins, wanted_margins
from esterification.questions.optimization.polish import CLEARLY_BETTER, Ends
from esterification.questions.optimization.rounding import enterable
from optimizer.arrays import Floats, Integers, Mask

TOLERANCE = 3e-4
_WORTH_A_MOVE = 1.05
"""In resolutions. A little over one, because rounding changes what a move gains."""
LEAST_RANGE = 10.0
"""In resolutions. An objective that a limit leaves no range must not outweigh the others."""
_ON_TARGET = 0.45  # in resolutions
_PULL_BACK = 100.0
_WORTH_SHORTENING = 0.05  # of a range
_MOST_PASSES = 4
_HEADROOM = 1.01


@dataclass(frozen=True, eq=False)
class Recommendation:
    """The point, and what its reasons are worked out from."""

    settings: Floats
    optimum: Floats
    """The settings before any was left alone or rounded."""
    ends: Ends
    goal: Goal
    margins: Floats
    """Those that it was solved with."""
    narrowed: bool
    """Whether they are less than was wanted."""
    losses: Floats
    """By setting, the resolutions that are lost without its move."""


def recommend(assessor: Assessor, ends: Ends, front: Assessment) -> Recommendation:
    """The recommendation for a front that meets the limits."""
    goal = compromise(assessor, assessor(ends.solved.settings).scores[None], LEAST_RANGE)
    fallback = front.settings[np.argmin(cost_of(goal, front.sides))]
    starts = np.vstack([assessor.space.current, ends.solved.settings[0], fallback])
    solved = descend(problems_for(assessor, goal, len(starts), pull=PULL), starts, TOLERANCE)
    optimum = solved.settings[solved.best(CLEARLY_BETTER)]

    # Spreads and intervals depend on the point, so it is solved until it has its own.
    wanted = wanted_margins(assessor, optimum)[0]
    for _ in range(_MOST_PASSES):
        margins = attainable_margins(assessor, wanted, optimum)
        problems = problems_for(assessor, goal, 1, pull=PULL, margins=margins)
        optimum = descend(problems, optimum[None], TOLERANCE).settings[0]
        settings, losses = _with_fewest_moves(assessor, margins, optimum)
        narrowed, there = bool((margins < wanted).any()), wanted_margins(assessor, settings)[0]
        if np.all((there <= wanted) & (there >= wanted / _HEADROOM**4)):
            break
        wanted = np.where(there > 1, there * _HEADROOM**2, there)
    if assessor(settings[None]).violation[0] > 0:  # the steps are too coarse for any but this
        settings = fallback
    return Recommendation(settings, optimum, ends, goal, margins, narrowed, losses)


def _with_fewest_moves(
    assessor: Assessor, margins: Floats, optimum: Floats
) -> tuple[Floats, Floats]:
    """Put settings back to today's one at a time, while the others can all but make up for it.

    Returns the rounded settings, and what each would lose.
    """
    space = assessor.space
    can_stay = space.free & (space.lower <= space.current) & (space.current <= space.upper)
    history = [(optimum, can_stay & (optimum == space.current))]
    losses = np.where(can_stay, 0.0, np.inf)
    all_tried = False
    while (moved := can_stay & ~history[-1][1]).any():
        # What was dear before seldom turns cheap, so it is tried again only at the end.
        cheap = moved & (losses < _WORTH_A_MOVE)
        if not cheap.any() and all_tried:
            break
        places = np.flatnonzero(cheap if cheap.any() else moved)
        all_tried = len(places) == moved.sum()
        settings, held = history[-1]
        trials = held | np.eye(len(held), dtype=bool)[places]
        starts = np.tile(settings, (len(places), 1))
        tried = descend(_near(assessor, margins, starts, trials), starts)
        loss = (assessor(tried.settings).scores - assessor(settings[None]).scores).max(axis=1)
        losses[places] = loss = np.where(tried.violation <= MET, loss, np.inf)
        size = space.distance(tried.settings, space.current)
        if (loss < _WORTH_A_MOVE).any():
            best = np.lexsort([size, loss.clip(min=0).round(1), loss >= _WORTH_A_MOVE])[0]
            history.append((tried.settings[best], trials[best]))
            all_tried = False

    rounded = _rounded(assessor, margins, history[-1:])
    if rounded.violation[0] > 0:  # so few settings have no steps that keep the margins
        rounded = _rounded(assessor, margins, history[::-1])
    missed = assessor(rounded.settings).violation
    settings = rounded.settings[np.lexsort([rounded.violation, missed])[0]]
    return no_further_than_needed(assessor, margins, settings, np.isinf(losses)), losses


def no_further_than_needed(
    assessor: Assessor, margins: Floats, settings: Floats, needed: Mask
) -> Floats:
    """Shorten each move that the limits need, where its further part gains next to nothing."""
    space = assessor.space
    for place in np.flatnonzero(needed & space.free):
        others = np.arange(len(settings)) != place
        problems = _near(assessor, margins, settings[None], np.zeros_like(others))
        problems = replace(problems.holding(others, settings), pull=_PULL_BACK)
        shorter = enterable(problems, descend(problems, settings[None]))
        scores = assessor(np.vstack([settings, shorter.settings])).scores
        saved = abs(shorter.settings[0, place] - settings[place]) / space.spans[place]
        if (
            shorter.violation[0] == 0
            and saved > _WORTH_SHORTENING
            and (scores[1] < scores[0] + 1).all()
        ):
            settings = shorter.settings[0]
    return settings


def _near(assessor: Assessor, margins: Floats, settings: Floats, held: Mask) -> Problems:
    """For each row: to lose the least against it, with the `held` settings at today's.

    Small losses add up, so a target that was worth a move is held on to as a limit is.
    """
    today, scores = np.split(assessor(np.vstack([assessor.space.current, settings])).scores, [1])
    problems = problems_for(
        assessor, worst_loss(assessor, scores), len(settings), pull=PULL, margins=margins
    ).holding(held, assessor.space.current)
    reached = assessor.is_target & (today[0] >= _WORTH_A_MOVE) & (scores <= _ON_TARGET + MET).all(0)
    if not reached.any():
        return problems

    def measure(settings: Floats, which: Integers) -> tuple[Floats, Floats]:
        costs, excess = problems.measure(settings, which)
        off = assessor(settings, smooth=False).sides[:, reached].reshape(len(settings), -1)
        return costs, np.hstack([excess, off - _ON_TARGET])

    return replace(problems, measure=measure)


def _rounded(assessor: Assessor, margins: Floats, stages: list[tuple[Floats, Mask]]) -> Solved:
    settings, held = map(np.array, zip(*stages, strict=True))
    problems = _near(assessor, margins, settings, held)
    return enterable(problems, descend(problems, settings, TOLERANCE))
