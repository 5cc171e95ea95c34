"""Putting finished work on disk without losing it or anything else."""

import os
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


@dataclass(frozen=True)
class Target:
    """A file to be written."""

    path: Path
    overwrite: bool = True

    @property
    def extension(self) -> str:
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
            try:
                return _create(folder / self.path.name, content)
            except OSError as error:
                fault = fault or error
        raise InputError(f"{self.path} could not be saved anywhere: {fault}. Free some disk space.")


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
    named, first = {target.extension for target in targets}, targets[0].path
    missing = (extension for extension in extensions if extension not in named)
    return [*targets, *(Target(first.with_suffix(each), overwrite=False) for each in missing)]


def _fault(target: Target, extensions: Sequence[str], inputs: list[Path]) -> str | None:
    path = target.path
    if target.extension not in extensions:
        return f"this command cannot write that format. End the name in {' or '.join(extensions)}."
    try:
        if path.is_dir():
            return "that is a folder. Give -o the name of a file."
        if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
            return "that is an input of this run, and would be lost. Give -o another name."
        path.parent.mkdir(parents=True, exist_ok=True)
        probe = _draft_beside(path)
        probe.touch()
        probe.unlink()
    except OSError as error:
        return f"nothing can be written there ({error.strerror}). Give -o another folder."
    return None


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
