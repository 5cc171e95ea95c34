"""Pictures of the points found on a test problem, over its true front."""

import io
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from esterification.benchmarking.standings import label
from esterification.report.document import Picture
from esterification.report.palette import colour
from optimizer.arrays import Floats
from optimizer.benchmarks import Instance

_INCHES, _DOTS_AN_INCH = (6.6, 4.75), 130  # the shape of a place in a gallery
_FRONT_GREY = "#CFCFCF"
_FRONT_DOTS, _FRONT_LINES = 3000, 300


def median_runs_picture(
    instance: Instance, algorithms: Sequence[str], points: Mapping[str, Floats]
) -> Picture:
    """A panel for each algorithm: dots for two or three objectives, else a line for each point."""
    from matplotlib.figure import Figure  # needs no screen, and has no global state

    count = instance.objectives
    front = instance.problem().reference_front(_FRONT_DOTS if count <= 3 else _FRONT_LINES)
    figure = Figure(figsize=_INCHES, dpi=_DOTS_AN_INCH)
    figure.suptitle(str(instance), fontsize=11, fontweight="bold")
    rows = 1 if len(algorithms) <= 2 else 2
    grid = figure.add_gridspec(rows, math.ceil(len(algorithms) / rows))
    grid.update(left=0.08, right=0.96, bottom=0.09, top=0.87, wspace=0.35, hspace=0.35)
    for place, name in enumerate(algorithms):
        options = {"projection": "3d", "computed_zorder": False} if count == 3 else {}
        axes: Any = figure.add_subplot(grid[place], **options)
        _draw(axes, front, _FRONT_GREY)
        if name in points:
            _draw(axes, points[name], "#" + colour(place))
        axes.set_title(label(name), fontsize=9, y=1.0)
        axes.locator_params(nbins=4)
        axes.tick_params(labelsize=6, pad=-3 if count == 3 else 2)
        _name_axes(axes, count)
    content = io.BytesIO()
    options = {"compress_level": 3, "dpi": None}
    figure.savefig(content, format="png", pil_kwargs=options)
    return Picture(content.getvalue())


def _draw(axes: Any, points: Floats, shade: str) -> None:
    count = points.shape[1]
    if count <= 3:
        axes.plot(*points.T, ".", color=shade, markersize=3)
    else:  # one line, broken by NaN, draws far faster than hundreds
        broken = np.column_stack([points, np.full(len(points), np.nan)])
        objective = np.tile(np.arange(1, count + 2), len(points))
        axes.plot(objective, broken.ravel(), color=shade, linewidth=0.5)


def _name_axes(axes: Any, count: int) -> None:
    if count > 3:
        axes.set_xlabel("Objective", fontsize=7, labelpad=1)
        axes.locator_params(axis="x", integer=True, nbins=5)
        return
    for number, side in enumerate("xyz"[:count], 1):
        getattr(axes, f"set_{side}label")(
            f"f{number}", fontsize=7, labelpad=-9 if count == 3 else 1
        )
    if count == 3:
        axes.view_init(elev=25, azim=45)
