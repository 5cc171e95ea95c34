import json
from dataclasses import asdict
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from esterification import apply_changes, optimize, simulate
from esterification.questions.optimization.reasons import Reasons
from esterification.simulation.limits import edges
from esterification.simulation.resolutions import resolution
from tools.slsqp_reference import Reference

RATE, COST, HEAT = "line.throughput_t_d", "line.cost_per_t", "esterifier_1.heat_kw"
MN, IV = "final_polymerization.mn_g_mol", "final_polymerization.iv_dl_g"


@pytest.fixture(scope="module")
def outcomes(example):
    return {name: optimize(example(name)) for name in ("capacity", "cheapest", "paper")}


def best_by_slsqp(scenario, start):
    """The best value of the one objective, with a resolution kept from each limit."""
    (objective,) = scenario.objectives
    reference = Reference(scenario, {e.quantity.name: e.resolution for e in edges(scenario)})
    score = reference.best(0, reference.shares(start)[0].clip(0, 1))
    return score * objective.sign * resolution(scenario, objective.quantity)


def eased(scenario, binding):
    fields = ("at_least", "at_most") if binding.is_limit else ("low", "high")
    return apply_changes(
        scenario, {f"{binding.quantity}.{fields[binding.sign > 0]}": binding.eased_to}
    )


@pytest.mark.parametrize(("line", "name"), [("capacity", RATE), ("cheapest", COST)])
def test_each_worth_is_what_slsqp_gains_with_the_limit_or_bound_eased(outcomes, line, name):
    scenario, point, binding = (
        outcomes[line].scenario,
        outcomes[line].chosen,
        outcomes[line].reasons.binding,
    )
    base, unit = best_by_slsqp(scenario, point), resolution(scenario, name)
    assert {each.is_limit for each in binding} == {True, False}
    for each in binding:
        change = best_by_slsqp(eased(scenario, each), point) - base
        assert each.changes[name] == pytest.approx(change, rel=0.02, abs=0.015 * unit)
        assert each.worth == pytest.approx(abs(each.changes[name]) / unit)
        assert each.sign * (each.eased_to - each.value) > 0
        if not each.is_limit:
            assert point[each.quantity][0] == each.value
    worths = [each.worth for each in binding[1:]]
    assert worths == sorted(worths, reverse=True)


def test_with_several_objectives_the_changes_are_those_of_optimizing_again(outcomes):
    outcome = outcomes["paper"]
    binding = next(each for each in outcome.reasons.binding if "final" in each.quantity)
    again = optimize(eased(outcome.scenario, binding)).chosen.iloc[0]
    assert again[MN] - outcome.chosen[MN][0] == pytest.approx(binding.changes[MN], rel=0.1)


def test_with_several_objectives_a_worth_weighs_the_gains_by_the_slope_of_the_front(example):
    outcome = optimize(example("paper", {"esterification.es_pct.weight": 4}))
    objectives, binding = outcome.scenario.objectives, outcome.reasons.binding
    gains = [[-o.sign * b.changes[o.quantity] / o.resolution for o in objectives] for b in binding]
    weights = np.linalg.lstsq(np.array(gains), [each.worth for each in binding], rcond=None)[0]
    assert weights.sum() == pytest.approx(1)
    # On the front near the compromise: the DEG that a little more Es costs, by SLSQP.
    reference = Reference(outcome.scenario)
    (balanced,) = reference.shares(outcome.chosen[1:2])
    scores = reference.values(balanced[None])[0]
    less, more = (reference.best(2, balanced, np.add(scores, [0, by, 0])) for by in (0.2, -0.2))
    assert weights[1] / weights[2] == pytest.approx((more - less) / 0.4, rel=0.15)


def test_an_objective_that_a_limit_leaves_no_range_does_not_outweigh_the_others(example):
    reasons = optimize(example("fibre-grade")).reasons
    assert 0.3 < reasons.shortcuts[0].share < 0.8
    pressure = next(each for each in reasons.binding if "esterification.pr" in each.quantity)
    assert pressure.changes["esterification.es_pct"] > 0.1
    assert pressure.worth > 1


