"""The `petopt` command: thin over the Python interface, and the only part that prints."""

from esterification.cli.app import main

__all__ = ["main"]
