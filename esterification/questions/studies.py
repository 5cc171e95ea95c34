"""What-ifs: many scenarios searched alike, to be compared."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from esterification.campaign import Execution, JobFailure, run_jobs
from esterification.errors import InputError
from esterification.files.fields import EQUIPMENT
from esterification.quantities.table import STATUS, place_label
from esterification.quantities.units import read_value, split_unit
from esterification.questions.optimization.outcome import Outcome, tabulate
from esterification.questions.optimization.search import search_job
from esterification.scenario import Scenario
from esterification.scenario.changes import apply_changes
from esterification.scenario.draft import THROUGHPUT_PCT
from esterification.scenario.schema import Case
from esterification.simulation.simulator import headline_names

CASE = "case"
_EQUIPMENT = {field.key: field for field in EQUIPMENT}
_FIELD_WORDS = {
    "low": " from ",
    "high": " up to ",
    "current": " today ",
    "at_least": " at least ",
    "at_most": " at most ",
}


@dataclass(frozen=True, eq=False)
class CaseResult:
    """One case of a study: its outcome, or else the reason why it has none."""

    name: str
    outcome: Outcome | None = None
    fault: str = ""
    change: Case | None = None
    """How it departs from its base scenario, unless it is one."""
    wording: str = ""
    """For a value of a sweep, its name in words and in the user's units."""

    @property
    def label(self) -> str:
        """The name for people to read. Tables keep `name`."""
        return self.wording or self.name


@dataclass(frozen=True, eq=False)
class Study:
    """The outcome of `study`."""

    scenarios: tuple[Scenario, ...]
    cases: tuple[CaseResult, ...]
    """Each scenario as it stands, then its cases, then its sweep."""

    @property
    def outcomes(self) -> dict[str, Outcome]:
        """By name, the cases that ran. Reports measure the others against the first."""
        return {case.name: case.outcome for case in self.cases if case.outcome}

    @property
    def labels(self) -> dict[str, str]:
        """By each case's name, the distinct label that people read."""
        labels = _distinct([case.label for case in self.cases])
        return {case.name: label for case, label in zip(self.cases, labels, strict=True)}

    @property
    def fronts(self) -> pd.DataFrame:
        """All fronts under the column `case`. A case that failed has one row, with its status."""
        return self._stacked("front")

    @property
    def chosen(self) -> pd.DataFrame:
        """All chosen points, laid out as `fronts` is."""
        return self._stacked("chosen")

    def _stacked(self, part: str) -> pd.DataFrame:
        tables = [
            getattr(case.outcome, part).assign(**{CASE: case.name})
            if case.outcome
            else pd.DataFrame({CASE: [case.name], STATUS: [f"failed: {case.fault}"]})
            for case in self.cases
        ]
        table = pd.concat(tables, ignore_index=True)
        return table[[CASE, *(name for name in table if name not in (CASE, STATUS)), STATUS]]


def study(
    scenarios: Scenario | Sequence[Scenario | CaseResult], execution: Execution | None = None
) -> Study:
    """Optimise each scenario, each of its cases and each value of its sweep.

    A case that is wrong or fails is marked so and costs no other. A `CaseResult` among the
    scenarios stands for one that could not even be read.
    """
    given = [scenarios] if isinstance(scenarios, Scenario) else list(scenarios)
    planned = [case for source in given for case in _cases_of(source, alone=len(given) == 1)]
    names = _distinct([case.name for case, _ in planned])
    runnable = [scenario for _, scenario in planned if scenario]
    # What cannot change a search is left out, so that adding a case repeats no other.
    unused = {"name", "cases", "sweep", "plant_data", "units", "adjust"}
    requests = [scenario.model_dump(mode="json", exclude=unused) for scenario in runnable]
    answers = iter(run_jobs(search_job, requests, execution))
    cases = []
    for name, (case, scenario) in zip(names, planned, strict=True):
        if scenario is None:
            cases.append(replace(case, name=name))
        elif isinstance(found := next(answers), JobFailure):
            cases.append(replace(case, name=name, fault=found.message))
        else:
            cases.append(replace(case, name=name, outcome=tabulate(scenario, found)))
    return Study(tuple(each for each in given if isinstance(each, Scenario)), tuple(cases))


