"""The equipment of a stage."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Reactor:
    """Equal stirred tanks in series, or plug flow where `tanks` is None."""

    name: str
    tanks: int | None
    kla_per_min: float
    glycol_return: float
