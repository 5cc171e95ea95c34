"""The list of commands. Each imports what it needs when it runs, so that help comes at once."""

import gc
import io
import logging
import os
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from esterification.cli.adjust import adjust
from esterification.cli.app import app as local_app
from esterification.cli.benchmark import benchmark
from esterification.cli.calibrate import calibrate
from esterification.cli.compare import compare
from esterification.cli.console import reporting_faults, say
from esterification.cli.init import init
from esterification.cli.optimize import optimize
from esterification.cli.sensitivity import sensitivity
from esterification.cli.simulate import simulate
from esterification.cli.study import study
from esterification.report.invocation import started_as
from esterification.version import __version__


class _Command(TyperCommand):
    """Refuses a flag that takes one value and is given twice, where the last would win unseen."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        *_, given = self.make_parser(ctx).parse_args(list(args))
        for option in dict.fromkeys(given):
            if given.count(option) > 1 and not (
                option.multiple or getattr(option, "is_flag", False)
            ):
                ctx.fail(f"{option.opts[0]} is given twice, and takes one value. Keep one.")
        return super().parse_args(ctx, args)


app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for command in (
    local_app,
    init,
    optimize,
    adjust,
    simulate,
    study,
    sensitivity,
    calibrate,
    compare,
    benchmark,
):
    app.command(cls=_Command)(reporting_faults(command))


def _show_version(asked: bool) -> None:
    if asked:
        say(f"petopt {__version__}")
        raise typer.Exit


@app.callback()
def _petopt(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Find the best operating points of a polyester (PET) line.

    Start with `petopt optimize`, or describe your own line with `petopt init line.xlsx`.

    Exit status: 0 done, 2 bad input, 3 no point meets the limits, 4 a regression check failed.
    """


def main(arguments: list[str] | None = None) -> None:
    """Run the command in `arguments`, or else in `sys.argv`, and exit with its status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy console cannot print every name
    logging.basicConfig(format="%(message)s", level=logging.WARNING)
    # petopt's matrices are small, and BLAS threads that wait for work take cores from the model.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The libraries load a great many objects that never become garbage. Searching them again and
    # again, and once more at the end, would cost a second.
    gc.set_threshold(1_000_000)
    try:
        # On Windows, typer would expand `answer[1].xlsx` and `~old.xlsx` to other files' names.
        app(args=arguments, prog_name=started_as(), windows_expand_args=False)
    finally:
        gc.freeze()
