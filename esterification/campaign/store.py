"""A folder of finished runs, so that no work is done twice."""

import hashlib
import json
import logging
import uuid
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from esterification.campaign.fingerprint import fingerprint
from esterification.campaign.job import Json
from esterification.errors import InputError
from optimizer.migration import NewerFormatError, StoredFormat

FORMAT = StoredFormat()


class RunStore:
    """One file for each key. A store is only a saving: no fault in it ever stops a run."""

    def __init__(self, folder: Path) -> None:
        self.folder = Path(folder)
        self._has_warned = False

    @staticmethod
    def key(function: Callable[..., Any], request: Mapping[str, Any]) -> str:
        """A digest of a module-level function, the code behind it and its whole JSON request."""
        module = function.__module__
        return _digest([module, function.__qualname__, fingerprint(module), request])

    def load_result(self, key: str) -> Json | None:
        """The result stored under `key`; None if there is none or its file is damaged."""
        path = self.folder / f"{key}.json"
        try:
            stored = json.loads(path.read_bytes())
            result: Json = FORMAT.upgraded(stored)["result"]
            is_whole = stored["checksum"] == _digest([key, stored["result"]])
        except NewerFormatError as error:
            raise InputError(f"{path}: {error} Or else delete that file.") from None
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return None
        return result if is_whole else None

    def save_result(self, key: str, result: Json) -> bool:
        """Store a finished run, and say whether that worked."""
        checksum = _digest([key, result])
        stored = {"format_version": FORMAT.version, "checksum": checksum, "result": result}
        return self._write(f"{key}.json", json.dumps(stored, separators=(",", ":")).encode())

    def load(self, key: str) -> bytes | None:
        """The bytes saved under `key`, such as a checkpoint, or None."""
        try:
            return (self.folder / f"{key}.bin").read_bytes()
        except OSError:
            return None

    def save(self, key: str, content: bytes) -> bool:
        """Store bytes that carry their own format, and say whether that worked."""
        return self._write(f"{key}.bin", content)

    def discard(self, key: str) -> None:
        """Forget the bytes saved under `key`, if there are any."""
        with suppress(OSError):
            (self.folder / f"{key}.bin").unlink()

    def _write(self, name: str, content: bytes) -> bool:
        draft = self.folder / f"{uuid.uuid4().hex}.tmp"
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(content)
            draft.replace(self.folder / name)
        except OSError as error:
            if not self._has_warned:
                self._has_warned = True
                logging.getLogger(__name__).warning(
                    "Runs cannot be stored in %s (%s), so an interruption would lose them.",
                    self.folder,
                    error.strerror,
                )
            return False
        finally:
            with suppress(OSError):
                draft.unlink()
        return True


def _digest(value: object) -> str:
    # Keys are not sorted: their order can matter, as that of a scenario's objectives does.
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:32]
