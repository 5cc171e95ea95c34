"""Loading scenarios and parameter sets, from their own files or from any report."""

import json
import re
import tomllib
from collections.abc import Callable
from os import PathLike
from pathlib import Path

from esterification.errors import InputError
from esterification.files.report_format import REPORT_FORMAT
from esterification.files.scenario_workbook.reading import (
    read_parameter_sheets,
    read_scenario_sheets,
)
from esterification.files.tables.formats import workbook_sheets
from esterification.files.tables.grid import Sheets
from esterification.files.text import decode, read_bytes
from esterification.files.written import Written
from esterification.model import ParameterSet
from esterification.model.parameters import FORMAT, default_parameters, first_parameters
from esterification.scenario import Scenario
from esterification.scenario.checks import checked_scenario, key_name
from esterification.scenario.defaults import default_line, example_line
from esterification.scenario.faults import Faults, Key, Locate, upgraded
from esterification.scenario.wording import Entry

MOST_MEGABYTES = 500
"""For a report, which holds its results too."""
MOST_TOML_CHARACTERS = 2_000_000
BUILT_IN_SETS = {"first": first_parameters, "second": default_parameters}

# Word and web pages bring spaces that TOML does not know. Those within quotes stay.
_PASTED_SPACE = re.compile(r"""("(?:\\.|[^"\\\n])*"|'[^'\n]*')|[\xa0\u202f\u3000]""")
_TOML_HINTS = {
    r"[“”‘’]": "Use straight quotes.",
    r'"[^"]*\\': "Put a Windows path in 'single quotes'.",
    r"=\s*-?\d+,\d": "Write decimals with a point.",
    r"=\s*(?!true|false)[\d. ]*[^\s\d.\"'{\[]": 'Put text, and a value with a unit, in "quotes".',
}


def load_scenario(
    path: str | PathLike[str] | None = None,
    *,
    example: str | None = None,
    named_set: Callable[[str], ParameterSet] | None = None,
) -> Scenario:
    """The scenario in a workbook, a TOML file or a report. Or an `example`, or the default line.

    If it names a parameter file, that is read from beside it, or else given by `named_set`.
    """
    if path is None:
        return checked_scenario(example_line(example) if example else default_line())
    if example:
        raise InputError("Give a path or an example, not both.")
    return _first_scenario(_read(Path(path), read_scenario_sheets), Path(path), named_set)


def load_scenarios(path: str | PathLike[str]) -> list[Scenario]:
    """All the scenarios in a file. Only the report of a study of several has more than one."""
    written = _read(Path(path), read_scenario_sheets)
    scenarios = [_first_scenario(written, Path(path))]
    try:
        further = json.loads(written.further or "[]")
    except (ValueError, RecursionError):
        further = None
    if not isinstance(further, list) or not all(isinstance(each, dict) for each in further):
        raise InputError(f"{path}: its further scenarios are damaged. Use the original report.")
    for number, given in enumerate(further, start=2):
        scenarios.append(checked_scenario(given, _locator(given, f"{path}, scenario {number}")))
    return scenarios


def _first_scenario(
    written: Written, path: Path, named_set: Callable[[str], ParameterSet] | None = None
) -> Scenario:
    given, faults = written.given, list(written.faults)
    if "constants" in given:
        raise InputError(f"{path}: this is a parameter set, not a scenario. Use --parameters.")
    try:
        _fetch_parameters(given, named_set or (lambda name: load_parameters(path.parent / name)))
    except InputError as error:
        faults += [f"{written.locate(('parameters',))}: {fault}" for fault in error.faults]
        del given["parameters"]
    return checked_scenario(given, written.locate, faults, written.settled)