def test_the_bottleneck_is_the_dearest_limit_unless_a_bound_is_far_dearer(outcomes, example):
    heat = outcomes["capacity"].reasons.bottleneck
    assert (heat.quantity, heat.sign, heat.is_limit) == (HEAT, 1, True)
    assert heat.value == pytest.approx(1.15 * outcomes["capacity"].current[HEAT][0])
    assert 0.005 < heat.eased_to / heat.value - 1 <= 0.01
    antimony = outcomes["cheapest"].reasons.bottleneck
    assert (antimony.quantity, antimony.value, antimony.eased_to) == ("feed.antimony_ppm", 180, 170)
    first, second, *_ = optimize(
        example("paper", {}, ["final_polymerization.residence_time_min<=170"], maximize=[MN])
    ).reasons.binding
    assert (first.is_limit, second.is_limit, second.worth > first.worth) == (True, False, True)


def test_a_limit_that_the_point_is_well_clear_of_is_not_said_to_hold_it_back(outcomes):
    reasons = outcomes["capacity"].reasons
    clear = {(m.quantity, m.sign) for m in reasons.margins if m.kept >= 2 * m.wanted}
    assert len(clear) > 3
    assert not clear & {(each.quantity, each.sign) for each in reasons.binding}


def test_the_end_of_the_objectives_own_range_can_be_the_bottleneck(example):
    bottleneck = optimize(example("capacity", {f"{RATE}.high": 650})).reasons.bottleneck
    assert (bottleneck.quantity, bottleneck.value, bottleneck.eased_to) == (RATE, 650, 660)
    assert bottleneck.changes[RATE] == pytest.approx(10)


def test_easing_one_side_of_a_narrow_window_moves_its_middle_by_half(example):
    outcome = optimize(example("paper", {}, [f"{IV}>=0.64", f"{IV}<=0.642"], maximize=[IV]))
    bottleneck = outcome.reasons.bottleneck
    assert (bottleneck.sign, bottleneck.eased_to) == (1, pytest.approx(0.645))
    assert bottleneck.changes[IV] == pytest.approx(0.0015, abs=1e-4)


def test_the_shortcuts_are_the_best_of_all_subsets_of_the_moves(outcomes):
    outcome = outcomes["cheapest"]
    scenario, today = outcome.scenario, outcome.current[COST][0]
    moved = [each.setting for each in outcome.reasons.moves]
    assert [len(each.moves) for each in outcome.reasons.shortcuts] == [1, 2, 3]
    for shortcut in outcome.reasons.shortcuts:
        costs = []
        for subset in combinations(moved, len(shortcut.moves)):
            held = {n: each.current for n, each in scenario.settings.items() if n not in subset}
            costs.append(best_by_slsqp(apply_changes(scenario, held), outcome.current))
        point = simulate(scenario, pd.DataFrame([{m.setting: m.value for m in shortcut.moves}]))
        assert shortcut.results[COST] == point[COST][0] == pytest.approx(min(costs), abs=0.04)
        share = (today - point[COST][0]) / (today - outcome.chosen[COST][0])
        assert shortcut.share == pytest.approx(share)
        assert all(e.margin(point[e.quantity.name][0]) >= e.resolution for e in edges(scenario))


def test_changes_too_few_to_restore_the_limits_are_no_shortcut(example):
    outcome = optimize(example("paper", {}, [f"{IV}>=0.76"], minimize=["line.residence_time_min"]))
    assert [len(each.moves) for each in outcome.reasons.shortcuts] == [2, 3]
    assert outcome.reasons.shortcuts[0].results["line.residence_time_min"] > 470


def test_a_recommendation_that_only_restores_the_limits_has_no_gain_to_share(example):
    outcome = optimize(example("paper", {}, [f"{IV}<=0.63"], maximize=[MN]))
    (shortcut,) = outcome.reasons.shortcuts
    assert (shortcut.moves, shortcut.share) == (outcome.reasons.moves, None)


def test_reasons_pass_through_json_whole(outcomes):
    reasons = outcomes["capacity"].reasons
    assert Reasons.from_plain(json.loads(json.dumps(asdict(reasons)))) == reasons
    assert np.isfinite([each.worth for each in reasons.binding]).all()
