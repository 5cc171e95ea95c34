import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest, norm

from esterification import apply_changes, load_scenario, optimize, simulate
from esterification.questions.optimization.robustness import Scatter, SettingSpreads

IV = "final_polymerization.iv_dl_g"
FIBRE = [f"{IV}>=0.63", f"{IV}<=0.66", "final_polymerization.cooh_meq_kg<=32"]


def wandering(celsius, pressure_pct, **search):
    changes = {"search.population": 16, "search.generations": 25}
    changes |= {f"search.{key}": value for key, value in search.items()}
    for stage in load_scenario().stage_names:
        changes[f"{stage}.temperature_c.spread"] = celsius
        changes[f"{stage}.pressure_kpa.spread_pct"] = pressure_pct
    return apply_changes(load_scenario(), changes, FIBRE)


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
    excess = wander.likely_excess(current[None], np.array([[-5 / 2]]), 0.9)
    assert excess[0] == pytest.approx((norm.ppf(0.9, 470, 5) - 475) / 2, abs=0.03)


def test_the_confidence_bound_is_wilsons():
    expected = binomtest(1900, 2000, alternative="greater").proportion_ci(method="wilson").low
    assert Scatter(2000, 1900, {}).chance_at_least == pytest.approx(expected)


def test_without_a_probability_a_point_on_a_limit_shows_its_poor_chance():
    scenario = wandering(1, 5)
    point = optimize(scenario).chosen.iloc[1]  # the highest Mn, which IV's upper limit holds back
    assert point["chance"] < 0.6
    assert point["chance"] == pytest.approx(share_within_limits(scenario, point, 1, 5), abs=0.04)


@pytest.mark.parametrize(("celsius", "pressure_pct"), [(1, 5), (3, 6)])
def test_an_independent_sample_confirms_the_probability_asked_for(celsius, pressure_pct):
    scenario = wandering(celsius, pressure_pct, probability=0.9)
    outcome = optimize(scenario)
    assert outcome.feasible
    for _, point in outcome.chosen.iloc[:2].iterrows():
        assert 0.9 <= share_within_limits(scenario, point, celsius, pressure_pct) < 0.99


def test_a_probability_out_of_reach_is_not_claimed():
    outcome = optimize(wandering(12, 25, probability=0.9, generations=5))
    assert not outcome.feasible
    assert outcome.chosen["chance"].max() < 0.9
