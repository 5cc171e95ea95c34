"""What is to be minimised: a function, its bounds and its limits."""

from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from contextlib import suppress
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from optimizer.arguments import (
    checked_bounds,
    checked_tolerances,
    exception_classes,
    integer_mask,
    whole_number,
)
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


class EvaluationOfEqualities(Evaluation):
    """An evaluation that also has the values of the equalities, a column each."""

    residuals: Floats


class Problem:
    """A function of bounded variables, all of whose objectives are to be minimised.

    `function` takes an (n, d) array, a point a row, and returns an (n, objectives) array. With
    `limits=k` it returns a pair: that array and an (n, k) array, in which a value of at most zero
    means that the limit is met. With `equalities=j` an (n, j) array comes last, whose values must
    be within `tolerance` of zero: one number, or one for each. Missed amounts are added up, so
    give them comparable scales. With `vectorized=False` the function takes one point, and returns
    one row of each array.

    NaN, infinity or a size above 1e150 anywhere in a row marks that point as failed. So does an
    exception of a class in `catch`; a batch that raises one is evaluated again point by point.

    Equal bounds fix a variable. `names` are the variables' names. `integers` lists those that
    take whole numbers only, by position or name, or is a True or False for each variable.

    >>> def can(x):  # the area of its metal, and by how much it holds less than 330
    ...     radius, height = x
    ...     return 2 * np.pi * radius * (radius + height), 330 - np.pi * radius**2 * height
    >>> problem = Problem(can, [1, 1], [10, 20], objectives=1, limits=1, vectorized=False)
    >>> problem.evaluate([[4, 7], [4, 6]]).violation.round(1).tolist()
    [0.0, 28.4]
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
        equalities: int = 0,
        tolerance: ArrayLike | None = None,
        integers: Iterable[int | str] = (),
        vectorized: bool = True,
        catch: type[Exception] | Iterable[type[Exception]] = (),
    ) -> None:
        if not callable(function):
            raise ValueError(f"function must be callable, not {function!r}.")
        self.function = function
        self.objectives = whole_number("objectives", objectives, least=1)
        self.limits = whole_number("limits", limits, least=0)
        self.equalities = whole_number("equalities", equalities, least=0)
        self.tolerance = checked_tolerances(tolerance, self.equalities)
        self.vectorized = vectorized
        self.catch = exception_classes(catch)
        self.last_caught: Exception | None = None
        self.lower = checked_bounds("lower", lower)
        self.upper = checked_bounds("upper", upper)
        default_names = (f"x[{index}]" for index in range(len(self.lower)))
        self.names = tuple(default_names if names is None else names)
        self._check_bounds()
        self.integers = integer_mask(integers, self.names)
        self._narrow_to_whole_numbers()

    def evaluate(self, variables: ArrayLike) -> Evaluation:
        """Evaluate an (n, d) array of points. The function is given a copy of it."""
        points = np.array(variables, dtype=np.float64, order="C")
        if points.ndim != 2 or points.shape[1] != len(self.lower):
            raise ValueError(
                f"The points must be an array of shape (n, {len(self.lower)}), a point a row, "
                f"not of shape {points.shape}."
            )
        return self._judge(self._values_at(points))

    def interpret(self, values: Any, count: int) -> Evaluation:
        """Check and copy `values`, which are what the function returns for `count` points.

        For a function of one point, they are a list of what it returns for each.
        """
        if self.vectorized:
            return self._judge(self._table_of(values, count))
        if not isinstance(values, Sized) or len(values) != count:
            raise ValueError(
                f"With vectorized=False, give a list of what the function returns for each of the "
                f"{count} points."
            )
        return self._judge(self._stacked([self._row_of(one) for one in cast(Any, values)]))

    def _judge(self, table: Floats) -> Evaluation:
        """The evaluation of a table whose columns are the objectives, limits and equalities."""
        objectives = np.ascontiguousarray(table[:, : self.objectives])
        violation = _violation(table, self.objectives, self.tolerance)
        if not self.equalities:
            return Evaluation(objectives, violation)
        evaluation = EvaluationOfEqualities(objectives, violation)
        evaluation.residuals = table[:, -self.equalities :]
        return evaluation

    def checked_points(self, name: str, values: ArrayLike) -> Floats:
        """A copy of the points, a row each, or a ValueError that names one outside the problem."""
        variables = len(self.lower)
        message = f"{name} must be an array of numbers of shape (n, {variables}), a point a row"
        try:
            points = np.array(values, dtype=np.float64, order="C")
        except (TypeError, ValueError) as error:
            raise ValueError(f"{message}.") from error
        if points.shape in ((0,), (variables,)):
            points = points.reshape(-1, variables)
        if points.ndim != 2 or points.shape[1] != variables:
            raise ValueError(f"{message}, not of shape {points.shape}.")
        outside = ~((points >= self.lower) & (points <= self.upper))
        wrong = outside | (self.integers & (points != points.round()))
        if wrong.any():
            row, column = np.argwhere(wrong)[0]
            kind = "a whole number" if self.integers[column] else "a number"
            raise ValueError(
                f"{name}[{row}]: {self.names[column]} is {points[row, column]}, and must be {kind} "
                f"from {self.lower[column]} to {self.upper[column]}."
            )
        return points

    @property
    def _widths(self) -> dict[str, int]:
        """The arrays that the function returns, with their numbers of columns."""
        every = {
            "objectives": self.objectives,
            "limits": self.limits,
            "equalities": self.equalities,
        }
        return {kind: width for kind, width in every.items() if width}

    def _values_at(self, points: Floats) -> Floats:
        if self.vectorized or len(points) == 1:
            try:
                values = self.function(points.copy() if self.vectorized else points[0].copy())
            except self.catch as error:
                self.last_caught = error
                if len(points) == 1:
                    return np.full((1, sum(self._widths.values())), np.nan)
            else:
                return (
                    self._table_of(values, len(points)) if self.vectorized else self._row_of(values)
                )
        return self._stacked([self._values_at(point[None]) for point in points])

    def _stacked(self, rows: list[Floats]) -> Floats:
        return np.array(rows).reshape(len(rows), sum(self._widths.values()))

    def _parts(self, values: Any) -> Iterator[tuple[str, Any, int]]:
        widths = self._widths
        if len(widths) == 1:
            values = [values]
        elif not isinstance(values, tuple | list) or len(values) != len(widths):
            given = " and ".join(f"{kind}={width}" for kind, width in list(widths.items())[1:])
            raise ValueError(
                f"With {given}, the function must return a "
                f"{'pair' if len(widths) == 2 else 'triple'}: ({', '.join(widths)})."
            )
        return zip(widths, values, widths.values(), strict=True)

    def _table_of(self, values: Any, count: int) -> Floats:
        tables = [_table(kind, part, count, width) for kind, part, width in self._parts(values)]
        return tables[0] if len(tables) == 1 else np.hstack(tables)

    def _row_of(self, values: Any) -> Floats:
        return np.concatenate([_row(*part) for part in self._parts(values)])[None]

    def _narrow_to_whole_numbers(self) -> None:
        lower = np.where(self.integers, np.ceil(self.lower) + 0.0, self.lower)  # never -0
        upper = np.where(self.integers, np.floor(self.upper), self.upper)
        if faults := [
            f"{self.names[index]}: there is no whole number from {self.lower[index]} to "
            f"{self.upper[index]}."
            for index in np.flatnonzero(lower > upper)
        ]:
            raise ValueError("\n".join(faults))
        self.lower, self.upper = lower, upper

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


def _row(kind: str, values: Any, columns: int) -> Floats:
    with suppress(TypeError, ValueError):
        return np.array(values, dtype=np.float64).reshape(columns)
    raise ValueError(f"The {kind} of a point must be {columns} numbers, not {values!r}.")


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
        f"not {table.shape}. np.column_stack builds that from columns. "
        "A function of one point needs Problem(..., vectorized=False)."
    )


@kernel
def _violation(table: Floats, objectives: int, tolerance: Floats) -> Floats:
    violation = np.empty(len(table))
    first_equality = table.shape[1] - len(tolerance)
    for row in range(len(table)):
        total = 0.0
        for column in range(table.shape[1]):
            value = table[row, column]
            if not abs(value) <= LARGEST_VALUE:
                total = np.inf
            elif column >= first_equality:
                total += max(0.0, abs(value) - tolerance[column - first_equality])
            elif column >= objectives and value > 0.0:
                total += value
        violation[row] = total
    return violation
