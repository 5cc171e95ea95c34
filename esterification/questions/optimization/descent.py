"""Local solutions of many small problems at once, by sequential quadratic programming.

The method is Han and Powell's, with damped BFGS updates, a trust region, a second-order correction
and limits that may be missed at a price. SciPy's SLSQP solves one smooth problem at a time. Here
all problems share each call of the model, and a cost may have corners, as the distance from a
target has.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import daqp
import numpy as np

from esterification.questions.optimization.space import SearchSpace
from optimizer.arrays import Floats, Integers, Mask

Measure = Callable[[Floats, Integers], tuple[Floats, Floats]]
"""From settings, and the problem that each row belongs to, to costs and excess.

Costs are by row, term and piece: a row costs the sum over the terms of their largest piece. Each
piece is smooth. Excess is by row and limit, and at most zero where the limit is met. Both are on
the scale of resolutions, and NaN where the model fails.
"""

MET = 5e-3
"""An excess so small is what is left of a limit that binds, when a descent ends."""

_NUDGE = 1e-4  # of a range. The model's error changes smoothly, so it cancels in a difference.
_PRICE_OF_A_MISS = 1e4
_SHORTER_STEPS = np.array([0.5, 0.2, 0.06, 0.01])
_MOST_ITERATIONS = 60


@dataclass(frozen=True, eq=False)
class Problems:
    """Problems on one search space, each with its own row of `lower` and `upper`.

    A setting is held by making the two equal. They may lie outside the space.
    """

    space: SearchSpace
    measure: Measure
    lower: Floats
    upper: Floats
    pull: float = 0.0
    """What a move from today costs: this times half the square of `space.distance`."""

    @classmethod
    def over(
        cls, space: SearchSpace, measure: Measure, count: int, pull: float = 0.0
    ) -> "Problems":
        """`count` problems, each free to use all settings that can be entered."""
        lower, upper = (np.tile(end, (count, 1)) for end in space.ends())
        return cls(space, measure, lower, upper, pull)

    def holding(self, held: Mask, values: Floats) -> "Problems":
        """The same, with the settings marked in `held` kept at `values`."""
        lower, upper = (np.where(held, values, end) for end in (self.lower, self.upper))
        return replace(self, lower=lower, upper=upper)

    def take(self, rows: Integers) -> "Problems":
        """Some of the problems, in this order and as often as they are named."""
        return replace(
            self,
            measure=lambda settings, which: self.measure(settings, rows[which]),
            lower=self.lower[rows],
            upper=self.upper[rows],
        )

    def cost(self, settings: Floats, costs: Floats) -> Floats:
        """The whole cost, move included. Both arguments may have further leading axes."""
        move = self.space.distance(settings, self.space.current)
        return np.asarray(costs.max(axis=-1).sum(axis=-1) + self.pull / 2 * move**2)


class Solved(NamedTuple):
    """A row for each problem."""

    settings: Floats
    cost: Floats
    violation: Floats
    """The sum of all that is missed. Infinite, as the cost is, where the model failed."""
    weights: Floats
    """By term and piece: the share of the term that the piece accounts for."""

    def take(self, rows: Integers | list[int]) -> "Solved":
        """Some of the rows."""
        return Solved(*(part[rows] for part in self))

    def best(self, slack: float = 0.0) -> int:
        """The first row to meet the limits within `slack` of the least cost; else the closest."""
        missed = np.where(self.violation > MET, self.violation, 0.0)
        cost = np.where(missed <= missed.min() * 1.001, self.cost, np.inf)
        return int(np.argmax(cost <= cost.min() + slack))


class Linearised(NamedTuple):
    """The pieces of the cost, then the excess, as columns; and their slopes by range."""

    values: Floats
    slopes: Floats
    terms: int
    pieces: int

    def split(self, values: Floats) -> tuple[Floats, Floats]:
        """Such columns as costs and excess again."""
        count = self.terms * self.pieces
        costs = values[..., :count].reshape(*values.shape[:-1], self.terms, self.pieces)
        return costs, values[..., count:]


def linearised(problems: Problems, settings: Floats, moving: Mask) -> Linearised:
    """Each problem's measure at its row of `settings`, with slopes for those that are `moving`."""
    costs, excess = problems.measure(settings, np.arange(len(settings)))
    values = _joined(costs, excess)
    return Linearised(values, _slopes(problems, settings, values, moving), *costs.shape[1:])


def total_violation(costs: Floats, excess: Floats) -> Floats:
    """Zero where all limits are met, and infinite where the model failed."""
    total = np.maximum(excess, 0).sum(axis=-1)
    return np.where(np.isfinite(total + costs.sum(axis=(-2, -1))), total, np.inf)


