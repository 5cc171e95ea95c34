"""Print the figures of docs/model.md and docs/optimize.md: solver error and front quality.

python -m tools.accuracy
"""

from pathlib import Path

import moocore
import numpy as np
import pandas as pd

from esterification import load_scenario, optimize, simulate
from esterification.model import Line
from esterification.questions.optimization.front import lopsided_by
from esterification.scenario import Scenario
from optimizer.arrays import Floats
from tools import plain_model

REFERENCE = Path(__file__).parents[1] / "tests" / "data" / "process_points.csv"
POINTS, SCIPY_POINTS, SEEDS = 10_000, 100, 10
# Mn, Es and Wt at the two corners of the hypervolume's box.
BEST, WORST = np.array([22_000, 97, 0.4]), np.array([10_000, 87, 2.0])


def solver_errors(scenario: Scenario) -> None:
    reference = pd.read_csv(REFERENCE)
    predicted = simulate(scenario, reference[list(scenario.settings)])[reference.columns]
    print(f"Reference points: {_largest(predicted.to_numpy(), reference.to_numpy())}")
    line, rng = Line(scenario.reactors, scenario.parameters), np.random.default_rng(1)
    quantities, meant_for = scenario.quantities, scenario.parameters.ranges
    boxes = {
        "Default ranges": [(each.low, each.high) for each in scenario.settings.values()],
        "The parameter set's ranges": [
            meant_for[quantities[n].kind.key] for n in scenario.settings
        ],
    }
    for label, box in boxes.items():
        low, high = np.log(box).T
        points = np.exp(rng.uniform(low, high, (POINTS, len(box))))
        solution, tight = line.solve(points), line.solve(points, tolerance=1e-8)
        scipy = np.array([plain_model.solve(point, rtol=1e-9) for point in points[:SCIPY_POINTS]])
        print(
            f"{label}: {np.count_nonzero(solution.status)} of {POINTS:,} failed; against a tight "
            f"tolerance {_largest(solution.quality, tight.quality)}; "
            f"against SciPy {_largest(solution.quality[:SCIPY_POINTS], scipy)}"
        )


def _largest(values: Floats, exact: Floats) -> str:
    return f"{np.abs(values / exact - 1).max():.1e}"


def front_quality(scenario: Scenario, seed: int) -> dict[str, float]:
    objectives = scenario.objectives
    values = optimize(scenario, seed=seed).front[[each.quantity for each in objectives]].to_numpy()
    scores = values * [each.sign / scenario.resolution(each) for each in objectives]
    return {
        "points": len(values),
        "lopsided": lopsided_by(scores, scores).sum(),
        "Mn": values[:, 0].max(),
        "Es": values[:, 1].max(),
        "Wt": values[:, 2].min(),
        "hypervolume": moocore.hypervolume((values - BEST) / (WORST - BEST), ref=[1, 1, 1]),
    }


if __name__ == "__main__":
    default = load_scenario()
    solver_errors(default)
    fronts = pd.DataFrame(front_quality(default, seed) for seed in range(1, SEEDS + 1))
    print(fronts.agg(["min", "max"]).to_string())
