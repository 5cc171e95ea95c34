import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from optimizer import ALGORITHMS, Problem, Search, minimize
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
    np.savez(stream, header=np.frombuffer(json.dumps({"format_version": 2}).encode(), np.uint8))
    with pytest.raises(ValueError, match=r"format 2.*Upgrade"):
        Search(line(), **SETTINGS, resume=stream.getvalue())


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_checkpoints_of_format_1_still_resume(algorithm):
    sample = (SAMPLES / "checkpoint-1" / f"{algorithm}.npz").read_bytes()
    assert 80 <= Search(line(), algorithm, **SETTINGS, resume=sample).evaluations < 200
    result = minimize(line(), algorithm, **SETTINGS, resume=sample)
    assert result.evaluations == 200
    np.testing.assert_array_equal(result.objectives, trade_off(result.variables))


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
