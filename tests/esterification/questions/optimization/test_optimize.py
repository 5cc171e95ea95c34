import moocore
import numpy as np
import pandas as pd
import pytest

from esterification import InputError, apply_changes, load_scenario, optimize, simulate
from esterification.questions.optimization import search
from esterification.questions.optimization.front import lopsided_by
from esterification.scenario.schema import Objective
from optimizer import ALGORITHMS

MN, ES, WT = "final_polymerization.mn_g_mol", "esterification.es_pct", "final_polymerization.wt_pct"
IV, COOH = "final_polymerization.iv_dl_g", "final_polymerization.cooh_meq_kg"
FIBRE = [f"{IV}>=0.63", f"{IV}<=0.66", f"{COOH}<=32"]
DEFAULT = load_scenario()
SETTINGS = list(DEFAULT.settings)


def quick(changes=(), limits=()):
    small = {"search.population": 24, "search.generations": 25}
    return apply_changes(DEFAULT, small | dict(changes), limits)


def chosen(outcome, choice):
    return outcome.chosen.set_index("choice").loc[choice]


@pytest.fixture(scope="module")
def default():
    return optimize(DEFAULT, seed=7)


def test_the_default_front_is_worth_an_engineers_time(default):
    mn, es, wt = default.front[[MN, ES, WT]].to_numpy().T
    assert 90 <= len(mn) <= 100
    assert mn.max() >= 21_700
    assert es.max() >= 96.45
    assert wt.min() <= 0.45
    cube = np.column_stack([(22_000 - mn) / 12_000, (97 - es) / 10, (wt - 0.4) / 1.6])
    assert moocore.hypervolume(cube, ref=[1, 1, 1]) >= 0.835
    assert moocore.is_nondominated(cube).all()
    scores = np.column_stack([-mn / 100, -es / 0.05, wt / 0.01])
    gain = scores[:, None] - scores[None]
    assert not ((gain >= -1).all(axis=2) & (gain > 10).any(axis=2)).any()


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
    named = [name for cell in front["choice"] for name in cell.split("; ") if name]
    assert sorted(named) == sorted(default.chosen["choice"])


def test_settings_can_be_entered_and_predict_as_entered(default):
    typed = default.front[SETTINGS].round({name: 1 if "temp" in name else 3 for name in SETTINGS})
    assert (typed.filter(like="residence") % 1 == 0).all(axis=None)
    assert simulate(DEFAULT, typed)[MN].tolist() == default.front[MN].tolist()
    for name, setting in DEFAULT.settings.items():
        assert typed[name].between(setting.low, setting.high).all()


def test_weights_pull_the_balanced_point():
    for_es = chosen(optimize(quick({f"{ES}.weight": 10})), "balanced")
    for_wt = chosen(optimize(quick({f"{WT}.weight": 10})), "balanced")
    assert for_es[ES] > for_wt[ES] + 1
    assert for_wt[WT] < for_es[WT] - 0.1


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
    assert closest[MN] > 21_700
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
    front = optimize(quick().model_copy(update={"objectives": objectives})).front
    assert front["line.residence_time_min"].min() == 120 + 45 + 80
    assert front.sort_values(IV)["line.residence_time_min"].is_monotonic_increasing


def test_the_seed_alone_decides_the_result(monkeypatch):
    first = optimize(quick(), seed=3).front
    monkeypatch.setenv("PETOPT_THREADS", "1")
    pd.testing.assert_frame_equal(optimize(quick(), seed=3).front, first, check_exact=True)
    assert not optimize(quick(), seed=4).front.equals(first)


def test_an_interrupted_search_resumes_to_the_unbroken_result(tmp_path, monkeypatch):
    monkeypatch.setattr(search, "_SECONDS_BETWEEN_CHECKPOINTS", -1)

    def stop_halfway(done, total):
        if done > total / 2:
            raise KeyboardInterrupt

    def first_report(scenario):
        seen = []
        outcome = optimize(scenario, store=tmp_path, progress=lambda done, _: seen.append(done))
        return seen[0], outcome.front

    with pytest.raises(KeyboardInterrupt):
        optimize(quick(), progress=stop_halfway, store=tmp_path)
    assert first_report(quick({"feed.antimony_ppm": 200}))[0] == 24
    done, front = first_report(quick())
    assert done > 24 * 25 / 2
    pd.testing.assert_frame_equal(front, optimize(quick()).front, check_exact=True)
    assert not list(tmp_path.iterdir())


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
