"""Scenarios and parameter sets in text files."""

import json

import pytest

from esterification import load_parameters, load_scenario
from esterification.files import parameters_toml, scenario_toml

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("聚酯一线 Größe", encoding) for encoding in ENCODINGS),
        ("聚酯一线 280 ℃", "gbk"),
        ("Größe 280 °C, Línea número 2", "cp1252"),
    ],
)
def test_any_encoding_gives_the_same_scenario(line, text_file, name, encoding):
    named = line.model_copy(update={"name": name})
    text = scenario_toml(named).replace("\n", "\r\n")
    assert load_scenario(text_file(text, encoding, "line.toml")) == named


def test_units_and_labels_are_understood(line, text_file):
    text = scenario_toml(line)
    for plain, spelt in {
        "current = 265": 'current = "538.15 K"',
        "current = 0.13": 'current = "1,3 mbar"',
        "high = 360": 'high = "6 h"',
        '"esterification.es_pct"': '"Esterification: Es (%)"',
        '"plug_flow"': '"Plug flow"',
    }.items():
        assert plain in text
        text = text.replace(plain, spelt)
    assert load_scenario(text_file(text, name="line.toml")) == line


def test_all_faults_are_listed_at_once_by_key(line, text_file, faults):
    text = scenario_toml(line)
    slips = {
        "current = 265": ("current = 535", "esterification.temperature_c.current: 535 °C"),
        "low = 45": ("low = 450", "above high"),
        "population = ": ("populaton = ", "Did you mean 'population'"),
        "[plant_data]": ("[plantdata]", "Did you mean 'plant_data'"),
        "esterification.es_pct": ("esterfication.es_pct", "Did you mean 'esterification.es_pct'"),
        "# parameters =": ("parameters =", "fitted.toml: there is no such file"),
    }
    for right, (wrong, _) in slips.items():
        text = text.replace(right, wrong)
    found = faults(load_scenario, text_file(text, name="line.toml"))
    assert len(found) == len(slips) and all("line.toml" in fault for fault in found)
    assert all(any(words in fault for fault in found) for _, words in slips.values())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name = “Line”", "straight quotes"),
        ("[feed]\neg_tpa_ratio = 1,18", "decimals with a point"),
        ('parameters = "C:\\plant\\fitted.toml"', "single quotes"),
        ("format_version = 99\nnovelty = 1", "newer petopt"),
        ("", "no scenario"),
        ('{"scenario": ', "damaged"),
        ("#" * 2_000_001, "too long"),
    ],
    ids=lambda text: text[:20],
)
def test_a_file_that_is_no_scenario_gets_one_clear_fault(text_file, faults, text, words):
    (fault,) = faults(load_scenario, text_file(text, name="line.toml"))
    assert words in fault


def test_a_page_is_a_scenario(line, text_file):
    embedded = json.dumps(line.model_dump(mode="json"))
    page = (
        f'<!doctype html><script type="application/json" id="petopt-scenario">{embedded}</script>'
    )
    assert load_scenario(text_file(page, name="report.html")) == line


def test_scenarios_parameter_sets_and_tables_are_not_mistaken_for_each_other(
    line, text_file, book_file, faults
):
    parameters = text_file(parameters_toml(line.parameters), name="set.toml")
    assert "--parameters" in faults(load_scenario, parameters)[0]
    scenario = text_file(scenario_toml(line), name="line.toml")
    assert "no parameter set" in faults(load_parameters, scenario)[0]
    for table in (text_file("a,b\n1,2"), book_file([["a", "b"], [1, 2]])):
        assert "--points" in faults(load_scenario, table)[0]


def test_a_misspelt_constant_is_named(line, text_file, faults):
    text = parameters_toml(line.parameters).replace("ke_energy", "ke_enrgy")
    (fault,) = faults(load_parameters, text_file(text, name="set.toml"))
    assert "ke_enrgy" in fault and "ke_energy" in fault


@pytest.mark.parametrize("space", ["\xa0", "\u202f", "\u3000"])
def test_pasted_spaces_count_as_spaces_outside_quotes(text_file, space):
    text = f'name{space}={space}"a{space}b"\n[search]\n{space}seed ={space}4'
    scenario = load_scenario(text_file(text, name="line.toml"))
    assert (scenario.name, scenario.search.seed) == (f"a{space}b", 4)
