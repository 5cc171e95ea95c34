"""Limits that are equal, or go by today's value."""

import pytest

from esterification import InputError, apply_changes, simulate
from esterification.scenario.checks import checked_scenario
from esterification.scenario.defaults import example_line
from esterification.simulation.limits import LimitViolations, edges
from esterification.simulation.prediction import predict

LINE = checked_scenario(example_line("five-vessels"))
HEAT, IV, THROUGHPUT = "esterifier_1.heat_kw", "finisher.iv_dl_g", "line.throughput_t_d"
TODAY = 7866.112


def values(scenario):
    return [edge.value for edge in edges(scenario)]


@pytest.mark.parametrize(
    ("side", "value"),
    [
        ("1.1*current", 1.1 * TODAY),
        ("Current * 1,1", 1.1 * TODAY),
        ("110 % of today", 1.1 * TODAY),
        ("current", TODAY),
        ("current + 0.5 MW", TODAY + 500),
        ("0.9*current-100", 0.9 * TODAY - 100),
    ],
)
def test_a_side_may_go_by_todays_value(side, value):
    assert values(apply_changes(LINE, {}, [f"{HEAT}<={side}"])) == pytest.approx([value], rel=1e-4)


@pytest.mark.parametrize("side", ["current+5%", "2*current*2", "currently", "current/2"])
def test_an_unclear_side_is_refused(side):
    with pytest.raises(InputError, match=r"\*current"):
        apply_changes(LINE, {}, [f"{HEAT}<={side}"])


def test_today_stays_today_when_a_what_if_changes_the_line():
    limited = apply_changes(LINE, {}, [f"{HEAT}<=1.1*current"])
    for changes in (
        {THROUGHPUT: 700},
        {"line.throughput_pct": 120},
        {"esterifier_1.kla_per_min": 3},
    ):
        changed = apply_changes(limited, changes)
        assert (
            values(apply_changes(changed, {THROUGHPUT: 750})) == values(changed) == values(limited)
        )
    case = apply_changes(LINE, {THROUGHPUT: 700}, [f"{HEAT}<=1.1*current"])
    assert values(case) == values(limited)
    assert "misses" in predict(case, None)["status"][0]


def test_restating_current_operation_moves_today():
    limited = apply_changes(LINE, {}, [f"{HEAT}<=current"])
    restated = apply_changes(limited, {f"{THROUGHPUT}.current": 650})
    assert values(restated) == [simulate(restated)[HEAT][0]] != values(limited)


def test_a_relative_limit_goes_by_the_lab_where_there_is_one():
    matched = apply_changes(LINE, {}, [f"{IV}>=current-0.01"], lab={IV: 0.62})
    assert values(matched) == pytest.approx([0.61])


@pytest.mark.parametrize("limits", [[f"{IV}=0.64"], [f"{IV}>=0.64", f"{IV}<=0.64"]])
def test_equal_limits_are_met_within_half_a_resolution(limits):
    assert values(apply_changes(LINE, {}, limits)) == pytest.approx([0.6385, 0.6415])


def test_equal_limits_hold_a_setting_exactly():
    assert values(apply_changes(LINE, {}, ["finisher.level_pct==current"])) == [28, 28]


def test_limits_that_today_makes_clash_are_refused():
    with pytest.raises(InputError, match="No value is both"):
        edges(apply_changes(LINE, {}, [f"{IV}>=current", f"{IV}<=0.6"]))


def test_a_limit_says_how_it_follows_from_today():
    (edge,) = edges(apply_changes(LINE, {}, [f"{HEAT}<=1.1*current-50"]))
    assert edge.text == "Esterifier 1: heat at most 8,603 kW (110 % of today's - 50 kW)"


def test_a_missed_load_counts_in_its_own_resolutions():
    limited = apply_changes(LINE, {}, [f"{HEAT}<=current-100"])
    today = simulate(limited).drop(columns="status").to_numpy()
    assert LimitViolations(limited)(today)[0] == pytest.approx([100 / 20])


def test_new_lab_values_are_of_the_line_as_the_scenario_now_has_it():
    moved = apply_changes(LINE, {"finisher.pressure_kpa": 0.2}, lab={IV: 0.63})
    assert simulate(moved)[IV][0] < 0.61
    assert simulate(apply_changes(moved, {}, lab={IV: 0.6}))[IV][0] == pytest.approx(0.6)
