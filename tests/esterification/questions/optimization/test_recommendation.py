import numpy as np
import pandas as pd
import pytest

from esterification import apply_changes, optimize, simulate, with_parameters
from esterification.questions.optimization.standing import standings
from esterification.simulation.limits import edges
from esterification.simulation.resolutions import resolution

FINAL = "final_polymerization"
IV, MN, COOH, WT = (f"{FINAL}.{key}" for key in ("iv_dl_g", "mn_g_mol", "cooh_meq_kg", "wt_pct"))
LINES = ["paper", "fibre-grade", "five-vessels", "capacity", "cheapest"]


@pytest.fixture(scope="module", params=LINES)
def outcome(request, example):
    return optimize(example(request.param))


def recommended(outcome):
    return outcome.chosen.set_index("choice", drop=False).loc["recommended"]


def margins(outcome):
    return {(each.quantity, each.sign): each for each in outcome.reasons.margins}


def test_it_keeps_a_resolution_from_every_limit_and_says_how_much(outcome):
    scenario = outcome.scenario
    point = simulate(scenario, outcome.chosen[list(scenario.settings)]).iloc[0]
    assert len(outcome.reasons.margins) == len(edges(scenario))
    for edge, margin in zip(edges(scenario), outcome.reasons.margins, strict=True):
        room = edge.sign * (edge.value - point[edge.quantity.name])
        assert room >= edge.resolution
        assert (margin.kept, margin.wanted) == pytest.approx((room, edge.resolution))
        assert (margin.limit, margin.basis, margin.too_narrow) == (edge.value, "resolution", False)


def test_each_move_gains_a_resolution_or_keeps_a_margin(outcome):
    scenario, point, today = outcome.scenario, recommended(outcome), outcome.current.iloc[0]
    free = [name for name, each in scenario.settings.items() if not each.fixed]
    moved = [name for name in free if point[name] != today[name]]
    assert set(outcome.reasons.left_alone) == set(free) - set(moved) != set()
    said = {(each.setting, each.current, each.value) for each in outcome.reasons.moves}
    assert said == {(name, today[name], point[name]) for name in moved}
    rows = [dict(point[free]) | {name: today[name]} for name in moved]
    for _, without in simulate(scenario, pd.DataFrame(rows)).iterrows():
        losses = [
            each.sign * (without[name] - point[name]) / resolution(scenario, name)
            for each in scenario.objectives
            for name in [each.quantity]
        ]
        rooms = [e.margin(without[e.quantity.name]) / e.resolution for e in edges(scenario)]
        assert max(losses) >= 1 or min(rooms, default=1) < 1


def test_it_is_the_same_for_every_seed_and_a_row_of_the_front(outcome):
    settings = list(outcome.scenario.settings)
    other = optimize(apply_changes(outcome.scenario, {"search.population": 14}), seed=99)
    assert recommended(other)[settings].tolist() == recommended(outcome)[settings].tolist()
    row = other.front[other.front["choice"].str.startswith("recommended")]
    assert row[settings].to_numpy().tolist() == [recommended(other)[settings].tolist()]


def test_a_move_that_gains_just_over_a_resolution_is_made_and_one_just_under_is_not(example):
    name = f"{FINAL}.residence_time_min"
    held = {other: each.current for other, each in example("paper").settings.items()}
    for high, moves in ((141, 0), (142, 1)):
        outcome = optimize(example("paper", held | {name: f"130..{high}"}, maximize=[MN]))
        gain = outcome.front[MN].max() - outcome.current[MN][0]
        assert (gain > 100, len(outcome.reasons.moves)) == (moves, moves)


def test_the_move_that_matters_most_comes_first(example):
    outcome = optimize(example("paper", maximize=[MN]))
    point = dict(recommended(outcome)[list(outcome.scenario.settings)])
    rows = [point | {each.setting: each.current} for each in outcome.reasons.moves]
    without = simulate(outcome.scenario, pd.DataFrame(rows))[MN]
    assert without.idxmin() == 0
    assert without[0] < without.iloc[-1] - 500


def test_a_target_takes_one_setting_the_one_that_moves_least(example):
    outcome = optimize(example("paper", targets={IV: 0.63}))
    assert recommended(outcome)[IV] == pytest.approx(0.63, abs=0.0015)
    (move,) = outcome.reasons.moves
    sizes = {}
    for name, each in outcome.scenario.settings.items():
        values = np.linspace(each.low, each.high, 400)
        near = (simulate(outcome.scenario, pd.DataFrame({name: values}))[IV] - 0.63).abs() < 5e-4
        if near.any():
            sizes[name] = np.abs(values[near] - each.current).min() / (each.high - each.low)
    assert len(sizes) > 2
    assert move.setting == min(sizes, key=sizes.get)


def test_a_target_is_not_given_up_to_leave_settings_alone(example):
    outcome = optimize(example("paper", targets={IV: 0.62}, minimize=[WT]))
    assert recommended(outcome)[IV] == pytest.approx(0.62, abs=0.0015)


