import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from esterification.campaign import Execution, RunStore, run_jobs
from esterification.errors import InputError
from tests.esterification.campaign.sample_jobs import draw, whereabouts

ROOT = Path(__file__).parents[3]


def test_a_key_depends_on_the_function_and_on_every_part_of_the_request():
    requests = [{"a": 1, "b": [2.0]}, {"b": [2.0], "a": 1}, {"a": 1, "b": [2.0 + 1e-15]}]
    keys = {RunStore.key(job, request) for job in (draw, whereabouts) for request in requests}
    assert len(keys) == 6
    assert RunStore.key(draw, {"a": 1, "b": [2.0]}) in keys


def test_a_key_follows_the_code_that_decides_results_and_no_other(tmp_path):
    files = {
        "esterification/__init__.py": "",
        "esterification/job.py": "def job():\n    from esterification import report, lazy\n",
        "esterification/lazy.py": 'from optimizer import (\n    core,\n)\nDATA = "set.toml"\n',
        "esterification/set.toml": "",
        "esterification/report.py": "",
        "esterification/unused.py": "",
        "optimizer/core.py": 'import_module("optimizer.named")\n',
        "optimizer/named.py": "",
    }
    shutil.copytree(ROOT / "esterification/campaign", tmp_path / "esterification/campaign")
    shutil.copy(ROOT / "esterification/errors.py", tmp_path / "esterification")
    (tmp_path / "optimizer").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_bytes(text.encode())

    def key():
        script = (
            "from esterification import campaign, job; print(campaign.RunStore.key(job.job, {}))"
        )
        return subprocess.check_output([sys.executable, "-B", "-c", script], cwd=tmp_path)

    keys = [key()]
    for name in ["esterification/report.py", "esterification/unused.py"]:
        (tmp_path / name).write_bytes(b"# edited")
    windows_text = files["optimizer/core.py"].replace("\n", "\r\n")
    (tmp_path / "optimizer/core.py").write_bytes(windows_text.encode())
    assert key() == keys[0]
    for name in ["esterification/set.toml", "optimizer/named.py"]:
        (tmp_path / name).write_bytes(b"# edited")
        keys.append(key())
    assert len(set(keys)) == 3


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: content[:40],
        lambda content: b"\xff\x00\xfe",
        lambda content: b"[]",
        lambda content: content.replace(b'"value":0.', b'"value":7.'),
    ],
)
def test_a_damaged_file_is_recomputed_and_mended(tmp_path, damage):
    execution = Execution(store=tmp_path)
    first = run_jobs(draw, [{"seed": 1}], execution)
    (path,) = tmp_path.iterdir()
    whole = path.read_bytes()
    path.write_bytes(damage(whole))
    assert run_jobs(draw, [{"seed": 1}], execution) == first
    assert path.read_bytes() == whole


def test_an_unwritable_store_warns_once_and_loses_no_result(tmp_path, caplog):
    (tmp_path / "file").touch()
    execution = Execution(workers=1, store=tmp_path / "file" / "runs")
    results = run_jobs(draw, [{"seed": 1}, {"seed": 2}], execution)
    assert results[1]["value"] == draw({"seed": 2})["value"]
    assert caplog.text.count("cannot be stored") == 1


def test_bytes_are_saved_loaded_and_discarded(tmp_path):
    store = RunStore(tmp_path / "new")
    assert store.save("key", b"\x00state")
    assert store.load("key") == b"\x00state"
    store.discard("key")
    store.discard("key")
    assert store.load("key") is None
    assert not list(store.folder.iterdir())


def test_the_first_format_is_still_read():
    assert RunStore(ROOT / "tests/data/formats").load_result("stored_run_v1") == {"igd_plus": 0.25}


def test_a_newer_format_is_refused(tmp_path):
    (tmp_path / "key.json").write_text('{"format_version": 2}', encoding="utf-8")
    with pytest.raises(InputError, match="newer petopt"):
        RunStore(tmp_path).load_result("key")
