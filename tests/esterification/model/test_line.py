import numpy as np
import pandas as pd
import pytest

from esterification.model import Line, Reactor, Status, default_parameters
from esterification.model import species as s
from esterification.model.factors import adjusted
from esterification.model.line import STAGE_RESULTS
from esterification.model.parameters import first_parameters
from tools import plain_model

LOW = np.array([1.08, 180, 250, 105, 120, 268, 1, 45, 275, 0.1, 80])
HIGH = np.array([1.3, 300, 275, 250, 360, 285, 10, 120, 292, 0.5, 200])
EG_END, VINYL_END, EG_LINK, WATER = map(s.ROW_OF.get, ["eg_end", "vinyl_end", "eg_link", "water"])


def test_the_first_set_agrees_with_its_reference_points(line_of, test_data):
    reference = pd.read_csv(test_data / "process_points.csv")
    names = ["esterification", "prepolymerization", "final_polymerization"]
    keys = ["temperature_c", "pressure_kpa", "residence_time_min"]
    settings = [
        "feed.eg_tpa_ratio",
        "feed.antimony_ppm",
        *(f"{n}.{k}" for n in names for k in keys),
    ]
    line = line_of(plain_model.DEFAULT_LINE, first_parameters())
    results = line.solve(reference[settings].to_numpy()).stage_results
    for name in reference.columns.drop(settings):
        stage, key = name.split(".")
        predicted = results[:, names.index(stage), STAGE_RESULTS.index(key)]
        np.testing.assert_allclose(predicted, reference[name], rtol=2e-4)


@pytest.mark.parametrize(
    "equipment",
    [
        plain_model.DEFAULT_LINE,
        plain_model.FIVE_VESSELS,
        [(None, 1, 1), (3, 0.3, 0.5), (None, 8, 0)],
        [(1, 2, 0.9), (None, 0.2, 0)],
    ],
)
def test_scipy_agrees_on_every_result_of_any_line(line_of, anywhere, equipment):
    settings = anywhere(8, len(equipment), seed=1)
    solution = line_of(equipment).solve(settings)
    of_stages, of_line = zip(
        *(plain_model.results(x, equipment, 1e-8) for x in settings), strict=True
    )
    np.testing.assert_allclose(solution.stage_results, of_stages, rtol=1e-3, atol=1e-5)
    np.testing.assert_allclose(solution.line_results, of_line, rtol=1e-3, atol=1e-5)


def test_scipy_agrees_under_the_first_set(line_of, anywhere):
    settings, first = anywhere(5, 3, seed=2), plain_model.FIRST_SET
    expected = [plain_model.solve(row, rtol=1e-8, factors=first) for row in settings]
    line = line_of(plain_model.DEFAULT_LINE, first_parameters())
    np.testing.assert_allclose(line.solve(settings).quality, expected, rtol=1e-3)


def test_ten_thousand_points_in_range_all_solve(line_of):
    settings = np.random.default_rng(2).uniform(LOW, HIGH, (10_000, len(LOW)))
    solution = line_of(plain_model.DEFAULT_LINE).solve(settings)
    assert (solution.status == Status.SOLVED).all()
    assert np.isfinite(solution.quality).all()
    assert (solution.states >= 0).all()


def test_the_error_stays_small_even_where_boiling_sets_in_midway(line_of, anywhere):
    line, settings = line_of(plain_model.DEFAULT_LINE), anywhere(3000, 3, 0)
    solution = line.solve(settings)
    assert (solution.status == Status.SOLVED).all()
    exact = line.solve(settings, tolerance=1e-7).quality
    np.testing.assert_allclose(solution.quality, exact, rtol=5e-4)


def test_every_bound_unit_keeps_two_ends(line_of, anywhere):
    states = line_of(plain_model.DEFAULT_LINE).solve(anywhere(300, 3, 3)).states
    ends = states @ s.ESTER_GROUPS + states[..., s.ACID_END]
    bound = 1 - states[..., s.SOLID_TPA] - states[..., s.DISSOLVED_TPA]
    np.testing.assert_allclose(ends, 2 * bound, atol=1e-7)


@pytest.mark.parametrize("tanks", [None, 1, 4])
def test_mass_is_conserved_where_nothing_can_leave(line_of, anywhere, tanks):
    line = line_of([(tanks, 0, 0)], ka_prefactor=0, ks_prefactor=0)
    settings = anywhere(100, 1, 4)
    mass = s.BOUND_UNIT_MASS + line.solve(settings).states[:, 0] @ s.TOTAL_MASS
    np.testing.assert_allclose(mass, 166.132 + 62.068 * settings[:, 0], rtol=1e-7)


def test_the_mass_lost_by_a_closed_vessel_is_acetaldehyde(line_of):
    state = line_of([(None, 0, 0)]).solve(np.array([[1.5, 250, 290, 200, 400]])).states[0, 0]
    two_carbon_units = state[[EG_END, VINYL_END, EG_LINK, s.EG]].sum() + 2 * state @ s.DEG_UNITS
    acetaldehyde = 1.5 - two_carbon_units
    lost = 166.132 + 1.5 * 62.068 - s.BOUND_UNIT_MASS - state @ s.TOTAL_MASS
    assert acetaldehyde > 0.01
    assert lost == pytest.approx(44.053 * acetaldehyde, rel=1e-4)


