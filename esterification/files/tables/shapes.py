"""Cells grouped by their shape: their text with a zero for each figure.

A million times in one notation have a handful of shapes. Each shape is parsed once, and the
figures of all its cells are then read at the places that the parse found.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from esterification.files.tables.grid import Cells, cell_text
from optimizer.arrays import Integers

Characters = NDArray[np.unsignedinteger[Any]]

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
    characters: Characters
    """A row for each cell."""

    def number(self, start: int, stop: int) -> Integers:
        """What the figures between two places of the text say, in each cell."""
        numbers = np.zeros(len(self.places), dtype=np.int64)
        for figures in self.characters.T[start:stop]:
            numbers = numbers * 10 + (figures - _ZERO)
        return numbers


def shapes(cells: Cells) -> Iterator[Shape]:
    """The cells by shape. In a long column, a shape comes more than once."""
    for start in range(0, len(cells), _CELLS_AT_ONCE):
        some = cells[start : start + _CELLS_AT_ONCE].tolist()
        if set(map(type, some)) != {str}:
            some = [cell_text(c) if isinstance(c, timedelta | float) else str(c) for c in some]
        characters = _characters(some)
        outlines = characters - (characters - _ZERO) * (characters - _ZERO < 10)
        if (outlines == outlines[0]).all():
            yield Shape(_text(outlines[0]), start + np.arange(len(some)), characters)
            continue
        hashes = outlines @ _WEIGHTS[: outlines.shape[1]]
        order = np.argsort(hashes, kind="stable")
        for places in np.split(order, np.flatnonzero(np.diff(hashes[order])) + 1):
            yield Shape(_text(outlines[places[0]]), start + places, characters[places])


def _characters(texts: list[str]) -> Characters:
    width = min(max(map(len, texts)) or 1, _LONGEST)
    try:
        return np.array(texts, dtype=f"S{width}").view(np.uint8).reshape(-1, width)
    except UnicodeEncodeError:
        characters = np.array(texts, dtype=f"U{width}").view(np.uint32).reshape(-1, width)
    for zero in _OTHER_ZEROS:
        characters[characters - zero < 10] -= zero - _ZERO
    return characters


def _text(characters: Characters) -> str:
    return "".join(map(chr, characters.tolist())).rstrip("\0")
