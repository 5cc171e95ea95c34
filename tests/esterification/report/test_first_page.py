"""The first page words and draws the figures that it is given. They are made up here."""

import io
import json
from dataclasses import replace

import pandas as pd
import pytest

from esterification import Outcome, apply_changes, with_parameters
from esterification.cli.points import say_outcome
from esterification.model.parameters import first_parameters
from esterification.questions.optimization.reasons import Binding, Margin, Move, Reasons, Shortcut
from esterification.report.contents.first_page import first_page, summary_points
from esterification.report.document import Heading, Note
from esterification.report.saving import report_of
from esterification.simulation.limits import edges
from esterification.simulation.prediction import predict

IV, COOH = "finisher.iv_dl_g", "finisher.cooh_meq_kg"
VACUUM, HEAT, LEVEL = "finisher.pressure_kpa", "finisher.temperature_c", "finisher.level_pct"
RATE = "line.throughput_t_d"


def outcome_of(line, changes, choice="recommended", **reasons):
    point = predict(line, pd.DataFrame([{"choice": choice, **changes}]))
    current = predict(line, pd.DataFrame({"choice": ["current"]}))
    moves = tuple(Move(name, line.settings[name].current, to) for name, to in changes.items())
    given = replace(Reasons(moves, (), (), (), ()), **reasons)
    return Outcome(line, point, point, current, 10, 0, None if choice == "closest" else given)


def notes_of(outcome):
    return [block.text for block in first_page(outcome).blocks if isinstance(block, Note)]


def rows_of(sheet):
    return {row[0]: row[1:] for row in reversed(list(sheet.values))}


@pytest.fixture(scope="module")
def line(in_mbar):
    return apply_changes(in_mbar, {}, [f"{COOH}<=32"], maximize=[IV])


@pytest.fixture(scope="module")
def outcome(line):
    return outcome_of(
        line,
        {VACUUM: 0.1, HEAT: 285.0},
        binding=(
            Binding(VACUUM, -1, False, 0.1, 0.08, {IV: 0.021}, 7.0),
            Binding(COOH, 1, True, 32.0, 32.5, {IV: 0.004}, 1.3),
        ),
        shortcuts=(Shortcut((Move(VACUUM, 0.16, 0.1),), {IV: 0.70}, 0.74),),
        margins=(Margin(COOH, 1, 32.0, 0.5, "resolution", 0.2),),
    )


@pytest.fixture(scope="module")
def book(outcome, workbook_of):
    return workbook_of(report_of(outcome))


def test_workbook_page_and_console_open_with_the_same_action(outcome, book, capsys):
    new, old = round(outcome.chosen[IV][0], 3), round(outcome.current[IV][0], 3)
    action = (
        "Lower the Finisher pressure from 1.60 to 1.00 mbar and raise the Finisher temperature "
        f"from 555.15 to 558.15 K, for IV {new:.3f} dL/g ({new - old:+.3f})."
    )
    assert (book.sheetnames[0], book["Summary"]["A2"].value) == ("Summary", action)
    page = report_of(outcome).render(".html").decode()
    assert page.split('id="verdict">')[1].lstrip().startswith(f'<p class="lead">{action}</p>')
    say_outcome(outcome)
    assert " ".join(capsys.readouterr().out.split()).startswith(action)


def test_its_parts_come_in_a_managers_order_on_one_upright_a4_page(outcome, book):
    assert [block.text for block in first_page(outcome).blocks if isinstance(block, Heading)] == [
        "Product and loads",
        "Set-points to change",
        "What limits it",
        "How far to trust it",
    ]
    setup = book["Summary"].page_setup
    assert book["Summary"].sheet_properties.pageSetUpPr.fitToPage
    assert (setup.orientation, setup.paperSize) == ("portrait", 9)
    assert {setup.fitToWidth, setup.fitToHeight} <= {1, None}  # 1 is the default


def test_values_come_back_in_the_units_that_the_user_wrote(book):
    rows = rows_of(book["Summary"])
    assert rows["Finisher: pressure"] == ("mbar", 1.6, 1, -0.6, "at the bottom of its range")
    assert rows["Finisher: temperature"][:4] == ("K", 555.15, 558.15, 3)
    assert rows["Line: throughput"][:3] == ("t/d", 600, 600)
    assert rows["Finisher: DEG"][1] == pytest.approx(1.00, abs=0.005)
    assert rows["Finisher: COOH"][4] == "at most 32.0: met"
    assert rows["Finisher: pressure, bottom of the range"] == (
        "mbar",
        1,
        0.8,
        -0.2,
        "IV +0.021 dL/g",
    )
    assert rows_of(book["Choices"])["Finisher: pressure"][:4] == ("mbar", 1.6, 1, -0.6)
    header, point = list(book["Front"].values)[2:]
    assert point[header.index("Finisher: pressure (mbar)")] == 1


def test_csv_and_json_keep_their_units(outcome):
    report = report_of(outcome)
    assert pd.read_csv(io.BytesIO(report.render(".csv")))[VACUUM][0] == 0.1
    content = json.loads(report.render(".json"))
    assert (content["chosen"][0][HEAT], content["reasons"]["binding"][0]["eased_to"]) == (285, 0.08)


def test_every_load_shows_in_the_profiles_and_mixed_units_go_with_their_cells(outcome, book):
    header, *rows = book["Profiles"][book["Profiles"].auto_filter.ref]
    labels = [cell.value for cell in header]
    first, finisher = (dict(zip(labels, rows[place], strict=True)) for place in (0, 4))
    for quantity in outcome.scenario.quantities.values():
        if quantity.place == "finisher" and quantity.kind.role == "load":
            expected = outcome.current[quantity.name][0]
            assert finisher[quantity.heading].value == pytest.approx(expected)
    pressures = [
        (each["Pressure"].value, each["Pressure"].number_format) for each in (first, finisher)
    ]
    assert pressures == [(160, '#,##0" kPa"'), (1.6, '#,##0.00" mbar"')]


