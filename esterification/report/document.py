"""What a workbook says, apart from how it is drawn. Every report is built from these blocks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

Style = Literal["plain", "strong", "good", "warning", "muted"]
Value = str | float | int | bool | None


@dataclass(frozen=True)
class Cell:
    """A value that departs from its column's look."""

    value: Value
    number_format: str | None = None
    style: Style = "plain"


@dataclass(frozen=True)
class Column:
    label: str
    number_format: str = "General"


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Note:
    """A paragraph, wrapped to the width of the sheet."""

    text: str
    style: Style = "plain"


@dataclass(frozen=True)
class Table:
    """Rows under a header. None and NaN are empty cells, and text is never a formula.

    The rows are read once, so they may come from a generator.
    """

    columns: Sequence[Column]
    rows: Iterable[Sequence[Value | Cell]]
    main: bool = False
    """The sheet's one long table: its header is frozen, repeated in print, and has filters."""
    printed: int | None = None
    """For a sheet's last block: how many columns to print, where all would be too small."""


@dataclass(frozen=True)
class Series:
    name: str
    x: Sequence[float] | Sequence[str]
    y: Sequence[float]
    look: Literal["dots", "marked", "line", "dashes", "line_and_dots", "guide"] = "dots"
    """`marked` is for the few points that must stand out, `guide` for a grey reference line."""
    colour: int | None = None
    """A place in the palette. Without it, the series' place in its chart."""


@dataclass(frozen=True)
class Chart:
    """A native Excel chart. A `bars` chart lies on its side, with `x` naming the bars."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    kind: Literal["scatter", "bars"] = "scatter"
    x_format: str = "General"
    y_format: str = "General"


@dataclass(frozen=True)
class Picture:
    png: bytes


@dataclass(frozen=True)
class Gallery:
    """Charts and pictures, two to a row."""

    items: Sequence[Chart | Picture]


Block = Heading | Note | Table | Gallery


@dataclass(frozen=True)
class Sheet:
    name: str
    title: str
    blocks: Sequence[Block] = field(default_factory=list)
