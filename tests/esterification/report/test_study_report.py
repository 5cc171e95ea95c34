import pandas as pd
import pytest

from esterification import Execution, Outcome, Study, apply_changes, load_scenario, study
from esterification.questions.studies import CaseResult
from esterification.report.contents.study_report import best_value
from esterification.report.document import Note, Table
from esterification.report.saving import report_of
from esterification.scenario.schema import Sweep
from esterification.simulation.prediction import predict

IV, DEG, VACUUM = "finisher.iv_dl_g", "finisher.wt_pct", "finisher.pressure_kpa"


def outcome_of(line):
    """A made-up front: IV rises with the vacuum, and DEG with the ratio."""
    points = {VACUUM: [0.14, 0.1, 0.2], "feed.eg_tpa_ratio": [1.18, 1.25, 1.1]}
    front = predict(line, pd.DataFrame({"choice": ["recommended", "", ""], **points}))
    return Outcome(
        line, front, front[:1], predict(line, pd.DataFrame({"choice": ["current"]})), 3, 0
    )


@pytest.fixture(scope="module")
def line(in_mbar):
    return apply_changes(in_mbar, {}, maximize=[IV], minimize=[DEG])


def test_the_best_value_is_the_highest_the_lowest_or_the_nearest(line):
    outcome = outcome_of(line)
    best = [best_value(outcome, objective) for objective in line.objectives]
    assert best == [outcome.front[IV][1], outcome.front[DEG][2]]
    (target,) = apply_changes(line, {}, targets={IV: outcome.front[IV][0] + 0.002}).objectives
    assert best_value(outcome, target) == outcome.front[IV][0]


def test_a_sweep_is_headed_and_drawn_in_the_users_units(line):
    quick = {"search.population": 8, "search.generations": 2}
    swept = apply_changes(line, quick).model_copy(
        update={"sweep": Sweep(key=VACUUM, values=(0.2,))}
    )
    summary, charts, *_ = report_of(study(swept, Execution(workers=1))).sheets()
    tables = [block for block in summary.blocks if isinstance(block, Table)]
    heading = tables[1].columns[-2].label
    assert "2 mbar" in heading
    assert "_" not in heading
    chart = charts.blocks[-1].items[-1]
    assert (chart.series[0].x, "mbar" in chart.x_label) == ([2], True)


def test_another_lines_product_is_measured_against_the_first_lines(line):
    other = apply_changes(load_scenario(), {}, maximize=["final_polymerization.iv_dl_g"])
    point = predict(other, pd.DataFrame({"choice": ["recommended"]}))
    cases = CaseResult("A", outcome_of(line)), CaseResult("B", Outcome(other, *[point] * 3, 1, 0))
    blocks = report_of(Study((line, other), cases)).sheets()[0].blocks
    said = next(b.text for b in blocks if isinstance(b, Note) and b.text.startswith("B: IV"))
    assert said.startswith("B: IV 0.655 dL/g (+0.008)")


def test_cases_are_measured_against_current_operation(line, workbook_of):
    base, less = outcome_of(line), outcome_of(apply_changes(line, {"feed.antimony_ppm": 240}))
    result = Study((line,), (CaseResult("Base", base), CaseResult("Less", less)))
    rows = {row[0]: row[1:] for row in workbook_of(report_of(result))["Summary"].values}
    today, first, second = (
        round(each[IV][0], 3) for each in (base.current, base.front, less.front)
    )
    assert today < second < first
    assert rows["Predicted"][1:5] == ("Current", "Base", "Change", "Less")
    assert rows["Finisher: IV"][1:6] == pytest.approx(
        (today, first, first - today, second, second - today), abs=5e-4
    )
    assert rows["Current"][1] == pytest.approx(today, abs=5e-4)
    best, best_of_base = (round(each.front[IV][1], 3) for each in (less, base))
    assert rows["Less"][1:4] == pytest.approx((best, best - today, best - best_of_base), abs=5e-4)
