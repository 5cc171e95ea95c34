import io
import sys
from importlib.machinery import ModuleSpec
from pathlib import Path

import openpyxl

from esterification.report.document import Note
from esterification.report.invocation import as_started
from esterification.report.page.blocks import blocks_html


def test_advice_names_the_command_that_a_launcher_states(petopt, monkeypatch):
    monkeypatch.setenv("PETOPT_COMMAND", "py run.py")
    assert "run: py run.py optimize line.xlsx" in petopt("init", "line.xlsx")
    assert "py run.py calibrate" in petopt("simulate", "-o", "a.xlsx")
    sheet = openpyxl.load_workbook(io.BytesIO(Path("a.xlsx").read_bytes())).worksheets[0]
    assert any("py run.py calibrate" in str(row[0]) for row in sheet.values)
    assert "py run.py study" in blocks_html([Note("Run petopt study.")])


def test_only_commands_change_and_only_once(monkeypatch):
    monkeypatch.setenv("PETOPT_COMMAND", r".\petopt")
    text = "petopt simulates rows: run `petopt simulate`."
    assert as_started(as_started(text)) == r"petopt simulates rows: run `.\petopt simulate`."


def test_a_start_as_a_module_is_noticed(monkeypatch):
    monkeypatch.delenv("PETOPT_COMMAND", raising=False)
    assert as_started("petopt init") == "petopt init"
    spec = ModuleSpec("esterification.__main__", None)
    monkeypatch.setattr(sys.modules["__main__"], "__spec__", spec)
    monkeypatch.setattr(sys, "orig_argv", ["env/python.exe", "-m", "esterification"])
    assert as_started("petopt init") == "python -m esterification init"
