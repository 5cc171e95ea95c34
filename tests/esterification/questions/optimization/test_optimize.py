import moocore
import numpy as np
import pandas as pd
import pytest

from esterification import InputError, apply_changes, load_scenario, optimize, save, simulate
from esterification.questions.optimization import engine_run
from esterification.questions.optimization.choice import choose, shortfalls
from esterification.questions.optimization.formulation import Assessor, plain_problem
from esterification.questions.optimization.front import lopsided_by, thinned
from esterification.scenario.schema import Objective
from optimizer import ALGORITHMS, Result, Search, minimize
from tools.slsqp_reference import Reference

MN, ES, WT = "final_polymerization.mn_g_mol", "esterification.es_pct", "final_polymerization.wt_pct"
IV, COOH = "final_polymerization.iv_dl_g", "final_polymerization.cooh_meq_kg"
FIBRE = [f"{IV}>=0.63", f"{IV}<=0.66", f"{COOH}<=32"]
DEFAULT = load_scenario()
SETTINGS = list(DEFAULT.settings)


def quick(changes=(), limits=()):
    small = {"search.population": 12, "search.generations": 6}
    return apply_changes(DEFAULT, small | dict(changes), limits)


def chosen(outcome, choice):
    return outcome.chosen.set_index("choice").loc[choice]


@pytest.fixture(scope="module")
def default():
    return optimize(DEFAULT, seed=7)


def trade_offs(outcome):
    """The front without the recommended point, which gives up a little to move less."""
    return outcome.front[~outcome.front["choice"].str.contains("recommended")]


def test_the_default_front_is_worth_an_engineers_time(default):
    mn, es, wt = trade_offs(default)[[MN, ES, WT]].to_numpy().T
    assert 95 <= len(default.front) <= 100
    assert mn.max() >= 24_150
    assert es.max() >= 96.59
    assert wt.min() <= 0.401
    cube = np.column_stack([(25_000 - mn) / 10_000, (99 - es) / 9, (wt - 0.3) / 1.2])
    assert moocore.hypervolume(cube, ref=[1, 1, 1]) >= 0.564
    assert moocore.is_nondominated(cube).all()
    scores = np.column_stack([-mn / 100, -es / 0.05, wt / 0.01])
    gain = scores[:, None] - scores[None]
    assert not ((gain >= -1).all(axis=2) & (gain > 10).any(axis=2)).any()
    assert default.front[MN].is_monotonic_decreasing


@pytest.mark.parametrize("line", ["paper", "fibre-grade", "five-vessels"])
def test_slsqp_gains_under_a_resolution_from_any_point_of_the_front(example, line):
    outcome = optimize(example(line, {"search.population": 16, "search.generations": 4}))
    assert len(outcome.front) >= 12
    assert Reference(outcome.scenario).gains_left(trade_offs(outcome)).max() < 1


def test_a_search_stops_once_settled_unless_generations_are_given(default):
    assert 2000 < default.evaluations < 15_000
    assert optimize(quick({"search.generations": 300})).evaluations == 12 * 300


def test_a_front_has_not_settled_while_it_advances():
    def front(shift, slide=0.0, violation=0.0):
        along = np.linspace(0, 100, 11) + slide
        objectives = np.column_stack([along, 100 - along]) - shift
        return Result(objectives, objectives, np.full(11, violation), 0, 0)

    assert engine_run._has_settled(front(0), front(0, slide=4))
    assert not engine_run._has_settled(front(0), front(1))
    assert not engine_run._has_settled(front(0, violation=1), front(0, violation=1))


def test_thinning_takes_the_most_crowded_unprotected_points():
    scores = np.array([[0.0, 9], [1, 8], [1.1, 7.9], [5, 4], [5.5, 3.5], [9, 0]])
    assert thinned(scores, 4, {1, 3}).tolist() == [0, 1, 3, 5]


