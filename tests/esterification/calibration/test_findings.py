"""One plant with several faults in its data, and what the calibration says of each."""

import re

import numpy as np
import pytest

from esterification import calibrate, load_scenario
from esterification.scenario.plant_data import PlantData, Tag
from tools.synthetic_plants import Plant

LINE = load_scenario()
ES, HEAT = "esterification.es_pct", "esterification.temperature_c"
IV, COOH = "final_polymerization.iv_dl_g", "final_polymerization.cooh_meq_kg"
MISLOGGED_DAY = 33


@pytest.fixture(scope="module")
def log():
    log = Plant(LINE, {}).log(days=90, seed=4)
    log[IV] += np.linspace(0, 0.03, len(log))
    log.loc[MISLOGGED_DAY, HEAT] = 274.5
    return log


@pytest.fixture(scope="module")
def fitted(log):
    tags = [Tag(column=n, quantity=n, lab_error=e) for n, e in ((ES, 3.0), (COOH, 0.25))]
    return calibrate(LINE.model_copy(update={"plant_data": PlantData(tags=tags)}), log)


def number_in(texts, pattern):
    return float(re.search(pattern, " ".join(texts)).group(1))


def test_a_drift_is_reported_with_its_size(fitted):
    size = number_in(fitted.warnings, r"IV drifted up against the model by (\S+) dL/g")
    assert 0.02 < size < 0.033


def test_held_out_errors_exceed_those_of_the_fit_where_the_plant_drifts(fitted):
    values = next(e.values for e in fitted.analysis.measurements if e.quantity.name == IV)
    values = values[~values["outlier"]]
    in_sample = np.sqrt(np.mean((values["measured"] - values["fitted"]) ** 2))
    assert fitted.errors["calibrated"][IV] > 1.1 * in_sample


def test_a_setting_that_was_logged_wrongly_does_not_count_as_covered(fitted, log):
    others = log[HEAT].drop(MISLOGGED_DAY)
    assert fitted.parameters.calibration.covered[HEAT] == (others.min(), others.max())


def test_a_stated_lab_error_is_the_least_that_is_believed(fitted):
    assert fitted.parameters.calibration.scatter[ES].deviation > 2 * 0.15


def test_an_error_far_above_the_stated_one_is_pointed_out(fitted):
    times = number_in(fitted.remarks, r"COOH is (\S+) times the lab error")
    assert times == pytest.approx(fitted.errors["calibrated"][COOH] / 0.25, abs=0.05)


def test_the_set_keeps_the_covariance_behind_the_factors_intervals(fitted):
    record, factors = fitted.parameters.calibration, fitted.factors
    deviations = np.sqrt(np.diag(record.covariance))
    assert list(record.factors) == list(factors.index)
    assert (np.log(factors["high"] / factors["factor"]) / deviations).between(1.95, 2.2).all()
    correlations = np.array(record.covariance) / np.outer(deviations, deviations)
    assert fitted.analysis.correlations == pytest.approx(correlations, abs=1e-6)


def test_a_constants_source_gives_its_factor_and_interval(fitted):
    factor, low, high, _ = fitted.factors.loc["kd"]
    source = fitted.parameters.constants["kd_prefactor"].source
    assert source.endswith(f"from 8.32e+07: factor {factor:.3g} ({low:.3g} to {high:.3g})")
