"""The page of each report. `summary` and `about` are the sheets of its workbook."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from esterification.questions.optimization.outcome import Outcome
from esterification.questions.studies import Study
from esterification.report.document import Sheet
from esterification.report.page.assembly import assemble
from esterification.report.page.data import page_data
from esterification.report.page.fronts import Front, searched_front
from esterification.report.palette import GREY, colour
from esterification.simulation.prediction import predict

if TYPE_CHECKING:
    from esterification.benchmarking.comparison import Comparison


def optimization_page(
    outcome: Outcome, summary: Sheet, about: Sheet, details: Sequence[Sheet] = ()
) -> str:
    """One front to explore."""
    data = page_data("optimize", outcome.scenario, [searched_front("Front", colour(0), outcome)])
    return assemble([outcome.scenario], data, summary, about, details)


def study_page(study: Study, summary: Sheet, about: Sheet) -> str:
    """At least one case must have an outcome."""
    fronts = [
        searched_front(study.labels[name], colour(place), outcome)
        for place, (name, outcome) in enumerate(study.outcomes.items())
    ]
    return assemble(study.scenarios, page_data("study", study.scenarios[0], fronts), summary, about)


def comparison_page(comparison: "Comparison", summary: Sheet, about: Sheet) -> str:
    """The fronts of the median runs, over the reference front."""
    from esterification.benchmarking.standings import label

    scenario = comparison.scenario
    current = predict(scenario, None)
    fronts = [
        Front(label(name), colour(place), scenario, predict(scenario, points), current)
        for place, (name, points) in enumerate(comparison.fronts.items())
    ]
    if comparison.feasible:
        union = predict(scenario, comparison.union_front)
        fronts.append(Front("Reference front", GREY, scenario, union, current, backdrop=True))
    return assemble([scenario], page_data("compare", scenario, fronts), summary, about)
