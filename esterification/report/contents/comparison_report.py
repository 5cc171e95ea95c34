"""The report of `compare`."""

from dataclasses import replace
from typing import Any

import pandas as pd

from esterification.benchmarking.comparison import Comparison
from esterification.benchmarking.standings import HYPERVOLUME, IGD_PLUS, INDICATORS, label
from esterification.report.contents.notes import (
    SCOPE,
    TERMS,
    about_sheet,
    scenario_facts,
    searched_ends,
    trust_notes,
)
from esterification.report.contents.standing_tables import (
    INDICATOR_TERMS,
    caveats,
    marks_legend,
    runs_sheet,
    summary_records,
)
from esterification.report.contents.tables import in_shown_units, points_table, trade_off_gallery
from esterification.report.contents.values import listed, number_format
from esterification.report.contents.view_in_3d import Cloud, view_in_3d
from esterification.report.document import (
    Block,
    Cell,
    Column,
    Gallery,
    Heading,
    Note,
    Sheet,
    Table,
    Value,
)
from esterification.report.formats import Report
from esterification.report.page import comparison_page
from optimizer.statistics import Verdict

# A verdict is a rival's standing. The sentences speak of the reference, hence the reversal.
_REFERENCE_IS = {
    Verdict.WORSE: "significantly better than",
    Verdict.BETTER: "significantly worse than",
    Verdict.NOT_SEPARABLE: "not separable from",
}
EXPLANATIONS = [
    "Every algorithm minimises the same objectives with the same number of evaluations: each "
    "quantity, or its reciprocal if it is to be maximised, scaled to its range in the search "
    "space. Nothing is rounded or polished, so use petopt optimize, not these fronts, to choose "
    "an operating point.",
    "The reference front is the non-dominated union of all runs, and objectives are scaled by it. "
    "Scores can therefore be compared within this report only.",
    INDICATOR_TERMS,
    TERMS,
    SCOPE,
]


def comparison_report(comparison: Comparison) -> Report:
    """The algorithms' scores on one line, and the fronts of their median runs."""
    return Report(
        "compare",
        comparison.scenario,
        sheets=lambda: _sheets(comparison),
        table=lambda: comparison.contest.runs,
        data=lambda: _data(comparison),
        page=lambda: comparison_page(comparison, _summary(comparison), _about(comparison)),
    )


def outcome_sentence(comparison: Comparison) -> str:
    """How the reference algorithm stands against each of the others."""
    if not comparison.feasible:
        return "No run met the limits, so none can be ranked. Widen the ranges or ease the limits."
    summaries = comparison.contest.summaries
    standings: dict[tuple[Verdict, Verdict], list[str]] = {}
    for name, summary in summaries[IGD_PLUS].items():
        if summary.verdict and (by_volume := summaries[HYPERVOLUME][name].verdict):
            standings.setdefault((summary.verdict, by_volume), []).append(label(name))
    if not standings:
        return "There is no second algorithm with finished runs to compare with."
    clauses = [
        f"{_REFERENCE_IS[by_distance]} {listed(rivals)} in both IGD+ and HV"
        if by_distance == by_volume
        else f"{_REFERENCE_IS[by_distance]} {listed(rivals)} in IGD+, but "
        f"{_REFERENCE_IS[by_volume]} {'it' if len(rivals) == 1 else 'them'} in HV"
        for (by_distance, by_volume), rivals in standings.items()
    ]
    return f"On this line, {label(comparison.contest.algorithms[0])} is {'; and '.join(clauses)}."


def comparison_notes(comparison: Comparison) -> list[Note]:
    """The outcome in words, and all that qualifies it."""
    notes = [Note(outcome_sentence(comparison), "strong" if comparison.feasible else "warning")]
    runs = comparison.contest.runs
    if comparison.feasible:
        for name, count in runs["algorithm"][~runs["feasible"]].value_counts(sort=False).items():
            text = f"{label(str(name))} missed the limits in {count} of its runs, which rank last."
            notes.append(Note(text, "warning"))
    notes += caveats(len(comparison.seeds), comparison.failures)
    return notes + trust_notes(comparison.scenario, searched_ends(comparison.scenario), "compare")


