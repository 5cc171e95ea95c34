"""Opening a file by what it holds, as its name may mislead."""

from pathlib import Path

from esterification.files.tables.grid import Sheets


def workbook_sheets(data: bytes, path: Path, *, hidden: bool = False) -> Sheets | None:
    """The sheets of a workbook, with the `hidden` ones or without, or None if it is no workbook."""
    if data.startswith(b"PK\x03\x04"):
        from esterification.files.tables.xlsx import xlsx_sheets

        return xlsx_sheets(data, path, hidden)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        from esterification.files.tables.xls import xls_sheets

        return xls_sheets(data, path, hidden)
    return None
