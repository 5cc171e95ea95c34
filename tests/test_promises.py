"""Programs written against a release keep working, and what it stored keeps its numbers."""

import json
import runpy
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest

from esterification import Scenario, load_parameters, load_scenario, simulate, with_parameters
from esterification.model.parameters import default_parameters, first_parameters
from esterification.simulation.prediction import predict

RELEASE = Path(__file__).parent / "data" / "release-1.0"
SURFACE, COLUMNS, NUMBERS = (
    json.loads((RELEASE / f"{name}.json").read_text("utf-8"))
    for name in ("surface", "columns", "numbers")
)
surface = runpy.run_path(str(Path(__file__).with_name("released_surface.py")))
QUICK = ["--population", 8, "--generations", 4]
CALLS = {
    "optimize": [*QUICK, "--limit", "final_polymerization.wt_pct<=1"],
    "simulate": [],
    "study": [*QUICK, "--sweep", "feed.antimony_ppm=200", "--workers", 1],
    "sensitivity": [],
    "calibrate": [RELEASE.parent / "plant_clean.csv"],
    "compare": [*QUICK, "--runs", 2, "--workers", 1],
    "benchmark": [
        *("--problem", "DTLZ2", "--runs", 2, "--evaluations", 600),
        *("--algorithm", "nrv-moea,vaea", "--workers", 1),
    ],
}


def broken_calls(released, present):
    """How a call that fitted the released arguments could fail now."""
    if released is None:
        return []
    now = {name: (place, kind, optional) for place, (name, kind, optional) in enumerate(present)}
    faults = [
        f"{n} is new and needed"
        for n in now.keys() - {a[0] for a in released}
        if not now[n][2] and "VAR" not in now[n][1]
    ]
    for place, (name, kind, optional) in enumerate(released):
        if name not in now:
            faults.append(f"{name} is gone")
        elif optional and not now[name][2]:
            faults.append(f"{name} lost its default")
        elif kind == "POSITIONAL_OR_KEYWORD" and now[name][:2] != (place, kind):
            faults.append(f"{name} has moved")
    return faults


@pytest.mark.parametrize("module", SURFACE["names"])
def test_released_names_keep_their_places_arguments_and_members(module):
    for name, released in SURFACE["names"][module].items():
        assert name in import_module(module).__all__
        present = surface["describe"](getattr(import_module(module), name))
        assert broken_calls(released["arguments"], present["arguments"]) == [], name
        for member, arguments in released["members"].items():
            assert member in present["members"], name
            assert broken_calls(arguments, present["members"][member]) == [], (name, member)


def test_every_public_name_has_a_docstring():
    things = [getattr(m, name) for m in surface["public_modules"]() for name in m.__all__]
    undocumented = [
        each.__name__
        for each in things
        if callable(each) and (not each.__doc__ or each.__doc__.startswith(f"{each.__name__}("))
    ]
    assert undocumented == []


@pytest.mark.parametrize("command", SURFACE["flags"])
def test_released_commands_keep_their_flags(petopt, command):
    words = set(petopt(command, "--help").replace(",", " ").split())
    assert set(SURFACE["flags"][command]) <= words


def lost_keys(released, present, way=""):
    if isinstance(released, list):
        return lost_keys(released[0], present[0], way)
    return [
        lost
        for key, within in (released or {}).items()
        for lost in (
            lost_keys(within, present[key], f"{way}{key}/") if key in present else [way + key]
        )
    ]


@pytest.mark.parametrize("command", COLUMNS)
def test_released_columns_and_keys_are_still_written(petopt, command):
    petopt(command, *CALLS[command], "-o", "a.csv", "-o", "a.json")
    assert set(COLUMNS[command]["csv"]) <= set(pd.read_csv("a.csv"))
    assert lost_keys(COLUMNS[command]["json"], json.loads(Path("a.json").read_text("utf-8"))) == []


@pytest.mark.parametrize("file", NUMBERS)
def test_stored_files_keep_their_numbers(file):
    point = simulate(load_scenario(RELEASE / file)).iloc[0]
    assert point[list(NUMBERS[file])].to_dict() == pytest.approx(NUMBERS[file], rel=1e-4)


def test_a_stored_scenario_keeps_its_question_and_its_defaults():
    line, report = load_scenario(RELEASE / "line.xlsx"), load_scenario(RELEASE / "report.xlsx")
    assert line.parameters == report.parameters == first_parameters()
    assert (line.plant_data.lag_min, line.search.stop_early) == (0, False)
    assert line.cases[1].changes == {"line.throughput_pct": 120}
    assert report.limits[0].quantity == "final_polymerization.wt_pct"
    stored = json.loads((RELEASE / "report.json").read_text("utf-8"))
    assert Scenario.model_validate(stored["scenario"]) == report


def test_the_report_of_a_stored_scenario_says_how_to_move_on(petopt):
    said = petopt("simulate", RELEASE / "line.toml")
    assert "constants of release 1.0" in said and "--parameters second" in said
    assert "release 1.0" not in petopt("simulate", RELEASE / "line.toml", "--parameters", "second")
    petopt("init", "new.xlsx", "--from", RELEASE / "line.toml", "--parameters", "second")
    moved_on = with_parameters(load_scenario(RELEASE / "line.toml"), load_parameters("second"))
    assert load_scenario("new.xlsx") == moved_on


def test_a_file_without_a_version_is_of_the_current_format(tmp_path):
    text = (RELEASE / "line.toml").read_text("utf-8").replace("format_version = 1", "")
    (tmp_path / "line.toml").write_text(text, "utf-8")
    assert load_scenario(tmp_path / "line.toml").parameters == default_parameters()


def test_own_sheets_of_a_stored_workbook_may_bear_names_that_came_later(tmp_path):
    import openpyxl

    book = openpyxl.load_workbook(RELEASE / "line.xlsx")
    for name in ("Lab", "Line", "Prices", "Targets", "Today"):
        book.create_sheet(name).append(["Date", "Value", "Unit"])
        book[name].append(["Monday", 0.64, "dL/g"])
    book.save(tmp_path / "line.xlsx")
    assert load_scenario(tmp_path / "line.xlsx") == load_scenario(RELEASE / "line.xlsx")


@pytest.mark.parametrize("extension", ["toml", "xlsx"])
def test_the_samples_of_format_2_keep_their_numbers_and_intervals(extension):
    samples = RELEASE.parent / "formats"
    scenario = load_scenario(samples / f"scenario_v2.{extension}")
    stored = json.loads((samples / "scenario_v2_numbers.json").read_text("utf-8"))
    point = predict(scenario, None).iloc[0]
    assert point[list(stored)].to_dict() == pytest.approx(stored, rel=1e-4, abs=1e-9)
    assert scenario.units == {"line.throughput_t_d": "t/h", "finisher.pressure_kpa": "mbar"}
    assert scenario.today == {"line.throughput_t_d.current": 600}
    assert scenario.adjust.move == ("finisher.pressure_kpa",) and scenario.plant_data.tags
