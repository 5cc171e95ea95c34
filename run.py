"""Run petopt from a fresh clone, with nothing installed but Python.

    python run.py optimize     any petopt command, with its options
    python run.py test         the tests, on all cores; or else with any options of pytest

The first call installs what is needed into the folder .venv, or the one that PETOPT_VENV names.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

PROJECT = Path(__file__).resolve().parent
OLDEST_PYTHON = (3, 11)
ON_ALL_CORES = ["--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]


def installed_python(extras: str) -> Path:
    """The Python of an environment that holds this project and these extras."""
    folder = Path(os.environ.get("PETOPT_VENV") or PROJECT / ".venv").resolve()
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    # A moved folder, another Python or a changed list of dependencies each need a new install.
    state = f"{PROJECT} {sys.version_info[:2]} {(PROJECT / 'pyproject.toml').read_bytes()!r}"
    stamp = folder / f"petopt{extras}-{hashlib.sha256(state.encode()).hexdigest()[:12]}"
    if python.exists() and stamp.exists():
        return python
    print(f"Installing petopt into {folder}. It takes a minute or two, once.", flush=True)
    try:
        venv.create(folder, with_pip=True, symlinks=os.name != "nt")
        pip = [str(python), "-m", "pip", "--disable-pip-version-check", "--quiet"]
        subprocess.run([*pip, "install", "--editable", f".{extras}"], cwd=PROJECT, check=True)
    except (OSError, subprocess.CalledProcessError):
        sys.exit(
            f"The install failed. It needs the internet, and a folder that can be written: {folder}"
            "\nFor a computer that is offline, see docs/windows.md."
        )
    stamp.touch()
    return python


def run(command: "list[str]", folder: "Path | None" = None) -> int:
    process = subprocess.Popen(command, cwd=folder)
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:
            continue  # the command got it too, and needs a moment to keep its work


def main(arguments: "list[str]") -> int:
    if sys.version_info[:2] < OLDEST_PYTHON:
        sys.exit("petopt needs Python 3.11 or newer. Get it from python.org.")
    if arguments[:1] == ["test"]:
        pytest = [str(installed_python("[test]")), "-m", "pytest"]
        return run([*pytest, *(arguments[1:] or ON_ALL_CORES)], PROJECT)
    launcher = "py" if os.name == "nt" and shutil.which("py") else Path(sys.executable).stem
    script = f'"{sys.argv[0]}"' if " " in sys.argv[0] else sys.argv[0]
    os.environ["PETOPT_COMMAND"] = f"{launcher} {script}"  # for all advice on what to run next
    return run([str(installed_python("")), "-m", "esterification", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
