"""Pictures for workbooks, where Excel has no chart of the kind."""

import io
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from esterification.report.document import Picture
from esterification.report.palette import GREY, colour
from optimizer.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_INCHES = (6.6, 4.75)  # the shape of a place in a gallery
_DOTS_AN_INCH = 130
_MARKERS = "oD^s"
_FONTS_WITH_CHINESE = ("Microsoft YaHei", "SimHei", "PingFang SC", "WenQuanYi Micro Hei")


@dataclass(frozen=True)
class Cloud:
    """Points in three dimensions, a row each. `marked` is for the few that must stand out."""

    name: str
    points: Floats
    colour: int | None
    """A place in the palette, or None for a faint backdrop."""
    marked: bool = False


def new_figure() -> "Figure":
    """A figure that needs no screen, and leaves matplotlib's global state alone."""
    from matplotlib.figure import Figure

    return Figure(figsize=_INCHES, dpi=_DOTS_AN_INCH)


def picture(figure: "Figure") -> Picture:
    """The figure as a PNG, with all its text taken literally: `$` starts no formula."""
    from matplotlib.font_manager import fontManager
    from matplotlib.text import Text

    installed = {font.name for font in fontManager.ttflist}
    families = ["DejaVu Sans", *(name for name in _FONTS_WITH_CHINESE if name in installed)]
    for text in figure.findobj(Text):
        text.set_parse_math(False)
        if not text.get_text().isascii():
            text.set_fontfamily(families)
    content = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(content, format="png", pil_kwargs={"compress_level": 3})
    return Picture(content.getvalue())


def view_in_3d(title: str, labels: Sequence[str], clouds: Sequence[Cloud]) -> Picture:
    figure = new_figure()
    axes: Any = figure.add_axes((0.0, 0.14, 0.96, 0.84), projection="3d", computed_zorder=False)
    handles = [
        axes.scatter(
            *cloud.points.T,
            color="#" + (GREY if cloud.colour is None else colour(cloud.colour)),
            marker=_MARKERS[place % len(_MARKERS)],
            s=60 if cloud.marked else 9,
            alpha=0.15 if cloud.colour is None else 1.0,
            depthshade=False,
            linewidths=0,
        )
        for place, cloud in enumerate(clouds)
    ]
    for axis, label in zip((axes.xaxis, axes.yaxis, axes.zaxis), labels, strict=True):
        axis.set_label_text(label, fontsize=8)
        axis.get_major_locator().set_params(nbins=5)
        axis.get_major_formatter().set_useOffset(False)
    axes.tick_params(labelsize=7)
    axes.view_init(elev=22, azim=-55)
    figure.suptitle(title, fontsize=11, fontweight="bold")
    names = [cloud.name[:26] for cloud in clouds]
    figure.legend(handles, names, loc="lower center", ncols=4, fontsize=7, frameon=False)
    return picture(figure)
