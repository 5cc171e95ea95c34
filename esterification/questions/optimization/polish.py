"""Local refinement of the few points that matter most, after the search."""

import warnings
from collections.abc import Callable

import numpy as np

from esterification.questions.optimization.formulation import Assessment, Assessor
from optimizer.arrays import Floats

Cost = Callable[[Floats], Floats]
"""From scores, a row for each point, to one number for each, on the scale of resolutions."""

_TOLERANCE = 1e-6
"""The solver's, tight enough for finite differences."""
_DIFFERENCE = 1e-3
_MOST_ITERATIONS = 40
_ROUNDINGS_TRIED = 96


class Polisher:
    """Minimises a function of the scores within the limits, by SciPy's SLSQP."""

    def __init__(self, assessor: Assessor) -> None:
        self._assessor = assessor
        self._precise = Assessor(assessor.scenario, assessor.probability, _TOLERANCE)
        self._space = assessor.space

    def __call__(self, start: Floats, cost: Cost, ceiling: Floats | None = None) -> Assessment:
        """The best enterable point found from `start`, with no score above `ceiling`."""
        if self._space.free.any():
            start = self._descend(start, cost, ceiling)
        return self._best_rounding(start, cost, ceiling)

    def _descend(self, start: Floats, cost: Cost, ceiling: Floats | None) -> Floats:
        from scipy.optimize import minimize

        free = self._space.free
        lower, span = self._space.lower[free], (self._space.upper - self._space.lower)[free]
        known: dict[bytes, tuple[Floats, Floats]] = {}

        def settings_at(shares: Floats) -> Floats:
            settings = np.tile(start, (len(shares), 1))
            settings[:, free] = lower + span * shares
            return settings

        def measured(shares: Floats) -> tuple[Floats, Floats]:
            """The cost followed by the room to each limit, and their slopes."""
            if shares.tobytes() not in known:
                nudges = np.where(shares < 0.5, _DIFFERENCE, -_DIFFERENCE)
                batch = settings_at(np.vstack([shares, shares + np.diag(nudges)]))
                _, scores, excess = self._precise(batch, smooth=True)
                room = -excess if ceiling is None else np.hstack([-excess, ceiling - scores])
                values = np.column_stack([cost(scores), room])
                slopes = (values[1:] - values[0]).T / nudges
                known[shares.tobytes()] = values[0], np.ascontiguousarray(slopes)
            return known[shares.tobytes()]

        first = np.clip((start[free] - lower) / span, 0, 1)
        limits = {
            "type": "ineq",
            "fun": lambda shares: measured(shares)[0][1:],
            "jac": lambda shares: measured(shares)[1][1:],
        }
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Values in x were outside bounds")
            found = minimize(
                lambda shares: measured(shares)[0][0],
                first,
                jac=lambda shares: measured(shares)[1][0],
                method="SLSQP",
                bounds=[(0, 1)] * len(first),
                constraints=[limits] if len(measured(first)[0]) > 1 else [],
                options={"maxiter": _MOST_ITERATIONS, "ftol": 1e-3},
            ).x
        return np.asarray(settings_at(found[None])[0]) if np.isfinite(found).all() else start

    def _best_rounding(self, settings: Floats, cost: Cost, ceiling: Floats | None) -> Assessment:
        """Plain rounding can cross a limit that binds, so try the neighbouring steps as well."""
        offsets = np.random.default_rng(0).uniform(-1.5, 1.5, (_ROUNDINGS_TRIED, len(settings)))
        offsets *= np.linspace(0, 1, _ROUNDINGS_TRIED)[:, None]
        ends = self._space.ends()
        offsets[:, (self._space.rounded(settings) == ends).any(axis=0)] = 0
        tried = self._assessor(self._space.rounded(settings + offsets * self._space.steps))
        above = 0.0 if ceiling is None else np.maximum(tried.scores - ceiling, 0).sum(axis=1)
        costs = cost(tried.scores)
        return tried.take(np.lexsort([costs, above + np.zeros_like(costs), tried.violation])[:1])
