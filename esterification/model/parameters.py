"""Parameter sets: the model's constants, each with its unit, source and status."""

from collections.abc import Mapping
from typing import Any, Literal

from pydantic import Field, PositiveFloat, ValidationInfo, field_validator, model_validator

from esterification.model.calibration_record import CalibrationRecord, Entry
from esterification.model.parameter_format import (
    DEFAULT_SET,
    FIRST_SET,
    MIGRATIONS,
    built_in,
    fingerprint_of,
    with_version,
)
from optimizer.migration import StoredFormat

FORMAT = StoredFormat(MIGRATIONS)

_MAY_BE_ZERO = ("_prefactor", "_energy", "_at_reference", "_heat", "_capacity", "_latent_c1")
_ANY_SIGN = ("_vapour_c", "_latent_c2", "_latent_c3", "_latent_c4")
_RETURN_MARGIN = 0.01
"""A return of 0 or 1 has odds that no factor moves, so a fitted one starts this far inside."""


class Constant(Entry):
    """One number of the model, and how far it can be trusted."""

    value: float
    unit: str
    source: str
    status: Literal["published", "unchecked", "assumed", "fitted", "user"]


class ParameterSet(Entry):
    """All constants of the model, and the settings for which they are meant."""

    format_version: int = Field(default=FORMAT.version, ge=FORMAT.version, le=FORMAT.version)
    name: str
    ranges: dict[str, tuple[float, float]]
    """By kind of setting, such as `temperature_c`."""
    constants: dict[str, Constant]
    kla_factors: dict[str, PositiveFloat] = Field(default_factory=dict)
    """By stage name: a factor on the kLa that the scenario gives the stage."""
    glycol_return_factors: dict[str, PositiveFloat] = Field(default_factory=dict)
    """By stage name: a factor on the odds of the stage's glycol return. See `glycol_return`."""
    calibration: CalibrationRecord | None = None

    def __getitem__(self, constant: str) -> float:
        return self.constants[constant].value

    def kla(self, stage: str, stated: float) -> float:
        """The kLa that the model uses for a stage to which the scenario gives `stated`."""
        return stated * self.kla_factors.get(stage, 1.0)

    def glycol_return(self, stage: str, stated: float) -> float:
        """The glycol return that the model uses for a stage to which the scenario gives `stated`.

        Where the set has a factor, the range 0 to 1 shrinks to 0.01 to 0.99, and the factor
        multiplies the odds, returned over lost. So any factor gives a return between 0 and 1.
        """
        if stage not in self.glycol_return_factors:
            return stated
        share = _RETURN_MARGIN + (1 - 2 * _RETURN_MARGIN) * stated
        returned = share * self.glycol_return_factors[stage]
        return returned / (returned + 1 - share)

    @property
    def fingerprint(self) -> str:
        """A short text that changes with any constant, and with any stage's factor."""
        return fingerprint_of(self.model_dump(exclude={"calibration"}))

    @model_validator(mode="before")
    @classmethod
    def _in_todays_format(cls, given: object) -> object:
        return FORMAT.upgraded(with_version(given)) if isinstance(given, Mapping) else given

    @field_validator("ranges", "constants")
    @classmethod
    def _has_the_default_keys(cls, given: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        expected = built_in(DEFAULT_SET)[str(info.field_name)]
        faults = [f"'{key}' is missing" for key in expected if key not in given]
        faults += [f"'{key}' is unknown" for key in given if key not in expected]
        if faults:
            raise ValueError(f"{'; '.join(faults)}. Use the same names as the built-in set.")
        return {key: given[key] for key in expected}

    @field_validator("ranges")
    @classmethod
    def _ranges_rise(cls, ranges: dict[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
        if falling := [key for key, (low, high) in ranges.items() if low > high]:
            raise ValueError(f"give the lower end of {', '.join(falling)} first.")
        return ranges

    @field_validator("constants")
    @classmethod
    def _constants_are_usable(cls, constants: dict[str, Constant]) -> dict[str, Constant]:
        faults = []
        for key, constant in constants.items():
            unit = built_in(DEFAULT_SET)["constants"][key]["unit"]
            if constant.unit != unit:
                faults.append(f"give {key} in '{unit}', not in '{constant.unit}'")
            if key == "chi" or any(part in key for part in _ANY_SIGN):
                continue
            if constant.value < 0 or (constant.value == 0 and not key.endswith(_MAY_BE_ZERO)):
                faults.append(f"give {key} a value above zero, not {constant.value:g}")
        if faults:
            raise ValueError("; ".join(faults) + ".")
        return constants


def default_parameters() -> ParameterSet:
    """The built-in set, which is the second: from the literature or assumed, fitted to no plant."""
    return ParameterSet.model_validate(built_in(DEFAULT_SET))


def first_parameters() -> ParameterSet:
    """The set that was built into release 1.0, in today's format."""
    return ParameterSet.model_validate(built_in(FIRST_SET))
