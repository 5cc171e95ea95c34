import math

import numpy as np
import pytest

from optimizer.statistics import (
    LEAST_RUNS_TO_SEPARATE,
    Verdict,
    friedman,
    median_run,
    rank_sum,
    summarise,
)


def test_complete_separation_has_the_p_value_of_two_orderings():
    p_value, verdict = rank_sum([1, 2, 3, 4, 5], [6, 7, 8, 9, 10])
    assert p_value == pytest.approx(2 / math.comb(10, 5))
    assert verdict == Verdict.BETTER


@pytest.mark.parametrize("spread", [0, 1])
def test_too_few_runs_never_separate_with_or_without_ties(spread):
    def verdict(runs):
        return rank_sum(100 + spread * np.arange(runs), spread * np.arange(runs))[1]

    assert verdict(1) == verdict(LEAST_RUNS_TO_SEPARATE - 1) == Verdict.NOT_SEPARABLE
    assert verdict(LEAST_RUNS_TO_SEPARATE) == Verdict.WORSE


def test_equal_samples_are_not_separable():
    assert rank_sum([0] * 20, [0] * 20) == (1, Verdict.NOT_SEPARABLE)


def test_equals_are_called_different_about_one_time_in_twenty():
    samples = np.random.default_rng(0).exponential(size=(400, 2, 20))
    alarms = sum(rank_sum(*pair)[1] != Verdict.NOT_SEPARABLE for pair in samples)
    assert 8 <= alarms <= 34


def test_a_summary_gives_the_verdict_in_the_indicators_direction():
    samples = {"reference": [1, 2, 3, 4, 5], "larger": [6, 7, 8, 9, 20], "absent": []}
    summaries = summarise(samples, "reference", more_is_better=True)
    assert list(summaries) == ["reference", "larger"]
    assert summaries["reference"].verdict is None
    assert summaries["reference"].deviation == pytest.approx(math.sqrt(2.5))
    assert (summaries["larger"].mean, summaries["larger"].median) == (10, 8)
    assert summaries["larger"].verdict == Verdict.BETTER
    assert summarise(samples, "reference")["larger"].verdict == Verdict.WORSE


def test_runs_that_found_nothing_rank_last():
    summary = summarise({"a": [1, 2, 3, 4, 5], "b": [math.inf] * 5}, "a")["b"]
    assert summary.verdict == Verdict.WORSE


def test_friedman_agrees_with_the_closed_form():
    ranking = friedman([[1, 5, 9], [0.1, 0.2, 0.3], [4, 5, 6], [7, 6, 8]])
    assert ranking.mean_ranks == (1.25, 1.75, 3)
    assert ranking.p_value == pytest.approx(math.exp(-6.5 / 2))  # chi-squared, 2 degrees


@pytest.mark.parametrize("scores", [[[1, 2], [1, 2]], [[1, 2, 3]], [[0, 0, 0], [1, 1, 1]]])
def test_friedman_gives_no_p_value_where_there_is_none(scores):
    assert friedman(scores).p_value is None


def test_the_median_run_is_a_real_one_and_never_flatters():
    assert median_run([5, 1, 3]) == 2
    assert median_run([4, 1, 3, 2]) == 2
