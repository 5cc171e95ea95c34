"""The shipped historian and lab files, which a dynamic solution of the plain model made."""

import numpy as np
import pandas as pd
import pytest

from esterification import calibrate, load_scenario, simulate
from esterification.calibration.lag_check import checked_preparation
from esterification.calibration.log import Reason
from esterification.calibration.reading import read_log
from esterification.report.contents.calibration_report import calibration_report
from tools import synthetic_exports as example
from tools.dynamic_plant import DynamicPlant
from tools.synthetic_plants import Plant

LINE = load_scenario(example.SCENARIO)
FILES = [example.HISTORIAN, example.LAB]
LAB_ERRORS = pd.Series({t.quantity: t.lab_error for t in LINE.plant_data.tags if t.lab_error})


@pytest.fixture(scope="module")
def fitted():
    return calibrate(LINE, FILES)


def test_the_true_factors_are_recovered(fitted):
    factors = fitted.factors
    true = pd.Series(example.TRUE_FACTORS).reindex(factors.index, fill_value=1.0)
    assert true.between(factors["low"], factors["high"]).all()
    assert (factors["factor"] / true)[list(example.TRUE_FACTORS)].between(0.85, 1.15).all()
    assert fitted.warnings == []


def test_the_derived_lags_bring_the_errors_near_the_lab_noise(fitted):
    assert set(fitted.lags["basis"]) == {"from the residence times"}
    assert (fitted.errors["calibrated"] / LAB_ERRORS).max() < 1.35
    unlagged = LINE.plant_data.model_copy(update={"lag_min": 0.0})
    errors = calibrate(LINE.model_copy(update={"plant_data": unlagged}), FILES).errors
    assert (errors["calibrated"] / LAB_ERRORS).max() > 2


def test_an_on_line_meter_in_every_row_gets_lags_where_they_clearly_fit_better(fitted):
    readings = fitted.preparation.log.readings
    table = pd.DataFrame(
        {n: pd.Series(readings[n].values, readings[n].minutes) for n in LINE.settings}
    )
    table = table.loc[: 12 * 1440].interpolate()
    earlier = table.rolling(8).mean().shift(5).bfill()
    deg = Plant(LINE, {}, {"finisher.wt_pct": 0.02}).lab_values(earlier, np.random.default_rng(0))
    table = table.join(deg).assign(time=fitted.preparation.log.times(table.index.to_numpy()))
    assert checked_preparation(read_log(table, LINE), LINE).pairing.derives


def test_the_stop_and_the_slip_are_left_out(fitted):
    counts = fitted.left_out.groupby("reason")["count"].sum()
    assert (counts[Reason.SHUTDOWN], counts[Reason.IMPLAUSIBLE]) == (39, 1)
    assert counts[Reason.RESTART] > 0


def test_the_report_shows_the_errors_the_factors_and_the_lags(fitted):
    sheets = {sheet.name: sheet.blocks for sheet in calibration_report(fitted).sheets()}

    def rows(sheet):
        table = next(block for block in sheets[sheet] if hasattr(block, "rows"))
        return [[getattr(cell, "value", cell) for cell in row] for row in table.rows]

    iv, errors = rows("Summary")[-1], fitted.errors.loc["finisher.iv_dl_g"]
    assert iv[:3] == [
        "Finisher: IV",
        "dL/g",
        fitted.preparation.samples.measured["finisher.iv_dl_g"].count(),
    ]
    assert iv[3:] == [
        *errors[["calibrated", "uncalibrated", "mean"]],
        "yes",
        0.004,
        errors["with_outliers"],
    ]
    assert [row[1:4] for row in rows("Factors")] == fitted.factors.iloc[:, :3].to_numpy().tolist()
    lags = {tuple(row[:2]): row[2:] for row in rows("Lags")}
    in_finisher = 1440 * 1.17 * 190 * 0.28 / 600
    assert lags["Finisher: IV", "Finisher: temperature"][:2] == pytest.approx(
        [0, in_finisher], abs=10
    )

    parity, residuals = sheets["Plots"][0].items[-2:]
    values = fitted.analysis.measurements[-1].values
    assert (parity.series[0].x, parity.series[0].y) == (
        values["measured"].tolist(),
        values["held_out"].tolist(),
    )
    assert residuals.series[0].y == (values["measured"] - values["held_out"]).tolist()
    assert residuals.series[0].x[0] == 1.25


def test_the_files_are_what_their_generator_makes_and_are_labelled_synthetic():
    rng = np.random.default_rng(1)
    historian = example.historian_text(LINE, example.true_settings(LINE, rng), rng)
    assert example.HISTORIAN.read_text("utf-8") == historian
    assert all(path.read_text("utf-8").startswith("SYNTHETIC") for path in FILES)


def test_the_dynamic_plant_lags_behind_a_step_and_ends_at_the_models_steady_state():
    before = {name: setting.current for name, setting in LINE.settings.items()}
    ends = pd.DataFrame([before, before | {"feed.eg_tpa_ratio": 1.25}])
    plant = DynamicPlant(LINE, {}, ends.iloc[[0] * 10 + [1] * 140])
    steady = simulate(LINE, ends)["finisher.wt_pct"]
    # Steps last 20 minutes, and plug flow through the finisher takes 149.
    values = [plant.value("finisher.wt_pct", step) for step in (10, 17, 149)]
    assert values == pytest.approx([steady[0], steady[0], steady[1]], rel=1e-3)
