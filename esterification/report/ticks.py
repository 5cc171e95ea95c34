"""The scale of a chart's axis."""

import math
from collections.abc import Iterable


def round_ticks(values: Iterable[float], steps: int) -> list[float]:
    """Round numbers in about that many steps, from just below the values to just above them.

    >>> round_ticks([0.62, 0.655], 4)
    [0.62, 0.63, 0.64, 0.65, 0.66]
    """
    known = [float(value) for value in values if math.isfinite(value)]
    if not known:
        return []
    low, high = min(known), max(known)
    if high - low <= 1e-9 * abs(high):
        low, high = low - (abs(low) * 0.05 or 1), high + (abs(high) * 0.05 or 1)
    power = 10.0 ** math.floor(math.log10((high - low) / steps))
    step = next(power * f for f in (1, 2, 5, 10, 20) if (high - low) / (power * f) <= steps)
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    return [float(f"{count * step:.12g}") for count in range(first, last + 1)]
