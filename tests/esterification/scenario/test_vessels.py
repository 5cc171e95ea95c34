"""Vessels, throughput and prices in a scenario, and what is said when they do not fit."""

import pytest

from esterification import InputError, apply_changes, load_scenario
from esterification.quantities.units import read_value
from esterification.scenario.checks import checked_scenario
from esterification.scenario.defaults import example_line

VESSELS, TIMES = checked_scenario(example_line("five-vessels")), load_scenario()
THROUGHPUT = "line.throughput_t_d"


def fault_of(scenario, *arguments, **options):
    with pytest.raises(InputError) as caught:
        apply_changes(scenario, *arguments, **options)
    (fault,) = caught.value.faults
    return fault


def test_a_vessel_is_set_by_its_level_and_its_time_is_a_result():
    assert [name for name in VESSELS.settings if name.startswith(("line", "finisher"))] == [
        THROUGHPUT,
        *("finisher.temperature_c", "finisher.pressure_kpa", "finisher.level_pct"),
    ]
    assert "finisher.residence_time_min" in VESSELS.quantities
    assert (VESSELS.step(THROUGHPUT), VESSELS.step("finisher.level_pct")) == (1, 0.1)


@pytest.mark.parametrize("written", ["25 t/h", "25000 kg/h", "600 tpd", 600])
def test_throughput_is_read_in_any_of_its_units(written):
    assert apply_changes(TIMES, {THROUGHPUT: written}).settings[THROUGHPUT].current == 600


def test_a_share_of_throughput_scales_tonnes_and_leaves_levels():
    faster = apply_changes(VESSELS, {"line.throughput_pct": 110})
    assert faster.settings[THROUGHPUT].current == 660
    assert faster.stages == VESSELS.stages


@pytest.mark.parametrize(
    ("changes", "place", "words"),
    [
        ({"finisher.residence_time_min": 150}, "finisher.residence_time_min", "both a residence"),
        ({"finisher.volume_m3": "none"}, "finisher.volume_m3", "needs the vessel's volume"),
        ({"finisher.level_pct": "none"}, "finisher.level_pct", "needs a level"),
        ({THROUGHPUT: "none"}, THROUGHPUT, "needs the line's throughput"),
        ({"finisher.level_pct": 0.3}, "finisher.level_pct", "fraction (30 %)"),
        ({THROUGHPUT: 25000}, THROUGHPUT, "kg/h (600 t/d)"),
    ],
)
def test_what_a_vessel_lacks_or_has_twice_is_named(changes, place, words):
    fault = fault_of(VESSELS, changes)
    assert fault.startswith(place) and words in fault


def test_a_stage_can_change_from_a_time_to_a_level():
    stage = "final_polymerization"
    changes = {"residence_time_min": "none", "volume_m3": 190, "level_pct": 28}
    line = apply_changes(TIMES, {f"{stage}.{k}": v for k, v in changes.items()} | {THROUGHPUT: 600})
    assert f"{stage}.level_pct" in line.settings
    assert "esterification.residence_time_min" in line.settings


def test_what_needs_prices_or_a_throughput_says_so():
    assert "needs your prices" in fault_of(VESSELS, {}, minimize=["line.cost_per_t"])
    assert "needs your prices" in fault_of(VESSELS, {}, ["line.cost_per_t<=900"])
    assert "needs the line's throughput" in fault_of(TIMES, {}, ["esterification.heat_kw<=9"])
    priced = apply_changes(VESSELS, {"prices.heat_per_gj": 9}, minimize=["line.cost_per_t"])
    assert [each.quantity for each in priced.objectives] == ["line.cost_per_t"]


def test_an_objective_that_cannot_move_is_refused():
    assert "Give it a range" in fault_of(VESSELS, {}, maximize=[THROUGHPUT])
    assert apply_changes(VESSELS, {THROUGHPUT: "500..800"}, maximize=[THROUGHPUT]).objectives


@pytest.mark.parametrize(
    ("text", "minutes"), [("4:00", 240), ("4:30 h", 270), ("26:08:30", 1568.5)]
)
def test_hours_and_minutes_are_a_time(text, minutes):
    assert read_value(text, "min") == minutes


def test_minutes_and_seconds_are_not_guessed_at():
    assert "unclear" in fault_of(TIMES, {"esterification.residence_time_min": "4:30 min"})
