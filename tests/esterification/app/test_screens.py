"""What the screens show and change, through the server as the page uses it."""

import io
import json
import random
from pathlib import Path

import pandas as pd
import pytest

from esterification import adjust, apply_changes, load_parameters, load_scenario, simulate
from esterification.app.wording import in_page_words
from esterification.files import scenario_toml
from esterification.scenario.defaults import EXAMPLES

IV, VACUUM, HEAT = "finisher.iv_dl_g", "finisher.pressure_kpa", "finisher.temperature_c"
RATE = "line.throughput_t_d"
QUICK = {"search.population": 20, "search.generations": 10}


@pytest.fixture(scope="module")
def line():
    return load_scenario(example="five-vessels")


def number(cell):
    return float(cell["text"].replace(",", ""))


def edit(client, changes, status=200):
    """Applies the setup's form, with these values at these keys."""
    form = client.view("setup")["form"]
    for key, value in changes.items():
        *way, last = (int(part) if part.isdigit() else part for part in key.split("."))
        entry = form
        for part in way:
            entry = entry[part]
        entry[last] = value
    return client.act("edit", form, status)


def downloaded(client, what, load=load_scenario):
    Path(what).write_bytes(client.download(what))
    return load(what)


def test_the_flowsheet_agrees_with_a_separate_solution(client, line, test_data):
    reference = pd.read_csv(test_data / "vessel_points.csv").iloc[5]
    cells = client.enter({name: str(reference[name]) for name in line.settings})["view"]["cells"]
    for name in (IV, "finisher.wt_pct", "esterifier_1.heat_kw", "finisher.vapour_m3_h"):
        assert number(cells[name]) == pytest.approx(reference[name], rel=3e-3)
    assert float(cells[IV]["change"]) == pytest.approx(number(cells[IV]) - 0.647)


@pytest.mark.parametrize(
    ("text", "told"),
    [("", "Give a number"), ("hot", "not a number"), ("555", "looks like K"), ("1e999", "number")],
)
def test_a_bad_set_point_is_explained_and_the_last_good_one_stays(client, text, told):
    client.enter({HEAT: "284,5"})
    answer = client.enter({HEAT: text, VACUUM: "2 mbar"})
    assert list(answer["fields"]) == [HEAT]
    assert told in answer["fields"][HEAT]
    assert answer["fields"][HEAT].endswith("The figures are for 284.5 °C.")
    assert client.workspace.trial == {HEAT: 284.5, VACUUM: 0.2}


def test_limits_are_marked_against_today_and_not_against_the_trial(start, line):
    client = start(apply_changes(line, {}, ["esterifier_1.heat_kw<=1*current", f"{IV}>=0.7"]))
    missed, met = client.view("flowsheet")["limits"]
    assert (missed["room"], met["standing"]) == ("missed by 0.0533 dL/g", "met")
    cells = client.enter({RATE: "660"})["view"]["cells"]
    assert cells["esterifier_1.heat_kw"]["standing"] == "missed"
    assert cells["esterifier_2.heat_kw"]["standing"] is None


def test_values_are_typed_and_shown_in_the_unit_that_the_user_wrote(client):
    edit(client, {"stages.4.settings.pressure_kpa.current": "1.2 torr"})
    cell = client.enter({VACUUM: "1.5"})["view"]["cells"][VACUUM]
    assert (cell["unit"], number(cell), float(cell["change"])) == ("torr", 1.5, 0.3)
    assert client.workspace.trial[VACUUM] == pytest.approx(1.5 * 101.325 / 760)
    edit(client, {"limits": [{"quantity": VACUUM, "at_least": "1", "at_most": "current+0.5"}]})
    texts = [each["text"] for each in client.view("flowsheet")["limits"]]
    assert "at least 1 torr" in texts[0]
    assert "at most 1.7 torr" in texts[1]
    before = client.workspace.scenario
    edit(client, {})
    assert client.workspace.scenario == before


def test_every_example_shows_on_every_screen_and_passes_through_the_form_unchanged(client):
    for name in EXAMPLES:
        client.act("open-example", {"name": name})
        assert all(map(client.view, ("flowsheet", "adjust", "optimize", "calibrate")))
        edit(client, {})
        assert not client.state()["unsaved"], name


def test_faults_of_the_setup_stand_at_their_fields_and_what_was_typed_is_kept(client, line):
    typed = {
        "stages.0.volume_m3": "large",
        "stages.1.name": "Esterifier 1",
        "stages.2.settings.level_pct.high": "120",
        "stages.3.settings.temperature_c.low": "290",
        "feed.antimony_ppm.current": "",
        "prices.tpa_per_t": "-5",
    }
    assert set(edit(client, typed, 422)["fields"]) == set(typed)
    assert client.workspace.scenario == line
    assert client.view("setup")["form"]["stages"][0]["volume_m3"] == "large"
    assert client.state()["pending"]
    client.act("discard")
    assert not client.state()["pending"]


