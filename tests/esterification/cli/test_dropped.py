from pathlib import Path
from unittest.mock import Mock

import openpyxl
import pytest

from esterification import apply_changes, load_scenario
from esterification.cli import commands
from esterification.cli.dropped import command_for, run_dropped
from esterification.files import scenario_toml

DATA = Path(__file__).parents[3] / "data"


@pytest.fixture(autouse=True)
def leave_the_process_alone(monkeypatch):
    monkeypatch.setattr(commands, "gc", Mock())
    monkeypatch.setattr("os.startfile", Mock(), raising=False)


def test_a_file_gets_the_command_that_it_asks_for():
    assert command_for(DATA / "capacity.xlsx") == "optimize"
    assert command_for(DATA / "throughput.xlsx") == command_for(DATA / "what-if.xlsx") == "study"


def test_the_report_goes_beside_the_file_and_replaces_nothing(tmp_path):
    asked = apply_changes(
        load_scenario(), {}, adjust={"targets": {"final_polymerization.iv": 0.63}}
    )
    (file := tmp_path / "二号线 a.toml").write_text(scenario_toml(asked), "utf-8")
    (earlier := tmp_path / "二号线 a-report.xlsx").write_text("mine")
    assert run_dropped([str(file)]) == 0
    assert earlier.read_text() == "mine"
    assert "Options" in openpyxl.load_workbook(tmp_path / "二号线 a-report-2.xlsx").sheetnames


def test_a_faulty_file_or_none_is_explained(tmp_path, capsys):
    assert run_dropped([str(tmp_path / "lost.xlsx")]) == run_dropped([]) == 2
    assert "no such file" in (said := capsys.readouterr().err) and "Drag a scenario" in said
    assert list(tmp_path.iterdir()) == []
