import math
import tomllib

import numpy as np
import pandas as pd
import pytest

from esterification import load_parameters, load_scenario, simulate
from esterification.model import ParameterSet, default_parameters
from esterification.model.factors import adjusted
from esterification.model.parameters import FORMAT, first_parameters
from esterification.simulation.intervals import prediction_intervals


@pytest.fixture
def stored(test_data):
    return tomllib.loads((test_data / "formats/parameters_v1_fitted.toml").read_text("utf-8"))


def is_intact(content):
    parameters = ParameterSet.model_validate(content)
    return parameters.fingerprint == parameters.calibration.fingerprint


def with_value(key, value):
    content = default_parameters().model_dump()
    content["constants"][key]["value"] = value
    return content


def test_the_two_sets_differ_in_four_constants():
    first, second = first_parameters(), default_parameters()
    assert {k: (first[k], second[k]) for k in second.constants if first[k] != second[k]} == {
        "ke_prefactor": (2.08e6, 7e5),
        "kv_prefactor": (3.4e6, 6.8e6),
        "ks_prefactor": (3.6e10, 1.4e10),
        "kdis_at_reference": (0.4, 4.0),
    }


def test_a_set_fitted_by_release_1_keeps_its_predictions_and_intervals(test_data):
    parameters = load_parameters(test_data / "formats/parameters_v1_fitted.toml")
    scenario = load_scenario().model_copy(update={"parameters": parameters})
    then = pd.read_csv(test_data / "formats/parameters_v1_fitted.csv")
    points = then[list(scenario.settings)]
    ends = [name for name in then if name.endswith((".low", ".high"))]
    outlets = then.drop(columns=ends)
    np.testing.assert_allclose(simulate(scenario, points)[outlets.columns], outlets, rtol=1e-9)
    np.testing.assert_allclose(prediction_intervals(scenario, points)[ends], then[ends], rtol=1e-6)


def test_format_1_migrates_with_kv_equal_to_kp(stored):
    parameters = ParameterSet.model_validate(stored)
    assert parameters.format_version == FORMAT.version
    for part in ("prefactor", "energy"):
        assert parameters[f"kv_{part}"] == stored["constants"][f"kp_{part}"]["value"]
    assert ParameterSet.model_validate(parameters.model_dump()) == parameters
    del stored["format_version"]
    assert ParameterSet.model_validate(stored) == parameters


def test_a_calibration_of_format_1_reads_as_changed_only_if_it_was(stored):
    assert is_intact(stored)
    stored["constants"] = dict(reversed(stored["constants"].items()))
    assert is_intact(stored)
    stored["constants"]["ks_prefactor"]["value"] *= 1.001
    assert not is_intact(stored)


@pytest.mark.parametrize("table", ["kla_factors", "glycol_return_factors"])
def test_the_fingerprint_ties_each_factor_to_its_stage(table):
    def fingerprint(**factors):
        return default_parameters().model_copy(update={table: factors}).fingerprint

    assert fingerprint(a=2.0, b=3.0) == fingerprint(b=3.0, a=2.0)
    others = [fingerprint(a=3.0, b=2.0), fingerprint(a=2.0, c=3.0), fingerprint()]
    assert fingerprint(a=2.0, b=3.0) not in others


@pytest.mark.parametrize("value", ["fast", None, -1.0, math.nan, [1]])
def test_a_faulty_kp_of_format_1_is_reported_under_its_own_name_alone(stored, value):
    stored["constants"]["kp_prefactor"]["value"] = value
    with pytest.raises(ValueError, match="kp_prefactor") as error:
        ParameterSet.model_validate(stored)
    assert "give kv" not in str(error.value)
    assert error.value.error_count() == 1


@pytest.mark.parametrize("part", ["constants", "kla_factors", "calibration"])
def test_a_damaged_set_of_format_1_is_refused(stored, part):
    with pytest.raises(ValueError, match=part):
        ParameterSet.model_validate(stored | {part: "damaged"})


def test_a_set_without_a_version_is_of_todays_format_and_a_newer_one_is_refused():
    content = default_parameters().model_dump(exclude={"format_version"})
    assert ParameterSet.model_validate(content) == default_parameters()
    with pytest.raises(ValueError, match="Install a newer petopt"):
        ParameterSet.model_validate(content | {"format_version": FORMAT.version + 1})
    del content["constants"]["kv_energy"]
    with pytest.raises(ValueError, match="'kv_energy' is missing"):
        ParameterSet.model_validate(content)


