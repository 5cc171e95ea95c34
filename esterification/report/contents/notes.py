"""What every report must say about how far its numbers can be trusted."""

from datetime import datetime

import pandas as pd

from esterification.report.document import Column, Heading, Note, Sheet, Table, Value
from esterification.scenario import Scenario
from esterification.simulation.intervals import calibration_notes
from esterification.simulation.simulator import meant_for
from esterification.version import __version__
from optimizer import ALGORITHMS

UNCALIBRATED = (
    "The model is uncalibrated: its constants come from the literature or are assumed, and it has "
    "not been checked against this plant's data. Do not set a reactor by these numbers before "
    "fitting it with petopt calibrate."
)
TERMS = (
    "Mn is the number-average molecular mass, Es the share of acid groups esterified, Wt the mass "
    "share of diethylene glycol (DEG), COOH the acid groups, IV the intrinsic viscosity and DP the "
    "degree of polymerization. Pressures are absolute."
)
SCOPE = (
    "The model knows nothing of colour, fouling, energy use, equipment limits or start-up, and "
    "takes each kLa as constant. It describes steady operation."
)
INPUTS = (
    "The sheets after this one hold all inputs. Give this file to petopt as a scenario to repeat "
    "the run, or edit those sheets first."
)


def trust_notes(scenario: Scenario, points: pd.DataFrame) -> list[Note]:
    """The state of calibration first, then a warning for each doubt about these points."""
    record = scenario.parameters.calibration
    if record:
        notes = [Note(f"The model was calibrated on {record.data} on {record.date}.", "good")]
    else:
        notes = [Note(UNCALIBRATED, "warning")]
    doubts = calibration_notes(scenario) + _range_warnings(scenario, points)
    return notes + [Note(doubt, "warning") for doubt in doubts]


def _range_warnings(scenario: Scenario, points: pd.DataFrame) -> list[str]:
    warnings = []
    quantities = scenario.quantities
    for name in scenario.settings:
        quantity, values = quantities[name], points[name]
        low, high = meant_for(scenario, quantity)
        if values.min() < low or values.max() > high:
            farthest = values.min() if values.min() < low else values.max()
            warnings.append(
                f"{quantity.title} reaches {quantity.text(farthest)}, outside the range that the "
                f"model is meant for ({low:g} to {quantity.text(high)}). Predictions there are "
                "extrapolated."
            )
    return warnings


def searched_ends(scenario: Scenario) -> pd.DataFrame:
    """The low ends, the high ends and the current values of all settings, as three rows."""
    settings = scenario.settings.items()
    return pd.DataFrame({name: [each.low, each.high, each.current] for name, each in settings})


def scenario_facts(scenario: Scenario) -> list[tuple[str, Value]]:
    return [("Scenario", scenario.name), ("Parameter set", scenario.parameters.name)]


def search_facts(scenario: Scenario) -> list[tuple[str, Value]]:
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
