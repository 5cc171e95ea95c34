import pytest
from typer.testing import CliRunner

from esterification import load_scenario
from esterification.cli.commands import app
from esterification.scenario.defaults import EXAMPLES


@pytest.fixture
def init(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(app, ["init", *arguments])


@pytest.mark.parametrize("name", ["line.xlsx", "new folder/LINE.TOML"])
def test_it_writes_the_default_line(init, name):
    assert init(name).exit_code == 0
    assert load_scenario(name) == load_scenario()


def test_it_starts_from_an_example_or_another_scenario(init):
    init("five.xlsx", "--example", "five-reactors")
    init("five.toml", "--from", "five.xlsx")
    assert len(load_scenario("five.toml").stages) == 5
    assert all(name in "".join(init("--help").output.split()) for name in EXAMPLES)


def test_it_overwrites_only_when_told(init, tmp_path):
    (tmp_path / "line.toml").write_text("name = 'Mine'")
    refused = init("line.toml")
    assert refused.exit_code == 2 and "--overwrite" in refused.output
    assert init("line.toml", "--from", "line.toml", "--overwrite").exit_code == 2
    assert load_scenario("line.toml").name == "Mine"
    assert init("line.toml", "--overwrite").exit_code == 0
    assert load_scenario("line.toml") == load_scenario()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["line.csv"], ".xlsx or .toml"),
        (["line.xlsx", "--example", "fiber-grade"], "'fibre-grade'"),
        (["line.xlsx", "--from", "none.toml"], "no such file"),
    ],
)
def test_bad_input_writes_nothing(init, tmp_path, arguments, words):
    result = init(*arguments)
    assert result.exit_code == 2 and words in result.output
    assert not list(tmp_path.iterdir())
