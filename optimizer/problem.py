"""What is to be minimised: a function, its bounds and its limits."""

from collections.abc import Callable, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from optimizer.arrays import Floats, Mask
from optimizer.compiling import kernel

# A larger value is a stand-in for infinity: its square, and so any distance to it, would overflow.
LARGEST_VALUE = 1e150


class Evaluation(NamedTuple):
    """The values of some points, a row each.

    `violation` is the sum of the amounts by which limits are missed: zero where all are met, and
    infinite where the evaluation failed.
    """

    objectives: Floats
    violation: Floats

    @property
    def failed(self) -> Mask:
        """Where an objective or a limit was NaN or infinite."""
        return np.isinf(self.violation)


class Problem:
    """A function of bounded variables, all of whose objectives are to be minimised.

    `function` takes an (n, d) array, a point a row, and returns an (n, objectives) array. With
    `limits=k` it returns a pair: that array and an (n, k) array, in which a value of at most zero
    means that the limit is met. Missed amounts are added up, so give them comparable scales.
    NaN, infinity or a size above 1e150 anywhere in a row marks that point as failed.

    Equal bounds fix a variable. `names` are the variables' names, for messages.
    """

    def __init__(
        self,
        function: Callable[[Floats], Any],
        lower: ArrayLike,
        upper: ArrayLike,
        objectives: int,
        *,
        limits: int = 0,
        names: Sequence[str] | None = None,
    ) -> None:
        if not callable(function):
            raise ValueError(f"function must be callable, not {function!r}.")
        self.function = function
        self.objectives = whole_number("objectives", objectives, least=1)
        self.limits = whole_number("limits", limits, least=0)
        self.lower = _bounds("lower", lower)
        self.upper = _bounds("upper", upper)
        default_names = (f"x[{index}]" for index in range(len(self.lower)))
        self.names = tuple(default_names if names is None else names)
        self._check_bounds()

    def evaluate(self, variables: ArrayLike) -> Evaluation:
        """Evaluate an (n, d) array of points. The function is given a copy of it."""
        points = np.array(variables, dtype=np.float64, order="C")
        if points.ndim != 2 or points.shape[1] != len(self.lower):
            raise ValueError(
                f"The points must be an array of shape (n, {len(self.lower)}), a point a row, "
                f"not of shape {points.shape}."
            )
        count = len(points)
        return self.interpret(self.function(points), count)

    def interpret(self, values: Any, count: int) -> Evaluation:
        """Check and copy `values`, which are what the function returns for `count` points."""
        if not self.limits:
            objectives = _table("objectives", values, count, self.objectives)
            return Evaluation(objectives, _violation(objectives, np.empty((count, 0))))
        if not isinstance(values, tuple | list) or len(values) != 2:
            raise ValueError(
                f"With limits={self.limits}, the function must return a pair: (objectives, limits)."
            )
        objectives = _table("objectives", values[0], count, self.objectives)
        limits = _table("limits", values[1], count, self.limits)
        return Evaluation(objectives, _violation(objectives, limits))

    def _check_bounds(self) -> None:
        if len(self.lower) != len(self.upper):
            raise ValueError(
                f"There are {len(self.lower)} lower bounds and {len(self.upper)} upper bounds. "
                "Give both for each variable."
            )
        if len(self.names) != len(self.lower):
            raise ValueError(f"There are {len(self.names)} names for {len(self.lower)} variables.")
        faults = []
        for name, low, high in zip(
            self.names, self.lower.tolist(), self.upper.tolist(), strict=True
        ):
            if not np.isfinite(high - low):
                faults.append(f"{name} needs two finite bounds, not {low:g} and {high:g}.")
            elif low > high:
                faults.append(f"{name}: the lower bound {low} is above the upper bound {high}.")
        if faults:
            raise ValueError("\n".join(faults))


def whole_number(name: str, value: object, *, least: int) -> int:
    """`value` as an int, or a ValueError that names the argument."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def _bounds(side: str, values: ArrayLike) -> Floats:
    message = f"{side} must be a list of numbers, one for each variable."
    try:
        bounds = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(message) from error
    if bounds.ndim != 1 or not len(bounds):
        raise ValueError(message)
    return bounds


def _table(kind: str, values: Any, rows: int, columns: int) -> Floats:
    try:
        table = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"The {kind} must be an array of numbers of shape ({rows}, {columns}). "
            "A function that returns (objectives, limits) needs Problem(..., limits=k)."
        ) from error
    if table.shape == (rows, columns):
        return table
    if columns == 1 and table.shape == (rows,):
        return table.reshape(rows, 1)
    raise ValueError(
        f"The {kind} of {rows} points must have shape ({rows}, {columns}), a point a row, "
        f"not {table.shape}. np.column_stack builds that from columns."
    )


@kernel
def _violation(objectives: Floats, limits: Floats) -> Floats:
    violation = np.empty(len(objectives))
    for row in range(len(objectives)):
        total = 0.0
        for column in range(objectives.shape[1]):
            if not abs(objectives[row, column]) <= LARGEST_VALUE:
                total = np.inf
        for column in range(limits.shape[1]):
            if not abs(limits[row, column]) <= LARGEST_VALUE:
                total = np.inf
            elif limits[row, column] > 0.0:
                total += limits[row, column]
        violation[row] = total
    return violation
