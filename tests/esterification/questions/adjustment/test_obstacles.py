import numpy as np
import pytest
from scipy.optimize import minimize

from esterification import adjust, apply_changes, simulate
from esterification.questions.adjustment.obstacles import Obstacle
from esterification.simulation.simulator import Simulator
from tools.adjustment_study import COOH, DEG, IV

VACUUM, HEAT, LEVEL = (f"finisher.{key}" for key in ("pressure_kpa", "temperature_c", "level_pct"))


def of_kind(result, kind):
    assert not result.reached
    assert len(result.options) == 1
    return [each for each in result.obstacles if each.kind == kind]


def test_the_closest_is_as_close_as_slsqp_comes(line):
    simulator = Simulator(line)
    low, high = np.array([(each.low, each.high) for each in line.settings.values()]).T
    column = simulator.names.index(IV)
    highest = -minimize(
        lambda shares: -simulator((low + shares * (high - low))[None])[0, column],
        np.full(len(low), 0.5),
        method="SLSQP",
        bounds=[(0, 1)] * len(low),
        options={"eps": 1e-4, "ftol": 1e-7},
    ).fun
    result = adjust(line, {IV: 1.0})
    assert result.options[IV][0] == pytest.approx(highest, abs=0.0012)
    assert of_kind(result, "range")[0] == Obstacle("range", VACUUM, 0.1)
    assert of_kind(result, "fixed") == [Obstacle("fixed", "line.throughput_t_d", 600)]


def test_the_closest_leaves_alone_what_does_not_help(line):
    result = adjust(line, {"esterifier_1.es_pct": 99.5})
    assert of_kind(result, "range")
    assert {name.split(".")[0] for name in result.changes()} <= {"feed", "esterifier_1"}
    assert {each.quantity for each in of_kind(result, "range")} <= set(result.changes())


def test_too_few_settings_allowed(line):
    result = adjust(line, {IV: 0.74}, most_settings=1)
    assert result.changes() == {VACUUM: 0.1}
    assert result.obstacles[0] == Obstacle("most_settings", None, 2, decisive=True)


def test_a_setting_that_may_not_move_would_do_it(line):
    result = adjust(line, {IV: 0.70}, move=[LEVEL])
    assert result.changes() == {LEVEL: 35}
    (barred,) = of_kind(result, "move")
    assert simulate(apply_changes(line, {barred.quantity: barred.value}))[IV][0] == pytest.approx(
        0.70, abs=0.0015
    )
    assert of_kind(result, "range") == [Obstacle("range", LEVEL, 35)]


def test_the_closest_keeps_the_limits_and_names_the_one_in_the_way(line):
    result = adjust(line, {IV: 0.72}, limits=["finisher.viscosity_pa_s<=1.05*current", f"{DEG}<=3"])
    (limit,) = of_kind(result, "limit")
    assert (limit.quantity, limit.decisive) == ("finisher.viscosity_pa_s", True)
    assert result.obstacles[0] == limit
    assert 0.97 * limit.value <= result.options[limit.quantity][0] <= limit.value


def test_a_limit_that_no_setting_can_meet(line):
    result = adjust(line, limits=[f"{COOH}<=2"])
    assert of_kind(result, "limit") == [Obstacle("limit", COOH, 2)]
    assert result.options[COOH][0] < result.current[COOH][0] - 5


def test_targets_that_exclude_each_other(line):
    result = adjust(line, {IV: 0.62, "finisher.mn_g_mol": 20_000})
    assert {each.quantity for each in of_kind(result, "conflict")} == set(result.targets)
    assert not of_kind(adjust(line, {IV: 1.2, DEG: 1.0}), "conflict")


def test_steps_that_are_too_coarse(line):
    result = adjust(apply_changes(line, {f"{VACUUM}.step": 0.04}), {IV: 0.625}, move=[VACUUM])
    assert result.changes() == {VACUUM: 0.2}
    assert result.obstacles[0] == Obstacle("step", VACUUM, 0.04, decisive=True)


def test_a_target_on_a_setting_beyond_its_range_or_between_its_steps(line):
    result = adjust(line, {HEAT: 295})
    assert result.changes() == {HEAT: 290}
    assert result.obstacles == (Obstacle("range", HEAT, 290),)
    result = adjust(apply_changes(line, {f"{HEAT}.step": 2}), {HEAT: 284.7})
    assert result.obstacles == (Obstacle("step", HEAT, 2, decisive=True),)
