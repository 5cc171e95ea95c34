"""The points of an earlier answer, for a search to start from."""

import json
from os import PathLike
from pathlib import Path

import pandas as pd

from esterification.errors import InputError
from esterification.files import read_points
from esterification.files.documents import MOST_MEGABYTES, load_scenario
from esterification.files.text import decode, read_bytes
from esterification.scenario import Scenario
from esterification.simulation.given_points import checked_settings
from optimizer.arrays import Floats

MOST_POINTS = 5000
"""As many as the largest population."""


def earlier_settings(scenario: Scenario, start: pd.DataFrame | str | PathLike[str]) -> Floats:
    """The settings in a table, or on the front of a report. One without a column is today's."""
    origin = "start" if isinstance(start, pd.DataFrame) else str(start)
    table = start if isinstance(start, pd.DataFrame) else _read(Path(start), scenario)
    found = (scenario.names.find_with_unit(str(heading)) for heading in table.columns)
    if not len(table) or not any(match and match[0].name in scenario.settings for match in found):
        raise InputError(
            f"{origin}: there is no point with a setting of this line to start from. "
            "Name an earlier report of optimize on the same line."
        )
    if len(table) > MOST_POINTS:
        raise InputError(
            f"{origin}: a search starts from up to {MOST_POINTS:,} points. Give fewer."
        )
    return checked_settings(scenario, table)


def _read(path: Path, scenario: Scenario) -> pd.DataFrame:
    data = read_bytes(path, MOST_MEGABYTES)
    opening = data[:200].lstrip(b"\xef\xbb\xbf\xfe\xff\0 \t\r\n")[:1]
    if opening == b"<":
        raise InputError(
            f"{path}: a search cannot start from a page. Name the report as .xlsx, .csv or .json, "
            "or the CSV that the page offers to download."
        )
    if opening != b"{":
        return read_points(path, scenario)
    load_scenario(path)  # refuses a report that is damaged, or of a newer format
    front = json.loads(decode(data, path)).get("front")
    rows = [row for row in front if isinstance(row, dict)] if isinstance(front, list) else []
    return pd.DataFrame(rows).filter(items=list(scenario.settings))
