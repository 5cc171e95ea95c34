import numpy as np
import pandas as pd
import pytest

from esterification.model import species as s
from esterification.model.line import LINE_RESULTS, STAGE_RESULTS
from tools.plain_model import DEFAULT_LINE, FIVE_VESSELS

STAGES = ["esterifier_1", "esterifier_2", "prepolymerizer_1", "prepolymerizer_2", "finisher"]
TRACES = {"vinyl_meq_kg": 2e-4, "solid_tpa_pct": 2e-3}
INERT = {f"{k}_prefactor": 0 for k in ("ke", "kp", "kv", "kd", "ka", "ks")}


def by_key(solution):
    """A stage's results by point and stage, and the line's by point."""
    of_line = {f"line.{k}": v for k, v in zip(LINE_RESULTS, solution.line_results.T, strict=True)}
    return (
        dict(zip(STAGE_RESULTS, np.moveaxis(solution.stage_results, 2, 0), strict=True)) | of_line
    )


def test_every_result_agrees_with_the_reference_points(line_of, test_data):
    reference = pd.read_csv(test_data / "vessel_points.csv")
    keys = ["temperature_c", "pressure_kpa", "residence_time_min"]
    settings = [
        "feed.eg_tpa_ratio",
        "feed.antimony_ppm",
        *(f"{n}.{k}" for n in STAGES for k in keys),
    ]
    results = by_key(line_of(FIVE_VESSELS).solve(reference[settings].to_numpy()))
    for key, values in results.items():
        expected = reference[key if "." in key else [f"{stage}.{key}" for stage in STAGES]]
        np.testing.assert_allclose(values, expected, rtol=2e-4, atol=TRACES.get(key, 0) / 100)


@pytest.mark.parametrize("equipment", [FIVE_VESSELS, [(None, 1, 0.7), (3, 2, 0.4), (None, 3, 0)]])
def test_mass_closes_over_each_stage_and_the_line(line_of, anywhere, equipment):
    settings = anywhere(200, len(equipment), 1)
    # DEG cannot boil, so that the glycol boiled is EG and the rest of the vapour is water.
    solution = line_of(equipment, deg_vapour_c1=-200).solve(settings)
    r, kelvin, kpa = by_key(solution), settings[:, 2::3] + 273.15, settings[:, 3::3]
    kmol = r["vapour_m3_t"] * kpa / (8.314462618 * kelvin)
    water = 18.015 * (kmol - r["boilup_kg_t"] / 62.068 - r["acetaldehyde_kg_t"] / 44.053)
    glycol = r["boilup_kg_t"] * [1 - returned for _, _, returned in equipment]
    fed = r["line.tpa_kg_t"] + r["line.glycol_kg_t"] + r["line.glycol_recycled_kg_t"]
    melt = (132.118 + solution.states @ s.TOTAL_MASS) * r["line.tpa_kg_t"][:, None] / 166.132
    lost = -np.diff(melt, prepend=fed[:, None])
    np.testing.assert_allclose(lost, water + glycol + r["acetaldehyde_kg_t"], atol=1e-4)
    np.testing.assert_allclose(glycol.sum(axis=1), r["line.glycol_recycled_kg_t"], atol=1e-9)
    used = r["line.tpa_kg_t"] + r["line.glycol_kg_t"]
    np.testing.assert_allclose(used - (water + r["acetaldehyde_kg_t"]).sum(axis=1), 1000, atol=1e-4)


@pytest.mark.parametrize("tanks", [1, 3, None])
def test_an_inert_paste_takes_only_the_heat_that_warms_it(line_of, tanks):
    line = line_of([(tanks, 0, 0)] * 2, paste_c=40, kdis_at_reference=0, **INERT)
    r = by_key(line.solve([[1.5, 250, 250, 200, 60, 240, 200, 60]]))
    per_kelvin = (166.132 * 1.57 + 1.5 * 62.068 * 3.1) / (166.132 + 1.5 * 62.068)
    # The second stage must be cooled. It loads no heater, and the line's heat is the net.
    assert r["heat_mj_t"][0] == pytest.approx([210 * per_kelvin, 0])
    assert r["line.heat_mj_t"][0] == pytest.approx(200 * per_kelvin)
    assert not r["vapour_m3_t"].any()


def test_tpa_takes_32_kj_a_mol_to_dissolve_up_to_its_solubility(line_of):
    line = line_of([(None, 0, 0)], paste_c=260, **INERT)
    solution = line.solve([[2.0, 250, 260, 200, 400]])
    dissolved = 1 - solution.states[0, 0, s.SOLID_TPA]
    assert dissolved > 0.05
    expected = 32 * dissolved * 1000 / (166.132 + 2 * 62.068)
    assert by_key(solution)["heat_mj_t"][0, 0] == pytest.approx(expected)


@pytest.mark.parametrize("tanks", [1, None])
def test_glycol_at_full_reflux_takes_its_latent_heat_and_reheating(line_of, tanks):
    line = line_of(
        [(tanks, 0.01, 1)], paste_c=250, returned_glycol_c=150, kdis_at_reference=0, **INERT
    )
    r, t = by_key(line.solve([[1.5, 250, 250, 100, 60]])), 523.15
    pure_kpa = np.exp(84.09 - 10411 / t - 8.1976 * np.log(t) + 1.6536e-18 * t**6) / 1000
    kmol = 0.01 * 1.5 * (1 - 100 / pure_kpa) * 60 * 1000 / (166.132 + 1.5 * 62.068)
    latent = 83.518 * (1 - t / 720) ** 0.42625
    assert r["boilup_kg_t"][0, 0] == pytest.approx(62.068 * kmol)
    assert r["heat_mj_t"][0, 0] == pytest.approx(kmol * (latent + 62.068 * 3.1 * 100 / 1000))
    assert r["vapour_m3_t"][0, 0] == pytest.approx(kmol * 8.314462618 * t / 100)
    assert r["line.glycol_recycled_kg_t"][0] == 0


def test_water_takes_the_latent_heat_of_the_steam_tables(line_of):
    still = {f"{k}_prefactor": 0 for k in ("kd", "ka", "ks")} | {"tpa_dissolution_heat": 0}
    line = line_of([(1, 1, 0)], paste_c=260, eg_vapour_c1=-200, **still)
    r = by_key(line.solve([[1.2, 250, 260, 100, 200]]))
    kg = 18.015 * r["vapour_m3_t"][0, 0] * 100 / (8.314462618 * 533.15)
    assert r["heat_mj_t"][0, 0] / kg == pytest.approx(1.662, rel=0.02)  # MJ/kg at 260 C


def test_the_default_line_gives_its_figures(line_of):
    r = by_key(
        line_of(DEFAULT_LINE).solve([[1.18, 250, 265, 140, 240, 276, 2.5, 90, 282, 0.13, 140]])
    )
    product = [r[key][0, -1] for key in ("mn_g_mol", "iv_dl_g", "wt_pct", "cooh_meq_kg")]
    figures = [r["es_pct"][0, 0], *product, r["line.heat_mj_t"][0]]
    assert figures == pytest.approx([95.17, 18_239, 0.655, 0.898, 27.9, 1320], rel=2e-3)