def sweep_cases(scenario: Scenario) -> list[Case]:
    """A case for each value of the scenario's sweep."""
    sweep = scenario.sweep
    if sweep is None:
        return []
    texts = [value if isinstance(value, str) else f"{value:.10g}" for value in sweep.values]
    return [
        Case(name=f"{sweep.key} = {text}", changes={sweep.key: value})
        for text, value in zip(texts, sweep.values, strict=True)
    ]


def sweep_wording(scenario: Scenario, key: str, value: float | str) -> str:
    """`Finisher: pressure 3 mbar` for `finisher.pressure_kpa` and 0.3; empty if there is none."""
    head, _, field = key.rpartition(".")
    if key == THROUGHPUT_PCT:
        return f"Throughput {value if isinstance(value, str) else f'{value:g}'}".rstrip(" %") + " %"
    words = " " if (found := scenario.names.find(key)) else _FIELD_WORDS.get(field)
    if head in scenario.stage_names and (known := _EQUIPMENT.get(field)):
        amount = value if isinstance(value, str) else f"{value:,.6g}"
        unit = "" if split_unit(amount)[1] else known.unit
        return f"{place_label(head)}: {known.label} {amount} {unit}".strip()
    if not words or not (found := found or scenario.names.find(head)):
        return ""
    quantity = scenario.quantities[found.name]
    title = quantity.title.removeprefix("Line: ").removeprefix("Feed: ")
    try:
        shown = f"{quantity.shown(read_value(value, quantity.kind.unit)):,.6g} {quantity.unit}"
    except ValueError:  # a range, or a share of today's value
        shown = str(value)
    return f"{title[:1].upper()}{title[1:]}{words}{shown}".strip()


def counterparts(base: Scenario, other: Scenario) -> dict[str, str]:
    """For the base's headline quantities that another line lacks, the ones that stand for them."""
    result = {}
    mine, theirs = base.quantities, other.quantities
    objectives = {theirs[each.quantity].kind: each.quantity for each in other.objectives}
    for name in headline_names(base):
        quantity, product = mine[name], f"{other.stage_names[-1]}.{mine[name].kind.key}"
        if name in theirs and base.stage_names == other.stage_names:
            continue
        if quantity.place == base.stage_names[-1]:
            result[name] = product
        elif name in {each.quantity for each in base.objectives} and quantity.kind in objectives:
            result[name] = objectives[quantity.kind]
    return {name: counterpart for name, counterpart in result.items() if name != counterpart}


def _cases_of(
    source: Scenario | CaseResult, *, alone: bool
) -> Iterator[tuple[CaseResult, Scenario | None]]:
    if isinstance(source, CaseResult):
        yield source, None
        return
    base = source.model_copy(update={"cases": (), "sweep": None})
    changes = [*source.cases, *sweep_cases(source)]
    yield CaseResult("Base" if alone and changes else source.name), base
    prefix = "" if alone else f"{source.name}: "
    for place, change in enumerate(changes):
        case = CaseResult(prefix + change.name, change=change)
        if source.sweep and place >= len(source.cases):
            words = sweep_wording(base, source.sweep.key, change.changes[source.sweep.key])
            case = replace(case, wording=words and prefix + words)
        try:
            changed = apply_changes(base, change.changes, change.limits, what_if=True)
        except InputError as error:
            yield replace(case, fault=" ".join(error.faults)), None
        else:
            yield case, changed.model_copy(update={"name": case.name})


def _distinct(names: list[str]) -> list[str]:
    result: list[str] = []
    for name in names:
        numbered = (f"{name} ({number})" for number in range(2, len(names) + 2))
        result.append(name if name not in result else next(n for n in numbered if n not in result))
    return result
