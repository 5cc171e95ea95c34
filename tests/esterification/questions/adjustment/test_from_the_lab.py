"""Adjusting a synthetic plant whose constants the model does not know."""

from itertools import islice

import numpy as np
import pytest

from tools.adjustment_study import CHANGES, DEG, IV, gaps_left, other_plant, share_left

PLANTS = range(8)


@pytest.mark.parametrize("asked", ["IV -0.03", "IV +0.03", "DEG -0.1", "COOH +4"])
def test_one_matched_move_leaves_under_a_tenth_of_the_gap_on_the_median_plant(line, asked):
    wanted = CHANGES[asked]
    plants = [other_plant(line, seed) for seed in PLANTS]
    left = [share_left(wanted, next(gaps_left(line, plant, wanted))) for plant in plants]
    assert np.median(left) < 0.1


def test_without_the_match_it_does_not(line):
    wanted = CHANGES["IV -0.03"]
    runs = [gaps_left(line, other_plant(line, seed), wanted, matched=False) for seed in PLANTS]
    assert np.median([share_left(wanted, next(run)) for run in runs]) > 0.3


@pytest.mark.parametrize("seed", PLANTS)
def test_repeating_the_step_converges_and_then_rests(line, seed):
    *_, third, fourth = islice(gaps_left(line, other_plant(line, seed), {IV: 0.05, DEG: -0.15}), 4)
    assert abs(third[IV]) <= 0.0015
    assert abs(third[DEG]) <= 0.005
    assert fourth == third
