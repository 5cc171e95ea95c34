"""The fit, its uncertainty and the held-out check, on linear models that have closed forms."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from esterification.calibration import uncertainty
from esterification.calibration.fitting import Observations, Predictor, fit_factors
from esterification.calibration.held_out import Score, hold_out, score

VAGUE = 1e3


class Levels:
    """Each quantity is one of the factors, whatever the settings."""

    def __init__(self, factor_of):
        self.design = np.eye(max(factor_of) + 1)[factor_of]

    def __call__(self, log_factors, settings):
        return np.tile(self.design @ log_factors, (len(settings), 1))

    def slopes(self, log_factors, settings, values):
        return np.tile(self.design, (len(settings), 1, 1))


def observed(*columns, factor_of=None, prior=VAGUE, least=1e-3):
    measured = pd.DataFrame(dict(enumerate(map(pd.Series, columns)))).to_numpy()
    model = Levels(factor_of or list(range(len(columns))))
    predictor = Predictor(model, np.zeros((len(measured), 1)))
    priors = np.full(model.design.shape[1], prior)
    return Observations(predictor, priors, measured, np.full(len(columns), least))


def fitted(observations):
    fit = fit_factors(observations)
    slopes = observations.predictor.slopes(fit.log_factors)
    return fit, slopes, uncertainty.covariance(observations, slopes, fit)


def noise(count, seed=0):
    return np.random.default_rng(seed).normal(size=count)


def alternating(count):
    """Of mean 0 and deviation 1 exactly, with no lasting correlation."""
    return np.resize([1.0, -1.0], count)


def test_independent_values_give_the_standard_error_of_their_mean():
    fit, _, covariance = fitted(observed(5 + 2 * alternating(100)))
    assert fit.log_factors == pytest.approx([5], abs=0.01)
    assert covariance[0, 0] == pytest.approx(2**2 / 100, rel=0.01)


def test_data_and_prior_are_weighed_by_their_precisions():
    # 16 values of stated error 4 have a variance of 1, and the prior one of 0.25.
    fit, _, covariance = fitted(observed(0.1 + alternating(16), prior=0.5, least=4.0))
    assert fit.log_factors == pytest.approx([0.1 / 5], rel=0.1)
    assert covariance[0, 0] == pytest.approx(1 / 5, rel=0.1)


def test_errors_that_last_count_for_less():
    lasting = lfilter([1.0], [1.0, -0.8], 0.6 * noise(4000))
    _, _, covariance = fitted(observed(lasting))
    assert covariance[0, 0] == pytest.approx((1 + 0.8) / (1 - 0.8) / 4000, rel=0.3)


def test_a_column_that_repeats_another_adds_nothing():
    values = 3 + noise(200)
    once, twice = observed(values, prior=0.1), observed(values, values, factor_of=[0, 0], prior=0.1)
    (fit, _, covariance), (fit_twice, _, covariance_twice) = fitted(once), fitted(twice)
    assert covariance_twice == pytest.approx(covariance, rel=0.05)
    assert fit_twice.log_factors == pytest.approx(fit.log_factors, rel=0.05)


def test_a_gross_outlier_moves_neither_the_fit_nor_its_uncertainty():
    values = 5 + alternating(101)
    values[50] = 500
    fit, _, covariance = fitted(observed(values))
    assert np.flatnonzero(fit.outliers).tolist() == [50]
    assert fit.log_factors == pytest.approx([5], abs=0.02)
    assert covariance[0, 0] == pytest.approx(1 / 100, rel=0.02)


def test_a_stretch_of_misfit_pulls_little_but_widens_the_interval():
    values = noise(200)
    _, _, clean = fitted(observed(values))
    values[100:110] += 40
    fit, _, covariance = fitted(observed(values))
    assert abs(fit.log_factors[0]) < 0.3 < values.mean() - 1.5
    assert covariance[0, 0] > 50 * clean[0, 0]


def test_each_factor_has_the_freedom_of_the_values_that_it_rests_on():
    observations = observed(noise(100), noise(5, seed=1))
    fit, slopes, _ = fitted(observations)
    freedom = uncertainty.factor_freedom(observations, slopes, fit, np.array([99.0, 4.0]))
    assert freedom == pytest.approx([99, 4], rel=1e-3)


def test_two_equal_sources_of_one_factor_add_their_freedom():
    observations = observed(alternating(8), np.repeat(alternating(4), 2), factor_of=[0, 0])
    fit, slopes, _ = fitted(observations)
    fit = replace(fit, redundancy=np.ones(2))
    freedom = uncertainty.factor_freedom(observations, slopes, fit, np.array([7.0, 7.0]))
    assert freedom == pytest.approx([14], rel=1e-3)


def test_the_scatter_allows_for_the_factor_spent_and_the_stated_lab_error():
    observations = observed(np.array([1, -1, 0.6745, -0.6745, 0.2, -0.2]), least=0.5)
    fit, slopes, covariance = fitted(observations)
    fit = replace(fit, scatter=np.sqrt(np.mean(fit.residuals**2, axis=0)))
    found = uncertainty.scatter(observations, slopes, fit, covariance, 0, None)
    squares = 2 * (1 + 0.6745**2 + 0.2**2)
    assert found.deviation == pytest.approx(np.sqrt((squares + 2 * 0.5**2) / (6 - 1 + 2)), rel=0.01)


def test_the_scatter_is_never_less_than_the_held_out_errors_show():
    observations = observed(noise(50))
    fit, slopes, covariance = fitted(observations)
    held_out = Score(calibrated=3.0, uncalibrated=9, mean=9, with_outliers=9, beats_mean=True)
    found = uncertainty.scatter(observations, slopes, fit, covariance, 0, held_out)
    assert found.deviation**2 + covariance[0, 0] == pytest.approx(9, rel=1e-3)
    assert 25 < found.degrees_of_freedom <= 51


def test_a_block_has_no_say_in_its_own_prediction():
    def predicted(values):
        observations = observed(values)
        return hold_out(observations, fit_factors(observations), lambda block: None)

    values = 5 + alternating(100)
    third = np.arange(100) // 20 == 2
    before, after = predicted(values), predicted(values + 2 * third)
    assert after.blocks.tolist() == np.repeat(range(5), 20).tolist()
    assert after.fitted[third] == pytest.approx(5, abs=0.02)
    assert after.mean[third] == pytest.approx(5)
    assert (after.fitted[~third] > before.fitted[~third] + 0.3).all()


def scored(held_out, mean, outlier=False, uncalibrated=7.0):
    columns = {"measured": 0.0, "held_out": held_out, "uncalibrated": uncalibrated}
    return score(pd.DataFrame(columns | {"outlier": outlier}), np.array(mean, dtype=float))


def test_errors_are_root_mean_squares_with_and_without_the_outliers():
    found = scored([1.0, -7.0, 10.0], [6, 6, 10], outlier=[False, False, True])
    assert found == Score(5.0, 7.0, 6.0, pytest.approx(np.sqrt(50)), True)


def test_to_beat_the_mean_takes_a_clear_gain_that_is_not_owed_to_the_outliers():
    assert scored([0.94, 0.94], [1, 1]).beats_mean
    assert not scored([0.96, 0.96], [1, 1]).beats_mean
    assert not scored([0.5, 9.0], [1, 1], outlier=[False, True]).beats_mean
    assert scored([np.nan, np.nan], [1, 1]) is None
