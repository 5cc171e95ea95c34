"""Print the figures of docs/adjust.md. All plants and targets here are synthetic.

python -m tools.adjustment_study [--questions 60] [--plants 20]
"""

import argparse
import math
from collections.abc import Iterator

import numpy as np

from esterification import Scenario, adjust, apply_changes, simulate, with_parameters
from esterification.model.factors import adjusted
from esterification.scenario.checks import checked_scenario
from esterification.scenario.defaults import example_line
from esterification.simulation.simulator import Simulator
from tools.subset_search import least_move

IV, DEG, COOH = (f"finisher.{key}" for key in ("iv_dl_g", "wt_pct", "cooh_meq_kg"))
QUALITIES = (IV, DEG, COOH, "esterifier_2.es_pct")
MOST_SUBSET = 3
_FACTORS = ("ke", "kp", "kd", "ks", "finisher.kla", "prepolymerizer_2.kla")
_FACTOR_RANGE = 1.3


def random_question(line: Scenario, seed: int) -> tuple[Scenario, dict[str, float]]:
    """One to three targets from a random operating point; for odd seeds, a limit on a fourth."""
    rng, simulator = np.random.default_rng(seed), Simulator(line)
    low, high = np.array([(each.low, each.high) for each in line.settings.values()]).T
    point = simulator.current + (rng.uniform(low, high) - simulator.current) * rng.uniform(0.2, 1)
    today, there = (
        dict(zip(simulator.names, row.tolist(), strict=True))
        for row in simulator(np.array([simulator.current, point]))
    )
    limited, *names = (QUALITIES[place] for place in rng.permutation(len(QUALITIES)))
    if seed % 2:
        least, most = sorted([today[limited], there[limited]])
        room = line.quantities[limited].kind.resolution
        line = apply_changes(line, {}, [f"{limited}>={least - room}", f"{limited}<={most + room}"])
    return line, {name: there[name] for name in names[: 1 + seed % 3]}


def against_all_subsets(scenario: Scenario, targets: dict[str, float]) -> tuple[int, float] | None:
    """The best option's settings less the slow search's, and its move over that search's.

    None if no three settings hit the targets exactly.
    """
    result = adjust(scenario, targets)
    best = result.options.iloc[0]
    for size in range(len(targets), MOST_SUBSET + 1):
        if math.isfinite(length := least_move(scenario, targets, size)[0]):
            more = int(best["settings_moved"]) - size if result.reached else len(scenario.settings)
            return more, best["move"] / length
    return None


def other_plant(line: Scenario, seed: int) -> Scenario:
    """The line with four rate constants and two kLa each off by a factor of up to 1.3."""
    logs = np.random.default_rng(seed).uniform(-1, 1, len(_FACTORS)) * math.log(_FACTOR_RANGE)
    factors = dict(zip(_FACTORS, logs.tolist(), strict=True))
    return with_parameters(line, adjusted(line.parameters, factors))


def gaps_left(
    line: Scenario, plant: Scenario, wanted: dict[str, float], *, matched: bool = True
) -> Iterator[dict[str, float]]:
    """Sample the plant, adjust by the line's model and enter option 1, again and again.

    `wanted` is the change asked of each quantity. Yields what is left of it after each move.
    """
    lab = simulate(plant).iloc[0]
    targets = {name: lab[name] + change for name, change in wanted.items()}
    while True:
        values = {name: lab[name] for name in QUALITIES} if matched else None
        moves = adjust(line, targets, lab=values).changes()
        entered = {f"{name}.current": value for name, value in moves.items()}
        line, plant = apply_changes(line, entered), apply_changes(plant, entered)
        lab = simulate(plant).iloc[0]
        yield {name: target - lab[name] for name, target in targets.items()}


CHANGES = {
    "IV -0.03": {IV: -0.03},
    "IV +0.03": {IV: 0.03},
    "DEG -0.1": {DEG: -0.1},
    "COOH +4": {COOH: 4.0},
    "IV +0.03 and DEG -0.1": {IV: 0.03, DEG: -0.1},
}


def share_left(wanted: dict[str, float], left: dict[str, float]) -> float:
    """The largest share of a gap that is still open."""
    return max(abs(left[name] / wanted[name]) for name in wanted)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--questions", type=int, default=60)
    parser.add_argument("--plants", type=int, default=20)
    arguments = parser.parse_args()
    line = checked_scenario(example_line("five-vessels"))

    found = [against_all_subsets(*random_question(line, n)) for n in range(arguments.questions)]
    more, ratios = np.array([each for each in found if each]).reshape(-1, 2).T
    same = ratios[more == 0]
    print(f"{len(more)} questions have an answer: {(more < 0).sum()} with fewer settings here,")
    print(f"{(more > 0).sum()} with more; for {len(same)} the move is {np.sort(same).round(3)}")

    print(
        "| Asked | Left, median | Worst | Under 10 % | After 3 moves, worst | Unmatched, median |"
    )
    plants = [other_plant(line, seed) for seed in range(arguments.plants)]
    for label, wanted in CHANGES.items():
        runs = [gaps_left(line, plant, wanted) for plant in plants]
        shares = np.array([[share_left(wanted, next(run)) for _ in range(3)] for run in runs])
        raw = [share_left(wanted, next(gaps_left(line, p, wanted, matched=False))) for p in plants]
        first = shares[:, 0]
        print(
            f"| {label} | {np.median(first):.1%} | {first.max():.1%} | {(first < 0.1).sum()} "
            f"| {shares[:, 2].max():.1%} | {np.median(raw):.0%} |"
        )


if __name__ == "__main__":
    main()
