"""Machine code kept on disk, so that a kernel is compiled once for each user.

It stands in for numba's own cache, which misses edits in other files, fails on a damaged entry,
and on Windows hangs while it probes a folder that cannot be written (numba issue 8755).
"""

import hashlib
import os
import pickle
import sys
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from platformdirs import user_cache_path

_ENTRIES_KEPT = 24
"""Of one kernel: for other argument types, processors, releases and installs."""
_CHECKSUM_BYTES = 32


def cache_folder() -> Path:
    """The folder that NUMBA_CACHE_DIR names, else petopt's in the user's own cache."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    return Path(chosen) if chosen else user_cache_path("petopt", appauthor=False) / "kernels"


class KernelCache(NullCache):  # type: ignore[misc]
    """A file for each signature of a kernel. Any fault in one only costs a new compilation."""

    def __init__(self, name: str, source_digest: str) -> None:
        self._name, self._source_digest = name, source_digest

    def _path(self, signature: Any, codegen: Any) -> Path:
        identity = (self._source_digest, signature, codegen.magic_tuple())
        versions = (numba.__version__, sys.version, numba.config.BOUNDSCHECK)
        digest = hashlib.sha256(repr((identity, versions)).encode()).hexdigest()[:20]
        return cache_folder() / f"{self._name}-{digest}.nbc"

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        """The stored kernel, or None."""
        try:
            content = self._path(signature, target_context.codegen()).read_bytes()
            checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if hashlib.sha256(payload).digest() != checksum:
                return None
            # numba would load its whole compiler here, which takes longer than a search.
            rtsys.initialize(target_context)
            return CompileResult._rebuild(target_context, *pickle.loads(payload))
        except Exception:  # unpickling can raise anything
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Store a kernel whole or not at all."""
        if compiled.library.has_dynamic_globals:  # addresses of this process
            return
        payload = serialize.dumps(compiled._reduce())
        with suppress(OSError, RuntimeError):  # RuntimeError: there is no home folder
            path = self._path(signature, compiled.codegen)
            path.parent.mkdir(parents=True, exist_ok=True)
            draft = path.with_name(f"{self._name}-{uuid.uuid4().hex[:12]}.tmp")
            draft.write_bytes(hashlib.sha256(payload).digest() + payload)
            draft.replace(path)
            entries = sorted(path.parent.glob(f"{self._name}-*"), key=lambda e: e.stat().st_mtime)
            for entry in entries[:-_ENTRIES_KEPT]:
                entry.unlink()