def descend(
    problems: Problems, starts: Floats, tolerance: float = 1e-3, most_steps: int = _MOST_ITERATIONS
) -> Solved:
    """Solve each problem from its row of `starts`, until a step would gain less than `tolerance`.

    Where the limits cannot be met, the sum of what is missed is made least. Settings are not
    rounded to their steps.
    """
    descent = _Descent(problems, starts)
    rows = np.flatnonzero(descent.moving.any(axis=1))
    for _ in range(most_steps):
        if not len(rows := descent.advance(rows, tolerance)):
            break
    costs, excess = descent.model.split(descent.model.values)
    violation = total_violation(costs, excess)
    cost = np.where(np.isfinite(violation), problems.cost(descent.settings, costs), np.inf)
    return Solved(descent.settings, cost, violation, descent.model.split(descent.multipliers)[0])


class _Descent:
    """The state of all problems. Steps, slopes and curvature are in shares of the ranges."""

    def __init__(self, problems: Problems, starts: Floats) -> None:
        self.problems, self.spans = problems, problems.space.spans
        self.settings = np.clip(starts, problems.lower, problems.upper)
        self.moving = problems.lower < problems.upper
        self.model = linearised(problems, self.settings, self.moving)
        self.curvature = np.tile(np.eye(len(self.spans)), (len(starts), 1, 1))
        costs, excess = self.model.split(self.model.values)
        self.multipliers = _joined(np.eye(self.model.pieces)[costs.argmax(axis=2)], 0 * excess)
        self.prices = np.zeros(self.multipliers.shape)
        self.reach = np.ones(len(starts))
        """How far a step may change any setting: the trust region."""

    def advance(self, rows: Integers, tolerance: float) -> Integers:
        """Take one step in each of these problems. Returns those that should take another."""
        model = self.model
        rows = rows[np.isfinite(model.values[rows] + model.slopes[rows].sum(axis=2)).all(axis=1)]
        if not len(rows):
            return np.asarray(rows)
        here, values = self.settings[rows], model.values[rows]
        steps, asked = self._planned_steps(rows, values)
        self.multipliers[rows] = asked
        self.prices[rows] = np.maximum(1.5 * asked, (self.prices[rows] + asked) / 2)
        change = np.einsum("pvs,ps->pv", model.slopes[rows], steps)
        there, merit = here + steps * self.spans, self._merit(rows, here, values)
        promise = merit - self._merit(rows, there, values + change)
        now, then = model.split(values), model.split(values + change)
        worthwhile = (
            (promise > tolerance * np.minimum(1, 4 * self.reach[rows]))
            | (total_violation(*now) - total_violation(*then) > MET / 5)
            | (
                self.problems.cost(here, now[0]) - self.problems.cost(there, then[0])
                > 10 * tolerance
            )
        )
        if not worthwhile.any():
            return np.asarray(rows[:0])
        return self._step(*(part[worthwhile] for part in (rows, steps, change, merit, promise)))

    def _step(
        self, rows: Integers, steps: Floats, change: Floats, merit: Floats, promise: Floats
    ) -> Integers:
        """Take the planned steps; where they disappoint, corrected or shorter ones."""
        enough = merit - 0.1 * promise
        there, values, reached = self._tried(rows, steps, np.ones(1))
        # A straight step leaves a curved limit. Planned again from what it met, it follows it.
        if (
            self.multipliers.shape[1] > 1
            and (bent := np.isfinite(reached) & (reached > enough)).any()
        ):
            corrected = self._planned_steps(rows[bent], (values - change)[bent])[0]
            there[bent], values[bent], reached[bent] = self._tried(
                rows[bent], corrected, np.ones(1)
            )
        if (short := reached > enough).any():
            there[short], values[short], reached[short] = self._tried(
                rows[short], steps[short], _SHORTER_STEPS
            )
        size = np.abs(steps).max(axis=1)
        taken = np.abs((there - self.settings[rows]) / self.spans).max(axis=1)
        self.reach[rows] = np.where(
            short, np.clip(2 * taken, size / 5, size / 2), np.maximum(self.reach[rows], 2 * size)
        )
        if (better := reached < merit).any():
            self._move(rows[better], there[better], values[better])
        return np.asarray(rows[better])

    def _merit(self, rows: Integers, settings: Floats, values: Floats) -> Floats:
        """The cost plus each miss at its price. A piece above its term's level is such a miss."""
        costs, excess = self.model.split(values)
        of_pieces, of_limits = self.model.split(self.prices[rows])
        if self.model.pieces > 1:
            above = np.maximum(costs[:, :, None] - costs[:, :, :, None], 0)
            costs = (costs + (above * of_pieces[:, :, None]).sum(axis=3)).min(axis=2, keepdims=True)
        merit = self.problems.cost(settings, costs) + (of_limits * np.maximum(excess, 0)).sum(
            axis=1
        )
        return np.where(np.isfinite(merit), merit, np.inf)

    def _tried(self, rows: Integers, steps: Floats, lengths: Floats) -> tuple[Floats, ...]:
        """For each problem the settings, values and merit at the best of these step lengths."""
        which = np.repeat(rows, len(lengths))
        moves = (steps[:, None] * lengths[:, None]).reshape(len(which), -1) * self.spans
        lower, upper = self.problems.lower[which], self.problems.upper[which]
        settings = self.settings[which] + moves
        for end, sign in ((lower, -1), (upper, 1)):  # exactly on a bound, not a hair inside it
            settings = np.where(sign * (end - settings) < 1e-7 * self.spans, end, settings)
        values = _joined(*self.problems.measure(settings, which))
        merit = self._merit(which, settings, values)
        best = merit.reshape(len(rows), -1).argmin(axis=1) + len(lengths) * np.arange(len(rows))
        return settings[best], values[best], merit[best]

    def _move(self, rows: Integers, settings: Floats, values: Floats) -> None:
        model = self.model
        slopes = _slopes(self.problems.take(rows), settings, values, self.moving[rows])
        step = (settings - self.settings[rows]) / self.spans
        turn = np.einsum("pv,pvs->ps", self.multipliers[rows], slopes - model.slopes[rows])
        self.curvature[rows] = _updated(
            self.curvature[rows], step, np.nan_to_num(turn) + self.problems.pull * step
        )
        self.settings[rows], model.values[rows], model.slopes[rows] = settings, values, slopes

    def _planned_steps(self, rows: Integers, values: Floats) -> tuple[Floats, Floats]:
        """The steps and multipliers that solve each quadratic model around these values.

        Its unknowns are the step, the change in each term of the cost, and each limit's miss.
        """
        model, problems, count = self.model, self.problems, len(rows)
        costs, excess = model.split(values)
        size, terms, limits = len(self.spans), model.terms, excess.shape[1]
        here = self.settings[rows]

        def extended(part: Floats, for_terms: float, for_limits: float) -> Floats:
            tail = np.repeat([for_terms, for_limits], [terms, limits])
            return np.hstack([part, np.broadcast_to(tail, (count, len(tail)))])

        # DAQP needs some curvature in every unknown. This much does not move the solution.
        curvature = extended(np.zeros((count, size)), 1e-4, 1e-1)[:, None] * np.eye(
            size + terms + limits
        )
        moving = self.moving[rows]
        coupled = (moving[:, None] & moving[:, :, None]) | np.eye(size, dtype=bool)
        curvature[:, :size, :size] = self.curvature[rows] * coupled
        pulled = problems.pull * (here - problems.space.current) / self.spans * moving
        gradient = extended(pulled, 1.0, _PRICE_OF_A_MISS)
        owner = np.repeat(np.arange(terms + limits), [model.pieces] * terms + [1] * limits)
        relief = np.broadcast_to(
            -np.eye(terms + limits)[owner], (count, len(owner), terms + limits)
        )
        matrix = np.concatenate([model.slopes[rows], relief], axis=2)
        room = -_joined(costs - costs.max(axis=2, keepdims=True), excess)
        up, down = ((end[rows] - here) / self.spans for end in (problems.upper, problems.lower))
        up, down = np.minimum(up, self.reach[rows, None]), np.maximum(down, -self.reach[rows, None])
        upper = np.hstack([extended(up, 1e30, 1e30), room])
        lower = np.hstack([extended(down, -1e30, 0.0), np.full_like(room, -1e30)])

        steps, multipliers = np.zeros((count, size)), self.multipliers[rows]
        for place in range(count):
            solution, _, flag, details = daqp.solve(
                curvature[place], gradient[place], matrix[place], upper[place], lower[place]
            )
            if flag > 0:
                steps[place], multipliers[place] = solution[:size], details["lam"][-len(owner) :]
        return np.clip(steps, down, up), multipliers


