"""A picture of points in three dimensions, for which Excel has no chart.

It is drawn with Pillow: loading matplotlib for it would add a quarter to the time of `optimize`.
"""

import io
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from esterification.report.document import Picture
from esterification.report.palette import colour
from esterification.report.ticks import round_ticks
from optimizer.arrays import Floats

_WIDTH, _HEIGHT = 1162, 840  # twice a place in a gallery, so that edges look smooth there
_TURN, _TILT = math.radians(35), math.radians(22)
_ACROSS = np.array([math.cos(_TURN), math.sin(_TURN), 0.0]) * 560
_UP = np.array([-math.sin(_TURN), math.cos(_TURN), 0.0]) * math.sin(_TILT) * 520
_UP += np.array([0.0, 0.0, math.cos(_TILT)]) * 340
_CENTRE = np.array([_WIDTH / 2 - 30, 362])
_CORNERS_OF_MARKERS = (16, 4, 3, 5)
_INK, _WALL, _GRID, _BACKDROP = "#000000", "#F4F4F4", "#D0D0D0", "#D4D4D4"
_FONTS_WITH_CHINESE = ("msyh.ttc", "simhei.ttf", "PingFang.ttc", "wqy-microhei.ttc")
_FIRST_WIDE_CHARACTER = "\u2e80"
_NAMES_A_ROW, _LONGEST_NAME = 4, 24
# Of the unit cube: the side on which each axis has its wall, and the edge that has its scale.
_WALLS = (0.0, 1.0, 0.0)
_SCALES = ((0.0, 0.0, 0.0), (1.0, 0.0, 0.0), (1.0, 1.0, 0.0))
_OUTWARDS = ((-0.5, 0.87), (0.7, 0.7), (1.0, 0.0))


@dataclass(frozen=True)
class Cloud:
    """Points in three dimensions, a row each. `marked` is for the few that must stand out."""

    name: str
    points: Floats
    colour: int | None
    """A place in the palette, or None for a faint backdrop."""
    marked: bool = False


def view_in_3d(title: str, labels: Sequence[str], clouds: Sequence[Cloud]) -> Picture:
    """The clouds in a box seen from above one corner, later ones in front, over a legend."""
    from PIL import Image, ImageDraw

    image = Image.new("RGB", (_WIDTH, _HEIGHT), "white")
    pen = ImageDraw.Draw(image)
    everything = np.concatenate([cloud.points for cloud in clouds])
    ticks = [round_ticks(values.tolist(), 5) or [0.0, 1.0] for values in everything.T]
    _draw_box(pen, ticks)
    for axis, label in enumerate(labels):
        _draw_scale(image, pen, axis, ticks[axis], label)
    low, high = np.array([(each[0], each[-1]) for each in ticks]).T
    for place, cloud in enumerate(clouds):
        shade = _BACKDROP if cloud.colour is None else f"#{colour(cloud.colour)}"
        radius = 13 if cloud.marked else 5
        known = cloud.points[np.isfinite(cloud.points).all(axis=1)]
        corners = _CORNERS_OF_MARKERS[place % len(_CORNERS_OF_MARKERS)]
        angles = np.arange(corners) * 2 * math.pi / corners
        shape = np.column_stack([np.sin(angles), -np.cos(angles)]) * radius
        row, column = divmod(place, _NAMES_A_ROW)
        key = np.array([40 + column * (_WIDTH - 40) / _NAMES_A_ROW, _HEIGHT - 76 + 28 * row])
        for centre in (*projected((known - low) / (high - low)), key):
            pen.polygon((centre + shape).ravel().tolist(), shade, _INK if cloud.marked else None)
        _write(pen, key + np.array([20, 0]), _shortened(cloud.name), 18, "lm")
    _write(pen, np.array([_WIDTH / 2, 28]), title, 28, "mm")
    content = io.BytesIO()
    image.save(content, "png", compress_level=1)
    return Picture(content.getvalue())


def _shortened(name: str) -> str:
    """The cases of a sweep differ at their ends."""
    return name if len(name) <= _LONGEST_NAME else f"{name[:8]}…{name[9 - _LONGEST_NAME :]}"


def projected(points: Floats) -> Floats:
    """Where points of the unit cube fall in the picture, in pixels from its top left."""
    centred = np.asarray(points) - 0.5
    return np.asarray(_CENTRE + np.stack([centred @ _ACROSS, -centred @ _UP], axis=-1))


def _draw_box(pen: Any, ticks: Sequence[Sequence[float]]) -> None:
    for wall, side in enumerate(_WALLS):
        origin, (first, second) = np.eye(3)[wall] * side, np.delete(np.eye(3), wall, axis=0)
        corners = origin + np.array([0 * first, first, first + second, second])
        pen.polygon(projected(corners).ravel().tolist(), _WALL)
        for along, across in ((first, second), (second, first)):
            for share in np.linspace(0, 1, len(ticks[int(along.argmax())])):
                ends = origin + share * along + np.array([0 * across, across])
                pen.line(projected(ends).ravel().tolist(), _GRID, 2)


def _draw_scale(image: Any, pen: Any, axis: int, ticks: Sequence[float], label: str) -> None:
    from PIL import Image, ImageDraw

    start, end = projected(np.array(_SCALES[axis]) + np.array([np.zeros(3), np.eye(3)[axis]]))
    outwards = np.array(_OUTWARDS[axis])
    pen.line([*start, *end], _INK, 2)
    places = max(0, -math.floor(math.log10(ticks[1] - ticks[0]) + 1e-9))
    for tick, at in zip(ticks, np.linspace(start, end, len(ticks)), strict=True):
        pen.line([*at, *(at + 8 * outwards)], _INK, 2)
        _write(pen, at + 14 * outwards, f"{tick:,.{places}f}", 17, ("rt", "lt", "lm")[axis])
    strip = Image.new("L", (560, 30))
    _write(ImageDraw.Draw(strip), np.array([280, 15]), label, 19, "mm", ink=255)
    angle = math.degrees(math.atan2(start[1] - end[1], end[0] - start[0]))
    strip = strip.rotate(angle, Image.Resampling.BILINEAR, expand=True)
    corner = (start + end) / 2 + (72, 84, 112)[axis] * outwards - np.array(strip.size) / 2
    image.paste(_INK, tuple(corner.astype(int).tolist()), strip)


def _write(pen: Any, at: Floats, text: str, size: int, anchor: str, ink: str | int = _INK) -> None:
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    font = _font(size, max(text, default="") >= _FIRST_WIDE_CHARACTER)
    pen.text(at.tolist(), text, ink, font, anchor)


@cache
def _font(size: int, with_chinese: bool) -> Any:
    """matplotlib's DejaVu Sans, found without loading matplotlib, unless Chinese is needed."""
    from PIL import ImageFont

    spec = find_spec("matplotlib")
    dejavu = Path((spec and spec.origin) or "").parent / "mpl-data/fonts/ttf/DejaVuSans.ttf"
    for file in (*(_FONTS_WITH_CHINESE if with_chinese else ()), dejavu):
        with suppress(OSError):
            return ImageFont.truetype(file, size)
    return ImageFont.load_default(size)
