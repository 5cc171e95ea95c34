"""Template, style, scripts and data, joined into one file that may not use the network."""

import json
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import replace
from hashlib import sha256
from html import escape
from importlib.resources import files
from itertools import pairwise, takewhile
from string import Template
from typing import Any

from esterification.report.contents.notes import INPUTS
from esterification.report.document import Block, Heading, Note, Sheet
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
    scenarios: Sequence[Scenario],
    data: dict[str, Any],
    summary: Sheet,
    about: Sheet,
    details: Sequence[Sheet] = (),
) -> str:
    """The notes that open the summary head the page, and so does all of a one-page summary.

    The rest of a longer one follows the charts, and then the details.
    """
    from plotly.offline import get_plotlyjs

    verdict = list(takewhile(lambda block: isinstance(block, Note), summary.blocks))
    rest = replace(summary, title="Summary", blocks=summary.blocks[len(verdict) :])
    below = [*details] if summary.one_page else [rest, *details]
    plotly = get_plotlyjs()
    script = "\n".join(['"use strict";{', *(source(f"scripts/{n}.js") for n in _SCRIPTS), "}"])
    return Template(source("template.html")).substitute(
        kind=data["kind"],
        title=escape(summary.title),
        verdict=blocks_html(verdict),
        opening=_parts_html(rest.blocks) if summary.one_page else "",
        summary="\n".join(f"<h2>{escape(s.title)}</h2>\n{blocks_html(s.blocks)}" for s in below),
        summary_link="Details" if summary.one_page else "Summary",
        about=blocks_html(for_a_page(about.blocks)),
        scenario=embedded_json(scenarios[0]),
        further_scenarios=embedded_json(scenarios[1:]),
        data=embedded_json(data),
        style=style_sheet(),
        plotly=plotly,
        script=script,
        allowed_scripts=f"{_fingerprint(plotly)} {_fingerprint(script)}",
    )


def _parts_html(blocks: Sequence[Block]) -> str:
    """Each heading with what follows it, as a box that columns do not split."""
    starts = [place for place, block in enumerate(blocks) if isinstance(block, Heading)]
    parts = pairwise([*sorted({0, *starts}), len(blocks)])
    return "\n".join(f"<section>{blocks_html(blocks[first:end])}</section>" for first, end in parts)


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