def _joined(costs: Floats, excess: Floats) -> Floats:
    return np.hstack([costs.reshape(len(costs), costs.shape[1] * costs.shape[2]), excess])


def _slopes(problems: Problems, settings: Floats, values: Floats, moving: Mask) -> Floats:
    """By problem, value and setting, from one-sided differences."""
    slopes = np.zeros((*values.shape, settings.shape[1]))
    which, place = np.nonzero(moving)
    if len(which):
        middle = (problems.lower + problems.upper)[which, place] / 2
        nudge = np.where(settings[which, place] < middle, _NUDGE, -_NUDGE)
        nudged = settings[which]
        nudged[np.arange(len(which)), place] += nudge * problems.space.spans[place]
        change = _joined(*problems.measure(nudged, which)) - values[which]
        slopes[which, :, place] = change / nudge[:, None]
    return slopes


def _updated(curvature: Floats, step: Floats, turn: Floats) -> Floats:
    """Powell's damped BFGS update, which keeps each matrix positive definite."""
    expected = np.einsum("pij,pj->pi", curvature, step)
    thought = np.maximum((step * expected).sum(axis=1), 1e-30)
    seen = (step * turn).sum(axis=1)
    trust = 0.8 * thought / np.maximum(thought - seen, 0.8 * thought)
    turn = expected + trust[:, None] * (turn - expected)
    seen = np.maximum((step * turn).sum(axis=1), 1e-30)

    def outer(vectors: Floats, divisor: Floats) -> Floats:
        return np.asarray(vectors[:, :, None] * vectors[:, None, :] / divisor[:, None, None])

    floor = 1e-4 * np.eye(step.shape[1])  # repeated damping would leave it all but singular
    return np.asarray(curvature - outer(expected, thought) + outer(turn, seen) + floor)
