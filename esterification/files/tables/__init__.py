"""The one reader of tables: workbooks old and new, CSV and other text."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from esterification.files.tables.numbers import Numbers
    from esterification.files.tables.sources import read_table
    from esterification.files.tables.table import Table

__all__ = ["Numbers", "Table", "read_table"]

_HOMES = {"Numbers": "numbers", "Table": "table", "read_table": "sources"}


def __getattr__(name: str) -> object:
    """Every command opens a scenario through this package, and few of them read a table."""
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
