"""The command by which this user starts petopt, for all advice to run it again."""

import os
import re
import sys
from pathlib import Path

VARIABLE = "PETOPT_COMMAND"
"""Set by a launcher, such as run.py, to what the user typed."""

_COMMANDS = "init|optimize|adjust|simulate|study|sensitivity|calibrate|compare|benchmark|app"
_BEFORE_A_COMMAND = re.compile(rf"(?<![\w./\\-])petopt(?= (?:{_COMMANDS})\b)")


def started_as() -> str:
    """`petopt`, `py run.py` or `python -m esterification`."""
    if typed := os.environ.get(VARIABLE, "").strip():
        return typed
    started = getattr(sys.modules.get("__main__"), "__spec__", None)
    if started and started.name == "esterification.__main__":
        return f"{Path(sys.orig_argv[0]).name.removesuffix('.exe')} -m esterification"
    return "petopt"


def as_started(text: str) -> str:
    """`text` with each `petopt optimize` and its like as this user would type it.

    The console, and the notes of workbooks and pages, pass all their text through here.
    """
    return _BEFORE_A_COMMAND.sub(lambda _: started_as(), text)
