import math

import pandas as pd
import pytest

from esterification import InputError, apply_changes, load_scenario, simulate
from esterification.simulation.lab import lab_notes

IV, MN, DP, DEG = (f"finisher.{key}" for key in ("iv_dl_g", "mn_g_mol", "dp", "wt_pct"))
ES, VISCOSITY = "esterifier_2.es_pct", "finisher.viscosity_pa_s"
POINTS = pd.DataFrame({"finisher.pressure_kpa": [0.16, 0.3], "esterifier_2.level_pct": [58, 70]})


@pytest.fixture(scope="module")
def line():
    return load_scenario(example="five-vessels")


def matched(line, lab):
    return simulate(apply_changes(line, {}, lab=lab), POINTS)


def test_today_is_the_lab_value_and_other_points_keep_its_ratio(line):
    raw, ours = simulate(line, POINTS), matched(line, {DEG: 1.1, ES: 95.0})
    assert (ours[DEG][0], ours[ES][0]) == pytest.approx((1.1, 95.0))
    assert ours[DEG][1] == pytest.approx(raw[DEG][1] * 1.1 / raw[DEG][0])
    assert 100 - ours[ES][1] == pytest.approx((100 - raw[ES][1]) * 5 / (100 - raw[ES][0]))
    pd.testing.assert_frame_equal(ours.drop(columns=[DEG, ES]), raw.drop(columns=[DEG, ES]))


@pytest.mark.parametrize("lab", [{IV: 0.6}, {MN: 20_000}, {DP: 85}])
def test_iv_mn_dp_and_viscosity_keep_their_relations(line, lab):
    raw, ours = simulate(line, POINTS), matched(line, lab)
    assert ours.iloc[0][list(lab)].to_dict() == pytest.approx(lab)
    coefficient, power = line.parameters["iv_coefficient"], line.parameters["iv_exponent"]
    for (_, point), (_, unmatched) in zip(ours.iterrows(), raw.iterrows(), strict=True):
        assert point[IV] == pytest.approx(coefficient * point[MN] ** power)
        assert point[MN] / point[DP] == pytest.approx(unmatched[MN] / unmatched[DP])
        entangled = 0.0098 * point[IV] ** 5.145 * math.exp(6800 / (282 + 273.15))
        assert point[VISCOSITY] == pytest.approx(entangled + 4e-5 * point[MN])


@pytest.mark.parametrize(
    ("lab", "warns"),
    [
        ({IV: 0.62}, False),
        ({IV: 0.61}, True),
        ({"finisher.vinyl_meq_kg": 3.3}, False),
        ({ES: 95.2}, True),
    ],
)
def test_a_large_mismatch_calls_for_a_calibration(line, lab, warns):
    notes = lab_notes(apply_changes(line, {}, lab=lab))
    assert any(is_warning and "calibrate" in text for text, is_warning in notes) == warns


def test_a_value_that_cannot_be_of_this_line_is_refused(line):
    with pytest.raises(InputError, match="too far from the model"):
        matched(line, {IV: 6.4})