def test_only_coefficients_of_correlations_may_be_negative():
    def accepts(key, value):
        try:
            return bool(ParameterSet.model_validate(with_value(key, value)))
        except ValueError as error:
            assert f"give {key} a value above zero" in str(error)
            return False

    signed = {f"{v}_vapour_c{n}" for v in ("water", "eg", "deg") for n in range(1, 6)} | {"chi"}
    signed |= {f"{v}_latent_c{n}" for v in ("water", "eg", "deg") for n in range(2, 5)}
    assert {key for key in default_parameters().constants if accepts(key, -1.0)} == signed
    assert accepts("ka_prefactor", 0.0)
    for divisor in ("density", "kp_reference_antimony", "eg_critical_temperature"):
        assert not accepts(divisor, 0.0)


def rate_at(parameters, rate, celsius):
    per_rt = 1 / (8.314462618e-3 * (celsius + 273.15))
    energy = parameters[f"{rate}_energy"]
    if rate == "kdis":
        per_rt -= 1 / (8.314462618e-3 * 533.15)
        return parameters["kdis_at_reference"] * math.exp(-energy * per_rt)
    return parameters[f"{rate}_prefactor"] * math.exp(-energy * per_rt)


@pytest.mark.parametrize("rate", ["ke", "kp", "kv", "kd", "ka", "ks", "kdis"])
def test_a_factor_on_an_energy_turns_the_rate_about_270_c(rate):
    before = default_parameters()
    after = adjusted(before, {f"{rate}_energy": math.log(1.2), rate: math.log(3)})
    assert after[f"{rate}_energy"] == pytest.approx(1.2 * before[f"{rate}_energy"])
    assert rate_at(after, rate, 270) == pytest.approx(3 * rate_at(before, rate, 270))


def test_kv_follows_kp_unless_it_has_a_factor_of_its_own():
    doubled = {"kp": math.log(2)}
    assert adjusted(default_parameters(), doubled)["kv_prefactor"] == pytest.approx(13.6e6)
    assert adjusted(default_parameters(), doubled | {"kv": 0.0})["kv_prefactor"] == 6.8e6


@pytest.mark.parametrize("kind", ["kla", "glycol_return"])
def test_a_stages_factor_multiplies_an_earlier_one(kind):
    once = adjusted(default_parameters(), {f"a.{kind}": math.log(2), f"b.{kind}": math.log(5)})
    twice = adjusted(once, {f"a.{kind}": math.log(3)})
    assert getattr(twice, f"{kind}_factors") == pytest.approx({"a": 6, "b": 5})
    assert getattr(once, f"{kind}_factors") == pytest.approx({"a": 2, "b": 5})


@pytest.mark.parametrize("stated", [0, 0.5, 1])
def test_a_factor_moves_any_glycol_return_and_keeps_it_a_share(stated):
    sets = [adjusted(default_parameters(), {"a.glycol_return": x}) for x in range(-12, 13)]
    returns = [each.glycol_return("a", stated) for each in sets]
    assert (np.diff([0, *returns, 1]) > 0).all()
    assert returns[12] == pytest.approx(stated, abs=0.0101)
    assert sets[0].glycol_return("b", stated) == stated


def test_a_set_of_format_2_keeps_its_calibration_and_its_numbers(test_data, line_of):
    content = tomllib.loads((test_data / "formats/parameters_v2.toml").read_text("utf-8"))
    assert is_intact(content)
    parameters = ParameterSet.model_validate(content)
    assert parameters.glycol_return("esterification", 1) == pytest.approx(0.99 * 0.1 / 0.109)
    row = [1.18, 250, 265, 140, 240, 276, 2.5, 90, 282, 0.13, 140]
    solution = line_of([(2, 1, 1), (2, 3, 0), (None, 3, 0)], parameters).solve([row])
    figures = [solution.quality[0, -1, 4], solution.line_results[0, 3]]
    assert figures == pytest.approx(
        [0.66190, 1319.60], rel=1e-4
    )  # IV and heat, when the format was new
