import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from optimizer import ALGORITHMS, AllFailedError, Problem, Search, minimize
from optimizer.algorithms import Generational

# Search(line(), name, **SETTINGS).checkpoint() after 80 or more evaluations.
SAMPLES = Path(__file__).parents[1] / "data" / "formats"
SETTINGS = {"population": 6, "evaluations": 200, "seed": 1}


def trade_off(x):
    return np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1]])


def line(function=trade_off, upper=1):
    return Problem(function, [0, 0], [1, upper], 2)


class LeastOf(Generational):
    label = "Least of one objective"

    def __init__(self, column=0):
        self.column = column

    def select(self, objectives, places):
        return objectives[:, self.column].argsort()[:places]


def checkpoint_after_two_steps(algorithm="nrv-moea"):
    search = Search(line(), algorithm, **SETTINGS)
    search.step()
    search.step()
    return search.checkpoint()


def assert_ends_as_usual(result, algorithm="nrv-moea"):
    expected = minimize(line(), algorithm, **SETTINGS)
    np.testing.assert_array_equal(result.variables, expected.variables)


def test_ask_and_tell_equal_minimize():
    search = Search(line(), **SETTINGS)
    while not search.done:
        search.ask()[:] = np.nan  # asking twice, and spoiling the answer, changes nothing
        search.tell(trade_off(search.ask()))
    assert_ends_as_usual(search.result())


def test_refused_values_can_be_told_again():
    search = Search(line(), **SETTINGS)
    points = search.ask()
    with pytest.raises(ValueError, match="shape"):
        search.tell(trade_off(points[1:]))
    search.tell(trade_off(points))
    assert search.evaluations == 6


def test_calls_out_of_turn_are_refused():
    search = Search(line(), population=4, evaluations=4)
    with pytest.raises(RuntimeError, match="before tell"):
        search.tell(np.zeros((4, 2)))
    with pytest.raises(RuntimeError, match="Nothing has been evaluated"):
        search.result()
    search.step()
    with pytest.raises(RuntimeError, match="budget is spent"):
        search.ask()


def test_progress_counts_up_to_the_budget():
    calls = []
    minimize(line(), population=4, evaluations=10, progress=lambda *call: calls.append(call))
    assert calls == [(4, 10), (8, 10), (10, 10)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"algorithm": "nsga"}, "Choose from nrv-moea, moead-ur"),
        ({"population": 0}, "population must"),
        ({"evaluations": 10.5}, "evaluations must"),
        ({"seed": -1}, "seed must"),
    ],
)
def test_bad_settings_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        minimize(line(), **arguments)


def test_an_algorithm_of_ones_own_runs_resumes_and_is_left_unchanged():
    assert minimize(line(), LeastOf, **SETTINGS).objectives[:, 0].max() < 0.1
    second = LeastOf(column=1)
    result = minimize(line(), second, **SETTINGS, resume=checkpoint_after_two_steps(second))
    assert result.objectives[:, 0].min() > 0.9
    assert_ends_as_usual(result, second)
    assert vars(second) == {"column": 1}
    with pytest.raises(ValueError, match="algorithm options"):
        Search(line(), LeastOf, **SETTINGS, resume=checkpoint_after_two_steps(second))


def test_state_that_would_need_a_pickle_is_refused():
    algorithm = LeastOf()
    algorithm.notes = {1, 2}
    with pytest.raises(ValueError, match="cannot hold a set"):
        checkpoint_after_two_steps(algorithm)


def test_an_interrupted_evaluation_loses_nothing():
    def interrupt(x):
        raise KeyboardInterrupt

    search = Search(line(interrupt), **SETTINGS, resume=checkpoint_after_two_steps())
    with pytest.raises(KeyboardInterrupt):
        search.step()
    assert_ends_as_usual(minimize(line(), **SETTINGS, resume=search.checkpoint()))


def test_a_half_updated_search_is_not_saved():
    class Interrupted(LeastOf):
        def select(self, objectives, places):
            raise KeyboardInterrupt

    search = Search(line(), Interrupted, **SETTINGS)
    search.step()
    with pytest.raises(KeyboardInterrupt):
        search.step()
    for call in (search.checkpoint, search.step):
        with pytest.raises(RuntimeError, match="interrupted"):
            call()


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"algorithm": "nrv-moea-prose"}, "algorithm"),
        ({"population": 7, "seed": 2}, "population, seed"),
        ({"evaluations": 300}, "evaluations"),
        ({"start": [0, 0]}, "start"),
        ({"problem": Problem(trade_off, [0, 0], [1, 1], 2, integers=[0])}, "integers"),
        ({"problem": Problem(trade_off, [0, 0], [1, 1], 2, equalities=1)}, "equalities"),
        ({"problem": line(upper=2)}, "bounds"),
        ({"problem": Problem(trade_off, [0, 0], [1, 1], 3, limits=1)}, "objectives, limits"),
    ],
)
def test_a_checkpoint_from_other_settings_is_refused(change, named):
    with pytest.raises(ValueError, match=f"other settings: {named}\\."):
        Search(**{"problem": line(), **SETTINGS, **change}, resume=checkpoint_after_two_steps())


def test_a_damaged_checkpoint_is_refused():
    whole = checkpoint_after_two_steps()
    for damaged in (b"", b"text", whole[:-40], whole[:300] + b"\0" + whole[301:]):
        with pytest.raises(ValueError, match="damaged"):
            Search(line(), **SETTINGS, resume=damaged)


def test_a_newer_format_is_refused():
    stream = io.BytesIO()
    np.savez(stream, header=np.frombuffer(json.dumps({"format_version": 3}).encode(), np.uint8))
    with pytest.raises(ValueError, match=r"format 3.*Upgrade"):
        Search(line(), **SETTINGS, resume=stream.getvalue())


