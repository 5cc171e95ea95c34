"""Single values as people read them: in the units that the user wrote, to sensible decimals.

Every function takes values in the quantity's own unit.
"""

import math
from collections.abc import Sequence
from decimal import Decimal

from esterification.quantities.table import FEED, LINE, Quantity, place_label
from esterification.report.document import Cell, Style
from esterification.scenario import Scenario
from esterification.simulation.memory import once_a_scenario


@once_a_scenario
def _quantities(scenario: Scenario) -> dict[str, Quantity]:
    return scenario.quantities  # a report asks thousands of times


@once_a_scenario
def _decimals(scenario: Scenario) -> dict[str, int]:
    quantities = _quantities(scenario)
    places = {name: quantity.decimals for name, quantity in quantities.items()}
    for name, setting in scenario.settings.items():
        step = quantities[name].shown_difference(scenario.step(name))
        places[name] = _decimals_to_enter(step, quantities[name].shown(setting.current))
    return places


def decimals(scenario: Scenario, name: str) -> int:
    """How many decimals a quantity is shown with: for a setting, enough to enter it."""
    return _decimals(scenario)[name]


def _decimals_to_enter(step: float, current: float) -> int:
    """Those of both values. One that was converted or computed has decimals without end."""
    if not _is_round(step):
        step = 10.0 ** math.floor(math.log10(step))
    texts = f"{step:.5g}", f"{current:.5g}" if _is_round(current) else f"{current:.4g}"
    return max(0, *(-int(Decimal(text).normalize().as_tuple().exponent) for text in texts))


def _is_round(value: float) -> bool:
    return math.isclose(float(f"{value:.5g}"), value)


def number_format(scenario: Scenario, name: str, *, signed: bool = False) -> str:
    """Excel's format for a quantity that is in the unit shown."""
    places = decimals(scenario, name)
    pattern = "#,##0" + ("." + "0" * places if places else "")
    return f"+{pattern};-{pattern};0" if signed else pattern


def shown_change(scenario: Scenario, name: str, value: float, base: float) -> float:
    """The difference of two values as they are shown, so that a table adds up. In that unit."""
    places, quantity = decimals(scenario, name), _quantities(scenario)[name]
    value, base = (round(quantity.shown(float(each)), places) for each in (value, base))
    return round(value - base, places) + 0.0


def value_cell(scenario: Scenario, name: str, value: float, style: Style = "plain") -> Cell:
    """A value for a table."""
    return Cell(
        _quantities(scenario)[name].shown(float(value)), number_format(scenario, name), style
    )


def difference_cell(scenario: Scenario, name: str, value: float, style: Style = "plain") -> Cell:
    """A difference for a table, with its sign."""
    shown = _quantities(scenario)[name].shown_difference(float(value))
    return Cell(shown, number_format(scenario, name, signed=True), style)


def change_cell(scenario: Scenario, name: str, value: float, base: float) -> Cell:
    """The change from `base` for a table."""
    change = shown_change(scenario, name, value, base)
    return Cell(change, number_format(scenario, name, signed=True), "muted")


def unit_cell(scenario: Scenario, name: str) -> Cell:
    """The unit for a table."""
    return Cell(_quantities(scenario)[name].unit, style="muted")


def digits(scenario: Scenario, name: str, value: float) -> str:
    """A value as text, with the decimals that tables show."""
    return _text(_quantities(scenario)[name].shown(float(value)), decimals(scenario, name), "")


def with_unit(scenario: Scenario, name: str, value: float) -> str:
    """`digits` and the unit."""
    return f"{digits(scenario, name, value)} {_quantities(scenario)[name].unit}".strip()


def change_digits(scenario: Scenario, name: str, value: float, base: float) -> str:
    """The change from `base` as text: `+3,215`."""
    change = shown_change(scenario, name, value, base)
    return _text(change, decimals(scenario, name), "+") if change else "0"


def _text(shown: float, places: int, sign: str) -> str:
    return f"{shown:{sign}z,.{places}f}" if math.isfinite(shown) else "unknown"


def in_a_sentence(quantity: Quantity) -> str:
    """`the throughput`, or `the Finisher pressure`."""
    place = "" if quantity.place in (FEED, LINE) else f"{place_label(quantity.place)} "
    return f"the {place}{quantity.kind.label}"


def listed(names: Sequence[str]) -> str:
    """`A, B and C`."""
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