def load_parameters(path: str | PathLike[str]) -> ParameterSet:
    """The parameter set in a file of its own, or the one that a scenario or a report holds.

    The names `first` and `second` give the built-in sets, unless a file is called so.
    """
    if str(path) in BUILT_IN_SETS and not Path(path).is_file():
        return BUILT_IN_SETS[str(path)]()
    written = _read(Path(path), read_parameter_sheets)
    given = written.given
    within: Key = ()
    if isinstance(given.get("parameters"), dict):
        given, within = given["parameters"], ("parameters",)
    elif isinstance(name := given.get("parameters"), str):
        raise InputError(f"{path}: this scenario takes its constants from {name}. Name that file.")
    elif not {"constants", "ranges"} & set(given):
        raise InputError(
            *written.faults,
            f"{path}: there is no parameter set in this file. "
            "Name one that `petopt calibrate` wrote, or a report.",
        )
    given = upgraded(given, FORMAT, str(path))
    settled = (key[len(within) :] for key in written.settled)
    faults = Faults(lambda key: written.locate((*within, *key)), written.faults, settled)
    parameters = faults.validate(ParameterSet, given)
    faults.raise_if_any()
    assert parameters is not None
    return parameters


def _fetch_parameters(given: Entry, named_set: Callable[[str], ParameterSet]) -> None:
    """Put the parameter set that a scenario names in the place of its name."""
    if isinstance(name := given.get("parameters"), str):
        name = name.strip().replace("\\", "/")
        parameters = BUILT_IN_SETS[name]() if name in BUILT_IN_SETS else named_set(name)
        given["parameters"] = parameters.model_dump()


def _read(path: Path, read_sheets: Callable[[Sheets, Path], Written]) -> Written:
    """The nested keys in a file. Its content tells its format, as its name may mislead."""
    data = read_bytes(path, MOST_MEGABYTES)
    if (sheets := workbook_sheets(data, path, hidden=True)) is not None:
        return read_sheets(sheets, path)
    text = decode(data, path)
    start = text.lstrip()[:1]
    further = None
    if start == "<":
        given: Entry | None = _from_json(_in_page(text, "petopt-scenario") or "{}", path)
        further = _in_page(text, "petopt-further-scenarios")
    elif start == "{":
        report = _upgraded_report(_from_json(text, path), path)
        given = report.get("scenario", report if {"stages", "constants"} & set(report) else None)
        further = json.dumps(report.get("further_scenarios", []))
    elif path.suffix.lower() in (".csv", ".tsv"):
        raise InputError(
            f"{path}: a CSV file holds no scenario. Name a scenario, or a report saved as .xlsx, "
            ".json or .html. To simulate the rows of a table, use `petopt simulate --points`."
        )
    else:
        given = _from_toml(text, path)
    if not given or not isinstance(given, dict):
        raise InputError(f"{path}: there is no scenario in this file. `petopt init` writes one.")
    return Written(given, _locator(given, str(path)), further=further)


def _locator(given: Entry, origin: str) -> Locate:
    return lambda key: f"{origin}, {key_name(given, key)}" if key else origin


def _in_page(page: str, name: str) -> str | None:
    script = re.search(rf"""<script[^>]*\bid=["']?{name}\b[^>]*>(.*?)</script>""", page, re.DOTALL)
    return script[1] if script else None


def _from_json(text: str, path: Path) -> Entry:
    try:
        found = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: the JSON is damaged ({error}). Use a whole report.") from None
    return found if isinstance(found, dict) else {}


def _upgraded_report(content: Entry, path: Path) -> Entry:
    """A report in today's layout. A scenario or a parameter set has versions of its own."""
    return upgraded(content, REPORT_FORMAT, str(path)) if "report" in content else content


def _from_toml(text: str, path: Path) -> Entry:
    if len(text) > MOST_TOML_CHARACTERS:
        raise InputError(f"{path}: this is too long for a scenario or a parameter set.")
    try:
        return tomllib.loads(_PASTED_SPACE.sub(lambda found: found[1] or " ", text))
    except (ValueError, RecursionError) as error:
        fault = f"{path}: this is not valid TOML: {error}."
        if number := re.search(r"at line (\d+)", str(error)):
            line = text.split("\n")[int(number[1]) - 1].strip()[:200]
            hint = next((hint for sign, hint in _TOML_HINTS.items() if re.search(sign, line)), "")
            fault = f"{fault} Mend this line: {line}  {hint}".strip()
        raise InputError(fault) from None