@pytest.mark.parametrize(
    "path",
    sorted(SAMPLES.glob("checkpoint-*/*.npz")),
    ids=lambda path: f"{path.parent.name}/{path.stem}",
)
def test_checkpoints_of_every_format_still_resume(path):
    algorithm, sample = path.stem, path.read_bytes()
    assert 80 <= Search(line(), algorithm, **SETTINGS, resume=sample).evaluations < 200
    result = minimize(line(), algorithm, **SETTINGS, resume=sample)
    assert result.evaluations == 200
    np.testing.assert_array_equal(result.objectives, trade_off(result.variables))


def test_every_algorithm_has_a_sample_checkpoint():
    assert {path.stem for path in SAMPLES.glob("checkpoint-*/*.npz")} == set(ALGORITHMS)


@pytest.mark.parametrize("evaluations", [4, 6, 12])
def test_a_finished_checkpoint_of_format_1_is_extended_like_a_new_one(evaluations):
    new = minimize(line(), **{**SETTINGS, "evaluations": evaluations}).checkpoint
    arrays = dict(np.load(io.BytesIO(new)))
    header = json.loads(arrays["header"].tobytes()) | {"format_version": 1}
    del header["state"]["mapping"]["answered"], header["state"]["mapping"]["set up"]
    old = io.BytesIO()
    np.savez(old, **arrays | {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)})
    np.testing.assert_array_equal(
        minimize(line(), **SETTINGS, resume=old.getvalue()).variables,
        minimize(line(), **SETTINGS, resume=new).variables,
    )


def test_the_engine_imports_no_heavy_library():
    script = """
import sys
import optimizer
from optimizer import Problem, minimize
heavy = {"scipy.stats", "scipy.linalg", "moocore", "pandas", "optimizer.benchmarks"}
loaded = heavy & set(sys.modules)
assert not loaded, loaded
assert optimizer.benchmarks.get("DTLZ2").objectives == 3
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_edited_points_that_are_not_told_give_a_warning():
    search = Search(line(), **SETTINGS)
    points = search.ask()
    points[0] = 0.5
    with pytest.warns(UserWarning, match=r"tell\(values, points\)"):
        search.tell(trade_off(points))


@pytest.mark.parametrize(
    ("points", "message"),
    [
        (np.zeros((5, 2)), "6 points were asked for, and 5"),
        (np.full((6, 2), 1.5), r"points\[0\]: x\[0\] is 1.5"),
    ],
)
def test_refused_points_can_be_told_again(points, message):
    search = Search(line(), **SETTINGS)
    asked = search.ask()
    with pytest.raises(ValueError, match=message):
        search.tell(trade_off(points), points)
    search.tell(trade_off(asked), asked)
    assert search.evaluations == 6


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ([[0, 0], [0, 2]], r"start\[1\]: x\[1\] is 2.0, and must be a number from 0.0 to 1.0"),
        ([0, np.nan], r"x\[1\] is nan"),
        ([0.5, 0], r"x\[0\] is 0.5, and must be a whole number"),
        ([[0, 0, 0]], r"shape \(n, 2\).*\(1, 3\)"),
        ([[0, 0], [0]], "array of numbers"),
        (np.zeros((201, 2)), "201 points, more than the 200"),
    ],
)
def test_bad_starting_points_are_refused(start, message):
    with pytest.raises(ValueError, match=message):
        Search(Problem(trade_off, [0, 0], [1, 1], 2, integers=[0]), **SETTINGS, start=start)


def test_of_too_many_starting_points_the_front_is_kept_with_its_ends():
    start = [[0.1, 0.9], [0.45, 0], [0.5, 0], [0.05, 0], [0, 0], [0.9, 0.9], [1, 0]]
    result = minimize(line(), population=3, evaluations=7, start=start)
    assert result.variables.tolist() == [[0, 0], [0.5, 0], [1, 0]]


def test_only_a_finished_search_resumes_with_more_evaluations_and_none_with_fewer():
    finished = minimize(line(), **SETTINGS).checkpoint
    with pytest.raises(ValueError, match="other settings: evaluations"):
        Search(line(), **{**SETTINGS, "evaluations": 199}, resume=finished)
    search = Search(line(), **SETTINGS, resume=checkpoint_after_two_steps())
    search.extend(100)
    assert (
        Search(line(), **{**SETTINGS, "evaluations": 300}, resume=search.checkpoint()).budget == 300
    )


@pytest.mark.parametrize("vectorized", [True, False])
@pytest.mark.parametrize("kind", [OSError, KeyboardInterrupt])
def test_an_exception_carries_the_work_and_no_point_is_evaluated_twice(vectorized, kind):
    evaluated, faults = [], [kind("licence lost")]

    def function(x):
        if len(evaluated) >= 63 and faults:
            raise faults.pop()
        evaluated.extend(np.atleast_2d(x))
        return trade_off(x) if vectorized else trade_off(x[None])[0]

    problem = Problem(function, [0, 0], [1, 1], 2, vectorized=vectorized)
    with pytest.raises(kind, match="licence lost") as caught:
        minimize(problem, **SETTINGS)
    assert "`resume`" in caught.value.__notes__[0]
    assert_ends_as_usual(minimize(problem, **SETTINGS, resume=caught.value.checkpoint))
    assert len(evaluated) == 200


def test_if_every_point_raises_the_error_is_named():
    problem = Problem(lambda x: 1 / 0, [0], [1], 1, catch=ArithmeticError)
    with pytest.raises(AllFailedError, match="ZeroDivisionError"):
        minimize(problem, **SETTINGS)
