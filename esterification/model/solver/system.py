"""What the solvers need to know of a balance, and the linear algebra that they share."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from esterification.model.solver.lanes import Block, Lanes, Mask
from optimizer.compiling import inner_kernel


@dataclass(frozen=True)
class System:
    """d state / dt = rates(conditions, state), as kernels. The solvers only pass `conditions` on.

    A state is `size` amounts followed by `tallies`: running totals, on which no rate depends.
    None of them is ever negative.
    """

    size: int
    tallies: int
    set_rates: Callable[[Any, Block, Block], None]
    """(conditions, state, rates): fills in the rate of each amount and tally."""
    set_slopes: Callable[[Any, Block, Block], None]
    """(conditions, state, slopes): fills in `slopes[i][j]` = d rates[i] / d amount j."""
    regime: Callable[[Any, Block], Mask]
    """(conditions, state): on which side of a kink in the rates the state lies."""

    @cached_property
    def factorise(self) -> Callable[[Block, Lanes], None]:
        """A kernel (slopes, shift): the amounts' rows become the LU factors of slopes - shift I.

        Rows are not exchanged, as lanes would choose different pivots. What a reaction uses up
        weighs on the diagonal, and a poor factorisation shows as a failed step, which is redone.
        """
        size = self.size

        def factorise(matrix: Block, shift: Lanes) -> None:
            for column in range(size):
                pivot_row = matrix[column]
                pivot_row[column] = 1 / (pivot_row[column] - shift)
                for row in range(column + 1, size):
                    factor = matrix[row][column] * pivot_row[column]
                    matrix[row][column] = factor
                    for other in range(column + 1, size):
                        matrix[row][other] -= factor * pivot_row[other]

        return inner_kernel(factorise)

    @cached_property
    def substitute(self) -> Callable[[Block, Block], None]:
        """A kernel (factors, vector): the amounts' entries become (shift I - slopes)^-1 vector."""
        size = self.size

        def substitute(factors: Block, vector: Block) -> None:
            for row in range(size):
                value = -vector[row]
                for column in range(row):
                    value -= factors[row][column] * vector[column]
                vector[row] = value
            for row in range(size - 1, -1, -1):
                value = vector[row]
                for column in range(size - 1, row, -1):
                    value -= factors[row][column] * vector[column]
                vector[row] = value * factors[row][row]

        return inner_kernel(substitute)
