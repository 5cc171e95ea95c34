import pandas as pd
import pytest

from esterification import Execution, apply_changes, load_scenario, optimize, simulate, study
from esterification.questions.studies import sweep_wording
from esterification.scenario.checks import checked_scenario
from esterification.scenario.defaults import example_line
from esterification.scenario.schema import Case, Sweep

MN = "final_polymerization.mn_g_mol"
BASE = apply_changes(load_scenario(), {"search.population": 8, "search.generations": 3})
HERE = Execution(workers=1)


def test_a_bad_or_infeasible_case_costs_no_other():
    cases = (
        Case(name="weak vacuum", changes={"final_polymerization.pressure_kpa.low": "300 Pa"}),
        Case(name="typo", changes={"feed.antimoney_ppm": 180}),
        Case(name="too much", limits=(f"{MN}>=50000",)),
        Case(name="uncalibrated", changes={"search.within_calibration": "true"}),
    )
    result = study(BASE.model_copy(update={"cases": cases}), HERE)
    base, weak, typo, too_much, uncalibrated = result.cases
    assert weak.outcome.front["final_polymerization.pressure_kpa"].min() == 0.3
    assert weak.outcome.front[MN].max() < base.outcome.front[MN].max() - 1000
    assert "feed.antimony_ppm" in typo.fault
    assert not too_much.outcome.feasible
    assert "calibrated" in uncalibrated.fault
    assert result.fronts["case"].unique().tolist() == ["Base", *(case.name for case in cases)]


def test_each_case_equals_its_own_optimize_on_any_number_of_workers():
    sweep = Sweep(key="feed.antimony_ppm", values=(150, 300))
    result = study(BASE.model_copy(update={"sweep": sweep}), Execution(workers=2))
    alone = optimize(apply_changes(BASE, {"feed.antimony_ppm": 300}))
    swept = result.outcomes["feed.antimony_ppm = 300"]
    pd.testing.assert_frame_equal(swept.front, alone.front, check_exact=True)


def test_scenarios_of_one_name_stay_apart():
    assert list(study([BASE, BASE], HERE).outcomes) == [BASE.name, f"{BASE.name} (2)"]


@pytest.mark.parametrize(("antimony", "stored_runs"), [(250, 1), (251, 2)])
def test_a_stored_case_is_reused_only_if_nothing_changed(tmp_path, antimony, stored_runs):
    execution = Execution(workers=1, store=tmp_path)
    study(BASE, execution)
    study(apply_changes(BASE, {"feed.antimony_ppm": antimony}), execution)
    assert len(list(tmp_path.glob("*.json"))) == stored_runs


def test_a_sweep_of_throughput_stays_tied_to_todays_lab_value_and_loads():
    iv, heat, rate = "finisher.iv_dl_g", "esterifier_1.heat_kw", "line.throughput_t_d"
    line = checked_scenario(example_line("five-vessels"))
    today = simulate(line).iloc[0]
    tiny = {"search.population": 4, "search.generations": 1}
    line = apply_changes(line, tiny, [f"{heat}<=1*current"], lab={iv: 0.63}, maximize=[iv])
    result = study(line.model_copy(update={"sweep": Sweep(key=rate, values=(660,))}), HERE)
    faster = result.outcomes[f"{rate} = 660"]
    unmatched = simulate(apply_changes(checked_scenario(example_line("five-vessels")), {rate: 660}))
    assert faster.current[iv][0] == pytest.approx(unmatched[iv][0] * 0.63 / today[iv])
    assert faster.reasons.margins[0].limit == pytest.approx(today[heat])
    assert result.labels == {"Base": "Base", f"{rate} = 660": "Throughput 660 t/d"}
    assert result.fronts["case"].unique().tolist() == list(result.labels)


@pytest.mark.parametrize(
    ("key", "value", "label"),
    [
        ("final_polymerization.pressure_kpa", 0.3, "Final polymerization: pressure 3 mbar"),
        (
            "final_polymerization.pressure_kpa.low",
            "200 Pa",
            "Final polymerization: pressure from 2 mbar",
        ),
        (
            "final_polymerization.deg_pct.at_most",
            "1.1*current",
            "Final polymerization: DEG at most 1.1*current",
        ),
        ("feed.antimony_ppm", "180", "Antimony 180 ppm"),
        ("line.throughput_pct", 120, "Throughput 120 %"),
        ("search.seed", 2, ""),
    ],
)
def test_a_swept_value_is_worded_in_the_users_unit(key, value, label):
    scenario = BASE.model_copy(update={"units": {"final_polymerization.pressure_kpa": "mbar"}})
    assert sweep_wording(scenario, key, value) == label
