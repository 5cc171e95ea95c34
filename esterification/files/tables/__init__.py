"""The one reader of tables: workbooks old and new, CSV and other text."""

from esterification.files.tables.numbers import Numbers
from esterification.files.tables.sources import read_table
from esterification.files.tables.table import Table

__all__ = ["Numbers", "Table", "read_table"]