def test_it_says_what_limits_it_and_what_to_doubt(outcome):
    text = " ".join(notes_of(outcome))
    for words in (
        "The bottleneck is the bottom of the range of the Finisher pressure. Easing it from 1.00 "
        "to 0.80 mbar gives IV +0.021 dL/g.",
        "The best single change gives 74 % of the gain: the Finisher pressure to 1.00 mbar.",
        "too narrow for a safe margin on the Finisher COOH",
        "uncalibrated",
    ):
        assert words in text


def test_a_load_that_rises_is_named_unless_it_has_a_limit(line, outcome):
    name = "finisher.vapour_m3_h"
    rise = 100 * (outcome.chosen[name][0] / outcome.current[name][0] - 1)
    assert f"the Finisher vapour (+{rise:.0f} %)" in " ".join(notes_of(outcome))
    limited = outcome_of(apply_changes(line, {}, [f"{name}<=3*current"]), {VACUUM: 0.1})
    assert "the Finisher vapour (+" not in " ".join(notes_of(limited))


def test_a_setting_is_marked_on_the_end_of_its_range_that_it_sits_on(line, workbook_of):
    outcome = outcome_of(line, {VACUUM: 0.1, LEVEL: 35.0, HEAT: 283.0})
    today, (point,) = summary_points(outcome)
    assert (point.bounds_reached(), today.bounds_reached()) == ({VACUUM: "low", LEVEL: "high"}, {})
    marks = {
        row[0].value: row[3].number_format[1] for row in workbook_of(report_of(outcome))["Choices"]
    }
    assert (marks["Finisher: pressure"], marks["Finisher: level"]) == ("▼", "▲")


@pytest.mark.parametrize(
    ("asked", "changes", "opening"),
    [
        ({}, {}, "Leave the line as it runs today"),
        ({"maximize": [RATE]}, {RATE: 650.0}, "Raise the throughput from 600 to 650 t/d."),
        (
            {"limits": [f"{IV}>=0.66"]},
            {VACUUM: 0.12},
            "Lower the Finisher pressure from 1.60 to 1.20 mbar, to bring the line within its",
        ),
        (
            {},
            {LEVEL: 30.0, "feed.antimony_ppm": 200.0, VACUUM: 0.12, HEAT: 280.0},
            "Raise the Finisher level from 28.0 to 30.0 %, lower the antimony from 250 to 200 ppm "
            "and make the 2 other changes below, for IV",
        ),
    ],
)
def test_the_sentence_fits_the_answer(line, asked, changes, opening):
    line = apply_changes(line, {RATE: "500..700"}, **asked)
    assert notes_of(outcome_of(line, changes))[0].startswith(opening)


def test_a_target_out_of_reach_and_limits_out_of_reach_are_said_at_once(line):
    aimed = outcome_of(apply_changes(line, {}, targets={IV: 0.9}), {VACUUM: 0.1})
    assert notes_of(aimed)[1].startswith(
        "The target of 0.9 dL/g for the Finisher IV is missed by 0.1"
    )
    closest = outcome_of(apply_changes(line, {}, [f"{IV}>=0.9"]), {VACUUM: 0.1}, "closest")
    first, _, misses, *_ = notes_of(closest)
    assert first.startswith("No point found meets the limits")
    assert misses.startswith("Closest misses: Finisher: IV at least 0.9 dL/g, by 0.1")


def test_a_limit_nearby_binds_if_easing_it_is_worth_something(line):
    iv = predict(line, pd.DataFrame({VACUUM: [0.12]}))[IV][0]
    capped = apply_changes(line, {}, [f"{IV}<={iv + 0.009}"])  # three resolutions away
    (edge,) = (each for each in edges(capped) if each.quantity.name == IV)
    worth = (Binding(IV, 1, True, edge.value, edge.value + 0.003, {IV: 0.003}, 1.0),)
    for binding, standing in (((), "met"), (worth, "binds")):
        _, (point,) = summary_points(outcome_of(capped, {VACUUM: 0.12}, binding=binding))
        assert point.standing(edge) == standing


def test_a_change_made_by_a_flag_is_not_passed_off_as_todays_operation(line):
    tried = apply_changes(line, {RATE: 660}, lab={IV: 0.64})
    expected = (
        "These figures start from the line with the throughput at 660 t/d (today: 600). "
        "Make that change too."
    )
    assert expected in notes_of(outcome_of(tried, {VACUUM: 0.1}))


def test_the_lab_match_is_among_the_reasons_to_trust_it(line):
    text = " ".join(notes_of(outcome_of(apply_changes(line, {}, lab={IV: 0.58}), {VACUUM: 0.1})))
    assert "matched to today's lab values" in text
    assert "far from the lab" in text


def test_a_limit_that_holds_a_point_back_by_its_spread_binds(petopt):
    heat = "final_polymerization.temperature_c"
    asked = ("--probability", 0.99, "--set", f"{heat}.spread=1", "--limit", f"{heat}<=280")
    said = petopt("optimize", "--population", 12, "--generations", 10, *asked)
    assert "at most 280.0: binds" in said


def test_the_first_constants_are_named_with_the_way_to_move_on(line):
    outcome = outcome_of(with_parameters(line, first_parameters()), {VACUUM: 0.1})
    assert any("--parameters second" in note for note in notes_of(outcome))
