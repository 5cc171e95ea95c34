"""The default study as public tools do it: pymoo's NSGA-III over LSODA with compiled rates."""

import sys
from typing import Any

import numba
import numpy as np
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.util.ref_dirs import get_reference_directions

from optimizer.arrays import Floats
from tools import plain_model

FEED = (1.18, 250.0)
LOWER = np.array([250, 105, 120, 268, 1, 45, 275, 0.1, 80])
UPPER = np.array([275, 250, 360, 285, 10, 120, 292, 0.5, 200])


def main(front_file: str) -> None:
    """Run it, and save the front's Mn, Es and DEG."""
    rates: Any = numba.njit(cache=True)(plain_model.rates)

    def objectives(settings: Floats) -> list[float]:
        first, _, last = plain_model.solve(np.array([*FEED, *settings]), rate_function=rates)
        return [1 / last[0], 1 / first[1], last[2]]

    problem = Problem(n_var=len(LOWER), n_obj=3, xl=LOWER, xu=UPPER)
    problem._evaluate = lambda x, out, *_, **__: out.update(F=np.array([*map(objectives, x)]))
    directions = get_reference_directions("das-dennis", 3, n_partitions=12)
    result = minimize(problem, NSGA3(directions, pop_size=100), ("n_eval", 30_000), seed=1)
    if result.F.shape[1] != 3 or result.algorithm.evaluator.n_eval != 30_000:
        raise RuntimeError("pymoo did other work than it was asked to.")
    np.savetxt(front_file, result.F ** [-1, -1, 1])


if __name__ == "__main__":
    main(sys.argv[1])
