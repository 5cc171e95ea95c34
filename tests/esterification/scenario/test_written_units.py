"""Values come back in the units that the user wrote."""

import pytest

from esterification import apply_changes, load_scenario
from esterification.files import scenario_toml
from esterification.report.workbook.scenario_sheets import scenario_workbook_bytes

LINE = load_scenario()
VACUUM, PRESSURE = "final_polymerization.pressure_kpa", "esterification.pressure_kpa"


@pytest.mark.parametrize(
    ("name", "written", "text", "difference"),
    [
        (VACUUM, "1.5 MBAR", "1.5 mbar", "10 mbar"),
        (PRESSURE, "0.4 bar(g)", "0.4 barg", "0.01 barg"),
        ("esterification.temperature_c", "509 F", "509 °F", "1.8 °F"),
        ("esterification.residence_time_min", "4.5 hours", "4.5 h", "0.017 h"),
        (VACUUM, "0.15 KPA", "0.15 kPa", "1 kPa"),
    ],
)
def test_a_quantity_is_shown_as_it_was_written(name, written, text, difference):
    line = apply_changes(LINE, {f"{name}.current": written})
    quantity = line.quantities[name]
    assert quantity.text(line.settings[name].current) == text
    assert quantity.difference_text(1) == difference
    assert quantity.label.endswith(f"({text.split()[1]})")


def test_the_unit_changes_nothing_else_and_outlasts_other_changes():
    in_mbar = apply_changes(LINE, {f"{VACUUM}.current": "1.3 mbar"})
    assert in_mbar == LINE
    assert apply_changes(in_mbar, {VACUUM: 0.2}).quantities[VACUUM].text(0.2) == "2 mbar"
    assert apply_changes(in_mbar, {VACUUM: "0.2 kPa"}).units == {}


def test_files_are_written_in_those_units(tmp_path):
    changes = {VACUUM: "1..4 mbar", PRESSURE: "0.4 barg", "line.throughput_t_d": "25 t/h"}
    line = apply_changes(LINE, changes, ["esterification.heat_kw<=9 MW"])
    (tmp_path / "a.toml").write_text(text := scenario_toml(line), "utf-8")
    (tmp_path / "a.xlsx").write_bytes(scenario_workbook_bytes(line))
    assert '{ current = "1.3 mbar", low = "1 mbar", high = "4 mbar" }' in text
    for file in ("a.toml", "a.xlsx"):
        assert load_scenario(tmp_path / file).model_dump() == line.model_dump()


def test_a_tiny_difference_is_not_called_zero():
    assert LINE.quantities[VACUUM].difference_text(1e-6) == "less than 0.0001 kPa"
    assert LINE.quantities[VACUUM].difference_text(0) == "0 kPa"
