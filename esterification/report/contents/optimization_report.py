"""The report of `optimize`."""

from dataclasses import asdict
from typing import Any

import pandas as pd

from esterification.questions.optimization.choice import (
    CHOICE,
    CLOSEST,
    SMALLEST_MOVE,
    choice_label,
)
from esterification.questions.optimization.outcome import Outcome
from esterification.report.contents.first_page import first_page, first_page_names, summary_points
from esterification.report.contents.notes import (
    INPUTS,
    SCOPE,
    TERMS,
    about_sheet,
    scenario_facts,
    search_facts,
)
from esterification.report.contents.profiles import profiles_sheet
from esterification.report.contents.recommendation import reasons_sheet
from esterification.report.contents.summary import (
    extrapolation_notes,
    limits_blocks,
    range_blocks,
    side_by_side,
)
from esterification.report.contents.tables import points_table, trade_off_gallery
from esterification.report.document import Block, Note, Sheet
from esterification.report.formats import Report
from esterification.report.palette import BLACK

EXPLANATIONS = [
    TERMS,
    "The front holds the best trade-offs found: no point on it can gain in one objective without "
    "losing in another. Points that give up much for next to nothing are left out. All its "
    "settings are rounded to what an operator can enter, and were simulated as rounded.",
    "Balanced is the point nearest to the best value of every objective, by the scenario's "
    "weights. Recommended is such a compromise, fit to run: it keeps a margin to each limit on a "
    "result, and leaves alone each setting whose move gains too little to matter. Smallest move "
    "is the point of the front nearest to the current settings that is worse than current "
    "operation in no objective.",
    "A setting at an end of its range would go further if the range allowed. A limit binds when "
    "it holds a point back. In both cases, make sure that the figure you gave is the real one.",
    SCOPE,
    INPUTS,
]


def optimization_report(outcome: Outcome) -> Report:
    """A page for a manager first, then its reasons, the other choices and the whole front."""
    return Report(
        "optimize",
        outcome.scenario,
        sheets=lambda: _sheets(outcome),
        table=lambda: outcome.front,
        data=lambda: outcome_data(outcome),
        page=lambda: _page(outcome),
    )


def outcome_data(outcome: Outcome) -> dict[str, Any]:
    """What the JSON holds of an outcome. Only the notes are in the units that the user wrote."""
    return {
        "feasible": outcome.feasible,
        "notes": [note.text for note in outcome_notes(outcome)],
        "evaluations": outcome.evaluations,
        "failures": outcome.failures,
        "current": outcome.current.iloc[0].to_dict(),
        "chosen": outcome.chosen,
        "reasons": outcome.reasons and asdict(outcome.reasons),
        "front": outcome.front,
    }


def outcome_notes(outcome: Outcome) -> list[Note]:
    """The answer in words, and all that qualifies it."""
    notes = [block for block in first_page(outcome).blocks if isinstance(block, Note)]
    return [note for note in notes if note.style != "muted"] + choice_notes(outcome)


def choice_notes(outcome: Outcome) -> list[Note]:
    """What must be said of the choices besides the first."""
    notes = extrapolation_notes(summary_points(outcome)[1][1:])
    if not {CLOSEST, SMALLEST_MOVE} & set(outcome.chosen[CHOICE]):
        notes.append(Note("No point found improves on current operation with nothing worse."))
    return notes


def labelled_front(outcome: Outcome) -> pd.DataFrame:
    """The front with its choices in readable words."""
    names = {name: choice_label(outcome.scenario, name) for name in outcome.chosen[CHOICE]}
    labels = [
        "; ".join(label for name, label in names.items() if f"; {name}; " in f"; {cell}; ")
        for cell in outcome.front[CHOICE]
    ]
    return outcome.front.assign(**{CHOICE: labels})


def _details(outcome: Outcome) -> list[Sheet]:
    current, chosen = summary_points(outcome)
    blocks: list[Block] = [
        *choice_notes(outcome),
        *side_by_side(current, chosen, first_page_names(outcome.scenario)),
        *limits_blocks(current, chosen),
        *range_blocks([current, *chosen]),
    ]
    reasons = [reasons_sheet(current, outcome.reasons)] if outcome.reasons else []
    return [*reasons, Sheet("Choices", "All the chosen points", blocks)]


def _about(outcome: Outcome) -> Sheet:
    facts = [
        *scenario_facts(outcome.scenario),
        *search_facts(outcome.scenario),
        ("Points tried", outcome.evaluations),
        ("Points that failed", outcome.failures),
    ]
    return about_sheet(facts, EXPLANATIONS)


def _page(outcome: Outcome) -> str:
    from esterification.report.page import optimization_page

    return optimization_page(outcome, first_page(outcome), _about(outcome), _details(outcome))


def _sheets(outcome: Outcome) -> list[Sheet]:
    scenario = outcome.scenario
    current, chosen = summary_points(outcome)
    # Black is current operation's, and the first colour the front's.
    colours = [BLACK, *(place + (place >= BLACK) for place in range(1, len(chosen) + 1))]
    marked = [
        (point.label, point.values.to_frame().T, colour)
        for point, colour in zip([current, *chosen], colours, strict=True)
    ]
    sheets = [
        first_page(outcome),
        *_details(outcome),
        Sheet("Front", "The whole front", [points_table([scenario], labelled_front(outcome))]),
        profiles_sheet([current, *chosen], colours),
    ]
    if len(scenario.objectives) > 1:
        gallery = trade_off_gallery(scenario, [("Front", outcome.front)], marked)
        sheets.append(Sheet("Charts", "Trade-offs", [gallery]))
    return [*sheets, _about(outcome)]
