"""Matching the model to today's lab values, by the ratio of each to what the model says."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from esterification.errors import InputError
from esterification.model import Status
from esterification.model.line import TOLERANCE
from esterification.quantities.table import Quantity
from esterification.scenario import Scenario
from esterification.scenario.changes import as_it_runs_today
from esterification.simulation.memory import once_a_scenario
from esterification.simulation.plant_model import PlantModel
from optimizer.arrays import Floats

_LARGE_IN_RESOLUTIONS = 10
_LARGE_RATIO = 1.25
_ABSURD_RATIO = 5
_TRACES = ("solid_tpa_pct", "vinyl_meq_kg")
"""The model may well be wrong many times over in these."""


@dataclass(frozen=True)
class Mismatch:
    """A lab value beside what the unmatched model says of the same operation."""

    quantity: Quantity
    lab: float
    model: float

    @property
    def ratio(self) -> float:
        """Lab over model. For Es, that of their shortfalls from 100."""
        if self.quantity.kind.key == "es_pct":
            return (100 - self.lab) / (100 - self.model)
        return self.lab / self.model if self.model else np.inf

    @property
    def is_large(self) -> bool:
        """Whether the model's slopes are in doubt too, which only a calibration mends."""
        resolutions = abs(self.lab - self.model) / self.quantity.kind.resolution
        is_far = not 1 / _LARGE_RATIO <= self.ratio <= _LARGE_RATIO
        return resolutions > _LARGE_IN_RESOLUTIONS or (is_far and resolutions > 1)


@once_a_scenario
def unmatched_today(scenario: Scenario) -> Floats:
    """All quantities by the model alone, in the operation that lab values and limits refer to."""
    model = PlantModel(as_it_runs_today(scenario))
    values, status = model.solve(model.current[None], TOLERANCE)
    if status[0] != Status.SOLVED:
        raise InputError(
            "Lab values and limits such as 1.1*current need the model's answer for current "
            f"operation, but it {Status(status[0]).message}."
        )
    return np.asarray(values[0])


@once_a_scenario
def mismatches(scenario: Scenario) -> tuple[Mismatch, ...]:
    """One for each lab value. Raises InputError for one that cannot be of this line."""
    if not scenario.lab:
        return ()
    quantities = scenario.quantities
    today = dict(zip(quantities, unmatched_today(scenario).tolist(), strict=True))
    found = [Mismatch(quantities[e.quantity], e.value, today[e.quantity]) for e in scenario.lab]
    faults = [
        f"The lab value of {each.quantity.name}, {each.quantity.text(each.lab)}, is too far from "
        f"the model's {each.quantity.text(each.model)} to be matched. Check its stage and its "
        "unit, and the current settings."
        for each in found
        if not 1 / _ABSURD_RATIO <= each.ratio <= _ABSURD_RATIO
        and not (each.quantity.kind.key in _TRACES and 0 < each.ratio < np.inf)
    ]
    if faults:
        raise InputError(*faults)
    return tuple(found)


@once_a_scenario
def lab_match(scenario: Scenario) -> Callable[[Floats], None] | None:
    """What corrects the model's values in place, a row for each point. None without lab values.

    Mn, DP and the melt's viscosity follow IV, or IV follows Mn, unless they have their own.
    """
    ratios = {each.quantity.name: each.ratio for each in mismatches(scenario)}
    if not ratios:
        return None
    constants, places = scenario.parameters, {n: p for p, n in enumerate(scenario.quantities)}
    power, melts = constants["iv_exponent"], []
    for stage in scenario.stage_names:
        iv, mn, dp = (f"{stage}.{key}" for key in ("iv_dl_g", "mn_g_mol", "dp"))
        if not {iv, mn, dp} & set(ratios):
            continue
        ratios.setdefault(mn, ratios[iv] ** (1 / power) if iv in ratios else ratios.get(dp, 1.0))
        ratios.setdefault(iv, ratios[mn] ** power)
        ratios.setdefault(dp, ratios[mn])
        entangled = ratios[iv] ** constants["viscosity_exponent"]
        melts.append((places[f"{stage}.viscosity_pa_s"], places[mn], entangled, ratios[mn]))
    columns, factors = [places[name] for name in ratios], np.array(list(ratios.values()))
    origins = np.array([100.0 if name.endswith(".es_pct") else 0.0 for name in ratios])
    per_mn = constants["viscosity_oligomer"]

    def match(values: Floats) -> None:
        for viscosity, mn_column, of_long_chains, of_short_chains in melts:
            short = per_mn * values[:, mn_column]
            long = values[:, viscosity] - short
            values[:, viscosity] = long * of_long_chains + short * of_short_chains
        values[:, columns] = origins + (values[:, columns] - origins) * factors

    return match


def lab_notes(scenario: Scenario) -> list[tuple[str, bool]]:
    """What a report says of the match: each sentence, and whether it is a warning."""
    found = mismatches(scenario)
    if not found:
        return []
    pairs = "; ".join(
        f"{each.quantity.title} {each.quantity.text(each.lab)} "
        f"(the model alone: {each.quantity.text(each.model)})"
        for each in found
    )
    when = "as the line ran before the changes" if scenario.today else "at the current settings"
    notes = [(f"Predictions are matched to today's lab values, {when}: {pairs}.", False)]
    if large := [each.quantity.title for each in found if each.is_large]:
        text = (
            f"The model is far from the lab in {'; '.join(large)}. The match mends today's value, "
            "but the effect of a move may be off too. Move in small steps, and calibrate the model "
            "on the plant's data."
        )
        notes.append((text, True))
    return notes
