"""Lets numba find the Visual C++ runtime, which it needs on Windows and Python lacks.

The package msvc-runtime installs it beside Python, where Windows does not look by itself.
Importing this module is enough.
"""

import os
import site
import sys
from pathlib import Path


def runtime_folders() -> list[Path]:
    """The folders in which an install has left the runtime."""
    roots = (Path(sys.prefix), Path(site.getuserbase()), Path(__file__).parents[1])
    return [root for root in roots if (root / "msvcp140.dll").is_file()]


if sys.platform == "win32":
    _SEARCHED = [os.add_dll_directory(str(folder)) for folder in runtime_folders()]
