"""The built-in scenarios, and what a scenario means by the sections that it leaves out."""

import tomllib
from copy import deepcopy
from functools import cache
from importlib.resources import files

from esterification.errors import InputError, suggest
from esterification.scenario.wording import SETTINGS_BY_SECTION, Entry, entries, stage_names

EXAMPLES = (
    *("paper", "fibre-grade", "five-vessels", "five-reactors", "three-reactors"),
    *("capacity", "cheapest", "throughput", "what-if"),
)


def example_line(name: str) -> Entry:
    """The keys of a built-in example. One that is `based_on` another replaces its sections."""
    example = deepcopy(_example_file(name))
    return example_line(example.pop("based_on")) | example if "based_on" in example else example


@cache
def _example_file(name: str) -> Entry:
    if name not in EXAMPLES:
        raise InputError(f"'{name}' is not an example. {suggest(name, EXAMPLES)}")
    file = files("esterification.scenario") / "examples" / f"{name}.toml"
    return tomllib.loads(file.read_text("utf-8"))


def default_line() -> Entry:
    """The keys of the paper's three-stage line."""
    return example_line("paper")


def add_default_line(given: Entry) -> None:
    """Fill in what is left out: the default line's stages, and settings that have a default."""
    if "stages" not in given:
        given["stages"] = default_line()["stages"]
    for section, kinds in SETTINGS_BY_SECTION.items():
        given.setdefault(section, {})
        for _, place in entries(given, section):
            defaults = {
                key: kind.default for key, kind in kinds.items() if kind.default is not None
            }
            place |= {key: value for key, value in defaults.items() if key not in place}


def default_objectives(given: Entry) -> list[Entry]:
    """Mn and Wt of the product, and Es of the last esterifier: the last stage to return glycol."""
    names = stage_names(given) or stage_names(default_line())
    esterifiers = [stage for _, stage in entries(given, "stages") if stage.get("glycol_return")]
    esterifier = (stage_names({"stages": esterifiers}) or names[:1])[-1]
    return [
        {"quantity": f"{names[-1]}.mn_g_mol", "goal": "maximize"},
        {"quantity": f"{esterifier}.es_pct", "goal": "maximize"},
        {"quantity": f"{names[-1]}.wt_pct", "goal": "minimize"},
    ]
