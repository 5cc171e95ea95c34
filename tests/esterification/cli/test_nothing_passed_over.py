"""Each input is used, refused or named as unused, and the answer says what it rests on."""

import pandas as pd
import pytest

from esterification import InputError, adjust, apply_changes, init, load_scenario, simulate
from esterification.questions.studies import sweep_wording

LINE = load_scenario(example="five-vessels")
IV, THROUGHPUT = "finisher.iv_dl_g", "line.throughput_t_d"
QUICK = ("--population", 12, "--generations", 5)


@pytest.fixture
def line(tmp_path):
    return init(tmp_path / "line.toml", LINE)


def test_parts_of_a_scenario_that_a_command_does_not_use_are_named(petopt, tmp_path):
    spread = {"final_polymerization.temperature_c.spread": 1}
    asked = {"targets": {"final_polymerization.iv_dl_g": 0.63}}
    init(tmp_path / "a.toml", apply_changes(load_scenario(example="what-if"), spread, adjust=asked))
    unused = "its targets (for adjust); its cases (for study); its spreads."
    assert f"does not use: {unused}" in petopt("simulate", "a.toml")
    assert "does not use: its cases (for study)." in petopt("adjust", "a.toml")
    assert "does not use" not in petopt("simulate")


def test_adjust_says_when_it_starts_from_a_what_if(petopt, line):
    asked = ("adjust", line, "--target", f"{IV}=0.647")
    said = petopt(*asked, "--set", f"{THROUGHPUT}=700")
    assert "with the throughput at 700 t/d (today: 600). Make that change too." in said
    assert "that change too" not in petopt(*asked, "--set", "finisher.level_pct.current=25")


def test_quality_that_is_given_away_is_named(petopt, line):
    asked = ("optimize", line, *QUICK, "--set", f"{THROUGHPUT}=200..900", "--maximize", THROUGHPUT)
    said = petopt(*asked)
    assert "This takes IV from 0.647 to 0.555 dL/g" in said
    assert "extrapolated" not in said  # only the slowest corner of the ranges would be
    assert "This takes IV" not in petopt(*asked, "--limit", f"{IV}>=0.6")


def test_a_target_beyond_its_own_limit_is_approached_by_the_least_change():
    result = adjust(LINE, {IV: 0.62}, limits=[f"{IV}>=0.64"])
    assert not result.reached and list(result.changes()) == ["finisher.pressure_kpa"]
    assert 0.64 <= result.options[IV][0] <= 0.6415
    assert [(each.kind, each.quantity) for each in result.obstacles] == [("limit", IV)]


def test_an_objective_from_a_flag_takes_a_resolution_and_a_replaced_one_no_weight():
    (objective,) = apply_changes(LINE, {f"{IV}.resolution": 0.05}, maximize=[IV]).objectives
    assert objective.resolution == 0.05
    with pytest.raises(InputError, match="is not an objective"):
        apply_changes(LINE, {"finisher.mn_g_mol.weight": 2}, maximize=[IV])


def test_a_share_of_throughput_is_held_so_that_no_search_leaves_it():
    ranged = apply_changes(LINE, {THROUGHPUT: "500..800"})
    setting = apply_changes(ranged, {"line.throughput_pct": 110}).settings[THROUGHPUT]
    assert (setting.low, setting.current, setting.high) == (660, 660, 660)


def test_a_target_or_a_limit_in_another_unit_gets_the_hint(caplog):
    apply_changes(LINE, {}, ["finisher.pressure_kpa<=2"], adjust={"targets": {THROUGHPUT: 26}})
    assert "mbar (0.2 kPa)" in caplog.text and "t/h (624 t/d)" in caplog.text


def test_a_sweep_of_equipment_is_headed_in_words():
    assert sweep_wording(LINE, "finisher.volume_m3", 210.0) == "Finisher: Volume 210 m3"


def test_a_throughput_that_cannot_change_the_times_says_so(petopt):
    ranged = ("--set", f"{THROUGHPUT}=500..900", "--set", f"{THROUGHPUT}.current=600")
    said = petopt("optimize", *QUICK, *ranged, "--maximize", THROUGHPUT)
    assert "does not change the residence time of: Esterification; Prepolymerization" in said


def test_tanks_of_plug_flow_are_named_as_unused(petopt):
    assert "5 tanks are not used" in petopt("simulate", "--set", "final_polymerization.tanks=5")


def test_a_limit_in_per_cent_is_told_how_to_go_by_today():
    with pytest.raises(InputError, match=r"write 1\.1\*current"):
        apply_changes(LINE, {}, ["finisher.vapour_m3_h<=110 %"])


def test_a_limit_that_holds_the_one_allowed_setting_is_named_beside_the_others():
    vapour = "finisher.vapour_m3_h"
    limits, move = [f"{vapour}<=1.1*current"], ["finisher.pressure_kpa"]
    result = adjust(LINE, {IV: 0.66}, limits=limits, move=move)
    assert {("limit", vapour), ("move", "finisher.level_pct")} <= {
        (each.kind, each.quantity) for each in result.obstacles
    }


def test_python_warns_where_the_command_does(caplog):
    simulate(LINE, pd.DataFrame({"finisher.pressure_kpa": [0.2], "vacuum": [1.6]}))
    assert caplog.text == ""
    simulate(LINE, pd.DataFrame({"vacuum": [1.6]}))
    assert "every row is current operation. Unused: vacuum" in caplog.text
    simulate(LINE, pd.DataFrame({"finisher.pressure_kpa": [1.6]}), lab={IV: 0.5})
    assert "mbar (0.16 kPa)" in caplog.text and "far from the lab" in caplog.text


def test_arguments_of_the_wrong_kind_get_a_remedy():
    with pytest.raises(InputError, match="load_scenario reads one"):
        adjust("line.toml", {IV: 0.62})
    with pytest.raises(InputError, match="by its name"):
        adjust(LINE, [f"{IV}=0.62"])


def test_a_study_says_on_which_limit_a_case_fails(petopt):
    asked = ("--sweep", "feed.antimony_ppm=1", "--limit", "final_polymerization.iv_dl_g>=0.6")
    said = petopt("study", *QUICK, *asked, "--workers", 1, status=3)
    assert "The closest misses: Final polymerization: IV at least 0.6" in said


def test_the_end_of_the_calibration_data_is_not_called_the_users_range(petopt, calibration):
    init("fitted.toml", calibration.scenario)
    asked = ("optimize", "fitted.toml", *QUICK, "--minimize", "final_polymerization.deg_pct")
    said = petopt(*asked, "--within-calibration")
    assert "bottleneck is the bottom of the calibration data" in said
    assert "at the bottom of the calibration data" in said
    assert "bottom of the calibration data" not in petopt(*asked)
