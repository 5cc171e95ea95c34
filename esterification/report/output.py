"""Putting finished work on disk without losing it or anything else."""

import errno
import os
import re
import tempfile
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from esterification.errors import InputError

DEFAULT_FOLDER = Path("reports")
_NAMES_TRIED = 1000
_ON_WINDOWS = os.name == "nt"
_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*\x00-\x1f]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com[1-9]|lpt[1-9]) *(\.|$)", re.IGNORECASE)
_LONGEST_SAFE_STEM = 60


@dataclass(frozen=True)
class Target:
    """A file to be written."""

    path: Path
    overwrite: bool = True

    @property
    def extension(self) -> str:
        """The format, such as `.xlsx`."""
        return self.path.suffix.lower()

    @property
    def is_locked(self) -> bool:
        """Whether it exists and cannot be written, as while Excel has it open on Windows."""
        try:
            self.path.open("r+b").close()
        except OSError as error:
            return not isinstance(error, FileNotFoundError)
        return False

    def save(self, content: bytes) -> Path:
        """Write the whole file or nothing. If it cannot go here, say where it went."""
        fault: OSError | None = None
        if self.overwrite and not self.is_locked:
            with suppress(OSError):
                _replace(self.path.resolve(), content)
                return self.path
        for folder in _folders_to_try(self.path.parent):
            for name in dict.fromkeys([self.path.name, _safe_name(self.path)]):
                try:
                    return _create(folder / name, content)
                except OSError as error:
                    fault = error
        is_full = fault is not None and fault.errno == errno.ENOSPC
        remedy = "Free some disk space." if is_full else "Give -o a folder that can be written."
        raise InputError(f"{self.path} could not be saved anywhere: {fault}. {remedy}")


def plan_targets(
    requested: Sequence[Path], stem: str, extensions: Sequence[str], inputs: Iterable[Path] = ()
) -> list[Target]:
    """Check the files asked for before the work starts. With none, name a new workbook."""
    targets = [Target(path) for path in dict.fromkeys(requested)] or [
        Target(DEFAULT_FOLDER / f"{stem}-{datetime.now():%Y%m%d-%H%M%S}.xlsx", overwrite=False)
    ]
    sources = list(inputs)
    faults = [
        f"{target.path}: {fault}"
        for target in targets
        if (fault := _fault(target, extensions, sources))
    ]
    if faults:
        raise InputError(*faults)
    return targets


def with_companions(targets: Sequence[Target], extensions: Iterable[str]) -> list[Target]:
    """The targets, and a new file beside the first for each format that none of them has."""
    if not targets:
        return []
    named, first = {target.extension for target in targets}, targets[0].path
    missing = (extension for extension in extensions if extension not in named)
    return [*targets, *(Target(first.with_suffix(each), overwrite=False) for each in missing)]


def _fault(target: Target, extensions: Sequence[str], inputs: list[Path]) -> str | None:
    path = target.path
    if target.extension not in extensions:
        return f"this command cannot write that format. End the name in {' or '.join(extensions)}."
    # Windows would not fail on all of these: `a:b.xlsx` is a hidden stream, `nul.xlsx` is nowhere.
    if _ON_WINDOWS and (character := _NOT_ON_WINDOWS.search(path.name)):
        return f"Windows allows no {character[0]!r} in a file's name. Give -o another name."
    if _ON_WINDOWS and _DEVICE.match(path.name):
        return "Windows keeps that name for a device. Give -o another name."
    try:
        if os.path.isdir(path):  # noqa: PTH112  (Path.is_dir raises on a name that is too long)
            return "that is a folder. Give -o the name of a file."
        if any(_is_same_file(path, source) for source in inputs):
            return "that is an input of this run, and would be lost. Give -o another name."
        path.parent.mkdir(parents=True, exist_ok=True)
        probe = _draft_beside(path)
        probe.touch()
        probe.unlink()
    except OSError as error:
        return f"nothing can be written there ({error.strerror}). Give -o another folder."
    try:
        path.touch(exist_ok=False)
        path.unlink()
    except OSError as error:
        if not os.path.lexists(path):
            return f"no file can have that name there ({error.strerror}). Give -o another name."
    return None


def _is_same_file(path: Path, other: Path) -> bool:
    with suppress(OSError):
        return path.samefile(other)
    return False


def _safe_name(path: Path) -> str:
    """A name like the file's that any system takes."""
    stem = re.sub(r"[^A-Za-z0-9_-]+", "_", path.stem)[:_LONGEST_SAFE_STEM]
    return f"petopt-{stem}{path.suffix}"


def _folders_to_try(wanted: Path) -> Iterator[Path]:
    yield from (wanted, Path())
    with suppress(RuntimeError):  # there may be no home folder
        yield Path.home()
    yield Path(tempfile.gettempdir())


def _draft_beside(path: Path) -> Path:
    return path.with_name(f".petopt-{uuid.uuid4().hex[:12]}.tmp")


def _replace(path: Path, content: bytes) -> None:
    draft = _draft_beside(path)
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


def _create(path: Path, content: bytes) -> Path:
    """Write under the first free name of `a.xlsx`, `a-2.xlsx` and so on."""
    for number in range(1, _NAMES_TRIED):
        free = path if number == 1 else path.with_stem(f"{path.stem}-{number}")
        if free.exists():
            continue
        try:
            free.touch(exist_ok=False)  # claims the name, should two runs end at once
        except FileExistsError:
            continue
        try:
            _replace(free, content)
        except BaseException:
            free.unlink()
            raise
        return free
    raise FileExistsError(f"too many files are named like {path}")