def _data(comparison: Comparison) -> dict[str, Any]:
    return {
        "feasible": comparison.feasible,
        "notes": [note.text for note in comparison_notes(comparison)],
        "summary": summary_records(comparison.contest),
        "runs": comparison.contest.runs,
        "failures": list(comparison.failures),
        "median_seeds": comparison.contest.median_seeds,
        "fronts": dict(comparison.fronts),
    }


def _sheets(comparison: Comparison) -> list[Sheet]:
    scenario = comparison.scenario
    fronts = [(label(name), front) for name, front in comparison.fronts.items()]
    points = pd.concat([front.assign(Algorithm=name) for name, front in fronts])
    charts = [*_side_by_side(comparison), trade_off_gallery(scenario, fronts)]
    return [
        _summary(comparison),
        Sheet("Charts", "The fronts of the median runs", charts),
        Sheet("Fronts", "The fronts of the median runs", [points_table([scenario], points)]),
        runs_sheet(comparison.contest.runs),
        _about(comparison),
    ]


def _summary(comparison: Comparison) -> Sheet:
    blocks: list[Block] = [
        *comparison_notes(comparison),
        Heading("Scores"),
        _scores_table(comparison),
        Note(marks_legend(comparison.contest.algorithms[0]), "muted"),
        Heading("How far each median run's front reaches"),
        _reach_table(comparison),
    ]
    return Sheet("Summary", f"{comparison.scenario.name}: algorithms compared", blocks)


def _about(comparison: Comparison) -> Sheet:
    scenario, seeds = comparison.scenario, comparison.seeds
    medians = comparison.contest.median_seeds
    facts: list[tuple[str, Value]] = [
        *scenario_facts(scenario),
        ("Population", scenario.search.population),
        ("Generations", scenario.search.generations),
        ("Seeds", f"{seeds[0]} to {seeds[-1]}"),
        *((f"Median run of {label(name)}: seed", seed) for name, seed in medians.items()),
        ("Points on the reference front", len(comparison.union_front)),
    ]
    return about_sheet(facts, EXPLANATIONS)


def _scores_table(comparison: Comparison) -> Table:
    contest = comparison.contest
    columns = [Column("Algorithm")]
    rows: dict[str, list[Value | Cell]] = {name: [label(name)] for name in comparison.fronts}
    for indicator in INDICATORS:
        columns += [
            Column(f"{indicator.label}, mean", "0.00000"),
            Column("Standard deviation", "0.00000"),
            Column("p-value", "0.0E+00"),
            Column("Mark"),
        ]
        for name, summary in contest.summaries[indicator].items():
            mean = Cell(summary.mean, style="good" if name == contest.best(indicator) else "plain")
            rows[name] += [mean, summary.deviation, summary.p_value, summary.verdict]
    return Table(columns, list(rows.values()))


def _reach_table(comparison: Comparison) -> Table:
    """The last row is the box of the hypervolume, before its extension by a tenth."""
    scenario = comparison.scenario
    names = [objective.quantity for objective in scenario.objectives]
    columns = [
        Column(f"{scenario.quantities[name].label}, {end}", number_format(scenario, name))
        for name in names
        for end in ("from", "to")
    ]
    rows = [
        [title, *(end for name in names for end in (front[name].min(), front[name].max()))]
        for title, front in _shown_fronts(comparison).items()
    ]
    return Table([Column("Front"), *columns], rows)


def _shown_fronts(comparison: Comparison) -> dict[str, pd.DataFrame]:
    """By label, in the units that the user wrote. The reference front comes last."""
    fronts = {label(name): front for name, front in comparison.fronts.items()}
    fronts["Reference front"] = comparison.union_front
    return {
        name: in_shown_units(front, comparison.scenario.quantities)
        for name, front in fronts.items()
    }


def _side_by_side(comparison: Comparison) -> list[Block]:
    """Each front in three dimensions, over the reference front."""
    scenario = comparison.scenario
    names = [objective.quantity for objective in scenario.objectives][:3]
    if len(names) < 3:
        return []
    labels = [scenario.quantities[name].label for name in names]
    *clouds, union = (
        Cloud(name, front[names].to_numpy(dtype=float), place)
        for place, (name, front) in enumerate(_shown_fronts(comparison).items())
    )
    backdrop = replace(union, colour=None)
    return [Gallery([view_in_3d(cloud.name, labels, [backdrop, cloud]) for cloud in clouds])]
