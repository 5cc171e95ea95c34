"""What a workbook says, apart from how it is drawn. Every report is built from these blocks."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import pandas as pd

Style = Literal["plain", "strong", "good", "warning", "muted", "lead"]
"""`lead` is for the one sentence that opens a report."""
Value = str | float | int | bool | None


@dataclass(frozen=True)
class Cell:
    """A value that departs from its column's look."""

    value: Value
    number_format: str | None = None
    style: Style = "plain"


@dataclass(frozen=True)
class Column:
    """A table's heading, and the Excel number format of the values below it."""

    label: str
    number_format: str = "General"


@dataclass(frozen=True)
class Heading:
    """The title of the blocks that follow."""

    text: str


@dataclass(frozen=True)
class Note:
    """A paragraph, wrapped to the width of the sheet."""

    text: str
    style: Style = "plain"


@dataclass(frozen=True, eq=False)
class FrameRows:
    """A DataFrame as the rows of a sheet's main table, which a workbook then takes far faster.

    Its columns may hold dates and times too.
    """

    frame: "pd.DataFrame"

    def __iter__(self) -> Iterator[Sequence[Value]]:
        return iter(self.frame.itertuples(index=False, name=None))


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
    """One named run of points or bars in a chart."""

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
    """A PNG that states no resolution of its own."""

    png: bytes

    @property
    def pixels(self) -> tuple[int, int]:
        """Its width and height."""
        return int.from_bytes(self.png[16:20]), int.from_bytes(self.png[20:24])


@dataclass(frozen=True)
class Gallery:
    """Charts and pictures, two to a row."""

    items: Sequence[Chart | Picture]


Block = Heading | Note | Table | Gallery


@dataclass(frozen=True)
class Sheet:
    """A worksheet, or a section of a page."""

    name: str
    title: str
    blocks: Sequence[Block] = field(default_factory=list)
    one_page: bool = False
    """Printed upright on a single A4 page."""
