import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from esterification.quantities.numerals import exact_text
from esterification.quantities.units import conversion, read_value, usual_units


@pytest.mark.parametrize(
    ("text", "own", "expected"),
    [
        ("538.15 K", "°C", 265),
        ("509 °F", "°C", 265),
        ("265℃", "°C", 265),
        ("1.4 bar", "kPa", 140),
        ("1,3 mbar", "kPa", 0.13),
        ("130 Pa", "kPa", 0.13),
        ("0.14 MPa", "kPa", 140),
        ("760 torr", "kPa", 101.325),
        ("1 mmHg", "kPa", 0.133322387),
        ("1 psia", "kPa", 6.894757293),
        ("1 psig", "kPa", 108.219757293),
        ("0.4 barg", "kPa", 141.325),
        ("−0.1 MPa(g)", "kPa", 1.325),
        ("4 h", "min", 240),
        ("18 065", "g/mol", 18065),
        ("18,065.5", "g/mol", 18065.5),
        ("32 mol/t", "meq/kg", 32),
        ("0.025 %", "ppm", 250),
    ],
)
def test_values_are_converted(text, own, expected):
    assert read_value(text, own) == pytest.approx(expected, rel=1e-8)


def test_a_difference_takes_no_offset():
    assert read_value("1 K", "°C", difference=True) == 1
    assert read_value("0.1 barg", "kPa", difference=True) == 10


@pytest.mark.parametrize(
    "given",
    ["5 h", "1,250", "nan", "1e999", "Bad", "[-11059] Bad", "1.2.3", True, 10**400],
    ids=lambda given: str(given)[:12],
)
def test_what_is_no_clear_pressure_is_refused(given):
    with pytest.raises(ValueError, match=r"not a|could mean"):
        read_value(given, "kPa")


@pytest.mark.parametrize("own", ["°C", "kPa", "min"])
def test_every_unit_on_offer_is_understood_and_differs(own):
    assert len({conversion(unit, own) for unit in usual_units(own)}) == len(usual_units(own))


@settings(derandomize=True)
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_number_survives_as_text(number):
    assert read_value(exact_text(number), "kPa") == number
