"""The files of the page: its own, and those that it shares with the HTML report."""

import re
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from pathlib import PurePath

# Stated here, as Windows takes media types from its registry, where .js is often plain text.
_MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


@cache
def static_files() -> dict[str, tuple[Callable[[], bytes], str]]:
    """By name: what gives a file's content, and its media type."""
    own, page = files("esterification.app") / "static", files("esterification.report.page")
    shared = [page / "base.css", page / "scripts" / "elements.js"]
    found = [*own.iterdir(), *(own / "scripts").iterdir(), *shared]
    readers = {each.name: each.read_bytes for each in found} | {"plotly.js": _plotly}
    return {
        name: (read, media_type)
        for name, read in readers.items()
        if (media_type := _MEDIA_TYPES.get(PurePath(name).suffix))
    }


def _plotly() -> bytes:
    from plotly.offline import get_plotlyjs

    # It adds an inline style for maps, which the policy bars, unless an element has that id.
    script: str = get_plotlyjs()
    ids = re.findall(r'getElementById\("([0-9a-f]{64})"\)', script)
    stand_ins = "".join(f'document.head.append(html("meta", {{ id: "{each}" }}));' for each in ids)
    return (stand_ins + script).encode()
