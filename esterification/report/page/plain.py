"""A report's sheets as a page of text and tables, which needs no scripts."""

from collections.abc import Sequence
from html import escape
from string import Template

from esterification.report.document import Sheet
from esterification.report.page.assembly import embedded_json, for_a_page, source, style_sheet
from esterification.report.page.blocks import blocks_html
from esterification.scenario import Scenario


def plain_page(scenario: Scenario, sheets: Sequence[Sheet]) -> str:
    """The first sheet gives the title. Like any report, the page is a scenario file too."""
    first, *others = sheets
    sections = [f'<section id="summary">\n{blocks_html(first.blocks)}\n</section>']
    for sheet in others:
        if content := blocks_html(for_a_page(sheet.blocks)):
            sections.append(f"<section>\n<h2>{escape(sheet.title)}</h2>\n{content}\n</section>")
    return Template(source("plain.html")).substitute(
        title=escape(first.title),
        scenario=embedded_json(scenario),
        style=style_sheet(),
        sections="\n".join(sections),
    )
