"""Identify the code that decides a job's result."""

import hashlib
import re
import sys
from functools import cache
from importlib import metadata
from pathlib import Path

_LIBRARIES = ("numpy", "scipy", "numba", "moocore", "daqp")
_PROJECT_ROOT = Path(__file__).parents[2]
_PROJECT_PACKAGES = ("optimizer", "esterification")
# These present or schedule results, and cannot change them.
_BYSTANDERS = ("esterification.cli", "esterification.report", "esterification.campaign")

# Patterns and not a parser, which would add a tenth of a second to a search that takes few.
_FROM_IMPORT = re.compile(r"^[ \t]*from ([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_IMPORT = re.compile(r"^[ \t]*import ([\w.]+)", re.MULTILINE)
_QUOTED_NAME = re.compile(r'"(\w+(?:\.\w+)*)"')


@cache
def fingerprint(module: str) -> dict[str, str]:
    """The numerical libraries' versions, and a digest of an imported module and all it leads to.

    Imports inside functions count, as do modules loaded by name and TOML files named in quotes.
    """
    roots = dict.fromkeys(_PROJECT_PACKAGES, _PROJECT_ROOT)
    if file := getattr(sys.modules[module], "__file__", None):
        depth = module.count(".") + (Path(file).name == "__init__.py")
        roots.setdefault(module.partition(".")[0], Path(file).parents[depth])
    sources: dict[str, str] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        root = roots.get(name.partition(".")[0])
        if root and name not in sources and not name.startswith(_BYSTANDERS):
            sources[name], mentioned = _read(root, name)
            waiting += mentioned
    text = "\0".join(sources[name] for name in sorted(sources))
    code = hashlib.sha256(text.encode()).hexdigest()[:16]
    return {"petopt": code, **{name: metadata.version(name) for name in _LIBRARIES}}


@cache
def _read(root: Path, module: str) -> tuple[str, list[str]]:
    """A module's text, the same under any line endings, and the names in it that may be modules."""
    stem = root.joinpath(*module.split("."))
    path = stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
    if not path.is_file():
        return "", []
    source = path.read_text(encoding="utf-8")
    quoted = _QUOTED_NAME.findall(source)
    mentioned = _IMPORT.findall(source)
    for origin, names in _FROM_IMPORT.findall(source):
        mentioned += [origin, *(f"{origin}.{name}" for name in re.findall(r"\w+", names))]
    if "import_module" in source:
        mentioned += quoted + [f"{module}.{name}" for name in quoted]
    for name in quoted:
        if name.endswith(".toml") and path.with_name(name).is_file():
            source += path.with_name(name).read_text(encoding="utf-8")
    return source, mentioned
