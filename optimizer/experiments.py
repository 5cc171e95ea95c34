"""One scored run of one algorithm on one test problem, described and answered in plain data."""

from functools import lru_cache
from typing import Any

from optimizer.arrays import Floats
from optimizer.benchmarks import Instance
from optimizer.indicators import hypervolume, igd_plus
from optimizer.search import minimize

__all__ = ["PAPER_ALGORITHMS", "run_trial", "trial"]

PAPER_ALGORITHMS = ("nrv-moea", "moead-ur", "maoea-srv", "ca-moea", "vaea", "knea")
"""NRV-MOEA, and the five that its paper compares it with."""


def trial(
    instance: Instance, algorithm: str, seed: int, evaluations: int | None = None
) -> dict[str, Any]:
    """The request for a run at the paper's settings, or with another budget."""
    return {
        "problem": instance.name,
        "objectives": instance.objectives,
        "algorithm": algorithm,
        "population": instance.population,
        "evaluations": evaluations or instance.evaluations,
        "seed": seed,
    }


def run_trial(request: dict[str, Any]) -> dict[str, Any]:
    """Carry out a `trial`. The answer has its scores, the hypervolume's box, and its points.

    The points are for drawing, and keep six figures.
    """
    instance = Instance(request["problem"], request["objectives"])
    points = minimize(
        instance.problem(),
        request["algorithm"],
        population=request["population"],
        evaluations=request["evaluations"],
        seed=request["seed"],
    ).objectives
    front, ideal, nadir = _front_and_box(instance)
    return {
        "igd_plus": igd_plus(points, front),
        "hypervolume": hypervolume(points, ideal, nadir),
        "ideal": ideal.tolist(),
        "nadir": nadir.tolist(),
        "points": [[float(f"{value:.6g}") for value in point] for point in points.tolist()],
    }


@lru_cache(maxsize=2)  # a front takes up to 12 MB, and runs come instance by instance
def _front_and_box(instance: Instance) -> tuple[Floats, Floats, Floats]:
    front = instance.problem().reference_front()
    return front, front.min(axis=0), front.max(axis=0)
