"""Which algorithm searches a line best: the process experiment of NRV-MOEA's paper."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import moocore
import numpy as np
import pandas as pd

from esterification.benchmarking.standings import (
    HYPERVOLUME,
    IGD_PLUS,
    AllRunsFailedError,
    Standings,
    label,
    line_up,
)
from esterification.campaign import Execution, JobFailure, run_jobs
from esterification.campaign.job import Json
from esterification.questions.optimization.formulation import plain_problem
from esterification.scenario import Scenario
from esterification.simulation.simulator import solved_points
from optimizer import minimize
from optimizer.arrays import Floats
from optimizer.benchmarks.catalogue import PAPER_RUNS
from optimizer.indicators import hypervolume, igd_plus, to_unit_box

COMPARED_ALGORITHMS = ("nrv-moea", "moead-ur", "maoea-srv")


@dataclass(frozen=True, eq=False)
class Comparison:
    """The outcome of `compare`. Fronts have the columns that `simulate` gives."""

    scenario: Scenario
    seeds: range
    contest: Standings
    """The runs' scores and their statistics. Its `runs` also has `points` and `feasible`."""
    fronts: Mapping[str, pd.DataFrame]
    """For each algorithm's name, the front of its run with the median IGD+."""
    union_front: pd.DataFrame
    """The non-dominated points of all runs that met the limits. Runs are scored against it."""
    failures: Sequence[str]

    @property
    def feasible(self) -> bool:
        """Whether any run met the limits."""
        return not self.union_front.empty


def compare(
    scenario: Scenario,
    algorithms: Sequence[str] = COMPARED_ALGORITHMS,
    *,
    runs: int = PAPER_RUNS,
    execution: Execution | None = None,
) -> Comparison:
    """Search the scenario `runs` times with each algorithm, with seeds from the scenario's on.

    All get the paper's plain formulation and the same budget, with no polish afterwards.
    """
    algorithms = line_up(algorithms, runs)
    seeds = range(scenario.search.seed, scenario.search.seed + runs)
    plan = list(product(algorithms, seeds))
    # A run is stored without the scenario's own seed and algorithm, which do not affect it.
    inputs = scenario.model_dump(mode="json", exclude={"search": {"seed", "algorithm"}})
    requests = [{"scenario": inputs, "algorithm": name, "seed": seed} for name, seed in plan]

    failures, finished = [], {}
    for (name, seed), answer in zip(plan, run_jobs(_search, requests, execution), strict=True):
        if isinstance(answer, JobFailure):
            failures.append(f"{label(name)}, seed {seed}: {answer.message}")
        else:
            finished[name, seed] = answer
    if not finished:
        raise AllRunsFailedError(failures)

    def simulated(settings: Floats) -> pd.DataFrame:
        return solved_points(scenario, pd.DataFrame(settings, columns=list(scenario.settings)))

    settings, union = _union_front(scenario, list(finished.values()))
    rows = [
        {"algorithm": name, "seed": seed, **_scores(answer, union)}
        for (name, seed), answer in finished.items()
    ]
    contest = Standings(algorithms, pd.DataFrame(rows))
    fronts = {
        name: simulated(finished[name, seed]["settings"])
        for name, seed in contest.median_seeds.items()
    }
    return Comparison(scenario, seeds, contest, fronts, simulated(settings), failures)


def _search(request: Json) -> Json:
    scenario = Scenario.model_validate(request["scenario"])
    result = minimize(
        plain_problem(scenario),
        request["algorithm"],
        population=scenario.search.population,
        evaluations=scenario.search.population * scenario.search.generations,
        seed=request["seed"],
    )
    return {
        "settings": result.variables.tolist(),
        "objectives": result.objectives.tolist(),
        "feasible": result.feasible,
    }


def _union_front(scenario: Scenario, answers: Sequence[Json]) -> tuple[Floats, Floats]:
    """The settings and objectives of the points that no run's point dominates."""
    feasible = [answer for answer in answers if answer["feasible"]]
    if not feasible:
        return np.empty((0, len(scenario.settings))), np.empty((0, len(scenario.objectives)))
    settings = np.vstack([answer["settings"] for answer in feasible])
    objectives = np.vstack([answer["objectives"] for answer in feasible])
    best = moocore.is_nondominated(objectives)
    return settings[best], objectives[best]


def _scores(answer: Json, union: Floats) -> Json:
    """A run that never met the limits has the worst possible scores."""
    points, distance, volume = answer["objectives"], np.inf, 0.0
    if answer["feasible"]:
        box = union.min(axis=0), union.max(axis=0)
        distance = igd_plus(to_unit_box(points, *box), to_unit_box(union, *box))
        volume = hypervolume(points, *box)
    return {
        IGD_PLUS.key: distance,
        HYPERVOLUME.key: volume,
        "points": len(points),
        "feasible": answer["feasible"],
    }
