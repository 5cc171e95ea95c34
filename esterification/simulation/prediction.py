"""Predictions as a report gives them."""

import pandas as pd

from esterification.quantities.table import STATUS
from esterification.scenario import Scenario
from esterification.simulation.intervals import prediction_intervals
from esterification.simulation.limits import edges
from esterification.simulation.simulator import Progress, simulate


def predict(
    scenario: Scenario, points: pd.DataFrame | None, progress: Progress | None = None
) -> pd.DataFrame:
    """`simulate`, with all that a report says of a point: missed limits, and intervals."""
    table = simulate(scenario, points, progress=progress)
    for edge in edges(scenario):
        limit = f"{edge.quantity.name} {'<=' if edge.sign > 0 else '>='} {edge.value:g}"
        margins = map(edge.margin, table[edge.quantity.name])
        table[STATUS] = [
            f"{status}; misses {limit} by {-margin:.3g}" if margin < 0 else status
            for status, margin in zip(table[STATUS], margins, strict=True)
        ]
    intervals = prediction_intervals(scenario, table)
    return pd.concat([table.drop(columns=intervals.columns, errors="ignore"), intervals], axis=1)
