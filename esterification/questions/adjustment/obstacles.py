"""What stops an adjustment that cannot reach its targets."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from esterification.questions.adjustment.moves import Option, least_moves
from esterification.questions.adjustment.question import Question, band
from esterification.questions.adjustment.subsets import all_together, search
from esterification.simulation.limits import Edge
from optimizer.arrays import Floats

_BINDS_WITHIN = 2.0  # in half resolutions
_NUDGE = 0.02  # of a range
_FIXED_NUDGE = 5  # resolutions, for a setting without a range
_FELT = 0.02  # in half resolutions


@dataclass(frozen=True)
class Obstacle:
    """One thing in the way. By `kind`, its `quantity` and `value` are:

    - `most_settings`: none, and the number of settings that would do it
    - `move`: a setting that would do it, but may not move, and where it would go
    - `step`: a setting whose steps are too coarse, and its step
    - `limit`: what is limited, and the limit
    - `conflict`: a target that can be reached alone but not with the others, and its value
    - `range`: a setting at an end of its range, and that end
    - `fixed`: a fixed setting that would help, and its value
    """

    kind: Literal["most_settings", "move", "step", "limit", "conflict", "range", "fixed"]
    quantity: str | None
    value: float
    decisive: bool = False
    """Whether solving again without it reached everything."""


def obstacles(question: Question, closest: Option) -> tuple[Obstacle, ...]:
    """The decisive ones first. Ranges come in the order of what they would give."""
    found = _steps(question, closest) + _own_rules(question)
    if found:
        limits = _limits(question, closest) if found[-1].kind == "move" else []
        return tuple(found + limits + _ranges(question, closest))
    found = _limits(question, closest) + _conflicts(question)
    found += _ranges(question, closest) + _fixed(question, closest)
    return tuple(sorted(found, key=lambda obstacle: not obstacle.decisive))


def barring_limits(question: Question) -> list[Edge]:
    """The limits on results that a target on the same result lies beyond."""
    aimed_at = question.targets.keys() - set(question.names)
    return [
        edge
        for edge in question.edges
        if (name := edge.quantity.name) in aimed_at
        and edge.margin(question.targets[name]) < -band(question.scenario, name)
    ]


def barring_obstacles(question: Question) -> tuple[Obstacle, ...]:
    """Those limits as obstacles."""
    barring = barring_limits(question)
    others = [edge for edge in question.edges if edge not in barring]
    decisive = len(barring) == 1 and _is_reachable(question.asking(question.targets, others))
    return tuple(Obstacle("limit", e.quantity.name, e.value, decisive) for e in barring)


def _is_reachable(question: Question) -> bool:
    return not all_together(question).shortfall[0]


def _own_rules(question: Question) -> list[Obstacle]:
    """How many settings may move, and which."""
    asked = question.scenario.adjust
    if asked.most_settings is not None and _is_reachable(question):
        best = search(question, None, other_ways=False).options[0]
        if not best.shortfall:
            return [Obstacle("most_settings", None, len(best.moved), decisive=True)]
    if asked.move and _is_reachable(unbound := question.with_all_settings()):
        best = search(unbound, None, other_ways=False).options[0]
        barred = [c for c in sorted(best.moved) if not (question.free | question.forced)[c]]
        if barred and not best.shortfall:
            found = [Obstacle("move", question.names[c], best.settings[c], True) for c in barred]
            if len(best.moved) > (asked.most_settings or len(best.moved)):
                found.append(Obstacle("most_settings", None, len(best.moved), decisive=True))
            return found
    return []


def _steps(question: Question, closest: Option) -> list[Obstacle]:
    """The steps are at fault if the closest point gets there without them."""
    moved = closest.settings != question.current
    tried = moved if question.scenario.adjust.most_settings else question.free | question.forced
    exact = least_moves(question, tried[None], closest.settings[None])
    between = exact.settings[0] != closest.settings if not exact.shortfall[0] else moved & False
    for name in question.targets.keys() & set(question.names):
        column = question.names.index(name)
        off = abs(question.gaps(closest.settings[None])[0, list(question.aims).index(name)]) > 1
        in_range = question.space.lower[column] <= question.targets[name]
        between[column] |= (
            off and in_range and question.targets[name] <= question.space.upper[column]
        )
    columns = np.flatnonzero(between & moved if (between & moved).any() else between)
    return [Obstacle("step", question.names[c], question.space.steps[c], True) for c in columns]


def _limits(question: Question, closest: Option) -> list[Obstacle]:
    """Those that are missed, and those without which the closest point would come closer."""
    unrounded = all_together(question)  # one step of a setting can be many resolutions of a load
    points = np.vstack([closest.settings, unrounded.settings[0]])
    excess, exact = question.gaps(points)[:, len(question.aims) :]
    today = unrounded.shortfall[0]
    found = []
    for edge, beyond, at_best in zip(question.edges, excess, exact, strict=True):
        if max(beyond, at_best) > -_BINDS_WITHIN:
            others = [each for each in question.edges if each.quantity != edge.quantity]
            shortfall = all_together(question.asking(question.targets, others)).shortfall[0]
            if beyond > 0 or shortfall < max(today - 1, today / 2):
                # With nothing else asked, to lift the limit is to drop the question.
                decisive = not shortfall and bool(question.targets or others)
                found.append(Obstacle("limit", edge.quantity.name, edge.value, decisive))
    return found


def _conflicts(question: Question) -> list[Obstacle]:
    targets = {
        name: value for name, value in question.targets.items() if name not in question.names
    }
    if len(targets) < 2:
        return []
    alone = (question.asking({name: value}, question.edges) for name, value in targets.items())
    if not all(map(_is_reachable, alone)):
        return []
    return [Obstacle("conflict", name, value) for name, value in targets.items()]


def _gains(question: Question, closest: Option, nudges: Floats) -> Floats:
    """By setting: how much of what the closest point misses its nudge alone would mend."""
    quantities = question.scenario.quantities
    least, most = np.array([quantities[name].kind.possible for name in question.names]).T
    points = np.vstack([closest.settings, (closest.settings + np.diag(nudges)).clip(least, most)])
    excess = question.excess(question.gaps(points))
    missed = excess[:, excess[0] > 0].sum(axis=1)
    return np.asarray(np.nan_to_num(missed[0] - missed[1:]))


def _ranges(question: Question, closest: Option) -> list[Obstacle]:
    low, high = question.space.ends()
    outwards = (closest.settings >= high) * 1.0 - (closest.settings <= low)
    outwards *= question.free | np.isin(question.names, list(question.targets))
    gains = _gains(question, closest, outwards * _NUDGE * question.space.spans)
    return [
        Obstacle("range", question.names[column], closest.settings[column])
        for column in np.argsort(-gains, kind="stable")
        if gains[column] > _FELT
    ]


def _fixed(question: Question, closest: Option) -> list[Obstacle]:
    quantities = question.scenario.quantities
    nudges = np.array([_FIXED_NUDGE * quantities[name].kind.resolution for name in question.names])
    nudges *= ~question.space.free
    if not nudges.any():
        return []
    gains = np.maximum(_gains(question, closest, nudges), _gains(question, closest, -nudges))
    return [
        Obstacle("fixed", question.names[column], closest.settings[column])
        for column in np.argsort(-gains, kind="stable")
        if gains[column] > 10 * _FELT
    ]
