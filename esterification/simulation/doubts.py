"""What a report must say of a scenario's inputs, apart from its calibration."""

import pandas as pd

from esterification.model.parameters import first_parameters
from esterification.quantities.table import THROUGHPUT, place_label
from esterification.quantities.units import unit_that_fits
from esterification.scenario import Scenario
from esterification.simulation.lab import lab_notes

_PRICED = {
    "heat_per_gj": "heat",
    "tpa_per_t": "TPA",
    "glycol_per_t": "glycol",
    "antimony_per_kg": "antimony",
}
_FIRST_CONSTANTS = (
    "This scenario keeps the constants of release 1.0, so that its numbers stay as they were. "
    "They put a false ceiling on IV. To move on to the present ones, add --parameters second, or "
    "write it anew with init NEW.xlsx --from THIS_FILE --parameters second."
)


def input_notes(scenario: Scenario, points: pd.DataFrame) -> list[tuple[str, bool]]:
    """Each sentence, and whether it is a warning. `points` has a column for each setting."""
    notes = point_notes(scenario, points)
    if scenario.parameters == first_parameters():
        notes.append((_FIRST_CONSTANTS, True))
    if scenario.prices and (free := [_PRICED[key] for key, p in scenario.prices if p is None]):
        notes.append((f"The cost leaves out what has no price: {', '.join(free)}.", False))
    return notes


def point_notes(scenario: Scenario, points: pd.DataFrame) -> list[tuple[str, bool]]:
    """Of those, the ones on the lab match and on the settings."""
    notes = lab_notes(scenario)
    notes += _idle_equipment(scenario, points)
    quantities = scenario.quantities
    for name, setting in scenario.settings.items():
        own = quantities[name].kind.unit
        extremes = (float(points[name].min()), float(points[name].max())) if len(points) else ()
        hints = (unit_that_fits(value, own, setting.low, setting.high) for value in extremes)
        if name not in scenario.units and (hint := next(filter(None, hints), None)):
            notes.append((f"{quantities[name].title}: {hint}", True))
    return notes


def _idle_equipment(scenario: Scenario, points: pd.DataFrame) -> list[tuple[str, bool]]:
    """Inputs that do less than they seem to."""
    notes = [
        (f"{place_label(stage.name)} is plug flow, so its {stage.tanks} tanks are not used.", False)
        for stage in scenario.stages
        if stage.reactor == "plug_flow" and stage.tanks > 1
    ]
    timed = [place_label(stage.name) for stage in scenario.stages if stage.level_pct is None]
    if timed and (throughput := scenario.settings.get(THROUGHPUT)):
        text = (
            f"The throughput does not change the residence time of: {'; '.join(timed)}. There it "
            "only turns loads per tonne into loads per hour. To see what it does to quality, give "
            "volumes and levels, or set line.throughput_pct."
        )
        notes.append((text, bool((points[THROUGHPUT] != throughput.current).any())))
    return notes
