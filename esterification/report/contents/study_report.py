"""The report of `study`."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from esterification.files.scenario_workbook.addresses import Addresses
from esterification.quantities.table import place_label
from esterification.quantities.units import split_unit
from esterification.questions.optimization.choice import CHOICE, choice_label, objective_label
from esterification.questions.optimization.outcome import Outcome
from esterification.questions.studies import CASE, CaseResult, Study, counterparts, sweep_cases
from esterification.report.contents.first_page import (
    caution_notes,
    first_page_names,
    how_often,
    summary_points,
)
from esterification.report.contents.notes import (
    about_sheet,
    search_facts,
    searched_ends,
    trust_notes,
)
from esterification.report.contents.optimization_report import (
    EXPLANATIONS,
    labelled_front,
    outcome_data,
)
from esterification.report.contents.summary import (
    Point,
    Row,
    extrapolation_notes,
    gains_sentence,
    limit_sentences,
    limits_blocks,
    missed_limits,
    range_blocks,
    side_by_side,
)
from esterification.report.contents.tables import points_table, trade_off_gallery
from esterification.report.contents.values import change_cell, value_cell
from esterification.report.document import (
    Block,
    Cell,
    Chart,
    Column,
    Gallery,
    Heading,
    Note,
    Series,
    Sheet,
    Table,
)
from esterification.report.formats import Report
from esterification.scenario import Scenario
from esterification.scenario.differences import case_between
from esterification.scenario.schema import Objective
from esterification.simulation.simulator import headline_names

_CASES_ACROSS = 5
_MOST_FRONTS_OVERLAID = 8
_HOW_CASES_COMPARE = (
    "Each case is searched afresh. Its recommended point is a compromise on its own front, so "
    "a case can gain in one objective because it has lost ground in another. The best reachable "
    "values show what the case itself costs or gains. Differences below an objective's resolution "
    "mean nothing."
)


def study_report(study: Study) -> Report:
    """At least one case must have an outcome."""
    return Report(
        "study",
        study.scenarios[0],
        sheets=lambda: _sheets(study),
        table=lambda: study.fronts,
        data=lambda: {"cases": [_case_data(case) for case in study.cases]},
        page=lambda: _page(study),
        further_scenarios=study.scenarios[1:],
    )


def _page(study: Study) -> str:
    from esterification.report.page import study_page

    return study_page(study, _summary(study), _about(study))


def _case_data(case: CaseResult) -> dict[str, object]:
    if case.outcome is None:
        return {"name": case.name, "fault": case.fault}
    return {"name": case.name, "fault": None, **outcome_data(case.outcome)}


def aligned_outcomes(study: Study) -> dict[str, Outcome]:
    """The outcomes, with the first one's headline quantities in all their tables."""
    base = next(iter(study.outcomes.values())).scenario
    wanted = [*headline_names(base), *(each.quantity for each in base.objectives)]

    def aligned(table: pd.DataFrame, aliases: dict[str, str]) -> pd.DataFrame:
        copies = {
            name + end: table[counterpart + end]
            for name, counterpart in aliases.items()
            for end in ("", ".low", ".high", ".p05", ".p95")
            if counterpart + end in table
        }
        missing = {name: float("nan") for name in wanted if name not in table}
        return table.assign(**missing).assign(**copies)

    result = {}
    for name, outcome in study.outcomes.items():
        aliases = counterparts(base, outcome.scenario)
        front, chosen = aligned(outcome.front, aliases), aligned(outcome.chosen, aliases)
        result[name] = replace(outcome, front=front, chosen=chosen)
    return result


def leading_points(study: Study) -> list[Point]:
    """For each case that ran, its recommended point, or its closest if none meets the limits."""
    return [
        replace(summary_points(outcome)[1][0], label=study.labels[name])
        for name, outcome in aligned_outcomes(study).items()
    ]


def current_point(study: Study) -> Point:
    """How the first line runs today, before any case changes it."""
    return summary_points(next(iter(study.outcomes.values())))[0]


