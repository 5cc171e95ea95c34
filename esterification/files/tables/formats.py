"""Opening a file by what it holds, as its name may mislead."""

from pathlib import Path

from esterification.files.tables.grid import Sheet, Sheets

_PACKED, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(start: bytes) -> bool:
    """Whether a file that starts so is a workbook."""
    return start.startswith((_PACKED, _COMPOUND))


def all_sheets(data: bytes, path: Path) -> list[Sheet]:
    """The sheets of a workbook: .xlsx, .xlsm, .xlsb, .xls or .ods."""
    from esterification.files.tables.workbook import PackedBook, refusing_damage

    with refusing_damage(path):
        if data.startswith(_COMPOUND):
            from esterification.files.tables.xls import xls_sheets

            return xls_sheets(data, path)
        book = PackedBook(data, path)
        if book.has("xl/workbook.bin"):
            from esterification.files.tables.xlsb import xlsb_sheets

            return list(xlsb_sheets(book))
        if book.has("content.xml"):
            from esterification.files.tables.ods import ods_sheets

            return list(ods_sheets(book))
        from esterification.files.tables.xlsx import xlsx_sheets

        return xlsx_sheets(book)


def workbook_sheets(data: bytes, path: Path, *, hidden: bool = False) -> Sheets | None:
    """The sheets of a workbook, with the `hidden` ones or without, or None if it is no workbook."""
    if not is_workbook(data):
        return None
    return {each.name: each.read for each in all_sheets(data, path) if hidden or not each.is_hidden}
