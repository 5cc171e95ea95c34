"""Workbook, TOML and JSON say exactly the same things."""

import json
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from esterification import load_parameters, load_scenario
from esterification.files import load_scenarios, parameters_toml, scenario_toml
from esterification.model import default_parameters
from esterification.quantities.layout import LineLayout
from esterification.quantities.numerals import exact_text
from esterification.quantities.table import FEED_SETTINGS, LINE_SETTINGS, STAGE_SETTINGS
from esterification.report.document import Column, Sheet, Table
from esterification.report.workbook.drawing import workbook_bytes
from esterification.report.workbook.scenario_sheets import (
    scenario_workbook_bytes,
)
from esterification.scenario.changes import change_keys
from esterification.scenario.checks import checked_scenario
from esterification.scenario.defaults import EXAMPLES, example_line
from esterification.scenario.names import names_for, squeeze

FORMATS = Path(__file__).parents[2] / "data" / "formats"
DATA = Path(__file__).parents[3] / "data"
AWKWARD = [
    *("=1+1", "+5 %", "-x", "@a", "<script>", "终聚釜", "Größe", 'a "b" \\', "1", "1.50", "a.b"),
    *("Unit", "Item", "Part", "#1 esterifier", "a, b", "_x0041_", "two\nlines", "TRUE", "#N/A"),
]
NAMES = st.sampled_from(AWKWARD) | st.text("abc XYZ_0é", min_size=1, max_size=9).map(str.strip)
NAMES = NAMES.filter(squeeze)


def numbers(low, high):
    return st.floats(low, high, allow_subnormal=False) | st.integers(int(low) + 1, int(high))


def optional(**fields):
    return st.fixed_dictionaries({}, optional=fields)


@st.composite
def setting(draw, kind):
    value = numbers(*kind.possible)
    low, high = sorted([draw(value), draw(value)])
    ends = draw(st.sampled_from([{}, {"low": low, "high": high}, {"low": low, "high": low}]))
    spread = draw(optional(spread=numbers(0, 5)) | optional(spread_pct=numbers(0, 25)))
    return {"current": draw(value), **ends, **spread, **draw(optional(step=numbers(1e-6, 9)))}


@st.composite
def calibrated_set(draw, stages):
    parameters = default_parameters().model_dump()
    for name in ("ke_prefactor", "water_vapour_c4"):
        parameters["constants"][name]["value"] *= draw(numbers(0.1, 9))
    variance, spread = draw(numbers(1e-9, 2)), draw(numbers(0.1, 9))
    parameters["name"] = draw(NAMES)
    parameters["kla_factors"] = {stage: draw(numbers(0.1, 9)) for stage in stages}
    parameters["glycol_return_factors"] = {stages[0]: draw(numbers(0.1, 9))}
    parameters["calibration"] = {
        "data": draw(NAMES),
        "date": "2026-01-31",
        "beats_mean": draw(st.booleans()),
        "notes": draw(st.lists(NAMES, max_size=3)),
        "fingerprint": "crc-00000000",
        "factors": ["ke", "kp", "kd"],
        "covariance": [[variance * (1 if i == j else 1 / 3) for j in range(3)] for i in range(3)],
        "equipment": dict.fromkeys(stages, "plug flow"),
        "covered": {f"{stages[0]}.temperature_c": [250 + spread, 270 + spread]},
        "scatter": {f"{stages[0]}.es_pct": {"deviation": spread, "degrees_of_freedom": 30}},
    }
    return parameters


@st.composite
def scenarios(draw):
    names = draw(st.lists(NAMES, min_size=1, max_size=4, unique_by=squeeze))
    vessels = frozenset(draw(st.lists(st.sampled_from(names))))
    prices = draw(optional(heat_per_gj=numbers(0, 50), antimony_per_kg=numbers(0, 50)))
    layout = names_for(LineLayout(tuple(names), vessels, bool(vessels), bool(prices))).layout
    outlets = st.sampled_from([each.name for each in layout.results])
    qualities = st.sampled_from([e.name for e in layout.results if e.kind.role == "quality"])
    set_points = st.sampled_from([each.name for each in layout.settings])
    quantities = outlets | set_points

    def values_of(names):
        chosen = draw(st.lists(names, max_size=2, unique=True))
        return [{"quantity": name, "value": draw(numbers(1, 99))} for name in chosen]

    def settings_of(kinds, left_out=""):
        return {key: draw(setting(kind)) for key, kind in kinds.items() if key != left_out}

    given = {
        "name": draw(NAMES),
        "feed": settings_of(FEED_SETTINGS),
        "line": settings_of(LINE_SETTINGS if vessels else {})
        | draw(optional(paste_temperature_c=numbers(20, 99))),
        "prices": prices,
        "lab": values_of(qualities),
        "today": draw(optional(**{f"{names[0]}.temperature_c.current": numbers(250, 290)})),
        "adjust": {"targets": values_of(outlets), "move": draw(st.lists(set_points, max_size=2))}
        | draw(optional(most_settings=st.integers(1, 5))),
        "stages": [
            {
                "name": name,
                "reactor": draw(st.sampled_from(["tanks", "plug_flow"])),
                "tanks": draw(st.integers(1, 3)),
                "kla_per_min": draw(numbers(0, 50)),
                "glycol_return": draw(numbers(0, 1)),
                **({"volume_m3": draw(numbers(1, 300))} if name in vessels else {}),
                **settings_of(
                    STAGE_SETTINGS, "residence_time_min" if name in vessels else "level_pct"
                ),
            }
            for name in names
        ],
        "objectives": [
            {"quantity": name, "goal": draw(st.sampled_from(["maximize", "minimize"]))}
            | draw(optional(weight=numbers(0.1, 9), resolution=numbers(1e-4, 99)))
            for name in draw(st.lists(set_points, min_size=1, max_size=3, unique=True))
        ]
        + [{"quantity": each["quantity"], "target": each["value"]} for each in values_of(outlets)],
        "limits": [
            {"quantity": name, "at_most": draw(numbers(50, 99))}
            | draw(optional(at_least=numbers(0, 50) | st.just("0.9*current-2")))
            for name in draw(st.lists(outlets, max_size=3))
        ],
        "search": draw(
            optional(
                algorithm=st.just("knea"),
                seed=st.integers(0, 10**15 - 1),
                within_calibration=st.booleans(),
            )
        ),
        "plant_data": {
            "lag_min": draw(numbers(0, 500)),
            "tags": [
                {"column": column, "quantity": draw(quantities | st.just("ignore"))}
                | draw(optional(lab_error=numbers(0.01, 2), lag_min=numbers(0, 99)))
                for column in draw(st.lists(NAMES, max_size=3, unique=True))
            ],
        },
    }
    # In a workbook, a case's `at least` is one of its limits and none of its changes.
    keys = [key for key in change_keys(checked_scenario(given)) if ".at_" not in key]
    keys = st.sampled_from([*keys, "no such key"])
    values = numbers(-9, 500) | st.sampled_from(["300 Pa", "270..280", "none", "plug_flow"])
    limits = st.tuples(quantities, st.sampled_from([">=", "<="]), values.map(exact_text))
    limits = limits.map("".join) | st.just("no limit at all")
    given["cases"] = [
        {"name": name, "changes": draw(st.dictionaries(keys, values, max_size=3))}
        | {"limits": draw(st.lists(limits, max_size=3))}
        for name in draw(st.lists(NAMES, max_size=3, unique=True))
    ]
    sweep = st.fixed_dictionaries({"key": keys, "values": st.lists(values, min_size=1, max_size=3)})
    return checked_scenario(given | draw(optional(sweep=sweep, parameters=calibrated_set(names))))


