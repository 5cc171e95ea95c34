"""What every report must say about how far its numbers can be trusted."""

from collections.abc import Iterable
from datetime import datetime

import pandas as pd

from esterification.quantities.table import THROUGHPUT
from esterification.report.document import Column, Heading, Note, Sheet, Table, Value
from esterification.scenario import Scenario
from esterification.simulation.doubts import input_notes
from esterification.simulation.intervals import calibration_notes
from esterification.simulation.simulator import Simulator, meant_for, ranged_names
from esterification.version import __version__
from optimizer import ALGORITHMS

UNCALIBRATED = (
    "The model is uncalibrated: its constants come from the literature or are assumed, and it has "
    "not been checked against this plant's data. Do not set a reactor by these numbers before "
    "fitting it with petopt calibrate."
)
TERMS = (
    "IV is the intrinsic viscosity, DEG the mass share of diethylene glycol (wt_pct in CSV and "
    "JSON), COOH the acid groups, Mn the number-average molecular mass, Es the share of acid "
    "groups esterified and DP the degree of polymerization. Pressures are absolute, unless their "
    "unit says gauge. Loads per tonne are for a tonne of product."
)
LOADS = (
    "Loads are estimates, without heats of reaction, losses, stirring or air leaks. Trust their "
    "change against today more than the figures themselves."
)
SCOPE = (
    "The model describes steady operation, and takes each kLa as constant. It knows nothing of "
    "colour, fouling or start-up, and of what the equipment can carry only through the limits "
    f"that you give. {LOADS}"
)
INPUTS = (
    "The sheets after this one hold all inputs. Give this file to petopt as a scenario to repeat "
    "the run, or edit those sheets first."
)


def trust_notes(scenario: Scenario, points: pd.DataFrame, command: str = "") -> list[Note]:
    """The state of calibration, each doubt about these points, and what `command` left unused."""
    record = scenario.parameters.calibration
    if record:
        notes = [Note(f"The model was calibrated on {record.data} on {record.date}.", "good")]
    else:
        notes = [Note(UNCALIBRATED, "warning")]
    notes += as_notes(input_notes(scenario, points))
    doubts = calibration_notes(scenario) + _range_warnings(scenario, points)
    notes += [Note(doubt, "warning") for doubt in doubts]
    return notes + _unused_parts(scenario, command) if command else notes


def _unused_parts(scenario: Scenario, command: str) -> list[Note]:
    search, searches = scenario.search, ("optimize", "study", "compare")
    has_spreads = any(each.spread or each.spread_pct for each in scenario.settings.values())
    # adjust says for itself what it makes of spreads and a probability.
    parts = [
        ("its targets (for adjust)", any(dict(scenario.adjust).values()), ("adjust",)),
        ("its cases (for study)", scenario.cases, ("study",)),
        ("its sweep (for study)", scenario.sweep, ("study",)),
        ("its spreads", has_spreads, (*searches[: 3 if search.probability else 2], "adjust")),
        ("its probability", search.probability, (*searches, "adjust")),
        ("within_calibration", search.within_calibration, (*searches, "adjust")),
    ]
    unused = [part for part, is_given, users in parts if is_given and command not in users]
    return [Note(f"Of the scenario, this report does not use: {'; '.join(unused)}.")] * bool(unused)


def as_notes(sentences: Iterable[tuple[str, bool]]) -> list[Note]:
    """Notes from sentences that each come with whether they are a warning."""
    return [Note(text, "warning" if is_warning else "plain") for text, is_warning in sentences]


def _range_warnings(scenario: Scenario, points: pd.DataFrame) -> list[str]:
    warnings = []
    quantities = scenario.quantities
    for name in filter(points.__contains__, ranged_names(scenario)):
        quantity, values = quantities[name], points[name]
        low, high = meant_for(scenario, quantity)
        if values.min() < low or values.max() > high:
            farthest = values.min() if values.min() < low else values.max()
            warnings.append(
                f"{quantity.title} reaches {quantity.text(farthest)}, outside the range that the "
                f"model is meant for ({quantity.text(low)} to {quantity.text(high)}). "
                "Predictions there are extrapolated."
            )
    return warnings


def searched_ends(scenario: Scenario) -> pd.DataFrame:
    """The low ends, the high ends and the current values of all settings, as three rows.

    The shortest and the longest residence times that vessels then have stand beside them.
    """
    settings = scenario.settings.items()
    ends = pd.DataFrame({name: [each.low, each.high, each.current] for name, each in settings})
    if not (times := [name for name in ranged_names(scenario) if name not in ends]):
        return ends
    simulator = Simulator(scenario)
    corners = ends.assign(**{THROUGHPUT: ends[THROUGHPUT].to_numpy()[[1, 0, 2]]})
    values = simulator(corners.to_numpy(dtype=float))[:, simulator.columns(times)]
    return ends.join(pd.DataFrame(values, columns=times))


def scenario_facts(scenario: Scenario) -> list[tuple[str, Value]]:
    """Rows for `about_sheet`: what was simulated."""
    return [("Scenario", scenario.name), ("Parameter set", scenario.parameters.name)]


def search_facts(scenario: Scenario) -> list[tuple[str, Value]]:
    """Rows for `about_sheet`: how it was searched."""
    options = scenario.search
    return [
        ("Algorithm", ALGORITHMS[options.algorithm].label),
        ("Population", options.population),
        ("Generations", options.generations),
        ("Seed", options.seed),
    ]


def about_sheet(facts: list[tuple[str, Value]], explanations: list[str]) -> Sheet:
    """Who made the report and how, and how to read it."""
    made = datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %z")
    rows: list[tuple[str, Value]] = [("petopt version", __version__), ("Made", made), *facts]
    table = Table([Column("Item"), Column("Value", "0")], rows)
    return Sheet(
        "About", "About this report", [table, Heading("How to read it"), *map(Note, explanations)]
    )
