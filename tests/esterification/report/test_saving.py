"""`save` from Python gives the files that the commands give."""

import json
from pathlib import Path

import pandas as pd
import pytest

import esterification as pet
from esterification.report.document import Column, Note, Sheet, Table
from esterification.report.page.plain import plain_page

QUICK = {"search.population": 12, "search.generations": 5}
IV = "final_polymerization.iv_dl_g"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_an_optimum_is_saved_byte_for_byte_as_the_command_saves_it(petopt):
    petopt("optimize", "--population", 12, "--generations", 5, "-o", "a.csv", "-o", "a.json")
    outcome = pet.optimize(pet.apply_changes(pet.load_scenario(), QUICK))
    assert pet.save(outcome, "b.csv", Path("b.json")) == [Path("b.csv"), Path("b.json")]
    for extension in ("csv", "json"):
        assert Path(f"a.{extension}").read_bytes() == Path(f"b.{extension}").read_bytes()


def test_simulated_points_are_saved_with_their_missed_limits(petopt):
    petopt("simulate", "--limit", f"{IV}>=0.9", "-o", "a.csv")
    line = pet.apply_changes(pet.load_scenario(), {}, [f"{IV}>=0.9"])
    pet.save(pet.simulate(line), "b.csv", scenario=line)
    assert Path("a.csv").read_bytes() == Path("b.csv").read_bytes()
    assert "misses" in pd.read_csv("b.csv")["status"][0]


def test_points_edited_after_simulating_are_not_saved_with_their_old_results():
    line = pet.load_scenario()
    points = pet.simulate(line)
    pet.save(points.assign(**{"final_polymerization.pressure_kpa": 0.4}), "a.csv", scenario=line)
    assert pd.read_csv("a.csv")[IV][0] < points[IV][0] - 0.05


@pytest.mark.parametrize("points", [{IV: []}, {0: ["a"], "feed.antimony_ppm": [200]}])
def test_no_rows_and_headings_that_are_no_text_can_be_saved(points):
    paths = pet.save(
        pd.DataFrame(points), "a.xlsx", "a.json", "a.csv", scenario=pet.load_scenario()
    )
    assert len(pd.read_csv(paths[-1])) == len(pd.DataFrame(points))


def test_points_matched_to_the_lab_are_saved_so():
    line = pet.load_scenario()
    pet.save(pet.simulate(line, lab={IV: 0.61}), "a.csv", scenario=line)
    assert pd.read_csv("a.csv")[IV][0] == pytest.approx(0.61)


def test_a_calibration_saves_its_parameter_set_and_its_workbook(calibration):
    assert pet.save(calibration, "fitted.toml") == [Path("fitted.toml"), Path("fitted.xlsx")]
    assert pet.load_parameters("fitted.toml") == calibration.parameters


def test_without_a_path_a_new_workbook_goes_to_the_reports_folder():
    (path,) = pet.save(pet.simulate(pet.load_scenario()), scenario=pet.load_scenario())
    assert (path.parent.name, path.suffix) == ("reports", ".xlsx")
    assert pet.load_scenario(path) == pet.load_scenario()


def test_what_cannot_be_saved_is_refused_before_anything_is_written(calibration):
    line = pet.load_scenario()
    for result, paths, scenario, remedy in [
        (pet.simulate(line), ["a.csv"], None, "scenario=scenario"),
        (pet.simulate(line), ["a.csv", "a.pdf"], line, "End the name in"),
        (calibration, ["a.toml"], line, "Leave out scenario="),
        ([1, 2], ["a.csv"], None, "A list has no report"),
    ]:
        with pytest.raises(pet.InputError, match=remedy):
            pet.save(result, *paths, scenario=scenario)
    assert not list(Path().iterdir())


def test_a_report_of_a_later_format_is_refused():
    line = pet.load_scenario()
    (path,) = pet.save(pet.simulate(line), "a.json", scenario=line)
    content = json.loads(path.read_bytes())
    assert content["format_version"] == 1
    path.write_text(json.dumps(content | {"format_version": 2}), encoding="utf-8")
    with pytest.raises(pet.InputError, match="newer petopt"):
        pet.load_scenario(path)


def test_a_plain_page_keeps_text_as_text_and_is_a_scenario_file():
    line = pet.load_scenario()
    table = Table([Column("<i>"), Column("IV", "0.000")], [["<b>", 0.64712]])
    page = plain_page(line, [Sheet("Summary", "<u>", [Note("<s>"), table])])
    assert "0.647<" in page
    assert not [tag for tag in ("<i>", "<b>", "<u>", "<s>") if tag in page]
    Path("a.html").write_text(page, encoding="utf-8")
    assert pet.load_scenario("a.html") == line
