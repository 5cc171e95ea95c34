"""What a fitted parameter set remembers of its calibration."""

from typing import Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, PositiveFloat, model_validator


class Entry(BaseModel):
    """A part of a parameter set. An unknown key is an error, never ignored."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Scatter(Entry):
    """How far lab values of one quantity lie from the fitted model."""

    deviation: PositiveFloat
    """A standard deviation in the quantity's unit: lab error and the model's misfit together."""
    degrees_of_freedom: PositiveFloat
    """How many independent values the deviation rests on."""


class CalibrationRecord(Entry):
    """The data, the factors and their uncertainty, from which prediction intervals follow."""

    data: str
    """The name of the data file, without its folder."""
    date: str
    """The day of the calibration, as YYYY-MM-DD."""
    beats_mean: bool
    """Whether, on held-out data, the fit predicted every measurement better than its mean did."""
    notes: tuple[str, ...] = ()
    """Doubts about the fit that every report carries."""
    fingerprint: str
    """Of the constants as fitted, so that a later edit is noticed."""
    factors: tuple[str, ...]
    covariance: tuple[tuple[float, ...], ...]
    """Of the logarithms of the factors."""
    equipment: dict[str, str]
    """The stages of the line, in order, each with a description of its reactor."""
    covered: dict[str, tuple[float, float]]
    """The range of every setting in the data. One that was not logged has equal ends."""
    scatter: dict[str, Scatter] = Field(min_length=1)
    """By measured quantity."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        size = len(self.factors)
        square = size > 0 and [len(row) for row in self.covariance] == [size] * size
        if not square or np.linalg.eigvalsh(np.array(self.covariance))[0] < -1e-9:
            raise ValueError("the covariance does not suit the factors. Calibrate again.")
        if falling := [name for name, (low, high) in self.covered.items() if low > high]:
            raise ValueError(f"give the lower end of {', '.join(falling)} first.")
        return self
