"""The options that `benchmark` and `compare` share."""

from collections.abc import Sequence
from typing import Annotated

import typer

Algorithms = Annotated[
    list[str] | None,
    typer.Option(
        "--algorithm",
        "--algorithms",
        metavar="NAMES",
        help="Some of nrv-moea, moead-ur, maoea-srv, ca-moea, vaea and knea, with commas between.",
    ),
]


def words(given: Sequence[str] | None) -> list[str]:
    """The items of an option that may be repeated, or hold several with commas between."""
    return " ".join(given or ()).replace(",", " ").split()
