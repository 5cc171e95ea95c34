"""Print the solver's errors, for docs/model.md.

python -m tools.accuracy
"""

from pathlib import Path

import numpy as np
import pandas as pd

from esterification.model import Line, Reactor, default_parameters
from esterification.model.line import LINE_RESULTS, STAGE_RESULTS, Solution
from esterification.model.outlets import QUALITIES
from optimizer.arrays import Floats
from tools import plain_model

REFERENCE = Path(__file__).parents[1] / "tests" / "data" / "vessel_points.csv"
POINTS, SCIPY_POINTS = 10_000, 100
STAGE_SETTINGS = ("temperature_c", "pressure_kpa", "residence_time_min")
SMALLEST = 0.1
"""The error of a smaller value, in its own unit, is taken relative to this."""


def solver_errors() -> None:
    """Print the largest relative errors on the five-vessel line."""
    reference, parameters = pd.read_csv(REFERENCE), default_parameters()
    stages = [name.split(".")[0] for name in reference.columns if name.endswith(".temperature_c")]
    equipment = plain_model.FIVE_VESSELS
    line = Line([Reactor("", *each) for each in equipment], parameters)
    names = ["feed.eg_tpa_ratio", "feed.antimony_ppm"]
    names += [f"{stage}.{key}" for stage in stages for key in STAGE_SETTINGS]
    settings = reference[names].to_numpy()
    of_stages = [reference[[f"{stage}.{key}" for key in STAGE_RESULTS]] for stage in stages]
    of_line = reference[[f"line.{key}" for key in LINE_RESULTS]].to_numpy()
    print(f"Reference points: {_largest(line.solve(settings), np.stack(of_stages, 1), of_line)}")
    boxes = {
        "Their ranges": np.array([settings.min(axis=0), settings.max(axis=0)]),
        "The set's ranges": np.transpose([parameters.ranges[n.split(".")[1]] for n in names]),
    }
    for label, box in boxes.items():
        low, high = np.log(box)
        points = np.exp(np.random.default_rng(1).uniform(low, high, (POINTS, len(names))))
        solution, tight = line.solve(points), line.solve(points, tolerance=1e-8)
        few = points[:SCIPY_POINTS]
        scipy = map(np.array, zip(*(plain_model.results(x, equipment) for x in few), strict=True))
        print(
            f"{label}: {np.count_nonzero(solution.status)} of {POINTS:,} failed; against a tight "
            f"tolerance {_largest(solution, tight.stage_results, tight.line_results)}; "
            f"against SciPy {_largest(line.solve(few), *scipy)}"
        )


def _largest(solution: Solution, of_stages: Floats, of_line: Floats) -> str:
    def errors(values: Floats, exact: Floats) -> Floats:
        return np.abs(values - exact) / np.maximum(np.abs(exact), SMALLEST)

    by_key = errors(solution.stage_results, of_stages).max(axis=(0, 1))
    others = max(by_key[QUALITIES:].max(), errors(solution.line_results, of_line).max())
    return f"{by_key[:QUALITIES].max():.1e} in qualities, {others:.1e} in the rest"


if __name__ == "__main__":
    solver_errors()
