import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

from esterification import (
    InputError,
    adjust,
    apply_changes,
    load_scenario,
    simulate,
    with_parameters,
)
from esterification.simulation.limits import edges
from esterification.simulation.resolutions import resolution
from tools.adjustment_study import COOH, DEG, IV, against_all_subsets, random_question
from tools.subset_search import least_move

VACUUM, HEAT, LEVEL = (f"finisher.{key}" for key in ("pressure_kpa", "temperature_c", "level_pct"))
RATIO, THROUGHPUT = "feed.eg_tpa_ratio", "line.throughput_t_d"


def assert_sound(result):
    """All that is promised of every option, checked on a simulation of its own."""
    scenario, options = result.scenario, result.options
    settings = scenario.settings
    assert result.reached
    assert result.obstacles == ()
    again = simulate(scenario, options[list(settings)])
    np.testing.assert_array_equal(
        again[list(scenario.quantities)], options[list(scenario.quantities)]
    )
    for name, target in result.targets.items():
        assert ((again[name] - target).abs() <= resolution(scenario, name) / 2).all()
    for edge in edges(scenario):
        assert (edge.margin(again[edge.quantity.name]) >= 0).all()
    for row, option in options.iterrows():
        changes = result.changes(row)
        for name, value in changes.items():
            assert settings[name].low <= value <= settings[name].high
            assert value / scenario.step(name) == pytest.approx(round(value / scenario.step(name)))
        shares = [
            (value - settings[name].current) / (settings[name].high - settings[name].low)
            for name, value in changes.items()
        ]
        assert option["move"] == pytest.approx(np.linalg.norm(shares))
        assert (option["moved"], option["settings_moved"]) == ("; ".join(changes), len(changes))
    ranks = list(zip(options["settings_moved"], options["move"], strict=True))
    assert ranks == sorted(ranks)
    assert list(options["option"]) == list(range(1, len(options) + 1))
    ways = [set(result.changes(row)) for row in range(len(options))]
    assert not any(a <= b for place, a in enumerate(ways) for b in ways[place + 1 :])


def test_one_target_takes_the_vacuum_to_the_target_itself(line):
    result = adjust(line, {IV: 0.62})
    assert_sound(result)

    def miss(pressure):
        return simulate(apply_changes(line, {VACUUM: pressure}))[IV][0] - 0.62

    assert result.changes() == {VACUUM: pytest.approx(brentq(miss, 0.16, 0.4), abs=6e-4)}
    assert result.options["move"][0] == pytest.approx(0.118, rel=0.02)
    assert result.current[VACUUM][0] == 0.16
    assert {HEAT, LEVEL} <= set(result.options["moved"])


def test_two_targets_take_the_ratio_and_the_vacuum(line):
    result = adjust(line, {IV: 0.647, "finisher.deg_pct": 0.9})
    assert_sound(result)
    assert result.changes() == pytest.approx({RATIO: 1.158, VACUUM: 0.165}, abs=1.1e-3)
    assert result.options["move"][0] == pytest.approx(0.101, rel=0.02)
    kinds = {name.split(".")[1] for moved in result.options["moved"] for name in moved.split("; ")}
    assert {"pressure_kpa", "temperature_c", "level_pct"} <= kinds


@pytest.mark.parametrize("seed", range(12))
def test_random_questions_match_a_search_through_all_subsets(line, seed):
    scenario, targets = random_question(line, seed)
    assert_sound(adjust(scenario, targets))
    more_settings, ratio = against_all_subsets(scenario, targets) or (-1, np.nan)
    assert more_settings < 0 or (more_settings == 0 and ratio <= 1.05)


def test_three_targets_match_a_search_through_all_triples(line):
    targets = {IV: 0.66, DEG: 0.9, COOH: 25}
    result = adjust(line, targets)
    assert_sound(result)
    length, names = least_move(line, targets, 3)
    assert tuple(result.changes()) == names
    assert result.options["move"][0] == pytest.approx(length, rel=0.02)


def test_a_line_of_plain_residence_times():
    scenario, targets = load_scenario(), {"final_polymerization.mn_g_mol": 20_000}
    result = adjust(scenario, targets)
    assert_sound(result)
    assert result.options["move"][0] == pytest.approx(least_move(scenario, targets, 1)[0], rel=0.05)


def test_one_setting_may_reach_two_targets(line):
    there = simulate(apply_changes(line, {HEAT: 286})).iloc[0]
    result = adjust(line, {IV: there[IV], COOH: there[COOH]})
    assert_sound(result)
    assert result.changes() == {HEAT: 286}


