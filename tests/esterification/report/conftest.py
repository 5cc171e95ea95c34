import io
from importlib.resources import files

import openpyxl
import pytest

from esterification import load_scenario


@pytest.fixture(scope="session")
def in_mbar(tmp_path_factory):
    """The five-vessel line, with the finisher's pressure in mbar and its temperature in K."""
    text = (
        files("esterification.scenario").joinpath("examples/five-vessels.toml").read_text("utf-8")
    )
    for own, written in {
        "0.16, low = 0.1, high = 0.4": '"1.6 mbar", low = "1 mbar", high = "4 mbar"',
        "282, low = 275, high = 290": '"555.15 K", low = "548.15 K", high = "563.15 K"',
    }.items():
        assert own in text
        text = text.replace(own, written)
    path = tmp_path_factory.mktemp("line") / "line.toml"
    path.write_text(text, encoding="utf-8")
    return load_scenario(path)


@pytest.fixture(scope="session")
def workbook_of():
    """The workbook of a report, read by another library than the one that wrote it."""
    return lambda report: openpyxl.load_workbook(io.BytesIO(report.render(".xlsx")))
