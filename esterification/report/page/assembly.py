"""Template, style, scripts and data, joined into one file that may not use the network."""

import json
from base64 import b64encode
from collections.abc import Sequence
from hashlib import sha256
from html import escape
from importlib.resources import files
from itertools import takewhile
from string import Template
from typing import Any

from esterification.report.contents.notes import INPUTS
from esterification.report.document import Block, Note, Sheet
from esterification.report.formats import plain
from esterification.report.page.blocks import blocks_html
from esterification.scenario import Scenario

# They share one scope, and each uses only those before it.
_SCRIPTS = (
    "elements",
    "points",
    "numbers",
    "state",
    "marks",
    "pointing",
    "plots",
    "space",
    "pairs",
    "parallel",
    "legend",
    "weights",
    "filters",
    "detail",
    "profile",
    "download",
    "compared",
    "list",
    "main",
)
_INPUTS_IN_A_PAGE = Note(
    "This file holds all inputs. Give it to petopt as a scenario to repeat the run."
)


def assemble(
    scenarios: Sequence[Scenario], data: dict[str, Any], summary: Sheet, about: Sheet
) -> str:
    """The notes that open the summary head the page. The rest of it follows the charts."""
    from plotly.offline import get_plotlyjs

    verdict = list(takewhile(lambda block: isinstance(block, Note), summary.blocks))
    plotly = get_plotlyjs()
    script = "\n".join(['"use strict";{', *(source(f"scripts/{n}.js") for n in _SCRIPTS), "}"])
    return Template(source("template.html")).substitute(
        kind=data["kind"],
        title=escape(summary.title),
        verdict=blocks_html(verdict),
        summary=blocks_html(summary.blocks[len(verdict) :]),
        about=blocks_html(for_a_page(about.blocks)),
        scenario=embedded_json(scenarios[0]),
        further_scenarios=embedded_json(scenarios[1:]),
        data=embedded_json(data),
        style=style_sheet(),
        plotly=plotly,
        script=script,
        allowed_scripts=f"{_fingerprint(plotly)} {_fingerprint(script)}",
    )


def for_a_page(blocks: Sequence[Block]) -> list[Block]:
    """The blocks, with what they say of a workbook's sheets said of a page."""
    return [_INPUTS_IN_A_PAGE if block == Note(INPUTS) else block for block in blocks]


def style_sheet() -> str:
    """The CSS of every page."""
    return "".join(map(source, ("base.css", "style.css", "print.css")))


def source(name: str) -> str:
    """The text of one of the page's own files."""
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def embedded_json(content: Any) -> str:
    """Without `<`, no text can end the element that holds it."""
    return json.dumps(plain(content), separators=(",", ":"), allow_nan=False).replace(
        "<", r"\u003c"
    )


def _fingerprint(script: str) -> str:
    """What the content security policy knows a script by. Browsers read CR LF as LF."""
    digest = sha256(script.replace("\r\n", "\n").encode("utf-8")).digest()
    return f"'sha256-{b64encode(digest).decode('ascii')}'"
