"""Checks of what a caller passes. Each raises a ValueError that names the argument."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from optimizer.arrays import Floats, Mask

DEFAULT_TOLERANCE = 1e-4


def whole_number(name: str, value: object, *, least: int) -> int:
    """`value` as an int, or a ValueError that names the argument."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def checked_bounds(side: str, values: ArrayLike) -> Floats:
    """The lower or the upper bounds, as an array."""
    message = f"{side} must be a list of numbers, one for each variable."
    try:
        bounds = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(message) from error
    if bounds.ndim != 1 or not len(bounds):
        raise ValueError(message)
    return bounds


def checked_tolerances(tolerance: ArrayLike | None, equalities: int) -> Floats:
    """A tolerance for each equality."""
    if tolerance is None:
        return np.full(equalities, DEFAULT_TOLERANCE)
    if not equalities:
        raise ValueError("tolerance is for equalities. Give their number too: equalities=k.")
    message = f"tolerance must be a number of at least 0, or {equalities} such, not {tolerance!r}."
    try:
        tolerances = np.broadcast_to(np.asarray(tolerance, np.float64), equalities).copy()
    except (TypeError, ValueError) as error:
        raise ValueError(message) from error
    if not (np.isfinite(tolerances) & (tolerances >= 0.0)).all():
        raise ValueError(message)
    return tolerances


def exception_classes(catch: object) -> tuple[type[Exception], ...]:
    """One class or several, as `except` takes them."""
    classes = tuple(catch) if isinstance(catch, Iterable) else (catch,)
    if not all(isinstance(each, type) and issubclass(each, Exception) for each in classes):
        raise ValueError(f"catch must be a class of exception, or several, not {catch!r}.")
    return classes


def integer_mask(integers: object, names: tuple[str, ...]) -> Mask:
    """Which variables are integers, from their positions, their names or a flag for each."""
    several = isinstance(integers, Iterable) and not isinstance(integers, str)
    entries = list(cast(Any, integers)) if several else [integers]
    if len(entries) == len(names) and all(isinstance(each, bool | np.bool_) for each in entries):
        return np.array(entries, np.bool_)
    mask = np.zeros(len(names), np.bool_)
    for entry in entries:
        position: Any = names.index(entry) if entry in names else entry
        counts = isinstance(position, Integral) and not isinstance(position, bool)
        if not counts or not 0 <= position < len(names) or mask[position]:
            raise ValueError(
                f"integers cannot hold {entry!r} there. List each variable once, by its position "
                f"from 0 to {len(names) - 1} or its name, or give a True or False for every one."
            )
        mask[position] = True
    return mask
