"""Files that the page sends, kept in a private folder that goes when the app stops."""

import os
import re
import shutil
import tempfile
import unicodedata
from collections.abc import AsyncIterator
from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.requests import Request

from esterification.errors import InputError

MOST_FILES = 40
_LONGEST_STEM = 60
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *", re.IGNORECASE)


def plain_name(given: str) -> str:
    """What is harmless of a file's name: no folder, drive, stream or Windows device."""
    last = re.split(r"[/\\]", unicodedata.normalize("NFKC", given))[-1]
    stem, suffix = re.fullmatch(r"(.*?)(\.[A-Za-z0-9]{1,5})?", last, re.DOTALL).groups("")  # type: ignore[union-attr]
    kept = (c if unicodedata.category(c)[0] in "LNM" or c in " -+()," else "_" for c in stem)
    stem = "".join(kept)[:_LONGEST_STEM].strip() or "file"
    return f"{'_' * bool(_DEVICES.fullmatch(stem))}{stem}{suffix}"


async def limited_body(request: Request, most_bytes: int, refusal: str) -> AsyncIterator[bytes]:
    """The body in pieces. One that is too long is refused unread if it states its length."""
    if int(request.headers.get("content-length", 0)) > most_bytes:
        raise HTTPException(413, refusal)
    count = 0
    async for piece in request.stream():
        count += len(piece)
        if count > most_bytes:
            raise HTTPException(413, refusal)
        yield piece


class Uploads:
    """Files by their plain names. One of the same name takes the place of the earlier one."""

    def __init__(self, folder: Path, most_megabytes: int) -> None:
        self.files: dict[str, Path] = {}
        self.most_megabytes = most_megabytes
        """For all files together."""
        self._folder = folder

    async def receive(self, request: Request) -> None:
        """Keep a request's body as a file. Its name stays only so that reports can cite it."""
        name = plain_name(request.query_params.get("name", ""))
        others = [path for each, path in self.files.items() if each != name]
        if len(others) >= MOST_FILES:
            raise HTTPException(413, f"{name}: at most {MOST_FILES} files. Join or remove some.")
        room = self.most_megabytes * 10**6 - sum(path.stat().st_size for path in others)
        refusal = f"{name} is too large: the files may have {self.most_megabytes:,} MB together."
        path = Path(tempfile.mkdtemp(dir=self._folder)) / name
        try:
            with path.open("xb") as file:
                async for piece in limited_body(request, room, refusal):
                    file.write(piece)
        except BaseException as error:
            shutil.rmtree(path.parent, ignore_errors=True)
            if isinstance(error, OSError):
                fault = f"{name} could not be kept: {error.strerror}. Free some disk space."
                raise InputError(fault) from None
            raise
        self.remove(name)
        self.files[name] = path

    def remove(self, *names: str) -> None:
        """Forget these files. A name that none has is passed over."""
        for name in names:
            if path := self.files.pop(name, None):
                shutil.rmtree(path.parent, ignore_errors=True)


def without_folder(text: str, folder: Path) -> str:
    """A message with the files under `folder` called by their names, as their user knows them."""
    return re.sub(rf"{re.escape(str(folder) + os.sep)}\w+{re.escape(os.sep)}", "", text)
