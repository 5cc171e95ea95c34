import signal
import socket
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

import esterification


def test_a_port_in_use_and_a_bad_file_get_plain_messages(petopt):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} is in use" in petopt("app", "--no-browser", "--port", port, status=2)
    assert "There is no port 70000" in petopt("app", "--no-browser", "--port", 70000, status=2)
    Path("line.toml").write_text("stages = 3", encoding="utf-8")
    for name in ("line.toml", "absent.xlsx"):
        said = petopt("app", name, "--no-browser", status=2)
        assert (f"Error: {name}" in said, "http" in said) == (True, False)


def test_the_browser_is_opened_at_the_address_and_quit_ends_the_command(petopt, monkeypatch):
    def browser(address):
        httpx.post(address.replace("/?", "/api/actions/quit?"), trust_env=False)

    monkeypatch.setattr("webbrowser.open", browser)
    said = petopt("app")
    assert said.startswith("http://127.0.0.1:")
    assert said.endswith("petopt has stopped.")


def test_from_python_a_kill_stops_it_as_gently_as_ctrl_c():
    def announce(address):
        signal.getsignal(signal.SIGTERM)(signal.SIGTERM, None)
        pytest.fail("it ran on")

    esterification.app.app(browser=False, announce=announce)
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process there")
def test_the_address_comes_at_once_and_ctrl_c_leaves_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    with subprocess.Popen(
        [sys.executable, "-m", "esterification", "app", "--no-browser"],
        cwd=Path(esterification.__file__).parents[1],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A shell makes what it runs in the background ignore Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert httpx.get(process.stdout.readline().strip(), trust_env=False).status_code == 200
            assert list(tmp_path.glob("petopt-app-*"))
            process.send_signal(signal.SIGINT)
            said, faults = process.communicate(timeout=60)
        finally:
            process.kill()
    assert (process.returncode, said.splitlines()[-1]) == (0, "petopt has stopped.")
    assert "Traceback" not in faults
    assert not list(tmp_path.glob("petopt-app-*"))
