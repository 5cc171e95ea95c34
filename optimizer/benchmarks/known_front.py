"""A test problem: a `Problem` whose Pareto front is known."""

from collections.abc import Callable

import numpy as np

from optimizer.arguments import whole_number
from optimizer.arrays import Floats
from optimizer.problem import Problem

FRONT_POINTS = 100_000


class Benchmark(Problem):
    """A published test problem. Every variable runs from 0 to its entry in `upper`."""

    def __init__(
        self,
        function: Callable[[Floats], Floats],
        upper: Floats,
        objectives: int,
        front: Callable[[int], Floats],
    ) -> None:
        super().__init__(function, np.zeros(len(upper)), upper, objectives)
        self._front = front

    def reference_front(self, n: int = FRONT_POINTS) -> Floats:
        """Up to `n` points spread over the Pareto front, the same ones at every call."""
        n = whole_number("n", n, least=1)
        return self._front(n)[:n]