@settings(max_examples=15, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(scenario=scenarios())
def test_every_format_gives_back_exactly_what_was_written(scenario, tmp_path):
    (tmp_path / "s.xlsx").write_bytes(scenario_workbook_bytes(scenario))
    (tmp_path / "s.toml").write_text(scenario_toml(scenario), "utf-8")
    (tmp_path / "s.json").write_text(json.dumps({"scenario": scenario.model_dump(mode="json")}))
    (tmp_path / "p.toml").write_text(parameters_toml(scenario.parameters), "utf-8")
    for name in ("s.xlsx", "s.toml", "s.json"):
        assert load_scenario(tmp_path / name).model_dump() == scenario.model_dump()
    assert load_parameters(tmp_path / "p.toml") == scenario.parameters


@pytest.mark.parametrize(
    "sample",
    ["scenario_v1.xlsx", "scenario_v1_libreoffice.xlsx", "scenario_v1_libreoffice.xls"],
)
def test_stored_workbooks_say_what_their_toml_says(sample):
    scenario = load_scenario(FORMATS / "scenario_v1.toml")
    assert scenario.settings["终聚釜.residence_time_min"].current == 140 / 1.2
    assert scenario.parameters.calibration.covariance[0][1] == 0.01 / 3
    assert load_scenario(FORMATS / sample) == scenario
    assert load_parameters(FORMATS / sample) == load_parameters(FORMATS / "parameters_v1.toml")


def test_a_report_is_a_scenario_whatever_its_other_sheets(tmp_path):
    scenario = load_scenario(FORMATS / "scenario_v1.toml")
    table = Table([Column("Stage"), Column("Quantity")], [["a", "b"]])
    sheets = [Sheet(name, name, [table]) for name in ("Summary", "Charts", "Limit notes")]
    (tmp_path / "report.xlsx").write_bytes(workbook_bytes(sheets, scenario))
    assert load_scenario(tmp_path / "report.xlsx") == scenario


def test_a_report_of_several_scenarios_gives_them_all_back(line, tmp_path, faults):
    others = [load_scenario(FORMATS / "scenario_v1.toml"), load_scenario(DATA / "throughput.xlsx")]
    (tmp_path / "r.xlsx").write_bytes(workbook_bytes([], line, others))
    first, further = line.model_dump(mode="json"), [each.model_dump(mode="json") for each in others]
    (tmp_path / "r.json").write_text(json.dumps({"scenario": first, "further_scenarios": further}))
    page = (
        f'<script id="petopt-scenario">{json.dumps(first)}</script>'
        f'<script id="petopt-further-scenarios">{json.dumps(further)}</script>'
    )
    (tmp_path / "r.html").write_text(page)
    for name in ("r.xlsx", "r.json", "r.html"):
        assert load_scenarios(tmp_path / name) == [line, *others]
    (tmp_path / "r.html").write_text(page.replace("}]</script>", "</script>"))
    assert "damaged" in faults(load_scenarios, tmp_path / "r.html")[0]


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_workbooks_are_the_built_in_examples(name):
    assert load_scenario(DATA / f"{name}.xlsx") == checked_scenario(example_line(name))


def test_the_commented_examples_in_a_new_toml_file_work(line, text_file):
    lines = scenario_toml(line).splitlines()
    live = [
        text[2:] if text[:3] == "# [" or (" = " in text[:20] and "parameters" not in text) else text
        for text in lines
        if text.startswith("#")
    ]
    scenario = load_scenario(text_file("\n".join(live), name="s.toml"))
    assert scenario.lab and scenario.prices and scenario.adjust.targets
    assert scenario.limits and scenario.cases and scenario.sweep and scenario.plant_data.tags
