"""Lab values that a historian has filled in between the samples: held, or on straight lines."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from esterification.calibration.log import Readings
from esterification.files.open_question import OpenQuestion
from optimizer.arrays import Floats, Integers, Mask

_HELD_SHARE = 2 / 3
"""A column that repeats itself in more of its rows than this is held, however it looks."""
_CLEAR_STEP = 4.0
"""In last digits. Smaller steps may lie on a line by rounding alone."""
_ON_A_LINE_SHARE = 0.3
_FEWEST_STEPS = 10
_FEWEST_CORNERS = 5
_MOST_FIGURES = 7
"""Historians store single precision."""
_MOST_CORNERS = 20_000
_MINUTES_A_DAY = 1440.0


def is_held(values: Floats) -> bool:
    """Whether each result is repeated until the next. A coarse test repeats itself by chance too,
    but then it returns to the value before as often."""
    if len(values) < 2:
        return False
    repeats = np.diff(values) == 0
    changes = values[np.append(True, ~repeats)]
    if repeats.mean() > _HELD_SHARE or len(changes) < _FEWEST_STEPS:
        return bool(repeats.mean() > _HELD_SHARE)
    lengths = np.diff(np.flatnonzero(np.concatenate([[True], ~repeats, [True]])))
    return bool((lengths > 1).mean() > 0.9)


def real_samples(lab: Mapping[str, Readings], answer: str | None) -> dict[str, Mask]:
    """For the quantities that were interpolated: the readings at which the lines bend."""
    if answer == "no":
        return {}
    digits = {name: _last_digit(each.values) for name, each in lab.items() if len(each)}
    suspects = {name: lab[name] for name in digits if _lies_on_lines(lab[name], digits[name])}
    corners = {name: _corners(each, digits[name]) for name, each in suspects.items()}
    found = {}
    for name, readings in suspects.items():
        own = readings.minutes[corners[name]]
        if len(own) < _FEWEST_CORNERS:
            continue
        is_crowded = np.diff(corners[name]) == 1
        if not _is_exact(readings, corners[name], digits[name]) or is_crowded.mean() > 0.2:
            if answer is None:
                raise OpenQuestion(
                    f"The lab values of {name} lie on straight lines: the historian seems to have "
                    "interpolated them, and the true samples fall between its rows. Best export "
                    "them again as recorded values. Else: are they interpolated, so that only the "
                    "values nearest the bends should count?",
                    "interpolated_lab",
                    ("yes", "no"),
                )
            own = own[np.append(True, np.diff(own) > np.quantile(np.diff(own), 0.75) / 3)]
        else:
            # A result may happen to lie on the line between its neighbours; the others show it.
            others = (each.minutes[corners[other]] for other, each in suspects.items())
            alike = [each for each in others if np.isin(each, own).mean() > 0.7]
            own = _with_regular_ones(_agreed(own, np.concatenate(alike)), len(alike))
        found[name] = np.isin(readings.minutes.round(3), _without_cut_ends(own).round(3))
    return found


def _last_digit(values: Floats) -> float:
    """The size of the last digit that the values are written with."""
    first = np.floor(np.log10(np.abs(values).max() or 1.0))
    for figures in range(1, _MOST_FIGURES + 1):
        digit = float(10.0 ** (first - figures + 1))
        if np.allclose(values / digit, np.round(values / digit), rtol=0, atol=1e-4):
            break
    return digit


def _off_the_line(minutes: Floats, values: Floats) -> Floats:
    """How far each inner reading lies from the line between its neighbours."""
    spans = minutes[2:] - minutes[:-2]
    shares = (minutes[1:-1] - minutes[:-2]) / np.where(spans > 0, spans, np.inf)
    return np.abs(values[1:-1] - values[:-2] - shares * (values[2:] - values[:-2]))


def _lies_on_lines(readings: Readings, digit: float) -> bool:
    """Judged at the closest spacing at which the values move by clear steps."""
    stride = 1
    while len(readings) > _FEWEST_STEPS * stride:
        minutes, values = readings.minutes[::stride], readings.values[::stride]
        steps = np.abs(np.diff(values)) > _CLEAR_STEP * digit
        is_sloped = steps[1:] & steps[:-1]
        if is_sloped.sum() >= _FEWEST_STEPS:
            on_a_line = _off_the_line(minutes, values)[is_sloped] <= 1.01 * digit
            return bool(on_a_line.mean() >= _ON_A_LINE_SHARE and on_a_line.sum() >= _FEWEST_STEPS)
        stride *= 2
    return False


def _corners(readings: Readings, digit: float) -> Integers:
    """Douglas and Peucker's simplification of a line, less the corners that it makes needless."""
    minutes, values = readings.minutes, readings.values

    def furthest(first: int, last: int) -> int | None:
        ends = [first, last]
        line = np.interp(minutes[first : last + 1], minutes[ends], values[ends])
        misses = np.abs(values[first : last + 1] - line)[1:-1]
        return first + 1 + int(misses.argmax()) if (misses > 1.01 * digit).any() else None

    corners, spans = [0], [(0, len(values) - 1)]
    while spans and len(corners) < _MOST_CORNERS:
        first, last = spans.pop()
        if (middle := furthest(first, last)) is None:
            corners.append(last)
        else:
            spans += [(middle, last), (first, middle)]
    kept = corners[:1]
    for corner, following in pairwise(corners[1:]):
        if furthest(kept[-1], following) is not None:
            kept.append(corner)
    return np.array([*kept, len(values) - 1])


