from pathlib import Path

import pytest
from typer.testing import CliRunner

from esterification import calibrate, load_scenario
from esterification.cli.commands import app


@pytest.fixture(scope="session")
def test_data():
    return Path(__file__).parent / "data"


@pytest.fixture(scope="session")
def calibration(test_data):
    return calibrate(load_scenario(), test_data / "plant_clean.csv")


@pytest.fixture
def petopt(tmp_path, monkeypatch):
    """Runs a command in an empty folder, and checks its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return " ".join(result.output.split())

    return run
