import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from esterification import InputError, apply_changes, load_scenario, simulate
from esterification.scenario.checks import checked_scenario
from esterification.scenario.defaults import example_line
from esterification.scenario.differences import case_between

LINE = load_scenario()
P, IV = "final_polymerization.pressure_kpa", "final_polymerization.iv_dl_g"


def levels(scenario, name):
    setting = scenario.settings[name]
    return setting.current, setting.low, setting.high


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({P: 0.2}, (0.2, 0.2, 0.2)),
        ({P: "200..400 Pa"}, (0.13, 0.2, 0.4)),
        ({"Final polymerization: pressure.low": "300 Pa"}, (0.13, 0.3, 0.5)),
        ({f"{P}.high": 0.4, P: 0.2}, (0.2, 0.2, 0.4)),
    ],
)
def test_a_setting_is_held_or_given_a_range(changes, expected):
    assert levels(apply_changes(LINE, changes), P) == expected


def test_throughput_shortens_every_residence_time():
    faster = apply_changes(LINE, {"line.throughput_pct": 120})
    assert levels(faster, "esterification.residence_time_min") == (200, 100, 300)
    assert levels(faster, "prepolymerization.residence_time_min") == (75, 37.5, 100)


def test_a_limit_replaces_only_its_own_side_and_can_be_lifted():
    graded = apply_changes(LINE, {}, [f"{IV}>=0.63", f"{IV} <= 0.66"])
    (limit,) = apply_changes(graded, {f"{IV}.at_least": 0.64}).limits
    assert (limit.at_least, limit.at_most) == (0.64, 0.66)
    assert apply_changes(graded, {}, [f"{IV}>=none", f"{IV}<=none"]) == LINE


def test_all_faults_are_listed_at_once():
    changes = {"feed.antimoni_ppm": 1, IV: 0.6, "esterification.temperature_c": 535}
    with pytest.raises(InputError) as caught:
        apply_changes(LINE, changes | {"search.population": 1}, ["iv_dl_g>=0.6", f"{IV}>0.6"])
    words = ["'feed.antimony_ppm'", "predicted", f"'{IV}'", "NAME>=X", "population", "looks like K"]
    assert len(caught.value.faults) == len(words)
    assert all(each in str(caught.value) for each in words)


CHANGES = st.fixed_dictionaries(
    {},
    optional={
        P: st.floats(0.05, 1),
        "feed.antimony_ppm": st.just("180..300"),
        "feed.antimony_ppm.step": st.floats(1, 9),
        "line.throughput_pct": st.floats(50, 150),
        "esterification.reactor": st.just("plug_flow"),
        "esterification.es_pct.resolution": st.just("none"),
        "search.within_calibration": st.just("yes"),
        "search.seed": st.integers(0, 10**14),
    },
)
SPREADS = st.sampled_from([{}, {f"{P}.spread": 0.01}, {f"{P}.spread_pct": 5}])
LIMITS = st.lists(
    st.sampled_from([f"{IV}>=0.6", f"{IV}>=0.63", f"{IV}<=0.66", "line.residence_time_min<=450"])
)
VARIANTS = st.builds(
    lambda a, b, limits: apply_changes(LINE, a | b, limits), CHANGES, SPREADS, LIMITS
)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(VARIANTS, VARIANTS)
def test_any_two_variants_of_a_line_are_a_case_apart(base, other):
    case = case_between(base, other)
    assert apply_changes(base, case.changes, case.limits) == other


def test_a_case_holds_only_what_differs():
    case = case_between(LINE, apply_changes(LINE, {f"{P}.low": 0.3}, [f"{IV}>=0.63"]))
    assert (case.changes, case.limits) == ({f"{P}.low": 0.3}, (f"{IV}>=0.63",))


def test_other_stages_objectives_or_constants_are_no_case():
    for other in (
        checked_scenario(example_line("five-reactors")),
        LINE.model_copy(update={"objectives": LINE.objectives[:2]}),
        LINE.model_copy(update={"parameters": LINE.parameters.model_copy(update={"name": "B"})}),
    ):
        assert case_between(LINE, other) is None


def test_the_five_reactor_example_gives_its_figures_on_the_first_constants():
    line = checked_scenario(example_line("five-reactors") | {"format_version": 1})
    (point,) = simulate(line).to_dict("records")
    expected = {"esterifier_1.es_pct": 90.57, "esterifier_2.dp": 4.66, "finisher.iv_dl_g": 0.642}
    assert {name: point[name] for name in expected} == pytest.approx(expected, rel=2e-3)


def test_every_case_of_the_examples_applies():
    what_if, throughput = (checked_scenario(example_line(n)) for n in ("what-if", "throughput"))
    vacuum, faster, thrifty = (apply_changes(what_if, case.changes) for case in what_if.cases)
    assert levels(vacuum, P) == (0.3, 0.3, 0.5)
    assert faster.stages[0].residence_time_min.current == 200
    assert levels(thrifty, "feed.antimony_ppm") == (180, 180, 180)
    assert apply_changes(throughput, {throughput.sweep.key: throughput.sweep.values[0]}).limits
