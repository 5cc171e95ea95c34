"""Operating points on the console."""

from collections.abc import Sequence

from esterification.cli.console import say, say_paragraph, say_table
from esterification.report.contents.summary import Point
from esterification.report.contents.tables import digits
from esterification.report.document import Note
from esterification.simulation.simulator import headline_names


def say_points(points: Sequence[Point]) -> None:
    """A line for each point, with the predictions that head the report."""
    scenario = points[0].scenario
    names, quantities = headline_names(scenario), scenario.quantities
    header = [quantities[name].kind.heading for name in names]
    if len(set(header)) < len(header):
        header = [quantities[name].label for name in names]
    rows = [[point.label, *(digits(scenario, n, point[n]) for n in names)] for point in points]
    say()
    say_table(["", *header], rows)


def say_notes(notes: Sequence[Note]) -> None:
    for note in notes:
        say()
        say_paragraph(note.text)
