"""The one way in which this project compiles a function with numba."""

import ast
import hashlib
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from optimizer.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

_DATA_FILE = re.compile(rb'"(\w+\.toml)"')


def kernel(function: Function) -> Function:
    """Compile `function` on first use and keep the machine code on disk where that is possible.

    What is kept carries a digest of every project file that the kernel's file imports, so a stale
    kernel is never loaded. Kernels release the GIL, and divide as NumPy does (infinity, not an
    exception).
    """
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    digest = source_digest(function.__module__)
    if digest and not function.__closure__:  # else the source does not settle the machine code
        compiled._cache = KernelCache(f"{function.__module__}.{function.__name__}", digest)
    return cast(Function, compiled)


def inner_kernel(function: Function) -> Function:
    """Compile a helper that only other kernels call, and that allocates nothing.

    It skips the Python wrapper and reference counting, which makes compiling and calling cheaper.
    Its machine code is cached as part of its callers'.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


@cache
def source_digest(module: str) -> str:
    """A digest of a module's source and of all that it imports from its own top-level package.

    A TOML file counts as source of the module beside it that names it in quotes. Without
    source on disk, the digest is empty.
    """
    package = module.partition(".")[0]
    top = Path(getattr(sys.modules[package], "__file__", None) or "")
    root = top.parent.parent if top.name == "__init__.py" else top.parent
    sources: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in sources and name.partition(".")[0] == package:
            sources[name], imported = _source_and_imports(root, name)
            waiting += imported
    if not sources.get(module):
        return ""
    digest = hashlib.sha256(Path(__file__).read_bytes())
    for name in sorted(sources):
        digest.update(sources[name])
    return digest.hexdigest()[:12]


@cache
def _source_and_imports(root: Path, module: str) -> tuple[bytes, list[str]]:
    stem = root.joinpath(*module.split("."))
    path = stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
    if not path.is_file():  # a name imported from a module, not a module
        return b"", []
    source = path.read_bytes()
    imported: list[str] = []
    for node in ast.parse(source).body:
        if isinstance(node, ast.Import):
            imported += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            imported += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    for name in _DATA_FILE.findall(source):
        if (data := path.with_name(name.decode())).is_file():
            source += data.read_bytes()
    return source, imported
