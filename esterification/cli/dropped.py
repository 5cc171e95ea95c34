"""Runs the scenarios that were dropped on a launcher, for those who type no commands.

Each gets the command that it asks for, and its report beside it under a name that is free.
"""

import os
import sys
from contextlib import suppress
from itertools import count
from pathlib import Path

from platformdirs import user_cache_path

from esterification.cli.commands import main
from esterification.cli.console import ExitStatus, say, warn
from esterification.errors import InputError


def command_for(file: Path) -> str:
    """`adjust` for a scenario with targets, `study` for one with what-ifs, else `optimize`."""
    from esterification.files import load_scenario

    try:
        scenario = load_scenario(file)
    except InputError:
        return "optimize"  # which lists the faults
    has_what_ifs = bool(scenario.cases or scenario.sweep)
    if scenario.adjust.targets and has_what_ifs:
        say("This file has targets, so its cases are not run. For those, clear the sheet Targets.")
    return "adjust" if scenario.adjust.targets else "study" if has_what_ifs else "optimize"


def report_path(file: Path) -> Path:
    """A new file beside the scenario, or else among the user's documents."""
    for folder in (file.parent, Path.home() / "Documents", Path.home()):
        names = (f"{file.stem}-report{f'-{n}' if n > 1 else ''}.xlsx" for n in count(1))
        path = next(folder / name for name in names if not (folder / name).exists())
        with suppress(OSError):
            path.touch(exist_ok=False)
            path.unlink()
            break
    return path


def run_dropped(files: list[str]) -> int:
    """Run each file and open its report. Gives the highest exit status."""
    if not files:
        warn("Drag a scenario workbook onto this launcher. The folder 'examples' has some.")
        return ExitStatus.BAD_INPUT
    worst = 0
    for file in map(Path, files):
        command, report = command_for(file), report_path(file)
        store = user_cache_path("petopt", appauthor=False) / "runs"
        options = [] if command == "adjust" else ["--store", str(store)]
        try:
            main([command, str(file.absolute()), "-o", str(report), *options])
        except SystemExit as ended:
            worst = max(worst, int(ended.code or 0))
        if sys.platform == "win32" and report.exists():
            with suppress(OSError):  # there may be no Excel
                os.startfile(report)
    return worst


if __name__ == "__main__":
    sys.exit(run_dropped(sys.argv[1:]))