@pytest.mark.parametrize(("esterification", "condensation"), [(2.5, 0.5), (4.0, 0.3)])
def test_a_closed_vessel_reaches_the_equilibria(line_of, esterification, condensation):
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
    end, link, eg, water = state[[EG_END, EG_LINK, s.EG, WATER]]
    assert end * water / (2 * acid * eg) == pytest.approx(esterification, rel=1e-4)
    assert 4 * link * eg / end**2 == pytest.approx(condensation, rel=1e-4)
    assert 2 * link * water / (acid * end) == pytest.approx(esterification * condensation, rel=1e-4)


def test_many_tanks_approach_plug_flow_at_first_order(line_of):
    def mn(tanks):
        line = line_of([*plain_model.DEFAULT_LINE[:2], (tanks, 3, 0)], first_parameters())
        return line.solve(np.array([(LOW + HIGH) / 2]), tolerance=1e-8).quality[0, -1, 0]

    errors = [abs(mn(tanks) / mn(None) - 1) for tanks in (100, 200, 400)]
    assert errors[-1] < 2e-3
    assert errors[0] / errors[1] == pytest.approx(2, rel=0.05)
    assert errors[1] / errors[2] == pytest.approx(2, rel=0.05)


def everything(solution):
    parts = solution.states, solution.stage_results, solution.line_results, solution.status
    return np.hstack([part.reshape(len(part), -1) for part in parts])


def test_a_result_depends_on_neither_its_neighbours_nor_the_threads(line_of, anywhere):
    line, settings = line_of(plain_model.DEFAULT_LINE), anywhere(2050, 3, 5)
    together = everything(line.solve(settings, threads=3))
    assert np.array_equal(together[::-1], everything(line.solve(settings[::-1], threads=1)))
    for row in (7, 2049):
        assert np.array_equal(together[row], everything(line.solve(settings[row, None]))[0])


def test_rows_that_share_stages_give_the_same_bits_as_alone(line_of, anywhere):
    line, rng = line_of(plain_model.FIVE_VESSELS), np.random.default_rng(6)
    base, other = anywhere(2, 5, 6)
    other[9] = np.nan  # so that failures are shared too
    settings = np.where(rng.random((200, len(base))) < 0.12, other, base)
    together = line.solve(settings)
    assert 0 < np.count_nonzero(together.status) < 100
    alone = np.vstack([everything(line.solve(row[None])) for row in settings])
    assert np.array_equal(everything(together), alone, equal_nan=True)


@pytest.mark.parametrize(
    ("tanks", "status"), [(1, Status.NO_STEADY_STATE), (None, Status.NOT_INTEGRATED)]
)
@pytest.mark.parametrize(
    ("column", "value"),
    [(0, -1), (1, -5), (5, np.nan), (5, -300), (6, -1), (6, np.nan), (7, -60), (7, 0), (7, np.inf)],
)
def test_an_impossible_setting_fails_its_row_and_gives_no_number(
    line_of, tanks, status, column, value
):
    settings = np.tile([1.18, 250, 265, 140, 240, 275, 5, 60], (2, 1))
    settings[0, column] = value
    solution = line_of([(tanks, 1, 1), (tanks, 3, 0)]).solve(settings)
    assert solution.status.tolist() == [status, Status.SOLVED]
    assert np.isnan(everything(solution)[0, :-1]).all()
    assert np.isfinite(everything(solution)[1]).all()


@pytest.mark.parametrize(
    ("equipment", "fault"),
    [
        *(((tanks, 1, 1), "whole number") for tanks in (-1, 0, 1.5, np.nan, np.inf)),
        *(((1, kla, 1), "kla_per_min") for kla in (-1, np.nan, np.inf)),
        *(((1, 1, share), "glycol_return") for share in (-0.1, 1.1, np.nan)),
    ],
)
def test_an_impossible_reactor_is_refused(equipment, fault):
    with pytest.raises(ValueError, match=fault):
        Reactor("a", *equipment)


def test_an_impossible_line_or_call_is_refused(line_of):
    with pytest.raises(ValueError, match="at least one reactor"):
        Line([], default_parameters())
    with pytest.raises(ValueError, match="paste_c"):
        line_of([(1, 1, 1)], paste_c=np.nan)
    line, row = line_of([(2.0, 1, 1)]), [1.18, 250, 265, 140, 240]
    for options, fault in [({"tolerance": 0}, "tolerance"), ({"threads": -1}, "thread")]:
        with pytest.raises(ValueError, match=fault):
            line.solve([row], **options)
    with pytest.raises(ValueError, match="5 settings a row"):
        line.solve([row[:4]])


def test_a_stages_factors_act_as_other_equipment_would(line_of, anywhere):
    odds = (0.6 / 0.4) / (0.99 / 0.01)
    factors = {"stage 0.kla": np.log(2), "stage 0.glycol_return": np.log(odds)}
    fitted = line_of([(1, 1, 1)], adjusted(default_parameters(), factors))
    settings = anywhere(5, 1, 7)
    expected = everything(line_of([(1, 2, 0.6)]).solve(settings))
    np.testing.assert_allclose(everything(fitted.solve(settings)), expected, rtol=1e-9)
