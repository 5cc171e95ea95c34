"""The one reader of tables: workbooks old and new, CSV and other text."""

from esterification.files.tables.numbers import Numbers
from esterification.files.tables.table import Table, read_table

__all__ = ["Numbers", "Table", "read_table"]
