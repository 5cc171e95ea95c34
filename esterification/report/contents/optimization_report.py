"""The report of `optimize`."""

from typing import Any

import pandas as pd

from esterification.questions.optimization.choice import (
    CHOICE,
    CLOSEST,
    SMALLEST_MOVE,
    choice_label,
)
from esterification.questions.optimization.outcome import Outcome
from esterification.questions.optimization.robustness import CHANCE
from esterification.report.contents.notes import (
    INPUTS,
    SCOPE,
    TERMS,
    about_sheet,
    scenario_facts,
    search_facts,
    searched_ends,
    trust_notes,
)
from esterification.report.contents.profiles import profiles_sheet
from esterification.report.contents.summary import (
    Point,
    bound_sentences,
    extrapolation_notes,
    gains_sentence,
    limit_sentences,
    limits_blocks,
    range_blocks,
    side_by_side,
)
from esterification.report.contents.tables import points_table, trade_off_gallery
from esterification.report.document import Block, Note, Sheet, Style
from esterification.report.formats import Report
from esterification.report.page import optimization_page
from esterification.report.palette import BLACK

EXPLANATIONS = [
    TERMS,
    "The front holds the best trade-offs found: no point on it can gain in one objective without "
    "losing in another. Points that give up much for next to nothing are left out. All its "
    "settings are rounded to what an operator can enter, and were simulated as rounded.",
    "Balanced is the point nearest to the best value of every objective, by the scenario's "
    "weights. Smallest move is the point of the front nearest to the current settings that is "
    "worse than current operation in no objective.",
    "A setting on a bound would go further if its range allowed. A limit binds when the room left "
    "is too small to matter. In both cases, make sure that the figure you gave is the real one.",
    SCOPE,
    INPUTS,
]


def optimization_report(outcome: Outcome) -> Report:
    return Report(
        "optimize",
        outcome.scenario,
        sheets=lambda: _sheets(outcome),
        table=lambda: outcome.front,
        data=lambda: outcome_data(outcome),
        page=lambda: optimization_page(outcome, _summary(outcome), _about(outcome)),
    )


def outcome_data(outcome: Outcome) -> dict[str, Any]:
    return {
        "feasible": outcome.feasible,
        "notes": [note.text for note in outcome_notes(outcome)],
        "evaluations": outcome.evaluations,
        "failures": outcome.failures,
        "current": outcome.current.iloc[0].to_dict(),
        "chosen": outcome.chosen,
        "front": outcome.front,
    }


def summary_points(outcome: Outcome) -> tuple[Point, list[Point]]:
    """Current operation, and the chosen points."""
    scenario = outcome.scenario
    current = Point("Current", scenario, outcome.current.iloc[0], searched=False)
    rows = (row for _, row in outcome.chosen.iterrows())
    return current, [Point(choice_label(scenario, row[CHOICE]), scenario, row) for row in rows]


def outcome_notes(outcome: Outcome) -> list[Note]:
    """The answer in words, and all that qualifies it."""
    return answer_notes(outcome) + _doubts(outcome)


def _doubts(outcome: Outcome) -> list[Note]:
    scenario, (_, chosen) = outcome.scenario, summary_points(outcome)
    return trust_notes(scenario, searched_ends(scenario)) + extrapolation_notes(chosen)


def answer_notes(outcome: Outcome) -> list[Note]:
    current, chosen = summary_points(outcome)
    first, choices = chosen[0], set(outcome.chosen[CHOICE])
    asked = outcome.scenario.search.probability
    often = f" {asked * 100:g} % of the time" if asked else ""
    if CLOSEST in choices:
        text = f"No point found meets the limits{often}. Widen the ranges or ease the limits."
        notes = [Note(f"{text} The closest gives {gains_sentence(current, first)}.", "warning")]
    else:
        text = (
            f"Against current operation, the balanced point gives {gains_sentence(current, first)}."
        )
        notes = [Note(text, "strong")]
        if asked:
            least = outcome.chosen[CHANCE].min()
            verdict = "confirms" if outcome.feasible else "does NOT confirm"
            text = f"A fresh sample {verdict} that the chosen points meet the limits{often}"
            style: Style = "plain" if outcome.feasible else "warning"
            notes.append(Note(f"{text}: the lowest chance is {least * 100:.1f} %.", style))
        if SMALLEST_MOVE not in choices:
            notes.append(Note("No point found improves on current operation with nothing worse."))
    notes += map(Note, limit_sentences(first) + bound_sentences(first) + limit_sentences(current))
    if outcome.failures:
        text = (
            f"The model failed at {outcome.failures:,} of the {outcome.evaluations:,} points tried."
        )
        notes.append(Note(f"{text} They are left out.", "warning"))
    return notes


def labelled_front(outcome: Outcome) -> pd.DataFrame:
    """The front with its choices in readable words."""
    scenario, front = outcome.scenario, outcome.front
    labels = [
        "; ".join(
            choice_label(scenario, name)
            for name in outcome.chosen[CHOICE]
            if f"; {name}; " in f"; {cell}; "
        )
        for cell in front[CHOICE]
    ]
    return front.assign(**{CHOICE: labels})


def _summary(outcome: Outcome) -> Sheet:
    scenario = outcome.scenario
    current, chosen = summary_points(outcome)
    answer, *details = answer_notes(outcome)
    blocks: list[Block] = [
        answer,
        *_doubts(outcome),
        *side_by_side(current, chosen),
        *limits_blocks(current, chosen),
        *details,
        *range_blocks([current, *chosen]),
    ]
    return Sheet("Summary", f"{scenario.name}: operating points", blocks)


def _about(outcome: Outcome) -> Sheet:
    facts = [
        *scenario_facts(outcome.scenario),
        *search_facts(outcome.scenario),
        ("Points tried", outcome.evaluations),
        ("Points that failed", outcome.failures),
    ]
    return about_sheet(facts, EXPLANATIONS)


def _sheets(outcome: Outcome) -> list[Sheet]:
    scenario = outcome.scenario
    current, chosen = summary_points(outcome)
    colours = [BLACK, *range(1, len(chosen) + 1)]
    marked = [
        (point.label, point.values.to_frame().T, colour)
        for point, colour in zip([current, *chosen], colours, strict=True)
    ]
    gallery = trade_off_gallery(scenario, [("Front", outcome.front)], marked)
    return [
        _summary(outcome),
        Sheet("Front", "The whole front", [points_table([scenario], labelled_front(outcome))]),
        profiles_sheet([current, *chosen], colours),
        Sheet("Charts", "Trade-offs", [gallery]),
        _about(outcome),
    ]
