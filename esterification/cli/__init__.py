"""The `petopt` command: thin over the Python interface, and the only part that prints."""

from esterification.cli.commands import main

__all__ = ["main"]
