"""The least move to a set of targets, found the slow way: Newton and SLSQP on every subset.

It shares nothing with `petopt adjust` but the simulator, so the tests hold one against the other.
"""

from functools import partial
from itertools import combinations

import numpy as np
from scipy.optimize import minimize

from esterification.scenario import Scenario
from esterification.simulation.limits import edges
from esterification.simulation.resolutions import resolution
from esterification.simulation.simulator import Simulator
from optimizer.arrays import Floats, Integers

_NUDGE = 1e-4
_EXACT = 0.02  # in resolutions
_NEWTON_STEPS = 6


def least_move(
    scenario: Scenario, targets: dict[str, float], size: int
) -> tuple[float, tuple[str, ...]]:
    """The shortest move of `size` settings that hits all targets within the limits, unrounded.

    Its length is infinite if there is none. With as many settings as targets, each subset is a
    system of equations. With more, SLSQP goes on from wherever Newton's method came near.
    """
    line, count = _Line(scenario, targets), len(targets)
    subsets = np.array(list(combinations(np.flatnonzero(line.spans), size)))
    shares = np.zeros(subsets.shape)
    for step in range(_NEWTON_STEPS):
        values, slopes = line(subsets, shares)
        wanted = np.einsum("pts,ps->pt", slopes[:, :count], shares) - values[:, :count]
        asked = np.einsum("pst,pt->ps", np.linalg.pinv(slopes[:, :count]), wanted)
        shares = asked.clip(line.lower[subsets], line.upper[subsets])
        # A solution far beyond an end does not come back.
        near = np.abs(asked - shares).max(axis=1) < (4 if step == 0 else 2 / step**2)
        subsets, shares = subsets[near], shares[near]
        if not len(subsets):
            return np.inf, ()
    if size > count:
        shares = np.array(
            [_slsqp(line, count, *each) for each in zip(subsets, shares, strict=True)]
        )
    misses, room = np.split(line(subsets, shares)[0], [count], axis=1)
    met = (np.abs(misses) < _EXACT).all(axis=1) & (room > -_EXACT).all(axis=1)
    lengths = np.where(met, np.linalg.norm(shares, axis=1), np.inf)
    names = list(scenario.settings)
    return float(lengths.min()), tuple(names[column] for column in subsets[lengths.argmin()])


class _Line:
    """The miss of each target and the room to each limit, in resolutions, and their slopes."""

    def __init__(self, scenario: Scenario, targets: dict[str, float]) -> None:
        self._simulator, limits = Simulator(scenario), edges(scenario)
        ends = np.array([(each.low, each.high) for each in scenario.settings.values()]).T
        self.spans = ends[1] - ends[0]
        self.lower, self.upper = (ends - self._simulator.current) / np.maximum(self.spans, 1e-12)
        watched = [*targets, *(edge.quantity.name for edge in limits)]
        self._columns = self._simulator.columns(watched)
        self._wanted = np.array([*targets.values(), *(edge.value for edge in limits)])
        signs = np.array([1] * len(targets) + [-edge.sign for edge in limits])
        self._scales = signs / [resolution(scenario, name) for name in watched]

    def __call__(self, subsets: Integers, shares: Floats) -> tuple[Floats, Floats]:
        count, size = subsets.shape
        nudged = shares[:, None] + _NUDGE * np.eye(size + 1, size, -1)
        moves = np.zeros((count, size + 1, len(self.spans)))
        np.put_along_axis(moves, subsets[:, None], nudged, axis=2)
        points = self._simulator.current + moves.reshape(-1, len(self.spans)) * self.spans
        values = (self._simulator(points)[:, self._columns] - self._wanted) * self._scales
        values = values.reshape(count, size + 1, -1)
        return values[:, 0], (values[:, 1:] - values[:, :1]).swapaxes(1, 2) / _NUDGE


def _slsqp(line: _Line, count: int, subset: Integers, start: Floats) -> Floats:
    known: dict[bytes, list[Floats]] = {}

    def model(shares: Floats, part: int, rows: slice) -> Floats:
        if shares.tobytes() not in known:
            known[shares.tobytes()] = [each[0] for each in line(subset[None], shares[None])]
        return np.ascontiguousarray(known[shares.tobytes()][part][rows])

    constraints = [
        {
            "type": kind,
            "fun": partial(model, part=0, rows=rows),
            "jac": partial(model, part=1, rows=rows),
        }
        for kind, rows in (("eq", slice(count)), ("ineq", slice(count, None)))
        if len(model(start, 0, rows))
    ]
    found = minimize(
        lambda shares: shares @ shares,
        start,
        jac=lambda shares: 2 * shares,
        method="SLSQP",
        bounds=list(zip(line.lower[subset], line.upper[subset], strict=True)),
        constraints=constraints,
        options={"maxiter": 12, "ftol": 1e-6},
    )
    return np.asarray(found.x)
