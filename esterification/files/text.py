"""Reading a file's bytes, and its text in whatever encoding it was saved."""

import codecs
import re
from pathlib import Path

from esterification.errors import InputError

MEGABYTE = 1_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DOUBLE_BYTES = re.compile(rb"(?:[\x81-\xfe][\x40-\xfe])+")
_BYTES_JUDGED = MEGABYTE


def read_bytes(path: Path, most_megabytes: int) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file.")
        with path.open("rb") as file:
            most = most_megabytes * MEGABYTE
            if path.stat().st_size > most or len(data := file.read(most + 1)) > most:
                raise InputError(
                    f"{path}: the file is larger than the {most_megabytes} MB that petopt reads. "
                    "Split it, or leave out what is not needed."
                )
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check its name and folder.") from None
    except OSError as error:
        remedy = "If another program has it open, close it there."
        raise InputError(f"{path}: the file cannot be read ({error.strerror}). {remedy}") from None
    return data


def decode(data: bytes, path: Path) -> str:
    """The text of a file, with plain line ends."""
    text = _in_its_encoding(data).lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(f"{path}: this is neither text nor an Excel workbook. Save it as one.")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.startswith("```"):  # copied from a manual with its fence
        return re.sub(r"(?m)^```.*", "", text)
    return text


def _in_its_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    start = data[:2000].rstrip(b"\0")
    if start.count(0) > len(start) / 8:  # UTF-16 without its mark: half of each figure is zero
        little = start[1::2].count(0) > start[::2].count(0)
        return data.decode("utf-16-le" if little else "utf-16-be", errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    try:
        if _looks_chinese(data):
            return data.decode("gb18030")
    except UnicodeDecodeError:
        pass
    return data.decode("cp1252", errors="replace")


def _looks_chinese(data: bytes) -> bool:
    """Western text often passes for GBK: `°C` and the `öß` of `Größe` are each one character."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 1, 0) if first else 0
    sample = data[start : start + _BYTES_JUDGED]
    votes = 0
    for run in _DOUBLE_BYTES.finditer(sample):
        pairs = run[0]
        ends_in_letters = all(second < 0x80 for second in pairs[1::2])
        beside = sample[max(run.start() - 1, 0) : run.start()] + sample[run.end() : run.end() + 1]
        is_symbol = 0xA1 <= pairs[0] <= 0xA3
        in_a_word = len(pairs) == 2 and not is_symbol and re.search(rb"[A-Za-z]", beside)
        votes += -1 if ends_in_letters or in_a_word else len(pairs) // 2
    return votes > 0