def test_fewer_settings_that_only_come_near_lead_if_they_move_no_further(line):
    there = simulate(apply_changes(line, {VACUUM: 0.195})).iloc[0]
    result = adjust(line, {IV: there[IV], DEG: there[DEG] + 0.003})
    assert_sound(result)
    assert list(result.changes()) == [VACUUM]
    assert result.near_way is None


def test_fewer_settings_that_only_come_near_by_a_longer_move_stand_beside_the_options(line):
    targets = {IV: 0.647, DEG: 0.9}
    result, single = adjust(line, targets), adjust(line, targets, most_settings=1)
    assert_sound(single)
    assert result.near_way["moved"][0] == single.options["moved"][0] == "esterifier_1.temperature_c"
    assert result.near_way["move"][0] > 2 * result.options["move"][0]


def test_a_far_shorter_move_with_one_more_setting_is_among_the_options(line):
    weak = ["prepolymerizer_2.temperature_c", "prepolymerizer_2.pressure_kpa", "feed.antimony_ppm"]
    scenario = apply_changes(line, {f"{VACUUM}.low": 0.158, f"{LEVEL}.high": 28.2})
    result = adjust(
        scenario,
        {IV: 0.6499},
        move=[*weak, "esterifier_2.pressure_kpa", "feed.eg_tpa_ratio", VACUUM, LEVEL],
    )
    assert_sound(result)
    assert (result.options["settings_moved"] == 1).sum() >= 3
    assert result.options["move"].min() < result.options["move"][0] / 2.5


def test_a_far_target_takes_no_more_settings_than_it_needs(line):
    result = adjust(line, {IV: 0.82})
    assert_sound(result)
    count = len(result.changes())
    assert count > 3
    assert not adjust(line, {IV: 0.82}, most_settings=count - 1).reached


def test_a_target_that_is_met_changes_nothing(line):
    today = simulate(line)[IV][0]
    result = adjust(line, {IV: today + 0.0014})
    assert (result.reached, len(result.options), result.changes()) == (True, 1, {})
    assert adjust(line, {IV: today + 0.0016}).changes()


def test_a_limit_can_call_for_a_further_setting(line):
    result = adjust(line, {IV: 0.67}, limits=["finisher.vapour_m3_h<=1*current", f"{COOH}<=20.7"])
    assert_sound(result)
    assert len(result.changes()) == 2
    assert least_move(result.scenario, {IV: 0.67}, 1)[0] == np.inf
    assert result.options["move"][0] <= 1.05 * least_move(result.scenario, {IV: 0.67}, 2)[0]


def test_without_targets_it_is_the_least_change_back_on_spec(line):
    result = adjust(line, limits=[f"{IV}>=0.66", f"{DEG}<=0.95", f"{COOH}<=30"])
    assert_sound(result)
    assert result.targets == {}
    assert list(result.changes()) == [RATIO, VACUUM]
    assert result.options["move"][0] <= 1.05 * least_move(line, {IV: 0.66, DEG: 0.95}, 2)[0]
    assert adjust(line, limits=[f"{IV}>=0.64"]).changes() == {}


def test_an_equal_limit_is_met_in_its_middle(line):
    result = adjust(line, limits=[f"{IV}=0.62"])
    assert_sound(result)
    assert result.options[IV][0] == pytest.approx(0.62, abs=5e-4)


def test_objectives_that_are_targets_serve_unless_there_are_others(line):
    scenario = apply_changes(line, {}, targets={IV: 0.62}, minimize=[DEG])
    assert adjust(scenario).targets == {IV: 0.62}
    assert adjust(scenario, {COOH: 22}).targets == {COOH: 22}


def test_only_the_named_settings_move(line):
    result = adjust(line, {IV: 0.63}, move=[HEAT, "Finisher: level"])
    assert_sound(result)
    assert set(result.options["moved"]) == {HEAT, LEVEL}


def test_most_settings_bounds_the_other_ways_too(line):
    assert adjust(line, {IV: 0.70}).options["settings_moved"].max() == 2
    assert adjust(line, {IV: 0.70}, most_settings=1).options["settings_moved"].max() == 1


def test_a_fixed_setting_stays(line):
    result = adjust(apply_changes(line, {VACUUM: 0.16}), {IV: 0.62})
    assert_sound(result)
    assert (result.options[VACUUM] == 0.16).all()


def test_a_value_off_its_step_stays_as_it_is_unless_it_moves(line):
    scenario = apply_changes(line, {f"{HEAT}.current": 282.03, f"{VACUUM}.current": 0.1604})
    result = adjust(scenario, {IV: 0.62})
    assert_sound(result)
    assert list(result.changes()) == [VACUUM]
    assert result.options[HEAT][0] == 282.03


