"""Cells grouped by their shape: their text with a zero for each figure.

A million times in one notation have a handful of shapes. Each shape is parsed once, and the
figures of all its cells are then read at the places that the parse found.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

import numpy as np
from numpy.typing import NDArray

from esterification.files.tables.grid import Cells, cell_text
from optimizer.arrays import Integers

_LONGEST = 64
_CELLS_AT_ONCE = 50_000
_ZERO = ord("0")
_OTHER_ZEROS = tuple(map(ord, "０٠۰०০๐"))
_WEIGHTS = np.uint64(0x9E3779B97F4A7C15) ** np.arange(1, _LONGEST + 1, dtype=np.uint64)


@dataclass(frozen=True)
class Shape:
    """The cells of one shape."""

    text: str
    places: Integers
    characters: NDArray[np.uint32]
    """A row for each cell."""

    def number(self, start: int, stop: int) -> Integers:
        """What the figures between two places of the text say, in each cell."""
        figures = self.characters[:, start:stop].astype(np.int64) - _ZERO
        return figures @ 10 ** np.arange(stop - start - 1, -1, -1)


def shapes(cells: Cells) -> Iterator[Shape]:
    """The cells by shape. In a long column, a shape comes more than once."""
    for start in range(0, len(cells), _CELLS_AT_ONCE):
        some = cells[start : start + _CELLS_AT_ONCE].tolist()
        if set(map(type, some)) != {str}:
            some = [cell_text(c) if isinstance(c, timedelta | float) else str(c) for c in some]
        width = min(max(1, *map(len, some)), _LONGEST)
        characters = np.array(some, dtype=f"U{width}").view(np.uint32).reshape(-1, width)
        if characters.max() >= min(_OTHER_ZEROS):
            for zero in _OTHER_ZEROS:
                characters[characters - zero < 10] -= zero - _ZERO
        outlines = np.where(characters - _ZERO < 10, np.uint32(_ZERO), characters)
        hashes = outlines @ _WEIGHTS[:width]
        order = np.argsort(hashes, kind="stable")
        for places in np.split(order, np.flatnonzero(np.diff(hashes[order])) + 1):
            text = "".join(map(chr, outlines[places[0]].tolist())).rstrip("\0")
            yield Shape(text, start + places, characters[places])
