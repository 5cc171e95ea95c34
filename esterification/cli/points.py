"""Operating points and the blocks of reports on the console."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from esterification.cli.console import say, say_paragraph, say_table
from esterification.quantities.table import FEED, LINE
from esterification.report.contents.summary import Point
from esterification.report.contents.values import digits
from esterification.report.document import Block, Cell, Heading, Note, Table
from esterification.report.page.blocks import cell_text
from esterification.simulation.simulator import headline_names

if TYPE_CHECKING:
    from esterification.questions.optimization.outcome import Outcome


def say_outcome(outcome: "Outcome") -> None:
    """The first page of the report, then a line for each of the other choices."""
    from esterification.report.contents.first_page import first_page, summary_points
    from esterification.report.contents.optimization_report import choice_notes

    say_blocks(first_page(outcome).blocks)
    current, chosen = summary_points(outcome)
    if len(chosen) > 1:
        say_blocks([Heading("All choices")], opening=False)
        say_points([current, *chosen])
    say_notes(choice_notes(outcome))


def say_blocks(blocks: Sequence[Block], *, opening: bool = True) -> None:
    """Headings, notes and tables. All but an `opening` block get an empty line above."""
    for place, block in enumerate(blocks):
        if place or not opening:
            say()
        if isinstance(block, Heading):
            say(block.text.upper())
        elif isinstance(block, Note):
            say_paragraph(block.text)
        elif isinstance(block, Table):
            _say_table(block)


def _say_table(table: Table) -> None:
    rows = [[each if isinstance(each, Cell) else Cell(each) for each in row] for row in table.rows]
    texts = [
        [
            cell_text(cell.value, cell.number_format or column.number_format)
            for cell, column in zip(row, table.columns, strict=True)
        ]
        for row in rows
    ]
    worded = [place for place, cell in enumerate(rows[0]) if isinstance(cell.value, str)]
    say_table([column.label for column in table.columns], texts, worded)


def say_points(points: Sequence[Point]) -> None:
    """A line for each point, with the objectives and the predictions that head the report."""
    scenario = points[0].scenario
    objectives = [each.quantity for each in scenario.objectives]
    names, quantities = [*dict.fromkeys(objectives + headline_names(scenario))], scenario.quantities
    header = [quantities[name].heading for name in names]
    for place, name in enumerate(names):
        quantity = quantities[name]
        alike = sum(quantities[other].kind == quantity.kind for other in names) > 1
        is_known = name in objectives or quantity.place == scenario.stage_names[-1]
        is_plain = quantity.place in (FEED, LINE) or (quantity.kind.role == "quality" and is_known)
        if alike or not is_plain:
            header[place] = quantity.label
    rows = [[point.label, *(digits(scenario, n, point[n]) for n in names)] for point in points]
    say()
    say_table(["", *header], rows)


def say_notes(notes: Sequence[Note]) -> None:
    """Each as a paragraph of its own."""
    say_blocks(notes, opening=False)
