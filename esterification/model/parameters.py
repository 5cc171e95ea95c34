"""Parameter sets: the model's constants, each with its unit, source and status."""

import tomllib
import zlib
from functools import cache
from importlib.resources import files
from typing import Any, Literal

from pydantic import Field, PositiveFloat, ValidationInfo, field_validator

from esterification.model.calibration_record import CalibrationRecord, Entry

FORMAT_VERSION = 1

_MAY_BE_ZERO = ("_prefactor", "_energy", "_at_reference")
_ANY_SIGN = ("_vapour_", "chi")


class Constant(Entry):
    value: float
    unit: str
    source: str
    status: Literal["published", "unchecked", "assumed", "fitted", "user"]


class ParameterSet(Entry):
    """All constants of the model, and the settings for which they are meant."""

    format_version: Literal[1] = 1
    name: str
    ranges: dict[str, tuple[float, float]]
    """By kind of setting, such as `temperature_c`."""
    constants: dict[str, Constant]
    kla_factors: dict[str, PositiveFloat] = Field(default_factory=dict)
    """By stage name: a factor on the kLa that the scenario gives the stage."""
    calibration: CalibrationRecord | None = None

    def __getitem__(self, constant: str) -> float:
        return self.constants[constant].value

    @property
    def fingerprint(self) -> str:
        """A short text that changes with any constant or kLa factor."""
        values = [constant.value for constant in self.constants.values()]
        values += sorted(self.kla_factors.values())
        # Ten figures survive a trip through a spreadsheet, and the prefix keeps it text there.
        return f"crc-{zlib.crc32(' '.join(f'{value:.9e}' for value in values).encode()):08x}"

    @field_validator("ranges", "constants")
    @classmethod
    def _has_the_default_keys(cls, given: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        expected = _default_table()[str(info.field_name)]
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
            unit = _default_table()["constants"][key]["unit"]
            if constant.unit != unit:
                faults.append(f"give {key} in '{unit}', not in '{constant.unit}'")
            if any(part in key for part in _ANY_SIGN):
                continue
            if constant.value < 0 or (constant.value == 0 and not key.endswith(_MAY_BE_ZERO)):
                faults.append(f"give {key} a value above zero, not {constant.value:g}")
        if faults:
            raise ValueError("; ".join(faults) + ".")
        return constants


@cache
def _default_table() -> dict[str, Any]:
    text = files("esterification.model").joinpath("literature.toml").read_text(encoding="utf-8")
    return tomllib.loads(text)


def default_parameters() -> ParameterSet:
    """The built-in set: from the literature or assumed, and fitted to no plant."""
    return ParameterSet.model_validate(_default_table())