def study_notes(study: Study) -> list[Note]:
    """The cases that went wrong, then how far to trust the others."""
    notes = []
    for case in study.cases:
        if case.outcome is None:
            notes.append(Note(f"{case.label} could not be run. {case.fault}", "warning"))
        elif not case.outcome.feasible:
            text = (
                f"{case.label}: no point found meets the limits{how_often(case.outcome.scenario)}."
            )
            missed = "; ".join(missed_limits(summary_points(case.outcome)[1][0]))
            text += f" The closest misses: {missed}." if missed else " The closest is shown."
            notes.append(Note(text, "warning"))
        if case.outcome:
            for note in caution_notes(case.outcome):
                notes.append(replace(note, text=f"{case.label}: {note.text}"))
    doubts: dict[Note, list[str]] = {}
    for name, outcome in study.outcomes.items():
        for note in trust_notes(outcome.scenario, searched_ends(outcome.scenario), "study"):
            doubts.setdefault(note, []).append(study.labels[name])
    for note, names in doubts.items():
        whose = "" if len(names) == len(study.outcomes) else f"{', '.join(names)}: "
        notes.append(replace(note, text=whose + note.text))
    return notes + extrapolation_notes(leading_points(study))


def _summary(study: Study) -> Sheet:
    today, points = current_point(study), leading_points(study)
    summary: list[Block] = [*study_notes(study)]
    summary += [Heading("Best reachable value of each objective"), _best_values(study)]
    summary += [Heading("The recommended points, against current operation")]
    summary += [Note(f"{point.label}: {gains_sentence(today, point)}.") for point in points]
    more = first_page_names(today.scenario)
    for first in range(0, len(points), _CASES_ACROSS):
        group = points[first : first + _CASES_ACROSS]
        summary += [*side_by_side(today, group, more), *limits_blocks(today, group)]
        summary += range_blocks([today, *group])
    summary += [Note(text) for point in (today, *points) for text in limit_sentences(point)]
    summary += [Heading("The cases")]
    swept = [change for scenario in study.scenarios for change in sweep_cases(scenario)]
    described = (case for case in study.cases if case.change not in swept)  # their labels say all
    summary += [Note(_description(case, today.scenario)) for case in described]
    return Sheet("Summary", f"{study.scenarios[0].name}: the cases compared", summary)


def _about(study: Study) -> Sheet:
    base = next(iter(study.outcomes.values())).scenario
    facts = [("Cases", len(study.cases)), *search_facts(base)]
    return about_sheet(facts, [_HOW_CASES_COMPARE, *EXPLANATIONS])


def _sheets(study: Study) -> list[Sheet]:
    outcomes = aligned_outcomes(study)
    scenarios = [outcome.scenario for outcome in outcomes.values()]
    chosen = pd.concat(
        outcome.chosen.assign(
            **{
                CASE: study.labels[name],
                CHOICE: [choice_label(outcome.scenario, c) for c in outcome.chosen[CHOICE]],
            }
        )
        for name, outcome in study.outcomes.items()
    )
    fronts = pd.concat(
        labelled_front(outcome).assign(**{CASE: study.labels[name]})
        for name, outcome in study.outcomes.items()
    )
    return [
        _summary(study),
        Sheet("Charts", "The fronts overlaid", _charts(study, outcomes)),
        Sheet("Comparison", "The chosen points of all cases", [_table(scenarios, chosen)]),
        Sheet("Front", "The fronts of all cases", [_table(scenarios, fronts)]),
        _about(study),
    ]


def _table(scenarios: Sequence[Scenario], points: pd.DataFrame) -> Table:
    wander = [n for n in points if str(n).endswith((".p05", ".p95", "chance_at_least", "samples"))]
    order = [CASE, *(name for name in points if name != CASE and name not in wander)]
    return points_table(scenarios, points[order])


def best_value(outcome: Outcome, objective: Objective) -> float:
    """The highest, the lowest or the nearest to the target. NaN if no point meets the limits."""
    values = outcome.front[objective.quantity].dropna()
    if not outcome.feasible or values.empty:
        return float("nan")
    if objective.target is not None:
        return float(values.iloc[(values - objective.target).abs().argmin()])
    return float(values.max() if objective.goal == "maximize" else values.min())


def _best_values(study: Study) -> Table:
    outcomes, today = aligned_outcomes(study), current_point(study)
    (first, base), scenario = next(iter(outcomes.items())), today.scenario
    columns = [Column("Case"), Column("Limits")]
    missed = Cell("missed", style="warning")
    now: Row = [today.label, missed if missed_limits(today) else "met"]
    rows: list[Row] = [
        [study.labels[name], "met" if outcome.feasible else missed]
        for name, outcome in outcomes.items()
    ]
    for objective in scenario.objectives:
        name = objective.quantity
        label, unit = choice_label(scenario, f"best:{name}"), scenario.quantities[name].unit
        columns += [Column(f"{label} ({unit})" if unit else label)]
        columns += [Column("Against current"), Column(f"Against {study.labels[first]}")]
        now += [value_cell(scenario, name, today[name]), None, None]
        for row, outcome in zip(rows, outcomes.values(), strict=True):
            best = best_value(outcome, objective)
            against_base = change_cell(scenario, name, best, best_value(base, objective))
            row += [value_cell(scenario, name, best, "strong")]
            row += [change_cell(scenario, name, best, today[name])]
            row += [None if outcome is base else against_base]
    return Table(columns, [now, *rows])