def test_lopsided_means_hardly_worse_in_all_and_far_better_in_one():
    others = np.array([[1.0, -10.5], [50.0, -50.0]])
    points = np.array([[0.0, 0.0], [-0.1, 0.0], [0.0, -0.5]])
    assert lopsided_by(points, others).tolist() == [True, False, False]


def test_the_choices_are_what_their_names_say(default):
    front, now = default.front, default.current.iloc[0]
    assert chosen(default, f"best:{MN}")[MN] == front[MN].max()
    assert chosen(default, f"best:{ES}")[ES] == front[ES].max()
    assert chosen(default, f"best:{WT}")[WT] == front[WT].min()
    better = front[(front[MN] >= now[MN]) & (front[ES] >= now[ES]) & (front[WT] <= now[WT])]
    spans = pd.Series({n: s.high - s.low for n, s in DEFAULT.settings.items() if not s.fixed})
    moves = (((better[spans.index] - now[spans.index].astype(float)) / spans) ** 2).sum(axis=1)
    assert "smallest_move" in front["choice"][moves.idxmin()]
    scores = front[[MN, ES, WT]] * [-1, -1, 1]
    imbalance = (((scores - scores.min()) / (scores.max() - scores.min())) ** 2).sum(axis=1)
    assert "balanced" in front["choice"][imbalance.idxmin()]
    assert default.chosen["choice"][0] == "recommended"
    named = [name for cell in front["choice"] for name in cell.split("; ") if name]
    assert sorted(named) == sorted(default.chosen["choice"])


def test_the_smallest_move_worsens_no_objective_though_a_nearer_point_would():
    assessor = Assessor(DEFAULT)
    nearer = assessor.space.current + (np.array(SETTINGS) == "esterification.temperature_c")
    better = simulate(DEFAULT, pd.DataFrame([{"esterification.pressure_kpa": 105}]))[SETTINGS]
    points = assessor(np.vstack([nearer, better.to_numpy()]))
    gains = assessor(assessor.space.current[None]).scores - points.scores
    assert np.sign(gains[:, 1:]).tolist() == [[1, -1], [1, 1]]
    assert choose(assessor, points)["smallest_move"] == 1
    assert "smallest_move" not in choose(assessor, points.take([0]))


def test_settings_can_be_entered_and_predict_as_entered(default):
    typed = default.front[SETTINGS].round({name: 1 if "temp" in name else 3 for name in SETTINGS})
    assert (typed.filter(like="residence") % 1 == 0).all(axis=None)
    assert simulate(DEFAULT, typed)[MN].tolist() == default.front[MN].tolist()
    for name, setting in DEFAULT.settings.items():
        assert typed[name].between(setting.low, setting.high).all()


def test_weights_pull_the_balanced_and_the_recommended_point():
    for_es, for_wt = (optimize(quick({f"{name}.weight": 10})) for name in (ES, WT))
    for choice in ("balanced", "recommended"):
        assert chosen(for_es, choice)[ES] > chosen(for_wt, choice)[ES] + 1
        assert chosen(for_wt, choice)[WT] < chosen(for_es, choice)[WT] - 0.1


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_keeps_every_point_inside_the_limits(algorithm):
    outcome = optimize(quick({"search.algorithm": algorithm}, FIBRE))
    assert outcome.feasible
    again = simulate(DEFAULT, outcome.front[SETTINGS])
    assert again[IV].between(0.63, 0.66).all()
    assert (again[COOH] <= 32).all()


def test_limits_apply_to_settings_and_to_the_whole_line():
    limits = ["line.residence_time_min<=350", "esterification.temperature_c<=261.25"]
    front = optimize(quick(limits=limits)).front
    assert front["line.residence_time_min"].max() == 350
    assert front["esterification.temperature_c"].max() == 261.2


def test_coarse_steps_and_odd_fixed_values_are_respected():
    changes = {"esterification.temperature_c.step": 5, "feed.eg_tpa_ratio": 1.23456}
    front = optimize(quick(changes)).front
    assert (front["esterification.temperature_c"] % 5 == 0).all()
    assert (front["feed.eg_tpa_ratio"] == 1.23456).all()


