"""Values in the units that plants use, brought to a quantity's own unit."""

import math
import re
import sys
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from esterification.quantities.numerals import plain_text, read_number
from optimizer.arrays import Floats

if TYPE_CHECKING:
    from pint import UnitRegistry

    from esterification.quantities.table import Kind

ATMOSPHERE_KPA = 101.325
"""What is added to a gauge pressure."""

_LARGEST = sys.float_info.max

Values = TypeVar("Values", float, Floats)

# By own unit: the units accepted for it, as pint names them (its own first), with their spellings.
# The list is closed, because left to itself pint takes C for coulomb and mol% for weight per cent.
_UNITS: dict[str, dict[str, str]] = {
    "°C": {
        "degC": "°C c degc degreec degreesc celsius oc 摄氏度 度",
        "kelvin": "K °k degk kelvin",
        "degF": "°F f degf degreef degreesf fahrenheit",
    },
    "kPa": {
        "kPa": "kPa 千帕",
        "Pa": "Pa 帕",
        "hPa": "hPa",
        "MPa": "MPa 兆帕",
        "bar": "bar",
        "mbar": "mbar mb",
        "atm": "atm",
        "torr": "torr",
        "mmHg": "mmHg",
        "inHg": "inHg",
        "psi": "psi",
        "kgf/cm**2": "kgf/cm2 kg/cm2",
    },
    "min": {
        "minute": "min mins minute minutes 分钟 分",
        "hour": "h hr hrs hour hours 小时",
        "second": "s sec second seconds 秒",
        "day": "d day days",
    },
    "1/min": {"1/minute": "1/min /min min-1", "1/second": "1/s /s s-1", "1/hour": "1/h /h h-1"},
    "%": {"percent": "% pct percent wt% %wt %w/w mass%", "dimensionless": "fraction"},
    "ppm": {"ppm": "ppm ppmw mg/kg g/t μg/g ug/g", "percent": "% wt%"},
    "g/mol": {"g/mol": "g/mol kg/kmol da", "kg/mol": "kg/mol kda"},
    "meq/kg": {
        "mmol/kg": "meq/kg mmol/kg mol/t mol/ton eq/t eq/ton μeq/g ueq/g μmol/g",
        "mol/kg": "mol/kg eq/kg meq/g mmol/g",
    },
    "dL/g": {"dL/g": "dL/g", "mL/g": "mL/g cm3/g"},
    "t/d": {
        "tonne/day": "t/d t/day tpd mtpd mt/d ton/d tons/day tonne/day tonnes/day 吨/天 吨/日",
        "tonne/hour": "t/h t/hr tph mt/h ton/h tonne/h tonnes/hour 吨/小时 吨/时",
        "kg/hour": "kg/h kg/hr kg/hour",
        "kg/day": "kg/d kg/day",
        "lb/hour": "lb/h lb/hr",
    },
    "m3": {"m**3": "m3 cbm 立方米", "liter": "L litre liter", "ft**3": "ft3"},
    "kW": {"kW": "kW", "MW": "MW", "GJ/hour": "GJ/h", "MJ/hour": "MJ/h", "kcal/hour": "kcal/h"},
    "MJ/t": {"MJ/tonne": "MJ/t kj/kg", "GJ/tonne": "GJ/t", "kWh/tonne": "kWh/t"},
    "kg/t": {"kg/tonne": "kg/t g/kg", "ppm": "ppm g/t"},
    "m3/t": {"m**3/tonne": "m3/t"},
    "m3/h": {"m**3/hour": "m3/h m3/hr", "m**3/minute": "m3/min", "m**3/second": "m3/s"},
    "Pa s": {"Pa*s": "Pa·s pas pa*s", "poise": "poise p", "cP": "cP mpas mpa·s"},
    "per t": {"1/tonne": "/t pert"},
    "mol/mol": {"dimensionless": "mol/mol - 1"},
    "": {"dimensionless": "- 1", "percent": "%"},
}
_USUAL = {
    "°C": "K °F",
    "kPa": "Pa mbar bar MPa torr mmHg psi kPa(g) barg MPa(g) psig",
    "min": "h",
    "t/d": "t/h kg/h",
}
_BY_SPELLING = {
    own: {text.casefold(): unit for unit, texts in units.items() for text in texts.split()}
    for own, units in _UNITS.items()
}
_PRESSURE_DATUM = re.compile(r"(.+?)[(\[_-]?(?:(g|gauge|表压)|a|abs|absolute|绝压)[)\]]?")
_VALUE_AND_UNIT = re.compile(r"(.*?[\d.,])\s*((?<=\s)1/\w+|(?![eE][+-]?\d)[^\d\s.,:'’+-].*)")
_HOURS_AND_MINUTES = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


@dataclass(frozen=True)
class Conversion:
    """From some unit to a quantity's own. A difference takes the scale alone."""

    scale: float = 1.0
    offset: float = 0.0

    def __call__(self, values: Values) -> Values:
        if self == Conversion():
            return values
        # Rounded, so that 538.15 K is 265 °C and not 264.99999999999994.
        converted = np.round(values * self.scale + self.offset, 10)
        return converted if isinstance(values, np.ndarray) else float(converted)

    def back(self, values: Values) -> Values:
        """From the quantity's own unit to the other."""
        return Conversion(1 / self.scale, -self.offset / self.scale)(values)


