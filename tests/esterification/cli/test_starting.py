"""What happens between the shell and a command."""

import runpy
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

from esterification.cli import commands
from optimizer import windows_runtime


@pytest.mark.parametrize(
    "arguments",
    [
        ["optimize", "--seed", 1, "--seed", 2],
        ["simulate", "--points", "a.csv", "--points=b.csv"],
        ["study", "--sweep", "feed.antimony_ppm=1,2", "--sweep", "feed.eg_tpa_ratio=1.1"],
    ],
)
def test_a_flag_of_one_value_is_refused_twice(petopt, arguments):
    assert f"{arguments[1]} is given twice" in petopt(*arguments, status=2)


def test_names_of_files_are_never_expanded_as_patterns(monkeypatch):
    asked = {}
    monkeypatch.setattr(commands, "app", lambda **options: asked.update(options))
    monkeypatch.setattr(commands, "gc", Mock())
    commands.main()
    assert asked["windows_expand_args"] is False


def test_advice_names_the_script_by_which_the_user_started(petopt, monkeypatch):
    script = runpy.run_path(str(Path(__file__).parents[3] / "run.py"))["main"]
    monkeypatch.setitem(script.__globals__, "installed_python", lambda extras: sys.executable)
    monkeypatch.setitem(script.__globals__, "run", lambda command: 0)
    monkeypatch.setenv("PETOPT_COMMAND", "")
    monkeypatch.setattr(sys, "argv", ["run.py"])
    script(["init"])
    assert "run.py optimize line.xlsx" in petopt("init", "line.xlsx")


def test_a_library_that_cannot_load_gets_a_remedy_and_no_traceback(petopt, monkeypatch):
    monkeypatch.setitem(sys.modules, "esterification.files", None)
    assert "Install petopt again" in petopt("init", "line.xlsx", status=1)


def test_the_report_is_saved_though_nobody_reads_the_console(tmp_path):
    command = [sys.executable, "-m", "esterification", "simulate", "-o", tmp_path / "a.csv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.close()
    assert process.returncode == 0 and (tmp_path / "a.csv").exists()


def test_the_runtime_is_sought_where_its_package_leaves_it(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    assert tmp_path not in windows_runtime.runtime_folders()
    (tmp_path / "msvcp140.dll").touch()
    assert tmp_path in windows_runtime.runtime_folders()