def test_impossible_limits_give_the_closest_point_and_its_shortfall():
    outcome = optimize(quick(limits=[f"{IV}>=0.9"]))
    assert not outcome.feasible
    closest = chosen(outcome, "closest")
    assert closest[MN] > 24_150
    assert (outcome.reasons, set(outcome.chosen["choice"])) == (None, {"closest"})
    assert f"misses {IV} >= 0.9 by {0.9 - closest[IV]:.3g}" in closest["status"]


def test_a_line_with_every_setting_fixed_gives_its_one_point():
    outcome = optimize(quick({name: each.current for name, each in DEFAULT.settings.items()}))
    assert outcome.front[MN].tolist() == outcome.current[MN].tolist()
    assert "smallest_move" not in set(outcome.chosen["choice"])


def test_any_quantities_can_be_the_objectives():
    objectives = (
        Objective(quantity=IV, goal="maximize"),
        Objective(quantity="line.residence_time_min", goal="minimize"),
    )
    front = trade_offs(optimize(quick().model_copy(update={"objectives": objectives})))
    assert front["line.residence_time_min"].min() == 120 + 45 + 80
    assert front.sort_values(IV)["line.residence_time_min"].is_monotonic_increasing


@pytest.mark.parametrize("line", ["capacity", "cheapest"])
def test_one_objective_comes_to_what_slsqp_finds_from_many_starts(example, line):
    outcome = optimize(example(line, {"search.population": 12, "search.generations": 3}))
    name = outcome.scenario.objectives[0].quantity
    today, reference = outcome.current[name][0], Reference(outcome.scenario).optimum(6)
    assert chosen(outcome, f"best:{name}")[name] - today == pytest.approx(
        reference - today, rel=0.01
    )
    assert chosen(outcome, "recommended")[name] == pytest.approx(reference, rel=0.01)


@pytest.mark.parametrize("target", [0.6, 0.7])
def test_a_target_is_an_objective_from_either_side(target):
    outcome = optimize(quick(), targets={IV: target}, minimize=[WT])
    assert chosen(outcome, f"best:{IV}")[IV] == pytest.approx(target, abs=0.001)
    parts = shortfalls(outcome.scenario, pd.DataFrame({IV: target + np.array([-1, 0, 2]), WT: 1}))
    assert sorted(parts.round(6).tolist()) == [[0, 0, 0], [0.5, 0, 1]]


def test_the_plain_formulation_takes_one_objective_and_a_target():
    problem = plain_problem(apply_changes(DEFAULT, {}, targets={IV: 0.62}))
    best = minimize(problem, population=20, evaluations=600).variables
    reached = simulate(DEFAULT, pd.DataFrame(best, columns=SETTINGS))[IV]
    assert reached[0] == pytest.approx(0.62, abs=0.001)


def test_equal_and_relative_limits_hold_on_the_model_matched_to_the_lab():
    heat = "esterification.heat_mj_t"
    limits = [f"{IV}=0.64", f"{heat}<=0.97*current"]
    outcome = optimize(quick(), maximize=[ES], minimize=[WT], limits=limits, lab={IV: 0.63})
    assert outcome.current[IV][0] == pytest.approx(0.63)
    assert len(outcome.front) > 5
    assert outcome.front[IV].between(0.6385, 0.6415).all()
    assert outcome.front[heat].max() / outcome.current[heat][0] == pytest.approx(0.9695, abs=5e-4)
    assert chosen(outcome, "recommended")[IV] == pytest.approx(0.64, abs=0.00061)


def test_the_engine_starts_from_today_and_from_the_points_given(monkeypatch):
    starts = []
    monkeypatch.setattr(
        engine_run, "Search", lambda *a, **k: starts.append(k["start"]) or Search(*a, **k)
    )
    optimize(quick(), start=pd.DataFrame({"esterification.temperature_c": [251.0, 299.0]}))
    assert starts[0][0].tolist() == [each.current for each in DEFAULT.settings.values()]
    assert starts[0][-2:, SETTINGS.index("esterification.temperature_c")].tolist() == [251, 275]