def test_nothing_moves_if_today_is_within_a_resolution_of_the_target(example):
    today = simulate(example("paper"))[IV][0]
    reasons = optimize(example("paper", targets={IV: today + 0.002})).reasons
    assert (reasons.moves, reasons.shortcuts, len(reasons.left_alone)) == ((), (), 9)


def test_a_setting_outside_its_range_moves_and_one_off_its_steps_may_stay(example):
    time, temperature = "prepolymerization.residence_time_min", "esterification.temperature_c"
    changes = {f"{time}.low": 91, f"{temperature}.current": 265.03}
    point = recommended(optimize(example("paper", changes, targets={IV: 0.655})))
    assert (point[time] >= 91, point[temperature]) == (True, 265.03)


def test_a_window_too_narrow_gives_its_middle_and_costs_no_other_margin(example):
    limits = [f"{IV}>=0.64", f"{IV}<=0.644", f"{COOH}<=20"]
    outcome = optimize(example("paper", {}, limits, minimize=["line.residence_time_min"]))
    assert recommended(outcome)[IV] == pytest.approx(0.642, abs=0.00031)
    assert [each.too_narrow for each in outcome.reasons.margins] == [True, True, False]
    assert recommended(outcome)[COOH] == pytest.approx(19.4, abs=0.1)


def test_equal_limits_are_held_near_their_middle_against_the_objective(example):
    outcome = optimize(example("paper", {}, [f"{IV}=0.64"], maximize=[MN]))
    assert outcome.front[IV].max() == pytest.approx(0.6415, abs=2e-4)
    assert recommended(outcome)[IV] == pytest.approx(0.64, abs=0.00061)
    assert outcome.reasons.margins == ()


def test_a_limit_near_the_most_that_the_line_can_do_keeps_what_room_there_is(example):
    most = optimize(example("paper", maximize=[IV])).front[IV].max()
    outcome = optimize(example("paper", {}, [f"{IV}>={most - 0.002}"], minimize=[WT]))
    (margin,) = outcome.reasons.margins
    assert margin.too_narrow
    assert 0.0016 < margin.kept <= 0.0021


def test_it_keeps_the_spread_where_that_is_wider(example):
    spreads = {f"{FINAL}.temperature_c.spread": 1, f"{FINAL}.pressure_kpa.spread_pct": 5}
    outcome = optimize(example("fibre-grade", spreads, maximize=[MN]))
    point, margin = recommended(outcome), margins(outcome)[IV, 1]
    assert (margin.basis, margin.too_narrow) == ("spread", False)
    assert 0.657 < point[f"{IV}.p95"] <= 0.66
    assert margin.wanted == pytest.approx(point[f"{IV}.p95"] - point[IV], rel=0.15)
    assert list(standings(outcome.scenario, point).values())[:2] == ["met", "binds"]


@pytest.mark.parametrize(
    ("goal", "sign", "end"), [("maximize", 1, "high"), ("minimize", -1, "low")]
)
def test_it_keeps_the_prediction_interval_where_that_is_wider(
    example, calibration, goal, sign, end
):
    scenario = with_parameters(example("fibre-grade", **{goal: [MN]}), calibration.parameters)
    outcome = optimize(scenario)
    point, margin = recommended(outcome), margins(outcome)[IV, sign]
    assert margin.basis == "interval"
    assert margin.wanted == pytest.approx(sign * (point[f"{IV}.{end}"] - point[IV]))
    assert 0 <= sign * (margin.limit - point[f"{IV}.{end}"]) < 0.004


def test_a_move_that_only_keeps_a_margin_goes_no_further(example):
    pressure = f"{FINAL}.pressure_kpa"
    held = {name: each.current for name, each in example("paper").settings.items()}
    changes = held | {pressure: "0.1..0.16"}
    outcome = optimize(example("paper", changes, [f"{IV}>=0.66"], minimize=[WT]))
    assert outcome.front[pressure].min() == 0.1
    assert recommended(outcome)[IV] == pytest.approx(0.6635, abs=0.0005)


def test_a_limit_on_a_setting_needs_no_margin(example):
    name = f"{FINAL}.residence_time_min"
    outcome = optimize(example("paper", {}, [f"{name}<=170"], maximize=[MN]))
    assert (recommended(outcome)[name], outcome.reasons.margins) == (170, ())
    bound = outcome.reasons.bottleneck
    assert (bound.quantity, bound.value, bound.is_limit) == (name, 170, True)


def test_coarse_steps_keep_the_margins_too(example):
    steps = {f"{FINAL}.temperature_c.step": 3, f"{FINAL}.residence_time_min.step": 20}
    steps |= {f"{FINAL}.pressure_kpa.step": 0.05, f"{FINAL}.pressure_kpa.current": 0.15}
    outcome = optimize(example("paper", steps, [f"{IV}>=0.7", f"{IV}<=0.708"], minimize=[COOH]))
    point = recommended(outcome)
    assert 0.703 <= point[IV] <= 0.705
    assert point[f"{FINAL}.residence_time_min"] % 20 == 0
