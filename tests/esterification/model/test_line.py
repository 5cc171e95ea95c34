from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from esterification import load_scenario, simulate
from esterification.model import Line, Reactor, Status
from esterification.model import species as s
from esterification.model.parameters import first_parameters
from tools import plain_model

ROOT = Path(__file__).parents[3]
SCENARIO = load_scenario().model_copy(update={"parameters": first_parameters()})
LOW, HIGH = np.array([(each.low, each.high) for each in SCENARIO.settings.values()]).T


def line_of(equipment, **constants):
    parameters = first_parameters()
    changed = {
        name: parameters.constants[name].model_copy(update={"value": value})
        for name, value in constants.items()
    }
    parameters = parameters.model_copy(update={"constants": parameters.constants | changed})
    return Line([Reactor(f"stage {i}", *each) for i, each in enumerate(equipment)], parameters)


def anywhere_the_set_is_meant_for(count, stages, seed):
    ranges = first_parameters().ranges
    keys = ["eg_tpa_ratio", "antimony_ppm"]
    keys += ["temperature_c", "pressure_kpa", "residence_time_min"] * stages
    low, high = np.log([ranges[key] for key in keys]).T
    return np.exp(np.random.default_rng(seed).uniform(low, high, (count, len(keys))))


def test_every_outlet_agrees_with_the_reference_points():
    reference = pd.read_csv(ROOT / "tests/data/process_points.csv")
    predicted = simulate(SCENARIO, reference[list(SCENARIO.settings)])
    np.testing.assert_allclose(predicted[reference.columns], reference, rtol=2e-4)


def test_the_five_reactor_line_gives_its_figures():
    equipment = [(1, 1, 1), (1, 1, 1), (1, 3, 0), (1, 3, 0), (None, 3, 0)]
    settings = [1.18, 250, 260, 160, 240, 265, 110, 90, 272, 10, 60, 277, 1.5, 60, 282, 0.15, 150]
    first, second, *_, last = line_of(equipment).solve(np.array([settings])).quality[0]
    assert (round(first[1], 2), round(second[1], 2), round(second[5], 2)) == (90.57, 95.85, 4.66)
    assert (round(last[5], 1), round(last[4], 3)) == (91.9, 0.642)
    assert (round(last[2], 3), round(last[3], 1)) == (1.051, 18.1)


@pytest.mark.parametrize(
    "equipment",
    [
        plain_model.DEFAULT_LINE,
        [(None, 1, 1), (3, 0.3, 0.5), (None, 8, 0)],
        [(1, 2, 0.9), (None, 0.2, 0)],
    ],
)
def test_scipy_agrees_on_any_line(equipment):
    settings = anywhere_the_set_is_meant_for(10, len(equipment), seed=1)
    expected = [plain_model.solve(row, equipment, rtol=1e-8) for row in settings]
    np.testing.assert_allclose(line_of(equipment).solve(settings).quality, expected, rtol=1e-3)


def test_ten_thousand_points_in_range_all_solve():
    settings = np.random.default_rng(2).uniform(LOW, HIGH, (10_000, len(LOW)))
    solution = line_of(plain_model.DEFAULT_LINE).solve(settings)
    assert (solution.status == Status.SOLVED).all()
    assert np.isfinite(solution.quality).all()
    assert (solution.states >= 0).all()


def test_the_error_stays_small_even_where_boiling_sets_in_midway():
    line, settings = line_of(plain_model.DEFAULT_LINE), anywhere_the_set_is_meant_for(3000, 3, 0)
    solution = line.solve(settings)
    assert (solution.status == Status.SOLVED).all()
    exact = line.solve(settings, tolerance=1e-7).quality
    np.testing.assert_allclose(solution.quality, exact, rtol=5e-4)


def test_every_bound_unit_keeps_two_ends():
    states = (
        line_of(plain_model.DEFAULT_LINE).solve(anywhere_the_set_is_meant_for(300, 3, 3)).states
    )
    ends = states @ s.ESTER_GROUPS + states[..., s.ACID_END]
    bound = 1 - states[..., s.SOLID_TPA] - states[..., s.DISSOLVED_TPA]
    np.testing.assert_allclose(ends, 2 * bound, atol=1e-7)


