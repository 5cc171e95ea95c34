"""The least move of a given subset of the settings, exactly and then on the steps."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from esterification.questions.adjustment.question import Question
from esterification.questions.optimization.descent import Problems, Solved, descend
from esterification.questions.optimization.rounding import enterable
from optimizer.arrays import Floats, Integers, Mask

_NEARLY = 0.05
"""A shortfall so small is what a descent leaves of a limit that binds."""

_HIT = 0.1  # in half resolutions
_AIM = 0.5
"""The cost of missing a target by half a resolution: as much as moving by a whole range."""
_LONGER_BY = 0.02
"""A rounded move may be this much longer than the exact one, if that is nearer to the targets."""


class Moves(NamedTuple):
    """Settings before rounding, a row each."""

    subsets: Mask
    """By row and setting: whether it may move."""
    settings: Floats
    shortfall: Floats
    hits: Mask
    """Whether it meets the targets themselves, and does not merely come near enough."""

    def take(self, rows: Integers | Mask | slice) -> "Moves":
        """Some of the rows."""
        return Moves._make(part[rows] for part in self)

    def joined(self, *others: "Moves") -> "Moves":
        """These rows, followed by others."""
        return Moves(*(np.concatenate(parts) for parts in zip(self, *others, strict=True)))


class Option(NamedTuple):
    """Settings that can be entered, as they were simulated."""

    settings: Floats
    moved: frozenset[int]
    size: float
    shortfall: float
    hits: bool
    """As it did before rounding."""

    @property
    def rank(self) -> tuple[int, float]:
        """Lowest for the best."""
        return len(self.moved), self.size


def least_moves(
    question: Question,
    subsets: Mask,
    starts: Floats,
    stand_in: Callable[[Floats], Floats] | None = None,
    most_steps: int = 30,
) -> Moves:
    """For each subset the least move to the targets themselves, or else the closest.

    A `stand_in` gives the gaps in the model's place.
    """
    problems = _problems(question, subsets, stand_in or question.gaps)
    solved = descend(problems, starts, 1e-5, most_steps)
    shortfall = np.where(solved.violation > _NEARLY, solved.violation, 0.0)
    misses = (solved.cost - question.size(solved.settings) ** 2 / 2) / _AIM
    return Moves(subsets, solved.settings, shortfall, (shortfall == 0) & (misses <= _HIT))


def rounded(question: Question, moves: Moves) -> list[Option]:
    """The best steps for each move: near the targets, and hardly longer than the move itself."""
    exact = np.maximum(question.size(moves.settings), 1e-3)
    plain = _problems(question, moves.subsets, question.gaps)

    def measure(settings: Floats, which: Integers) -> tuple[Floats, Floats]:
        costs, excess = plain.measure(settings, which)
        longer = question.size(settings) / exact[which] - 1
        # A shorter move has no merit of its own here: it would drift to the edge of the band.
        lengths = np.array([[2 * longer, -2 * longer], [25 * (longer - _LONGER_BY), 0 * longer]])
        return np.concatenate([costs, lengths.transpose(2, 0, 1)], axis=1), excess

    count = len(exact)
    weights = np.zeros((count, len(question.aims) + 3, 2))
    solved = Solved(moves.settings, np.zeros(count), moves.shortfall, weights)
    found = enterable(replace(plain, measure=measure), solved, trials=8)
    moved = [frozenset(np.flatnonzero(row != question.current).tolist()) for row in found.settings]
    figures = (question.size(found.settings), found.violation, moves.hits)
    return list(map(Option, found.settings, moved, *(each.tolist() for each in figures)))


def _problems(question: Question, subsets: Mask, gaps_of: Callable[[Floats], Floats]) -> Problems:
    def measure(settings: Floats, _: Integers) -> tuple[Floats, Floats]:
        gaps = gaps_of(settings)
        # The zero is a term for a question that has limits only.
        misses = np.column_stack([_AIM * gaps[:, : len(question.aims)], np.zeros(len(gaps))])
        return np.stack([misses, -misses], axis=-1), question.excess(gaps)

    lower, upper = (
        np.where(subsets, end, question.start) for end in (question.lower, question.upper)
    )
    return Problems(question.space, measure, lower, upper, pull=1.0)
