"""Print the figures of docs/optimize.md: the front, the optima, and agreement across seeds.

python -m tools.front_quality [SEEDS]
"""

import sys

import moocore
import numpy as np
import pandas as pd

from esterification import Outcome, Scenario, optimize
from esterification.questions.optimization.front import lopsided_by
from esterification.scenario.checks import checked_scenario
from esterification.scenario.defaults import example_line
from optimizer.arrays import Floats
from tools.slsqp_reference import Reference

LINES = ("paper", "fibre-grade", "five-vessels", "throughput", "capacity", "cheapest")
STARTS = 30
# Mn, Es and DEG at the two corners of the hypervolume's box.
BEST, WORST = np.array([25_000, 99, 0.3]), np.array([15_000, 90, 1.5])


def hypervolume(front: Floats) -> float:
    """Of rows of Mn, Es and DEG, with the box from WORST to BEST as a unit cube."""
    return float(moocore.hypervolume((front - BEST) / (WORST - BEST), ref=[1, 1, 1]))


def figures(outcome: Outcome) -> dict[str, float]:
    """Of one run: the best value of each objective, and the quality of a front if there is one."""
    scenario, front = outcome.scenario, outcome.front
    names = [each.quantity for each in scenario.objectives]
    best = outcome.chosen.set_index("choice").to_dict("index")
    found: dict[str, float] = {name: best[f"best:{name}"][name] for name in names}
    found["evaluations"] = outcome.evaluations
    if len(names) == 1:
        return found | {"recommended": best["recommended"][names[0]]}
    reference = Reference(scenario)
    scores = reference.values(reference.shares(front))[:, : len(names)]
    return found | {
        "points": len(front),
        "lopsided": lopsided_by(scores, scores).sum(),
        "% that can gain a resolution": 100 * (reference.gains_left(front) > 1).mean(),
        "hypervolume": hypervolume(front[names].to_numpy()),
    }


def report(scenario: Scenario, seeds: int) -> None:
    """Print the least and the most of each figure over the seeds."""
    outcomes = [optimize(scenario, seed=seed) for seed in range(1, seeds + 1)]
    print(f"\n{scenario.name}")
    print(pd.DataFrame(map(figures, outcomes)).agg(["min", "mean", "max"]).T.to_string())
    reference = Reference(scenario)
    if len(scenario.objectives) == 1:
        print(f"SLSQP from {STARTS} starts: {reference.optimum(STARTS):.6g}")
    shares = np.vstack([reference.shares(outcome.chosen[:1]) for outcome in outcomes])
    print(f"Recommended settings differ by {np.ptp(shares, axis=0).max():.1%} of a range at most")


if __name__ == "__main__":
    for line in LINES:
        report(checked_scenario(example_line(line)), int(sys.argv[1]) if sys.argv[1:] else 10)