@pytest.mark.parametrize("form", [".xlsx", ".csv", ".json", None])
def test_an_earlier_front_is_not_lost_by_a_short_search(default, tmp_path, form):
    start = save(default, tmp_path / f"earlier{form}")[0] if form else default
    again = optimize(apply_changes(DEFAULT, {"search.generations": 1}), start=start).front
    assert len(again) >= 95
    nearest = np.abs(again[ES].to_numpy()[:, None] - default.front[ES].to_numpy()).min(axis=1)
    assert np.median(nearest) < 0.005


@pytest.mark.parametrize(
    ("name", "content", "fault"),
    [
        ("page.html", "<!doctype html>", "cannot start from a page"),
        ("cut.json", '{"report": "optim', "damaged"),
        ("line.json", DEFAULT.model_dump_json(), "no point with a setting"),
        ("other.csv", "a,b\n1,2\n", "no column is a setting"),
    ],
    ids=lambda value: value[:9],
)
def test_a_start_without_points_is_refused(tmp_path, name, content, fault):
    (tmp_path / name).write_text(content, "utf-8")
    with pytest.raises(InputError, match=f"{name}.*{fault}"):
        optimize(quick(), start=tmp_path / name)


def test_the_seed_alone_decides_the_result(monkeypatch):
    first = optimize(quick(), seed=3).front
    monkeypatch.setenv("PETOPT_THREADS", "1")
    pd.testing.assert_frame_equal(optimize(quick(), seed=3).front, first, check_exact=True)
    assert not optimize(quick(), seed=4).front.equals(first)


def test_an_interrupted_search_resumes_to_the_unbroken_result(tmp_path, monkeypatch):
    monkeypatch.setattr(engine_run, "_SECONDS_BETWEEN_CHECKPOINTS", -1)

    def stop_halfway(done, total):
        if done > total / 2:
            raise KeyboardInterrupt

    def first_report(scenario):
        seen = []
        outcome = optimize(scenario, store=tmp_path, progress=lambda done, _: seen.append(done))
        return seen[0], outcome.front

    with pytest.raises(KeyboardInterrupt):
        optimize(quick(), progress=stop_halfway, store=tmp_path)
    assert first_report(quick({"feed.antimony_ppm": 200}))[0] == 12
    done, front = first_report(quick())
    assert done > 12 * 6 / 2
    pd.testing.assert_frame_equal(front, optimize(quick()).front, check_exact=True)
    assert not list(tmp_path.iterdir())


def test_a_search_that_stops_early_resumes_to_the_unbroken_result(tmp_path, monkeypatch):
    monkeypatch.setattr(engine_run, "_SECONDS_BETWEEN_CHECKPOINTS", -1)
    scenario, seen = apply_changes(DEFAULT, {"search.population": 12}), []

    def stop(done, _):
        if done > 12 * 30:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        optimize(scenario, progress=stop, store=tmp_path)
    resumed = optimize(scenario, store=tmp_path, progress=lambda done, _: seen.append(done))
    assert (seen[0], seen[-1]) == (12 * 21, 12 * 300)
    pd.testing.assert_frame_equal(resumed.front, optimize(scenario).front, check_exact=True)


def test_a_model_that_always_fails_says_so():
    constants = DEFAULT.parameters.constants
    absurd = {"chi": constants["chi"].model_copy(update={"value": 1e6})}
    parameters = DEFAULT.parameters.model_copy(update={"constants": constants | absurd})
    scenario = quick({"search.population": 2, "search.generations": 2})
    with pytest.raises(InputError, match=r"failed at all 4 points.*steady state"):
        optimize(scenario.model_copy(update={"parameters": parameters}))


def test_staying_within_a_calibration_needs_one():
    with pytest.raises(InputError, match="calibrated parameter set"):
        optimize(quick({"search.within_calibration": True}))
