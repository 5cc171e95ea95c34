"""The search for the fewest settings that reach the targets, and for the other ways to do it.

Subsets are tried in order of size, through three sieves: an estimate in closed form, a descent on
a stand-in for the model, and a descent on the model itself.
"""

from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np

from esterification.questions.adjustment.moves import Moves, Option, least_moves, rounded
from esterification.questions.adjustment.question import Question
from esterification.questions.adjustment.responses import Responses
from optimizer.arrays import Floats, Integers, Mask

MOST_OPTIONS = 8
_ENOUGH_WAYS = 3
_FAR_LONGER = 2.5
_MOST_ESTIMATED, _MOST_SCREENED, _MOST_SOLVED, _MOST_ROUNDED = 7000, 140, 20, 14
"""The subsets of one size that reach each sieve."""
_ROUGH_STEPS, _EXACT_STEPS = 4, 8
_SMALL = 3
"""Up to this size, subsets get the full effort, even where all settings together found no way."""
_BINDS_WITHIN = 4.0  # in half resolutions
_UNFELT = 0.5
"""In half resolutions: what the closest point gives up to leave more settings alone."""


class Found(NamedTuple):
    """The result of a search."""

    options: list[Option]
    """Those that meet everything, best first; or else the closest alone."""
    near_way: Option | None = None
    """One with fewer settings than the best, which only comes near enough, by a longer move."""


def search(question: Question, most_settings: int | None, *, other_ways: bool = True) -> Found:
    """Try ever more settings, until some hit the targets and there are ways to choose from."""
    optional = int((question.free & ~question.forced).sum())
    room = optional if most_settings is None else most_settings - int(question.forced.sum())
    together = all_together(question)
    if room >= optional and together.shortfall[0]:
        largest, fallbacks = min(optional, _SMALL), [together]
    else:
        largest, fallbacks = min(optional, room), []

    best = least_moves(question, question.forced[None], question.start[None])
    if options := _reaching(question, best):
        return Found(options)
    today, shortest = Responses(question, question.start), question.size(together.settings)[0]
    for size in range(1, largest + 1):
        known = [option.moved for option in options if option.hits]
        moves = _of_size(question, size, today, best, together, known)
        was_reached = bool(options)
        options += _reaching(question, moves)
        hits = [option.size for option in options if option.hits]
        # One more setting is worth a look for more ways, or for a far shorter move.
        will_do = len(hits) >= _ENOUGH_WAYS and min(hits) < _FAR_LONGER * shortest
        if hits and (known or will_do or not other_ways):
            break
        if was_reached and not hits and size > len(question.aims):
            break
        best = moves.joined(best)
        best = best.take(_order(question, best)[:1])
    if options:
        return _chosen(question, options)
    closest = [_closest(question, moves) for moves in (best, *fallbacks)]
    least = min(option.shortfall for option in closest)
    near = [option for option in closest if option.shortfall <= (least and least + _UNFELT)]
    return Found([min(near, key=lambda option: option.rank)])


def all_together(question: Question) -> Moves:
    """The least move, or the closest, if every setting that may move does."""
    return least_moves(question, (question.free | question.forced)[None], question.start[None])


