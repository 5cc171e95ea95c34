"""Why the recommended point is where it is, in plain figures for a report to word.

Values are in each quantity's own unit. A `sign` is +1 for "at most" or the high end of a range,
and -1 for "at least" or the low end.
"""

from dataclasses import dataclass
from typing import Any, Literal

Basis = Literal["resolution", "spread", "interval"]


@dataclass(frozen=True)
class Move:
    """A setting that the recommendation changes."""

    setting: str
    current: float
    value: float


@dataclass(frozen=True)
class Margin:
    """The room kept to one side of a limit on a result. Equal limits have none."""

    quantity: str
    sign: int
    limit: float
    wanted: float
    basis: Basis
    """The widest of the three, which `wanted` is."""
    kept: float

    @property
    def too_narrow(self) -> bool:
        """Whether the limits leave no such room, so that the point takes the middle of it."""
        return self.kept < self.wanted


@dataclass(frozen=True)
class Binding:
    """A limit, or an end of a setting's range, that holds the recommendation back."""

    quantity: str
    sign: int
    is_limit: bool
    """A limit, be it on a result or on a setting, and not the end of a range."""
    value: float
    eased_to: float
    changes: dict[str, float]
    """What each objective's quantity changes by when the line is solved again, so eased."""
    worth: float
    """The gain as one figure, in resolutions."""


@dataclass(frozen=True)
class Shortcut:
    """The best that one, two or three of the recommended changes can do without the others."""

    moves: tuple[Move, ...]
    """Set for the best result without the others, so not always as in the recommendation."""
    results: dict[str, float]
    """The value of each objective's quantity."""
    share: float | None
    """Of the recommendation's gain on today. None if it gains nothing, and restores the limits."""


@dataclass(frozen=True)
class Reasons:
    """What the recommendation changes, the room that it keeps, and what holds it back."""

    moves: tuple[Move, ...]
    """The one that matters most comes first. Empty if today's operation is the recommendation."""
    left_alone: tuple[str, ...]
    """Settings that have a range, and whose move would gain less than a resolution."""
    margins: tuple[Margin, ...]
    binding: tuple[Binding, ...]
    """The bottleneck first, then by falling worth."""
    shortcuts: tuple[Shortcut, ...]
    """By rising number of changes. A number too small to keep the limits is left out."""

    @classmethod
    def from_plain(cls, given: dict[str, Any]) -> "Reasons":
        """The reverse of `dataclasses.asdict`, also after a passage through JSON."""

        def moves(part: dict[str, Any]) -> tuple[Move, ...]:
            return tuple(Move(**each) for each in part["moves"])

        return cls(
            moves(given),
            tuple(given["left_alone"]),
            tuple(Margin(**each) for each in given["margins"]),
            tuple(Binding(**each) for each in given["binding"]),
            tuple(Shortcut(**each | {"moves": moves(each)}) for each in given["shortcuts"]),
        )

    @property
    def bottleneck(self) -> Binding | None:
        """The limit that is worth most if eased; a bound, if that is worth far more."""
        return self.binding[0] if self.binding else None