def _is_exact(readings: Readings, corners: Integers, digit: float) -> bool:
    """Whether most corners are bends at one reading, and not somewhere near it."""
    misses = np.concatenate([[0.0], _off_the_line(readings.minutes, readings.values), [0.0]])
    inner = corners[1:-1]
    is_sharp = (misses[inner] > 1.01 * digit) & (
        np.maximum(misses[inner - 1], misses[inner + 1]) <= 1.01 * digit
    )
    return bool(is_sharp.mean() > 0.7)


def _agreed(own: Floats, of_all: Floats) -> Floats:
    """The bends of all tests. Rounding may move one by a few rows, off the usual time of day."""
    clocks, counts = np.unique((of_all % _MINUTES_A_DAY).round(4), return_counts=True)
    usual = clocks[counts >= 0.1 * len(of_all)]
    reach = np.median(np.diff(own)) / 4
    if counts[np.isin(clocks, usual)].sum() > 0.7 * len(of_all):
        half = _MINUTES_A_DAY / 2
        moves = (usual - of_all[:, None] + half) % _MINUTES_A_DAY - half
        nearest = moves[np.arange(len(of_all)), np.abs(moves).argmin(axis=1)]
        return np.unique(of_all + np.where(np.abs(nearest) < reach, nearest, 0))
    after = np.clip(np.searchsorted(own, of_all), 1, len(own) - 1)
    is_new = np.minimum(np.abs(of_all - own[after - 1]), np.abs(own[after] - of_all)) > reach
    return np.union1d(own, of_all[is_new])


def _with_regular_ones(minutes: Floats, witnesses: int) -> Floats:
    """With a single test to go by, a gap of two of its regular periods hides a sample."""
    gaps = np.diff(minutes)
    period = np.median(gaps)
    if witnesses > 2 or (gaps == period).mean() < 0.7:
        return minutes
    return np.union1d(minutes, minutes[:-1][gaps == 2 * period] + period)


def _without_cut_ends(minutes: Floats) -> Floats:
    """The first and the last row are samples only if they keep the usual distance."""
    gaps = np.diff(minutes)
    usual = np.quantile(gaps[1:-1], 0.1)
    return minutes[int(gaps[0] < usual) : len(minutes) - int(gaps[-1] < usual)]
