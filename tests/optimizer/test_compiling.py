import os
import subprocess
import sys

import pytest

OUTER = """
from optimizer.compiling import kernel
from trial.inner import value

@kernel
def answer():
    return value()
"""
INNER = """
from optimizer.compiling import inner_kernel

@inner_kernel
def value():
    return {}
"""
RUN = """
from optimizer.compile_events import on_first_compile
on_first_compile(lambda: print("compiling"))
from trial.outer import answer
print(answer())
"""


def run(folder, value, **environment):
    package = folder / "trial"
    package.mkdir(exist_ok=True)
    for name, text in (("__init__", ""), ("outer", OUTER), ("inner", INNER.format(value))):
        path = package / f"{name}.py"
        if not path.exists() or path.read_text() != text:
            path.write_text(text)
    env = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    env |= {"NUMBA_CACHE_DIR": str(folder / "cache"), **environment}
    command = [sys.executable, "-B", "-c", RUN]
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, check=True)
    return done.stdout.split()


def test_a_kernel_is_cached_until_a_file_that_it_imports_changes(tmp_path):
    assert run(tmp_path, 1) == ["compiling", "1"]
    assert run(tmp_path, 1) == ["1"]
    assert run(tmp_path, 2) == ["compiling", "2"]


def test_a_damaged_entry_is_compiled_anew_and_mended(tmp_path):
    run(tmp_path, 1)
    (entry,) = (tmp_path / "cache").glob("trial.outer.answer-*")
    whole = entry.read_bytes()
    machine_code = max(whole.find(b"\x7fELF"), len(whole) // 4) + 200
    for damaged in (b"", whole[:machine_code] + bytes(64) + whole[machine_code + 64 :]):
        entry.write_bytes(damaged)
        assert run(tmp_path, 1) == ["compiling", "1"]
    assert run(tmp_path, 1) == ["1"]


@pytest.mark.skipif(sys.platform != "linux", reason="it moves the user's cache as Linux does")
def test_kernels_are_kept_for_the_user_and_not_beside_the_install(tmp_path):
    run(tmp_path, 1, NUMBA_CACHE_DIR="", XDG_CACHE_HOME=str(tmp_path / "home"))
    assert [path.parent for path in tmp_path.rglob("*.nbc")] == [tmp_path / "home/petopt/kernels"]


def test_a_kernel_runs_where_no_cache_can_be_written(tmp_path):
    blocked = tmp_path / "trial" / "__pycache__"  # a file, which stops even an administrator
    blocked.parent.mkdir()
    blocked.touch()
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    assert run(tmp_path, 3, **homes) == ["compiling", "3"]


def test_a_kernel_is_compiled_anew_when_its_data_file_changes(tmp_path):
    inner = 'VALUE\n\nVALUE = int(open(__file__.replace("inner.py", "value.toml")).read()[4:])'
    (tmp_path / "trial").mkdir()
    for value, printed in [(1, ["compiling", "1"]), (1, ["1"]), (2, ["compiling", "2"])]:
        (tmp_path / "trial" / "value.toml").write_text(f"x = {value}")
        assert run(tmp_path, inner) == printed