def test_a_value_outside_its_range_is_brought_in_by_every_option(line):
    scenario = apply_changes(line, {f"{HEAT}.high": 280})
    result = adjust(scenario, {IV: 0.647})
    assert_sound(result)
    assert (result.options[HEAT] <= 280).all()
    assert adjust(scenario, {IV: 0.63}, move=[VACUUM]).options[HEAT][0] == 282


def test_a_limit_on_a_setting_narrows_it_but_not_the_measure_of_a_move(line):
    result = adjust(line, {IV: 0.62}, limits=[f"{VACUUM}<=0.2"])
    assert_sound(result)
    assert list(result.changes()) == [VACUUM]


def test_coarse_steps_are_made_up_for_by_another_setting(line):
    scenario = apply_changes(line, {f"{VACUUM}.step": 0.02, f"{HEAT}.step": 1})
    result = adjust(scenario, {IV: 0.624}, move=[VACUUM, HEAT])
    assert_sound(result)
    grid = np.array(np.meshgrid(np.arange(0.1, 0.401, 0.02), np.arange(275, 291))).reshape(2, -1)
    every = simulate(
        scenario, result.current.iloc[[0] * grid.shape[1]][[VACUUM, HEAT]] * 0 + grid.T
    )
    hits = every[(every[IV] - 0.624).abs() <= 0.0015]
    lengths = np.hypot((hits[VACUUM] - 0.16) / 0.3, (hits[HEAT] - 282) / 15)
    assert result.options["move"][0] == pytest.approx(lengths.min(), rel=0.05)


def test_a_short_move_is_not_rounded_to_a_much_longer_one(line):
    target = simulate(apply_changes(line, {HEAT: 282.36}))[IV][0]
    assert adjust(line, {IV: target}, move=[HEAT]).changes() == {HEAT: 282.3}


def test_a_setting_with_a_target_counts_towards_most_settings(line):
    result = adjust(line, {HEAT: 280, IV: 0.647}, most_settings=1)
    assert (result.reached, result.changes()) == (False, {HEAT: 280})


def test_a_target_on_a_setting_is_entered_and_made_up_for(line):
    scenario = apply_changes(line, {THROUGHPUT: "500..750"})
    result = adjust(scenario, {THROUGHPUT: 650, IV: 0.647}, move=[VACUUM, HEAT])
    assert_sound(result)
    assert list(result.changes()) == [THROUGHPUT, VACUUM]
    assert (result.options[THROUGHPUT] == 650).all()
    assert adjust(scenario, {THROUGHPUT: 650}).changes() == {THROUGHPUT: 650}
    assert THROUGHPUT not in adjust(scenario, {THROUGHPUT: 600, IV: 0.62}).changes()


def test_the_chance_under_wander_is_that_of_the_first_option(line):
    scenario = apply_changes(line, {f"{HEAT}.spread": 0.5}, [f"{IV}>=0.618"])
    result = adjust(scenario, {IV: 0.62})
    there = result.options[IV][0]
    hotter = simulate(scenario, result.options[[VACUUM]][:1].assign(**{HEAT: 282.5}))[IV][0]
    assert result.chance == pytest.approx(norm.cdf((there - 0.618) / (hotter - there)), abs=0.03)
    assert adjust(line, {IV: 0.62}).chance is None
    asked = {"limits": [f"{HEAT}<=282.3"], "move": [VACUUM, HEAT], "most_settings": 1}
    result = adjust(apply_changes(line, {f"{HEAT}.spread": 0.5}), {IV: 0.62}, **asked)
    assert list(result.options["moved"]) == [VACUUM, HEAT]
    assert result.chance == pytest.approx(norm.cdf(0.3 / 0.5), abs=0.03)


def test_within_calibration_keeps_to_the_data(calibration):
    scenario = with_parameters(load_scenario(), calibration.parameters)
    scenario = apply_changes(scenario, {"search.within_calibration": True})
    options = adjust(scenario, {"final_polymerization.iv_dl_g": 2.0}).options
    for name, (low, high) in calibration.parameters.calibration.covered.items():
        assert low <= options[name][0] <= high


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({}, "nothing to adjust to"),
        ({"targets": {IV: 0.62}, "move": [THROUGHPUT]}, "fixed at 600 t/d"),
        ({"targets": {THROUGHPUT: 650}}, "fixed at 600 t/d"),
        ({"targets": {IV: 0.62}, "move": ["finisher.presure_kpa"]}, f"Did you mean '{VACUUM}'"),
        ({"targets": {IV: 0.62}, "move": [COOH]}, "is predicted"),
        ({"targets": {"finisher.iv": 0.62}, "most_settings": 0}, "most_settings"),
        ({"targets": {HEAT: 283, LEVEL: 30}, "most_settings": 1}, "these must"),
    ],
)
def test_a_faulty_question_is_refused(line, asked, message):
    with pytest.raises(InputError, match=message):
        adjust(line, **asked)
