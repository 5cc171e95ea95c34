"""Reading a file's bytes, and its text in whatever encoding it was saved."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from esterification.errors import InputError
from esterification.files.open_question import OpenQuestion

MEGABYTE = 1_000_000
USUAL_ENCODINGS = ("utf-8", "cp1252", "gbk", "big5", "cp932", "cp949", "cp1251")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# What Windows saves under each of these names has more characters than the standard.
_WIDER = {
    "gbk": "gb18030",
    "gb2312": "gb18030",
    "big5": "cp950",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
    "iso8859-1": "cp1252",
    "tis-620": "cp874",
}
# No legacy code page has one of these bytes inside a character.
_FIELD = re.compile(rb'[^\0-\x1f,;"]+')
_FIELDS_JUDGED = 400
_BYTES_AT_ONCE = MEGABYTE


@contextmanager
def opened(path: Path, most_megabytes: int) -> Iterator[BinaryIO]:
    """A file to read. Raises InputError where it is missing, locked or too large."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file.")
        with path.open("rb") as file:
            most = most_megabytes * MEGABYTE
            whole = file if path.is_file() else io.BytesIO(file.read(most + 1))  # or a pipe
            if whole.seek(0, io.SEEK_END) > most:
                raise InputError(
                    f"{path}: the file is larger than the {most_megabytes:,} MB that petopt reads. "
                    "Split it, or leave out what is not needed."
                )
            whole.seek(0)
            yield whole
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check its name and folder.") from None
    except OSError as error:
        remedy = "If another program has it open, close it there."
        raise InputError(f"{path}: the file cannot be read ({error.strerror}). {remedy}") from None


def read_bytes(path: Path, most_megabytes: int) -> bytes:
    """All of a file."""
    with opened(path, most_megabytes) as file:
        return file.read()


def decode(data: bytes, path: Path) -> str:
    """The text of a file, with plain line ends."""
    file = io.BytesIO(data)
    return "".join(text_pieces(file, path, encoding_of(file, path), len(data) + 1))


def text_pieces(file: BinaryIO, path: Path, encoding: str, size: int) -> Iterator[str]:
    """A file's text in pieces of about `size` bytes that end with a line, with plain line ends."""
    decoder, rest, is_fenced = codecs.getincrementaldecoder(encoding)("replace"), "", None
    file.seek(0)
    data = file.read(size)
    while data:
        following = file.read(size)
        text = rest + decoder.decode(data, final=not following)
        if following:
            end = text.rfind("\n") + 1 or text.rstrip("\r").rfind("\r") + 1
            text, rest = text[:end], text[end:]
        else:
            text = text.rstrip("\x1a\0")
        if "\0" in text or len(rest) > 2 * size:
            raise InputError(f"{path}: this is neither text nor an Excel workbook. Save it as one.")
        text = text.replace("\ufeff", "")  # files that were joined have a mark each
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if is_fenced is None:  # copied from a manual with its fence
            is_fenced = text.startswith("```")
        if text:
            yield re.sub(r"(?m)^```.*", "", text) if is_fenced else text
        data = following


def encoding_of(file: BinaryIO, path: Path, named: str | None = None) -> str:
    """A mark comes first, then strict UTF-8, then the `named` code page, then the likeliest."""
    wanted = known_encoding(named) if named else None
    file.seek(0)
    start = file.read(2000)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    start = start.rstrip(b"\0")
    if start.count(0) > len(start) / 8:  # UTF-16 without its mark: half of each figure is zero
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if not (sample := _not_utf8(file)):
        return "utf-8"
    if wanted is None:
        from esterification.files.code_pages import likely_code_page

        return likely_code_page(sample)
    try:
        sample.decode(wanted)
    except UnicodeError:
        question = f"{path}: the text is not in {named}. In which encoding was it saved?"
        raise OpenQuestion(question, "encoding", USUAL_ENCODINGS) from None
    return wanted


def known_encoding(name: str) -> str:
    """Python's name for an encoding, or for the number of a Windows code page."""
    try:
        found = codecs.lookup(re.sub(r"(?i)^(windows-?)?(?=\d)", "cp", name.strip())).name
        if "a,1".encode(found).decode(found) == "a,1":
            return _WIDER.get(found, found)
    except (LookupError, ValueError):
        pass
    raise OpenQuestion(f"'{name}' is not the name of an encoding.", "encoding", USUAL_ENCODINGS)


def _not_utf8(file: BinaryIO) -> bytes:
    """Fields with bytes beyond ASCII, a line each. Empty if the whole file is UTF-8."""
    file.seek(0)
    while data := file.read(_BYTES_AT_ONCE):
        data += (rest_of_the_line := file.readline(_BYTES_AT_ONCE))
        try:
            codecs.getincrementaldecoder("utf-8")().decode(
                data, len(rest_of_the_line) < _BYTES_AT_ONCE
            )
        except UnicodeDecodeError:
            foreign = (field for field in _FIELD.findall(data) if not field.isascii())
            # Times differ in their figures only, and must not crowd out the other fields.
            kinds = {field.translate(None, b"0123456789"): field for field in foreign}
            fields = list(kinds.values())[:_FIELDS_JUDGED]
            is_utf8 = [field == field.decode(errors="ignore").encode() for field in fields]
            has_a_stray_byte = sum(is_utf8) >= max(2, 0.75 * len(fields))
            return b"" if has_a_stray_byte else b"\n".join(fields)
    return b""
