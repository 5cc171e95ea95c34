"""Proposing a quantity for each unknown tag, from its words, its unit and its values."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from esterification.calibration.exports.headings import IGNORE
from esterification.files.vocabulary import listed_words, spaced, words
from esterification.quantities.table import Quantity
from esterification.quantities.units import conversion, is_unit, usual_units
from esterification.scenario import Scenario
from esterification.simulation.simulator import solved_points

# The first letters of a tag, by the instrument standard ISA-5.1.
_LETTERS = {
    "temperature_c": "T[IETCR]C?A?",
    "pressure_kpa": "[PV][IETCR]C?A?",
    "level_pct": "L[IETCR]C?A?",
    "throughput_t_d": "[FW]Q?[IETCRY]C?A?",
    "eg_tpa_ratio": "FF[ICRY]C?",
    "residence_time_min": "K[IY]",
}
_NEAR_DEGREES = 15.0
_NEAR_FACTOR = 2.5
_LEAST_SCORE = 1.0
_MOST_CANDIDATES = 3
_USUALLY_MEASURED = ("iv_dl_g", "cooh_meq_kg", "wt_pct", "es_pct")


@dataclass(frozen=True)
class Clues:
    """What the files tell of a tag."""

    name: str
    description: str
    unit: str
    median: float


@dataclass(frozen=True)
class Proposal:
    """Never taken without the user's word."""

    quantity: str
    """A quantity's name, `ignore`, or empty where nothing suggests itself."""
    unit: str
    """For a tag that states none and whose values need another than the quantity's own."""
    candidates: list[Quantity]
    """All that would suit, the best first."""


def propose(tags: Sequence[Clues], free: Sequence[Quantity], scenario: Scenario) -> list[Proposal]:
    """Each of the `free` quantities goes to one tag at most, so that the fit of all is best."""
    from scipy.optimize import linear_sum_assignment

    current = solved_points(scenario).iloc[0]
    scores, units = np.zeros((len(tags), len(free) + len(tags))), {}
    for row, tag in enumerate(tags):
        for column, quantity in enumerate(free):
            expected = float(current[quantity.name])
            scores[row, column], units[row, column] = _score(tag, quantity, expected, scenario)
    _favour_the_order_of_flow(scores, tags, free, scenario)
    scores[:, len(free) :] = _LEAST_SCORE
    proposals = []
    for row, column in zip(*linear_sum_assignment(scores, maximize=True), strict=True):
        ranked = np.argsort(-scores[row, : len(free)], kind="stable")[:_MOST_CANDIDATES]
        candidates = [free[each] for each in ranked if scores[row, each] > 0]
        if column < len(free):
            candidates = list(dict.fromkeys([free[column], *candidates]))[:_MOST_CANDIDATES]
            proposals.append(Proposal(free[column].name, units[row, column], candidates))
        else:
            proposals.append(Proposal(IGNORE if _is_foreign(tags[row]) else "", "", candidates))
    return proposals


def _text(tag: Clues) -> str:
    return f"{tag.name} {tag.description}"


def _kinds_named(text: str) -> set[str]:
    keys = (name.removeprefix("kind.") for name in listed_words() if name.startswith("kind."))
    named = {key for key in keys if words(f"kind.{key}").within(text)}
    # `deg C` is no DEG, and `ES-1 level` no degree of esterification.
    return named - {"wt_pct", "es_pct"} or named


def _is_foreign(tag: Clues) -> bool:
    """Whether a tag is plainly something else, such as a motor's current or a set-point."""
    return words("stage.elsewhere").within(_text(tag)) or bool(tag.unit and not is_unit(tag.unit))


