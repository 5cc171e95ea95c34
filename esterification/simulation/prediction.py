"""Predictions as Python and the reports give them."""

import logging

import pandas as pd

from esterification.errors import InputError
from esterification.quantities.table import STATUS
from esterification.scenario import Scenario
from esterification.scenario.changes import NamedValues, apply_changes
from esterification.simulation.doubts import point_notes
from esterification.simulation.given_points import own_columns
from esterification.simulation.intervals import prediction_intervals
from esterification.simulation.limits import edges
from esterification.simulation.simulator import Progress, solved_points


def simulate(
    scenario: Scenario,
    points: pd.DataFrame | None = None,
    *,
    progress: Progress | None = None,
    lab: NamedValues | None = None,
) -> pd.DataFrame:
    """Predict every stage's outlet and loads for each row of `points`, or for current operation.

    Settings that have no column take their current values. Columns that are not quantities pass
    through, and earlier predictions are dropped. The column `status` says why a row has no
    predictions, or why to doubt them; doubts about the inputs go to `logging`. `lab` gives
    today's lab values, to match the model to.
    """
    if lab:
        scenario = apply_changes(scenario, {}, lab=lab)
    if not isinstance(points, pd.DataFrame | None):
        raise InputError(
            f"points must be a DataFrame, not a {type(points).__name__}. "
            "esterification.files.read_points reads one from a file."
        )
    table = solved_points(scenario, points, progress=progress)
    doubts = [text for text, is_warning in point_notes(scenario, table) if is_warning]
    if points is not None and points.size and own_columns(scenario, points).shape == points.shape:
        doubts.append(
            f"No column is a setting, so every row is current operation. Unused: "
            f"{', '.join(map(str, points))}. Settings are named like {list(scenario.settings)[-1]}."
        )
    for doubt in doubts:
        logging.getLogger(__name__).warning("Warning: %s", doubt)
    table.attrs["lab"] = dict(lab or {})  # `save` matches to it again
    return table


def predict(
    scenario: Scenario, points: pd.DataFrame | None, progress: Progress | None = None
) -> pd.DataFrame:
    """`simulate`, with all that a report says of a point: missed limits, and intervals."""
    table = solved_points(scenario, points, progress=progress)
    for edge in edges(scenario):
        limit = f"{edge.quantity.name} {'<=' if edge.sign > 0 else '>='} {edge.value:g}"
        margins = map(edge.margin, table[edge.quantity.name])
        table[STATUS] = [
            f"{status}; misses {limit} by {-margin:.3g}" if margin < 0 else status
            for status, margin in zip(table[STATUS], margins, strict=True)
        ]
    intervals = prediction_intervals(scenario, table)
    return pd.concat([table.drop(columns=intervals.columns, errors="ignore"), intervals], axis=1)