def _description(case: CaseResult, base: Scenario) -> str:
    if case.outcome is None and case.change is None:
        return f"{case.label}: could not be read."
    scenario = case.outcome.scenario if case.outcome else base
    change = case.change or case_between(base, scenario)
    if change is None:
        parts = ["other stages, objectives or constants than the first"]
    else:
        parts = [
            f"{_key_label(scenario, key)} = {value if isinstance(value, str) else f'{value:g}'}"
            for key, value in change.changes.items()
        ]
        parts += change.limits
    parts += [
        f"its {scenario.quantities[counterpart].title} stands for {base.quantities[name].title}"
        for name, counterpart in counterparts(base, scenario).items()
    ]
    return f"{case.label}: {'; '.join(parts) or 'the scenario as it stands'}."


def _key_label(scenario: Scenario, key: str) -> str:
    """A key of `--set` in the words of the sheet Cases."""
    stage, what, part = Addresses(scenario.stage_names).cells(key)
    return ", ".join(filter(None, (place_label(stage), what, part)))


def _charts(study: Study, outcomes: dict[str, Outcome]) -> list[Block]:
    fronts = [(study.labels[name], outcome.front) for name, outcome in outcomes.items()]
    scenario = next(iter(outcomes.values())).scenario
    blocks: list[Block] = []
    if len(fronts) > _MOST_FRONTS_OVERLAID:
        blocks.append(Note(f"{_MOST_FRONTS_OVERLAID} of the {len(fronts)} fronts are drawn."))
        stride = (len(fronts) - 1) / (_MOST_FRONTS_OVERLAID - 1)
        fronts = [fronts[round(place * stride)] for place in range(_MOST_FRONTS_OVERLAID)]
    overlaid = trade_off_gallery(scenario, fronts).items
    return [*blocks, Gallery([*overlaid, *_sweep_charts(study, outcomes)])]


def _sweep_charts(study: Study, outcomes: dict[str, Outcome]) -> list[Chart]:
    scenario = study.scenarios[0]
    sweep, changes = scenario.sweep, sweep_cases(scenario)
    swept = [
        (case.change.changes[sweep.key], outcomes[case.name])
        for case in study.cases
        if sweep
        and case.change
        and case.change in changes
        and case.outcome
        and case.outcome.feasible
    ]
    if not sweep or not swept:
        return []
    places = [_leading_number(value) for value, _ in swept]
    units = {unit for _, unit in places}
    if len(units) > 1 or any(number != number for number, _ in places):
        return []
    x, (unit,) = [number for number, _ in places], units
    x_label = _key_label(scenario, sweep.key) + (f", in {unit}" if unit else "")
    setting = scenario.quantities.get(sweep.key) or scenario.quantities.get(
        sweep.key.removesuffix(".low").removesuffix(".high").removesuffix(".current")
    )
    if setting and not unit:  # a bare number is in the setting's own unit
        x = [setting.shown(number) for number in x]
        x_label = f"{x_label.replace(setting.kind.heading, setting.heading)}"
    charts = []
    for each in scenario.objectives:
        quantity = scenario.quantities[each.quantity]
        lines = {
            "Best reachable": [best_value(outcome, each) for _, outcome in swept],
            "Recommended": [outcome.chosen[each.quantity].iloc[0] for _, outcome in swept],
        }
        series = [
            Series(label, x, [quantity.shown(value) for value in values], "line_and_dots")
            for label, values in lines.items()
        ]
        today = quantity.shown(current_point(study)[each.quantity])
        series.append(Series("Current", [min(x), max(x)], [today, today], "guide"))
        title = f"{objective_label(scenario, each.quantity)} along the sweep"
        charts.append(Chart(title, x_label, quantity.label, series))
    return charts


def _leading_number(value: float | str) -> tuple[float, str]:
    """`300 Pa` as a number and a unit. What is not one number, such as a range, gives NaN."""
    number, unit = split_unit(str(value))
    return float(pd.to_numeric(number, errors="coerce")), unit