def _score(
    tag: Clues, quantity: Quantity, expected: float, scenario: Scenario
) -> tuple[float, str]:
    """How well a tag suits a quantity, and the unit that it would then be in."""
    kind, text = quantity.kind, _text(tag)
    is_alike = get_close_matches(tag.name, [quantity.name], cutoff=0.8)
    if is_alike and scenario.names.nearest(tag.name) == quantity:  # a misspelt name
        return 10.0, ""
    named = _kinds_named(text)
    lettered = {k for k, p in _LETTERS.items() if re.search(f"(?<![A-Za-z]){p}[^A-Za-z]", tag.name)}
    is_told = kind.key in (named or lettered)
    if (named or lettered) and not is_told:
        return 0.0, ""
    units = [tag.unit] if tag.unit else usual_units(kind.unit) if is_told else [kind.unit]
    # Another unit than the quantity's own has to fit clearly better.
    distances = {
        unit: _distance(tag.median, unit, quantity, expected) + 0.3 * (place > 0)
        for place, unit in enumerate(units)
    }
    unit = min(distances, key=distances.__getitem__)
    is_usual = kind.role == "setting" or kind.key in _USUALLY_MEASURED
    if not (distances[unit] <= (3 if is_told else 1) and (is_told or is_usual)):
        return 0.0, ""
    score = (3.5 if named else 2.5 if lettered else 1.8 if tag.unit else 0.9) - 0.7 * distances[
        unit
    ]
    score += _of_the_stage(text, quantity, scenario)
    if words("stage.elsewhere").within(text):
        score = min(score, _LEAST_SCORE / 2)
    return max(score, 0.01), "" if tag.unit or unit == kind.unit else unit


def _distance(median: float, unit: str, quantity: Quantity, expected: float) -> float:
    """From the scenario's value, as a share of what still counts as near."""
    try:
        value = conversion(unit, quantity.kind.unit)(median)
    except ValueError:
        return math.inf
    if quantity.kind.key in ("temperature_c", "es_pct"):
        return abs(value - expected) / _NEAR_DEGREES
    return abs(math.log(value / expected, _NEAR_FACTOR)) if value > 0 and expected > 0 else math.inf


def _of_the_stage(text: str, quantity: Quantity, scenario: Scenario) -> float:
    """What a tag's words say for or against the quantity's stage."""
    stages = scenario.stage_names
    if quantity.place not in stages:
        return 0.0
    named = [stage for stage in stages if f" {spaced(stage)} " in f" {spaced(text)} "]
    families = _families(text)
    if not named and families:
        named = [stage for stage in stages if _family(stage, scenario) == families[0]]
        ordinals = (words(f"stage.{each}").within(text) for each in ("first", "second", "third"))
        numbered = [stage for stage, is_it in zip(named, ordinals, strict=False) if is_it]
        named = numbered if len(numbered) == 1 else named
    if named:
        return 2.0 if quantity.place in named else -1.0
    # A lab value that names no stage is the product's, but Es is taken after esterification.
    esterifiers = [stage for stage in stages if _family(stage, scenario) == "esterifier"]
    usual = esterifiers[-1:] if quantity.kind.key == "es_pct" else stages[-1:]
    return 0.6 * (quantity.kind.role == "quality" and quantity.place in usual)


def _families(text: str) -> list[str]:
    kinds = ("prepolymerizer", "finisher", "esterifier")
    return [each for each in kinds if words(f"stage.{each}").within(text)]


def _family(stage: str, scenario: Scenario) -> str:
    """By its place and pressure, since its name may be anything."""
    if stage == scenario.stage_names[-1]:
        return "finisher"
    is_under_vacuum = scenario.settings[f"{stage}.pressure_kpa"].current < 80
    return "prepolymerizer" if is_under_vacuum else "esterifier"


def _favour_the_order_of_flow(
    scores: np.ndarray, tags: Sequence[Clues], free: Sequence[Quantity], scenario: Scenario
) -> None:
    """Where a kind has as many tags as stages, their numbers most likely rise along the line."""
    for key, count in Counter(each.kind.key for each in free).items():
        columns = [n for n, each in enumerate(free) if each.kind.key == key]
        rows = [n for n in range(len(tags)) if scores[n, columns].max() > _LEAST_SCORE]
        if len(rows) == count > 1:
            rows.sort(key=lambda n: [int(f[:9]) for f in re.findall(r"\d+", tags[n].name)])
            scores[rows, columns] += 0.5 * (scores[rows, columns] > 0)
