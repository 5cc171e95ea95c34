"""Messages, progress bars and exit statuses."""

import os
import re
import shutil
import sys
import textwrap
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from esterification.errors import InputError
from esterification.report.invocation import as_started

if TYPE_CHECKING:
    from rich.progress import Progress

    from esterification.report.formats import Report
    from esterification.report.output import Target

_SECONDS_WITHOUT_A_BAR = 1.0
_NARROWEST = 20
_CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class ExitStatus(IntEnum):
    """How a command ends, if not well."""

    COMPUTER_FAULT = 1
    BAD_INPUT = 2
    LIMITS_NOT_MET = 3
    REGRESSION = 4
    INTERRUPTED = 130


def _console_text(text: str) -> str:
    return _CONTROL_CHARACTERS.sub("?", as_started(text)).replace("°C", "C")


def say(text: str = "") -> None:
    """Print a result."""
    try:
        print(_console_text(text), flush=True)  # noqa: T201
    except OSError:  # whoever read it has gone, as `| more` does, and files are still to be saved
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def say_paragraph(text: str) -> None:
    """Print a result that is prose, wrapped to the console."""
    width = min(_console_width(), 100)
    text = as_started(text).replace(" %", "\xa0%")  # so that no line starts with it
    text = textwrap.fill(text, max(width, 40), break_long_words=False, break_on_hyphens=False)
    say(text.replace("\xa0", " "))


def warn(text: str) -> None:
    """Print a fault, or a word on what is going on."""
    print(_console_text(text), file=sys.stderr, flush=True)  # noqa: T201


def say_table(
    header: Sequence[str], rows: Sequence[Sequence[str]], to_the_left: Collection[int] = (0,)
) -> None:
    """Print aligned columns. Those that do not fit the console follow in a table of their own.

    A last column of words is wrapped instead.
    """
    lines = [[_console_text(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    room, last = _console_width(), len(widths) - 1
    if last and last in to_the_left:
        widths[last] = min(widths[last], max(room - sum(widths[:last]) - 2 * last, _NARROWEST))
        lines = [
            [*([""] * last if number else cells), part]
            for *cells, words in lines
            for number, part in enumerate(textwrap.wrap(words, widths[last] or 1) or [""])
        ]
        room = sys.maxsize
    lines.insert(1, ["-" * width for width in widths])
    groups = [[0]]
    for place in range(1, last + 1):
        if len(groups[-1]) > 1 and sum(widths[p] + 2 for p in groups[-1]) + widths[place] > room:
            groups.append([0])
        groups[-1].append(place)
    for group in groups:
        if group is not groups[0]:
            say()
        for line in lines:
            cells = [
                (str.ljust if p in to_the_left else str.rjust)(line[p], widths[p]) for p in group
            ]
            say("  ".join(cells).rstrip())


def _console_width() -> int:
    return shutil.get_terminal_size((120, 24)).columns - 1


def reporting_faults(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command end on bad input or Ctrl-C with a message in the place of a traceback."""

    @wraps(command)
    def guarded(*args: Any, **options: Any) -> None:
        try:
            _announce_compiling()
            command(*args, **options)
        except InputError as error:
            for fault in error.faults:
                warn(f"Error: {fault}")
            raise typer.Exit(ExitStatus.BAD_INPUT) from None
        except (ImportError, MemoryError, OSError) as error:
            warn(f"Error: {_computer_fault(error)}")
            raise typer.Exit(ExitStatus.COMPUTER_FAULT) from None
        except KeyboardInterrupt:
            warn("Stopped. Run the same command again: a search goes on from where it was.")
            raise typer.Exit(ExitStatus.INTERRUPTED) from None

    return guarded


def _computer_fault(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "the computer ran out of memory. Close other programs, or give petopt less at once."
    if isinstance(error, OSError) and error.errno:
        return f"{error}. Check that the disk has room, and that the folder can be reached."
    return (
        f"a library that petopt needs cannot be loaded ({error}). Install petopt again. On "
        "Windows it needs Microsoft's Visual C++ runtime, and a virus scanner must not block it."
    )


def _announce_compiling() -> None:
    from optimizer.compile_events import on_first_compile

    on_first_compile(
        lambda: warn("Compiling for this computer. It takes about half a minute, and only once.")
    )


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """A function to call with the work done and the work in all. Quick work shows no bar."""
    bar: Progress | None = None
    begun = time.monotonic()

    def update(done: int, total: int) -> None:
        nonlocal bar
        if bar is None and done < total and time.monotonic() - begun > _SECONDS_WITHOUT_A_BAR:
            bar = _started_bar(label)
        if bar is not None:
            bar.update(bar.task_ids[0], completed=done, total=total)

    try:
        yield update
    finally:
        if bar is not None:
            bar.stop()


def _started_bar(label: str) -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeRemainingColumn

    columns = BarColumn(), TaskProgressColumn(), TimeRemainingColumn(elapsed_when_finished=True)
    bar = Progress(label, *columns, console=Console(stderr=True), refresh_per_second=4)
    bar.add_task(label)
    bar.start()
    return bar


def save(target: "Target", content: bytes) -> None:
    """Write one file, and say where it went."""
    _say_where(target, target.save(content))


def _say_where(target: "Target", path: Path) -> None:
    if target.overwrite and path != target.path:
        warn(f"{target.path} could not be written. Is it open in Excel? It has another name now:")
    say(f"Wrote {path}")


def save_report(
    report: "Report", targets: Sequence["Target"], answer: Callable[[], None] | None = None
) -> None:
    """Write a report's files, let `answer` open the console's output, and say where they went."""
    from esterification.report.output import with_companions

    written = []
    try:
        for target in with_companions(targets, report.always_saved):
            written.append((target, target.save(report.render(target.extension))))
        if answer:
            answer()
            say()
    finally:
        for target, path in written:
            _say_where(target, path)
