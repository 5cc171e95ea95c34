import numpy as np
import pytest
from scipy.signal import lfilter

from esterification.calibration.residuals import (
    drift,
    independent_squares,
    lone_outliers,
    redundancy,
    robust_scatter,
)


def noise(count, memory=0.0, seed=0):
    """Of unit variance, each value keeping the share `memory` of the last."""
    shocks = np.random.default_rng(seed).normal(0, np.sqrt(1 - memory**2), count)
    return lfilter([1.0], [1.0, -memory], shocks)


def test_the_robust_scatter_is_the_standard_deviation_whatever_the_outliers():
    residuals = 3 * noise(5000)
    residuals[::200] = 1e4
    assert robust_scatter(residuals) == pytest.approx(3, rel=0.05)


@pytest.mark.parametrize(("run", "outliers"), [(1, [20]), (3, [20, 21, 22]), (4, []), (9, [])])
def test_a_lasting_misfit_is_not_taken_for_outliers(run, outliers):
    residuals = noise(40)
    residuals[20 : 20 + run] += 50
    assert np.flatnonzero(lone_outliers(residuals, 1.0)).tolist() == outliers


def test_ordinary_scatter_holds_no_outliers_and_seven_deviations_are_one():
    residuals = noise(2000)
    assert np.abs(residuals).max() > 3
    assert not lone_outliers(residuals, 1.0).any()
    residuals[700] = -7
    assert np.flatnonzero(lone_outliers(residuals, 1.0)).tolist() == [700]


def test_a_scatter_from_few_values_is_not_trusted_to_tell_outliers():
    residuals = noise(10)
    residuals[5] = 8
    assert not lone_outliers(residuals, 1.0).any()


@pytest.mark.parametrize("memory", [0.0, 0.5, 0.8])
def test_redundancy_is_that_of_an_autoregression(memory):
    residuals = noise(8000, memory)
    assert redundancy(residuals) == pytest.approx((1 + memory) / (1 - memory), rel=0.2)
    worth = (1 - memory**2) / (1 + memory**2)
    assert independent_squares(residuals) == pytest.approx(8000 * worth, rel=0.15)


def test_a_drift_is_measured_from_first_to_last_and_chance_is_not_one():
    minutes = 500_000 + 1440.0 * np.arange(200)
    assert drift(noise(200) - np.linspace(0, 5, 200), minutes) == pytest.approx(-5, abs=0.6)
    false_alarms = [drift(noise(200, 0.7, seed), minutes) != 0 for seed in range(100)]
    assert sum(false_alarms) <= 2
