"""What the libraries ship and petopt never uses. `check` runs every command on what is left."""

import shutil
from pathlib import Path

from esterification.files.calendar_words import LOCALES

_FOLDERS_ANYWHERE = ("tests", "__pycache__", "include")
_SUFFIXES = (".pyi", ".pxd", ".pyx", ".pxi", ".h", ".c", ".cpp", ".lib", ".a", ".whl", ".map")
_UNUSED = (
    *("bin", "Scripts", "share", "etc", "*.dist-info/licenses", "*.dist-info/sboms"),
    # plotly serves only to hand out its script.
    *(
        "plotly/labextension",
        "plotly/validators/*.json",
        "plotly/graph_objs/*/",
        "plotly/graph_objs/_[a-z]*.py",
    ),
    *("plotly/package_data/datasets", "plotly/package_data/widgetbundle.js", "jupyterlab_plotly"),
    # The plots are PNG, in the default font.
    *("matplotlib/mpl-data/sample_data", "matplotlib/mpl-data/images", "fontTools/*/*.pyd"),
    *(
        "matplotlib/mpl-data/fonts/afm",
        "matplotlib/mpl-data/fonts/pdfcorefonts",
        "mpl_toolkits/axisartist",
    ),
    *("matplotlib/backends/web_backend", "PIL/_avif*", "PIL/_imagingtk*"),
    *("numpy/distutils", "numpy/random/_examples", "numba/pycc"),
    *("scipy/io", "scipy/signal", "scipy/cluster", "scipy/odr", "scipy/datasets"),
)


def prune(library: Path) -> None:
    """Delete it from a folder of installed packages."""
    doomed = [path for pattern in _UNUSED for path in library.glob(pattern)]
    doomed += [
        path
        for path in library.rglob("*")
        if (path.name in _FOLDERS_ANYWHERE if path.is_dir() else path.suffix in _SUFFIXES)
    ]
    languages = {"root", "no", *(name.partition("_")[0] for name in LOCALES.split())}  # no: for nb
    locales = library.glob("babel/locale-data/*.dat")
    doomed += [path for path in locales if path.stem.partition("_")[0] not in languages]
    for path in doomed:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
