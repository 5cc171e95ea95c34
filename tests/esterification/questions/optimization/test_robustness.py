from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest, norm

from esterification import apply_changes, load_scenario, optimize, simulate
from esterification.questions.optimization.robustness import Scatter, SettingSpreads, likely_excess
from esterification.questions.optimization.standing import standings

IV = "final_polymerization.iv_dl_g"
FIBRE = [f"{IV}>=0.63", f"{IV}<=0.66", "final_polymerization.cooh_meq_kg<=32"]
TEMPERATURE, MN = "final_polymerization.temperature_c", "final_polymerization.mn_g_mol"
HELD = {
    name: each.current for name, each in load_scenario().settings.items() if name.startswith("prep")
}
QUICK = {"search.population": 6, "search.generations": 2}


def wandering(celsius, pressure_pct, **search):
    changes = QUICK | HELD
    changes |= {f"search.{key}": value for key, value in search.items()}
    for stage in load_scenario().stage_names:
        changes[f"{stage}.temperature_c.spread"] = celsius
        changes[f"{stage}.pressure_kpa.spread_pct"] = pressure_pct
    return apply_changes(load_scenario(), changes, FIBRE, maximize=[MN])


def share_within_limits(scenario, point, celsius, pressure_pct, samples=4000):
    """By a sample of the test's own, through the public interface alone."""
    rng = np.random.default_rng(99)
    drawn = pd.DataFrame({name: [point[name]] * samples for name in scenario.settings})
    for stage in scenario.stage_names:
        drawn[f"{stage}.temperature_c"] += rng.normal(0, celsius, samples)
        drawn[f"{stage}.pressure_kpa"] *= rng.normal(1, pressure_pct / 100, samples)
    table = simulate(scenario, drawn)
    met = table[IV].between(0.63, 0.66) & (table["final_polymerization.cooh_meq_kg"] <= 32)
    return met.mean()


def test_the_chance_for_a_linear_limit_is_the_normal_distributions():
    spreads = {"esterification.residence_time_min.spread": 3}
    spreads["prepolymerization.residence_time_min.spread_pct"] = 100 * 4 / 90
    scenario = apply_changes(load_scenario(), spreads, ["line.residence_time_min<=475"])
    wander, current = (
        SettingSpreads(scenario),
        np.array([s.current for s in scenario.settings.values()]),
    )
    scatter = wander.scatter(current, np.random.default_rng(1))
    assert scatter.chance == pytest.approx(norm.cdf(1), abs=0.025)
    assert scatter.ranges["line.residence_time_min"] == pytest.approx(
        norm.ppf([0.05, 0.95], 470, 5), abs=0.7
    )
    nominal = np.array([[-5 / 2]])
    excess = likely_excess(nominal, wander.deviations(current[None], nominal), 0.9)
    assert excess[0] == pytest.approx((norm.ppf(0.9, 470, 5) - 475) / 2, abs=0.03)


def test_the_confidence_bound_is_wilsons():
    expected = binomtest(1900, 2000, alternative="greater").proportion_ci(method="wilson").low
    assert Scatter(2000, 1900, {}).chance_at_least == pytest.approx(expected)


def test_without_a_probability_a_point_on_a_limit_shows_its_poor_chance():
    scenario = wandering(1, 5)
    point = optimize(scenario).chosen.iloc[2]  # the highest Mn, which IV's upper limit holds back
    assert point["chance"] < 0.6
    assert point["chance"] == pytest.approx(share_within_limits(scenario, point, 1, 5), abs=0.04)


@pytest.mark.parametrize(("celsius", "pressure_pct"), [(1, 5), (2, 6)])
def test_an_independent_sample_confirms_the_probability_asked_for(celsius, pressure_pct):
    scenario = wandering(celsius, pressure_pct, probability=0.9)
    outcome = optimize(scenario)
    assert outcome.feasible
    for _, point in outcome.chosen.iloc[:2].iterrows():
        assert 0.9 <= share_within_limits(scenario, point, celsius, pressure_pct) < 0.99


def near_a_limit(probability, *limits):
    changes = QUICK | {f"{TEMPERATURE}.spread": 1, "search.probability": probability}
    return optimize(apply_changes(load_scenario(), changes, limits))


def test_a_probability_that_can_only_just_be_reached_is_reached():
    outcome = near_a_limit(0.95, f"{TEMPERATURE}>=280", f"{TEMPERATURE}<=284")
    assert outcome.feasible
    assert outcome.front[TEMPERATURE].between(281.8, 282.2).all()  # 95.45 % in the very middle
    assert len(outcome.front) > 3
    assert not near_a_limit(0.97, f"{TEMPERATURE}>=280", f"{TEMPERATURE}<=284").feasible


def test_a_limit_binds_at_the_probability_searched():
    outcome = near_a_limit(0.99, f"{TEMPERATURE}<=280", f"{IV}<=0.9")
    for _, point in outcome.chosen.iloc[:2].iterrows():
        assert point[TEMPERATURE] == pytest.approx(280 - norm.ppf(0.9925), abs=0.15)
        assert list(standings(outcome.scenario, point).values()) == ["binds", "met"]
    assert list(standings(outcome.scenario, outcome.current.iloc[0]).values()) == ["missed", "met"]
    worth = next(each for each in outcome.reasons.binding if each.quantity == TEMPERATURE)
    assert (worth.value, worth.sign, worth.changes[MN] > 0) == (280, 1, True)


def test_one_chosen_point_below_the_probability_makes_the_outcome_infeasible():
    outcome = near_a_limit(0.9, f"{TEMPERATURE}<=280")
    assert outcome.feasible
    chances = [0.95] * (len(outcome.chosen) - 1) + [0.89]
    assert not replace(outcome, chosen=outcome.chosen.assign(chance=chances)).feasible


def test_a_probability_out_of_reach_is_not_claimed():
    outcome = optimize(wandering(12, 25, probability=0.9, generations=1))
    assert not outcome.feasible
    assert outcome.chosen["chance"].max() < 0.9