@pytest.mark.parametrize("tanks", [None, 1, 4])
def test_mass_is_conserved_where_nothing_can_leave(tanks):
    line = line_of([(tanks, 0, 0)], ka_prefactor=0, ks_prefactor=0)
    settings = anywhere_the_set_is_meant_for(100, 1, 4)
    mass = s.BOUND_UNIT_MASS + line.solve(settings).states[:, 0] @ s.TOTAL_MASS
    np.testing.assert_allclose(mass, 166.132 + 62.068 * settings[:, 0], rtol=1e-7)


def test_the_mass_lost_by_a_closed_vessel_is_acetaldehyde():
    state = line_of([(None, 0, 0)]).solve(np.array([[1.5, 250, 290, 200, 400]])).states[0, 0]
    two_carbon_units = (
        state[[s.EG_END, s.VINYL_END, s.EG_LINK, s.EG]].sum() + 2 * state @ s.DEG_UNITS
    )
    acetaldehyde = 1.5 - two_carbon_units
    lost = 166.132 + 1.5 * 62.068 - s.BOUND_UNIT_MASS - state @ s.TOTAL_MASS
    assert acetaldehyde > 0.01
    assert lost == pytest.approx(44.053 * acetaldehyde, rel=1e-4)


@pytest.mark.parametrize(("esterification", "condensation"), [(2.5, 0.5), (4.0, 0.3)])
def test_a_closed_vessel_reaches_the_equilibria(esterification, condensation):
    line = line_of(
        [(None, 0, 0)],
        kd_prefactor=0,
        ka_prefactor=0,
        ks_prefactor=0,
        esterification_equilibrium=esterification,
        polycondensation_equilibrium=condensation,
    )
    state = line.solve(np.array([[2.0, 250, 280, 200, 10_000]])).states[0, 0]
    acid = state[s.ACID_END] + 2 * state[s.DISSOLVED_TPA]
    end, link, eg, water = state[[s.EG_END, s.EG_LINK, s.EG, s.WATER]]
    assert end * water / (2 * acid * eg) == pytest.approx(esterification, rel=1e-4)
    assert 4 * link * eg / end**2 == pytest.approx(condensation, rel=1e-4)
    assert 2 * link * water / (acid * end) == pytest.approx(esterification * condensation, rel=1e-4)


def test_many_tanks_approach_plug_flow_at_first_order():
    def mn(tanks):
        line = line_of([*plain_model.DEFAULT_LINE[:2], (tanks, 3, 0)])
        return line.solve(np.array([(LOW + HIGH) / 2]), tolerance=1e-8).quality[0, -1, 0]

    errors = [abs(mn(tanks) / mn(None) - 1) for tanks in (100, 200, 400)]
    assert errors[-1] < 2e-3
    assert errors[0] / errors[1] == pytest.approx(2, rel=0.05)
    assert errors[1] / errors[2] == pytest.approx(2, rel=0.05)


def test_a_result_depends_on_neither_its_neighbours_nor_the_threads():
    line, settings = line_of(plain_model.DEFAULT_LINE), anywhere_the_set_is_meant_for(64, 3, 5)
    together = line.solve(settings, threads=3).quality
    assert np.array_equal(together[::-1], line.solve(settings[::-1], threads=1).quality)
    assert np.array_equal(together[7], line.solve(settings[7:8]).quality[0])


@pytest.mark.parametrize(
    ("tanks", "status"), [(1, Status.NO_STEADY_STATE), (None, Status.NOT_INTEGRATED)]
)
def test_a_failed_solve_is_marked_and_gives_no_number(tanks, status):
    settings = np.array([[1.18, 250, 265, 140, 240], [1.18, 250, np.nan, 140, 240]])
    solution = line_of([(tanks, 1, 1)]).solve(settings[[1, 0]])
    assert solution.status.tolist() == [status, Status.SOLVED]
    assert np.isnan(solution.quality[0]).all()
    assert np.isfinite(solution.quality[1]).all()
