"""`petopt app`."""

from pathlib import Path
from typing import Annotated

import typer

from esterification.cli.console import say


def app(
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FILE]",
            help="A scenario or a report. Without it, the five-vessel line.",
            show_default=False,
        ),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
    port: Annotated[
        int | None, typer.Option("--port", metavar="N", help="Without it, a free port.")
    ] = None,
) -> None:
    """Work in the browser: a flowsheet, targets, optimization and calibration.

    The page is served from this computer, to this computer only, and needs no network.
    """
    from esterification import app as local

    local.app(file, browser=not no_browser, port=port, announce=_announce)
    say("petopt has stopped.")


def _announce(address: str) -> None:
    say(address)
    say("petopt is running at that address. Keep this window open while you work.")
    say("To stop, choose Quit on the page, or press Ctrl-C here.")
