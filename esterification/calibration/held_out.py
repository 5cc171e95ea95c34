"""Testing the fit on blocks of time that it has not seen."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from esterification.calibration.fitting import Fit, Observations, fit_factors
from optimizer.arrays import Floats, Integers, Mask

BLOCKS = 5
CLEAR_GAIN = 0.05
"""The share by which an error must be below the mean's. Less is as often luck as skill."""


@dataclass(frozen=True)
class HeldOut:
    """Each sample as predicted without its block: by sample and quantity, NaN where untested."""

    blocks: Integers
    fitted: Floats
    mean: Floats


@dataclass(frozen=True)
class Score:
    """Root mean square errors of one quantity on held-out blocks, without gross outliers."""

    calibrated: float
    uncalibrated: float
    mean: float
    with_outliers: float
    """Of the calibrated model."""
    beats_mean: bool


def hold_out(observations: Observations, whole: Fit, on_block: Callable[[int], None]) -> HeldOut:
    """Fit anew without each block. Weights and outliers come from the other blocks alone."""
    count = len(observations.measured)
    blocks = np.arange(count) * BLOCKS // count
    fitted, mean = np.full((2, *observations.measured.shape), np.nan)
    for block in range(BLOCKS):
        hidden = blocks == block
        seen = np.where(hidden[:, None], np.nan, observations.measured)
        fit = fit_factors(replace(observations, measured=seen), whole.log_factors)
        predicted = observations.predictor(fit.log_factors)[hidden]
        for quantity, column in enumerate(seen.T):
            if (kept := fit.kept(quantity)).any():
                fitted[hidden, quantity] = predicted[:, quantity]
                mean[hidden, quantity] = column[kept].mean()
        on_block(block)
    return HeldOut(blocks, fitted, mean)


def score(values: pd.DataFrame, mean: Floats) -> Score | None:
    """From the table of a Measurement. None if its values all lie in one block.

    It is the fitted model that tells the outliers, so leaving them out favours it. To beat the
    mean it must therefore also have the smaller mean absolute error with all of them in.
    """
    measured, fitted, uncalibrated = values[["measured", "held_out", "uncalibrated"]].to_numpy().T
    tested = ~np.isnan(measured - fitted)
    if not (kept := tested & ~values["outlier"].to_numpy()).any():
        return None

    def error(predicted: Floats, rows: Mask = kept) -> float:
        return float(np.sqrt(np.mean(np.square(measured - predicted)[rows])))

    closer = np.abs(measured - fitted)[tested].sum() < np.abs(measured - mean)[tested].sum()
    beats_mean = bool(closer) and error(fitted) < (1 - CLEAR_GAIN) * error(mean)
    return Score(error(fitted), error(uncalibrated), error(mean), error(fitted, tested), beats_mean)