@cache
def conversion(unit: str, own: str) -> Conversion:
    """How to bring values from `unit`, however it is spelt, to `own`. Raises ValueError."""
    if unit == own or not unit.strip():
        return Conversion()
    known = _recognise(unit, own)
    if known is None:
        accepted = ", ".join(spellings.split()[0] for spellings in _UNITS[own].values())
        raise ValueError(f"'{unit}' is not a unit of this quantity. Use one of: {accepted}.")
    source, gauge = known
    target = next(iter(_UNITS[own]))
    datum = ATMOSPHERE_KPA if gauge else 0.0
    if source == target:
        return Conversion(1.0, datum)
    zero, one = (_registry().Quantity(value, source) for value in (0.0, 1.0))
    scale = (one - zero).to("delta_degC" if own == "°C" else target).magnitude
    return Conversion(float(scale), float(zero.to(target).magnitude) + datum)


def usual_units(own: str) -> tuple[str, ...]:
    """The units to offer in a drop-down list, the own one first."""
    return (own, *_USUAL.get(own, "").split())


def is_unit(text: str) -> bool:
    """Whether a text names a unit of any quantity."""
    return any(_recognise(text, own) for own in _UNITS)


def split_unit(text: str) -> tuple[str, str]:
    """`300 Pa` as `300` and `Pa`. The unit is empty where there is none."""
    plain = plain_text(text)
    match = _VALUE_AND_UNIT.fullmatch(plain)
    return (match[1], match[2]) if match else (plain, "")


def read_value(given: object, own: str, *, difference: bool = False) -> float:
    """A number, or a text such as `300 Pa`, in the unit `own`. Raises ValueError."""
    if isinstance(given, str):
        figures, unit = split_unit(given)
        if own == "min" and (clock := _HOURS_AND_MINUTES.fullmatch(figures)):
            if unit and conversion(unit, own).scale != 60:
                raise ValueError(f"'{given}' is unclear. Write hours as 4:30 or 4.5 h, or 270 min.")
            return 60 * int(clock[1]) + int(clock[2]) + float(clock[3] or 0) / 60
        if not re.search(r"\d", figures) or re.search(r"[^\W\deE]", figures):
            raise ValueError(f"'{given}' is not a number.")
        number, convert = read_number(figures), conversion(unit, own)
        return Conversion(convert.scale)(number) if difference else convert(number)
    if isinstance(given, bool) or not isinstance(given, int | float) or not abs(given) <= _LARGEST:
        raise ValueError(f"'{given}' is not a number.")
    return float(given)


def impossibility(value: float, kind: "Kind") -> str | None:
    """Why a value cannot be right, with the unit that it may be in. None if it can be."""
    low, high = kind.possible
    if low <= value <= high:
        return None
    span = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
    fault = f"{value:g} {kind.unit} is impossible: {kind.label} must be {span} {kind.unit}."
    suspects = {"°C": ["K", "°F"], "kPa": ["Pa" if value > 0 else "kPa(g)"], "min": ["s"]}
    suspects |= {"t/d": ["kg/h"], "%": ["fraction"] if value > 0 else []}
    likely = [
        f"{unit} ({meant:.4g} {kind.unit})"
        for unit in suspects.get(kind.unit, [])
        if low <= (meant := conversion(unit, kind.unit)(value)) <= high
    ]
    if likely:
        return f"{fault} It looks like {' or '.join(likely)}: if so, write the unit with it."
    return fault


def unit_that_fits(value: float, own: str, low: float, high: float) -> str | None:
    """For a bare number far outside its usual range: a hint at the units that bring it inside."""
    if low / 2 <= value <= 2 * high:
        return None
    likely = [
        f"{unit} ({meant:.4g} {own})"
        for unit in usual_units(own)[1:]
        if 0.8 * low <= (meant := conversion(unit, own)(value)) <= 1.25 * high
    ]
    if not likely:
        return None
    span = f"{low:g}" if low == high else f"{low:g} to {high:g}"
    return (
        f"{value:g} {own} is far outside the scenario's {span} {own}. "
        f"It looks like {' or '.join(likely)}: if so, write the unit with it."
    )


def written_unit(given: object, own: str) -> str | None:
    """The unit in a text such as `3 mbar`, if it has one that reads as `own` does."""
    unit = split_unit(given)[1] if isinstance(given, str) else ""
    known = _recognise(unit, own) if unit else None
    if known is None:
        return None
    spellings = _UNITS[own][known[0]].split()
    if known[1]:
        return f"{spellings[0]}{'g' if known[0] in ('bar', 'psi') else '(g)'}"
    return own if known[0] == next(iter(_UNITS[own])) else spellings[0]


def _recognise(unit: str, own: str) -> tuple[str, bool] | None:
    """pint's name for a unit, and whether it is a gauge pressure."""
    spelling = re.sub(r"[\s.^]", "", plain_text(unit)).casefold()
    if spelling[:1] in "([" and spelling[-1:] in ")]":
        spelling = spelling[1:-1]
    known = _BY_SPELLING[own]
    if spelling in known:
        return known[spelling], False
    if own == "kPa" and (match := _PRESSURE_DATUM.fullmatch(spelling)) and match[1] in known:
        return known[match[1]], match[2] is not None
    return None


@cache
def _registry() -> "UnitRegistry[Any]":
    from pint import UnitRegistry

    return UnitRegistry()
