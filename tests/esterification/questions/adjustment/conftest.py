import pytest

from esterification.scenario.checks import checked_scenario
from esterification.scenario.defaults import example_line


@pytest.fixture(scope="session")
def line():
    return checked_scenario(example_line("five-vessels"))