def _of_size(
    question: Question,
    size: int,
    today: Responses,
    best: Moves,
    together: Moves,
    known: list[frozenset[int]],
) -> Moves:
    """The best moves of so many settings besides the forced ones. `best` is that of fewer."""
    subsets = _subsets(question, size, today, together)
    grown = best.subsets | np.eye(len(question.names), dtype=bool)[question.free]
    grown = grown[(grown & ~question.forced).sum(axis=1) == size]
    for way in known:  # a subset that holds a known option is no other way
        subsets, grown = (each[~each[:, sorted(way)].all(axis=1)] for each in (subsets, grown))
    binding = question.gaps(together.settings)[0] > -_BINDS_WITHIN
    effort = min(1.0, ((_SMALL + 1) / size) ** 3) / (2 if known else 1)

    def solved(responses: Responses, anchor: Floats, tried: Mask, count: int) -> Moves:
        ranked = subsets[np.argsort(responses.estimates(subsets, binding), kind="stable")]
        screened = _new(np.vstack([grown, ranked[: int(effort * _MOST_SCREENED)]]), tried)
        if not len(screened):
            return best.take(slice(0))
        rough = least_moves(
            question, screened, np.tile(anchor, (len(screened), 1)), responses, _ROUGH_STEPS
        )
        rough = rough.take(_promising(question, rough, max(int(effort * count), 3)))
        return least_moves(question, rough.subsets, rough.settings, most_steps=_EXACT_STEPS)

    moves = solved(today, question.start, subsets[:0], _MOST_SOLVED)
    if size > 1 and len(moves.settings) and not known:
        # Far from today the settings act otherwise, so look again from the best point so far.
        anchor = moves.settings[_order(question, moves)[0]]
        again = solved(Responses(question, anchor), anchor, moves.subsets, _MOST_SOLVED // 2)
        moves = moves.joined(again)
    return moves


def _subsets(question: Question, size: int, today: Responses, together: Moves) -> Mask:
    """All subsets of a size; or, where they are too many, those of the strongest settings."""
    shares = (together.settings[0] - question.start) / question.space.spans
    parts = np.abs(np.column_stack([today.slopes[:, : len(question.aims)], shares]))
    strength = (parts / np.maximum(parts.max(axis=0), 1e-12)).sum(axis=1)
    pool = np.flatnonzero(question.free & ~question.forced)
    pool = pool[np.argsort(-strength[pool], kind="stable")]
    most = _MOST_ESTIMATED if size <= _SMALL + 2 else _MOST_ESTIMATED // 10
    width = max(n for n in range(size, len(pool) + 1) if comb(n, size) <= most)
    members = np.array(list(combinations(pool[:width].tolist(), size)))
    subsets = np.tile(question.forced, (len(members), 1))
    np.put_along_axis(subsets, members, True, axis=1)
    return subsets


def _new(subsets: Mask, tried: Mask) -> Mask:
    seen = {row.tobytes() for row in tried}
    distinct = {row.tobytes(): place for place, row in enumerate(subsets)}
    return subsets[[place for key, place in distinct.items() if key not in seen]]


def _order(question: Question, moves: Moves) -> Integers:
    return np.lexsort([question.size(moves.settings), ~moves.hits, moves.shortfall])


def _promising(question: Question, moves: Moves, count: int) -> Integers:
    """In turn: the shortest moves that reach, the best of a new kind, and the nearest misses."""
    order = _order(question, moves)
    reaching, missing = order[moves.shortfall[order] == 0], order[moves.shortfall[order] > 0]
    of_a_kind: dict[frozenset[str], int] = {}
    for row in reaching.tolist():
        of_a_kind.setdefault(_kinds(question, np.flatnonzero(moves.subsets[row]).tolist()), row)
    queues = [(reaching, 1), (list(of_a_kind.values()), 2), (missing[: max(count // 2, 3)], 3)]
    turns = sorted((turn * pace, row) for rows, pace in queues for turn, row in enumerate(rows))
    return np.array(list(dict.fromkeys(row for _, row in turns))[:count], dtype=np.int64)


def _kinds(question: Question, columns: list[int] | frozenset[int]) -> frozenset[str]:
    """What a way is known by: pressure, temperature, level and so on, whatever the stage."""
    return frozenset(question.names[column].rpartition(".")[2] for column in columns)


def _reaching(question: Question, moves: Moves) -> list[Option]:
    """The moves that still meet everything when they are rounded."""
    moves = moves.take(moves.shortfall == 0)
    if not len(moves.settings):
        return []
    options = rounded(question, moves.take(_promising(question, moves, _MOST_ROUNDED)))
    return [option for option in options if not option.shortfall]


def _chosen(question: Question, options: list[Option]) -> Found:
    """The band around a target is there for rounding. To save a setting by it must cost no move."""
    ranked = sorted(options, key=lambda option: option.rank)
    first = next((option for option in ranked if option.hits), ranked[0])
    kept: list[Option] = []
    near_ways = []
    for option in ranked:
        if len(option.moved) < len(first.moved) and option.size > first.size:
            near_ways.append(option)
        elif not any(other.moved <= option.moved for other in kept):
            kept.append(option)
    fewer = (option for option in near_ways if len(option.moved) < len(kept[0].moved))
    return Found(_varied(question, kept), next(fewer, None))


def _varied(question: Question, ranked: list[Option]) -> list[Option]:
    """The best two, the shortest, then the best of every kind as far as there is room."""
    kinds = [_kinds(question, option.moved) for option in ranked]
    leading = {0, 1, min(range(len(ranked)), key=lambda row: ranked[row].size)}
    new_first = sorted(
        range(len(ranked)), key=lambda row: (row not in leading, kinds[row] in kinds[:row])
    )
    return [ranked[row] for row in sorted(new_first[:MOST_OPTIONS])]


def _closest(question: Question, moves: Moves) -> Option:
    """The nearest miss, without the changes that bring it next to nothing."""
    settings, start = moves.settings[0], question.start
    allowed = question.shortfall(moves.settings)[0] + (_UNFELT if moves.shortfall[0] else 0)
    while len(moved := np.flatnonzero(settings != start)):
        fewer = np.where(np.eye(len(start), dtype=bool)[moved], start, settings)
        shortfalls = question.shortfall(fewer)
        if shortfalls.min() > allowed:
            break
        settings = fewer[np.argmin(shortfalls)]
    kept = moves._replace(subsets=(settings != question.current)[None], settings=settings[None])
    return rounded(question, kept)[0]
