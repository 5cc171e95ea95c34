"""A hint points the right way, and nothing that was given is passed over."""

import pytest

from esterification import InputError, apply_changes, load_scenario
from esterification.scenario.checks import checked_scenario
from esterification.scenario.defaults import example_line

LINE, FIVE = load_scenario(), checked_scenario(example_line("five-reactors"))
FP = "final_polymerization"


@pytest.mark.parametrize("name", [f"{FP}.deg", f"{FP}.deg_pct", "Final polymerization: Wt (%)"])
def test_deg_is_wt(name):
    assert apply_changes(LINE, {}, [f"{name}<=1"]).limits[0].quantity == f"{FP}.wt_pct"


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (f"{FP}.iv_dl_g", "finisher.iv_dl_g"),
        ("product.iv_dl_g", "finisher.iv_dl_g"),
        ("IV", "finisher.iv_dl_g"),
        ("deg", "finisher.wt_pct"),
        ("finisher.dge_pct", "finisher.wt_pct"),
        ("esterification.es_pct", "esterifier_2.es_pct"),
        ("esterifer_1.es_pct", "esterifier_1.es_pct"),
        ("prepolymerizer_1.temp", "prepolymerizer_1.temperature_c"),
        ("antimony", "feed.antimony_ppm"),
    ],
)
def test_an_unknown_quantity_gets_the_one_that_was_meant(written, meant):
    with pytest.raises(InputError, match=f"Did you mean '{meant}'"):
        apply_changes(FIVE, {}, [f"{written}>=0.6"])


@pytest.mark.parametrize("part", ["", ".low"])
def test_a_setting_of_another_lines_stage_gets_its_counterpart(part):
    with pytest.raises(InputError, match=f"Did you mean 'finisher.pressure_kpa{part}'"):
        apply_changes(FIVE, {f"{FP}.pressure_kpa{part}": 0.2})


@pytest.mark.parametrize(
    ("changes", "unit"),
    [
        ({"esterification.pressure_kpa": 0.4}, "barg (141.3 kPa)"),
        ({f"{FP}.pressure_kpa": "1.3"}, "mbar (0.13 kPa)"),
        ({f"{FP}.pressure_kpa": "100..300"}, "Pa (0.1 kPa)"),
        ({"esterification.residence_time_min.current": 4}, "h (240 min)"),
    ],
)
def test_a_value_far_outside_its_range_is_told_the_unit_that_fits(changes, unit, caplog):
    apply_changes(LINE, changes)
    assert unit in caplog.text


@pytest.mark.parametrize("value", ["1.3 kPa", 0.6])
def test_a_stated_unit_or_a_near_value_gets_no_hint(value, caplog):
    apply_changes(LINE, {f"{FP}.pressure_kpa": value})
    assert caplog.text == ""


def test_a_limit_that_replaces_another_of_the_same_call_says_so(caplog):
    (limit,) = apply_changes(LINE, {}, [f"{FP}.iv_dl_g<=0.65", f"{FP}.IV<=0.7"]).limits
    assert limit.at_most == 0.7
    assert "given twice" in caplog.text


@pytest.mark.parametrize(
    "flags",
    [
        ["simulate", "--set", "feed.antimony_ppm=200", "--set", "feed.antimony_ppm=300"],
        ["optimize", "--set", "search.seed=2", "--seed", "3"],
    ],
)
def test_a_key_that_is_set_twice_is_refused(petopt, flags):
    assert "changed twice" in petopt(*flags, status=2)