def test_any_text_in_any_field_of_the_setup_is_taken_or_explained(client):
    def keys(entry, way=()):
        items = entry.items() if isinstance(entry, dict) else enumerate(entry)
        for key, value in items:
            if isinstance(value, dict | list):
                yield from keys(value, (*way, key))
            elif key not in ("was", "holdup", "unit"):
                yield (*way, key)

    client.act("open-example", {"name": "cheapest"})
    texts = ["", "0", "-1", "1e400", "nan", "1,5", "2 bar", "=A1", "current", "a: b.c", "9" * 600]
    dice = random.Random(1)
    for _ in range(40):
        form = entry = client.view("setup")["form"]
        *way, last = dice.choice(list(keys(form)))
        for part in way:
            entry = entry[part]
        entry[last] = dice.choice(texts)
        answer = client.post("/api/actions/edit", json=form)
        assert answer.status_code in (200, 422), (way, last, entry[last])
        assert client.view("flowsheet"), (way, last, entry[last])
        client.act("discard")


def test_all_that_names_a_vessel_follows_its_renaming_or_is_dropped_with_a_word(start, line):
    client = start(apply_changes(line, {f"{HEAT}.spread": 0.5}, [f"{IV}>=0.6"], lab={IV: 0.63}))
    stages = client.view("setup")["form"]["stages"]
    del stages[1]
    (said,) = edit(client, {"stages": stages, "stages.3.name": "R-5"})["said"]
    assert "the objective Esterifier 2: Es" in said
    scenario = client.workspace.scenario
    assert scenario.lab[0].quantity == scenario.limits[0].quantity == "R-5.iv_dl_g"
    assert scenario.settings["R-5.temperature_c"].spread == 0.5
    client.act("undo")
    assert client.workspace.scenario.stage_names == line.stage_names


def test_the_tried_set_points_can_become_todays_and_the_old_lab_values_go(start, line):
    client = start(apply_changes(line, {}, lab={IV: 0.63}))
    client.enter({RATE: "630", VACUUM: "0.2"})
    client.act("adopt")
    scenario = client.workspace.scenario
    assert (scenario.settings[RATE].low, scenario.settings[RATE].current) == (630, 630)
    assert (scenario.settings[VACUUM].low, scenario.settings[VACUUM].current) == (0.1, 0.2)
    assert (scenario.lab, client.state()["trying"]) == ((), False)


def test_a_file_is_replaced_only_on_request_and_its_content_is_kept(start, line):
    original = f"# mine\n{scenario_toml(line)}"
    (file := Path("line.toml")).write_text(original, encoding="utf-8")
    client = start(file)
    edit(client, {"name": "Line 2"})
    client.act("save", {}, 422)
    assert (file.read_text("utf-8"), client.state()["unsaved"]) == (original, True)
    client.act("save", {"replace": True})
    assert (load_scenario(file).name, client.state()["unsaved"]) == ("Line 2", False)
    assert Path("line-before-saving.toml").read_text("utf-8") == original
    client.open({"line.toml": scenario_toml(line)})  # another file, of the same name
    client.act("save", {"replace": True}, 422)
    assert load_scenario(file).name == "Line 2"


def test_a_downloaded_line_opens_again_and_a_bad_file_loses_nothing(client):
    edit(client, {"name": "=Line/2", "prices.heat_per_gj": "12"})
    edited, workbook = client.workspace.scenario, client.download("scenario.xlsx")
    for content in (b"", b"a,b\n1,2", workbook[:500], bytes(range(256))):
        (fault,) = client.open({"bad.xlsx": content}, 422)["faults"]
        assert fault.startswith("bad.xlsx")
    assert client.workspace.scenario == edited
    client.act("open-example", {"name": "paper"})
    client.open({"line.xlsx": workbook})
    assert client.workspace.scenario == edited


def test_a_files_impossible_lab_value_is_told_and_can_be_mended(start, line):
    client = start(apply_changes(line, {}, lab={IV: 64}))
    assert "too far" in client.get("/api/screens/flowsheet").json()["faults"][0]
    form = client.view("adjust")["form"]
    assert list(client.act("match", form, 422)["fields"]) == ["lab.0.value"]
    form["lab"][0]["value"] = "0.64"
    client.act("match", form)
    assert client.view("flowsheet")["cells"][IV]["text"] == "0.640"


