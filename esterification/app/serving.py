"""Starting and stopping the server."""

import os
import secrets
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import uvicorn

from esterification.app.guards import ADDRESS, Guard
from esterification.app.routes import application
from esterification.app.workspace import Workspace
from esterification.errors import InputError
from esterification.scenario import Scenario

_SECONDS_TO_STOP = 2


@dataclass(frozen=True)
class Running:
    """An app that is being served."""

    address: str
    """With the token."""
    workspace: Workspace


def app(
    scenario: Scenario | str | os.PathLike[str] | None = None,
    *,
    browser: bool = True,
    port: int | None = None,
    announce: Callable[[str], None] = lambda address: print(address, flush=True),  # noqa: T201
) -> None:
    """Serve the app on 127.0.0.1 until Ctrl-C, or until its user chooses Quit.

    `scenario` is one or its file; without it, the five-vessel line. Without `port`, a free one is
    taken. `announce` is called with the address, token and all, as soon as it can be opened.
    """
    with serving(scenario, port) as running, _ending_gently(), suppress(KeyboardInterrupt):
        announce(running.address)
        if browser:  # apart, as some browsers return only when they are closed
            threading.Thread(target=webbrowser.open, args=[running.address], daemon=True).start()
        while not running.workspace.closed.wait(0.2):
            pass  # on Windows, Ctrl-C does not end a wait without a time limit


@contextmanager
def serving(
    scenario: Scenario | str | os.PathLike[str] | None = None, port: int | None = None
) -> Iterator[Running]:
    """Serve from a thread of its own, for as long as the block lasts."""
    with (
        _listening(port or 0) as listener,
        tempfile.TemporaryDirectory(prefix="petopt-app-", ignore_cleanup_errors=True) as folder,
    ):
        workspace = Workspace(scenario, Path(folder))
        token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
        config = uvicorn.Config(
            Guard(application(workspace), port, token),
            loop="asyncio",
            http="h11",
            ws="none",
            lifespan="off",
            log_config=None,
            log_level="error",
            access_log=False,  # it would hold the token
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=_SECONDS_TO_STOP,
        )
        server = uvicorn.Server(config)
        thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
        thread.start()
        try:
            yield Running(f"http://{ADDRESS}:{port}/?token={token}", workspace)
        finally:
            workspace.jobs.cancel()
            server.should_exit = True
            thread.join(_SECONDS_TO_STOP + 1)


@contextmanager
def _ending_gently() -> Iterator[None]:
    """Take a closed terminal or a `kill` as Ctrl-C, so that no plant data is left behind."""
    names = ("SIGTERM", "SIGHUP", "SIGBREAK")
    may_handle = threading.current_thread() is threading.main_thread()
    endings = [getattr(signal, name) for name in names if may_handle and hasattr(signal, name)]
    taken = [each for each in endings if signal.getsignal(each) == signal.SIG_DFL]
    for each in taken:
        signal.signal(each, signal.default_int_handler)
    try:
        yield
    finally:
        for each in taken:
            signal.signal(each, signal.SIG_DFL)


def _listening(port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError(f"There is no port {port}. Give one from 1024 to 65535, or none.")
    # With the protocol named, asyncio sends small answers at once and not 40 ms later.
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    try:
        if sys.platform == "win32":  # or another program could take the port over
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
        else:  # or a port could not be used again for a minute
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((ADDRESS, port))
        listener.listen()
    except OSError:
        listener.close()
        raise InputError(
            f"Port {port} is in use, or not allowed. Is petopt running already? "
            "Leave out --port, and a free one is taken."
        ) from None
    return listener
