import pytest

from esterification import apply_changes
from esterification.scenario.checks import checked_scenario
from esterification.scenario.defaults import example_line


@pytest.fixture(scope="session")
def example():
    """A built-in line with changes. Its search is tiny, as the recommendation needs none."""

    def changed(name, changes=(), limits=(), **question):
        tiny = {"search.population": 6, "search.generations": 2}
        line = checked_scenario(example_line(name))
        return apply_changes(line, tiny | dict(changes), limits, **question)

    return changed