def test_the_options_are_those_of_adjust_and_reach_the_flowsheet_and_the_workbook(client, line):
    form = client.view("adjust")["form"] | {"held": [VACUUM], "most_settings": "none"}
    assert set(client.act("adjust", form, 422)["fields"]) == {"targets.0.value", "most_settings"}
    form["lab"][0]["value"], form["targets"][0]["value"], form["most_settings"] = "0.63", "0.64", ""
    client.act("adjust", form)
    assert client.finished()["state"] == "done"
    free = [name for name in line.settings if name not in (VACUUM, RATE)]
    expected = adjust(line, {IV: 0.64}, lab={IV: 0.63}, move=free)
    assert len(client.view("adjust")["result"]["options"]) == len(expected.options)
    client.act("show", {"result": "adjust", "point": 1})
    assert client.workspace.trial == expected.changes(1)
    assert number(client.view("flowsheet")["cells"][IV]) == pytest.approx(0.64, abs=0.002)
    assert downloaded(client, "adjust.xlsx").lab[0].value == 0.63
    assert not client.view("adjust")["result"]["stale"]
    edit(client, {"stages.4.volume_m3": "150"})
    assert client.view("adjust")["result"]["stale"]


def test_capacity_holds_the_quality_and_stops_at_the_loads(start, line):
    client = start(apply_changes(line, QUICK))
    form = client.view("optimize")["form"]
    assert (
        "prices" in client.act("optimize", form | {"question": "cost"}, 422)["fields"]["question"]
    )
    form |= {"question": "capacity", "most_throughput": "500", "load_rise": "-1"}
    assert set(client.act("optimize", form, 422)["fields"]) == {"most_throughput", "load_rise"}
    client.act("optimize", form | {"most_throughput": "37.5 t/h", "load_rise": "10"})
    assert client.finished()["state"] == "done"
    point = client.view("optimize")["result"]["choices"][0]["point"]
    client.act("show", {"result": "optimize", "point": point})
    shown = pd.read_csv(io.BytesIO(client.download("flowsheet.csv")))[list(line.settings)]
    today, best = (row for _, row in simulate(line, shown).iterrows())
    assert 630 < best[RATE] < 900
    assert best[IV] == pytest.approx(today[IV], abs=0.006)
    loads = [name for name in line.quantities if name.endswith(("heat_kw", "vapour_m3_h"))]
    assert 1.08 < (best[loads] / today[loads]).max() <= 1.1
    assert not client.state()["unsaved"]


def read(client, files):
    for name, content in files.items():
        client.upload("exports", name, content).raise_for_status()
    client.act("read-exports", {"names": []})
    client.finished()
    return client.view("calibrate")


def test_an_export_that_cannot_be_read_is_called_by_its_own_name(client):
    view = read(client, {"notes.csv": b"\x00\x01"})
    assert view["faults"][0].startswith("notes.csv")
    assert str(client.workspace.folder) not in json.dumps(view)
    client.act("read-exports", {"names": ["notes.csv"]})
    assert client.view("calibrate")["files"] == []


def test_an_open_question_is_asked_and_the_fit_counts_once_it_is_used(
    start, test_data, calibration
):
    client = start(load_scenario())
    plant = pd.read_csv(test_data / "plant_clean.csv")
    lab = [name for name in plant.columns[1:] if name not in client.workspace.scenario.settings]
    time = pd.to_datetime(plant.iloc[:, 0])
    in_utc = (time - pd.Timedelta(hours=8)).dt.strftime("%Y-%m-%dT%H:%M:%SZ").rename("time")
    files = {
        "historian.csv": plant.drop(columns=lab).to_csv(index=False),
        "lab.csv": pd.concat([in_utc, plant[lab]], axis=1).to_csv(index=False),
    }
    view = read(client, files)
    assert view["question"]["key"] == "time_zone"
    assert list(client.act("fit", view["form"], 422)["fields"]) == ["options.time_zone"]
    view["form"]["options"]["time_zone"] = "UTC+8"
    client.act("fit", view["form"])
    client.finished()
    fitted = downloaded(client, "calibrate.toml", load_parameters)
    assert fitted["ke_prefactor"] == pytest.approx(calibration.parameters["ke_prefactor"], rel=1e-3)
    assert client.state()["trust"]["word"] == "Not calibrated."
    client.act("use-fit")
    assert client.state()["trust"]["word"].startswith("Calibrated")
    assert "90 %" in client.view("flowsheet")["cells"]["final_polymerization.iv_dl_g"]["remark"]
    assert list(edit(client, {"stages.0.name": "R-1"}, 422)["fields"]) == ["stages.0.name"]
    client.act("drop-constants")
    assert client.state()["trust"]["word"] == "Not calibrated."
    client.upload("documents", "fit.toml", client.download("calibrate.toml"))
    client.act("open-constants", {"names": ["fit.toml"]})
    assert client.workspace.scenario.parameters == fitted


def test_advice_names_the_page_and_no_flag():
    text = "Give --hidden-rows use, or run `petopt calibrate`. --moved stays."
    assert in_page_words(text) == "Give “Hidden rows” use, or run “Calibrate”. --moved stays."
