"""Which settings matter: near current operation, and over the whole of their ranges."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from esterification.scenario import Scenario
from esterification.simulation.simulator import Simulator, headline_names
from optimizer.arrays import Floats, Integers

SOBOL_SAMPLES = 2048
_CURVE_POINTS = 21
_PRECISE = 1e-7
"""The solver's tolerance for finite differences."""
_NUDGE = 0.02
"""The width of a central difference, in plant units."""


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """The outcome of `sensitivity`."""

    scenario: Scenario
    current: pd.Series
    """Each quantity studied, at current operation."""
    effects: pd.DataFrame
    """A row for each `quantity` and `setting`.

    `gain` is the slope at current operation, for each `per` of the setting. `at_low` and `at_high`
    are the quantity with that setting alone at an end of its range. `first_order` and `total` are
    Sobol indices, each with the half-width of its 95 % interval (`_error`). A fixed setting has
    a gain only.
    """
    curves: pd.DataFrame
    """The quantities as one `setting` at a time takes each `value` across its range."""
    failures: int
    """Points at which the model failed. With any in the Sobol sample, there are no indices."""


def sensitivity(scenario: Scenario) -> Sensitivity:
    """Study the objectives, the limited quantities and the product's quality."""
    names, settings = headline_names(scenario), list(scenario.settings)
    simulator = Simulator(scenario, _PRECISE)
    columns, current = simulator.columns(names), simulator.current
    units = np.array([plant_unit(scenario, name) for name in settings])
    least, most = np.array([scenario.quantities[name].kind.possible for name in settings]).T
    up, down = (np.clip(current + sign * _NUDGE * np.diag(units), least, most) for sign in (1, -1))
    gains = (simulator(up) - simulator(down))[:, columns] / (np.diag(up - down) / units)[:, None]

    free = [place for place, each in enumerate(scenario.settings.values()) if not each.fixed]
    lower, upper = np.array([(each.low, each.high) for each in scenario.settings.values()]).T
    swept = np.tile(current, (len(free), _CURVE_POINTS, 1))
    for row, place in enumerate(free):
        swept[row, :, place] = np.linspace(lower[place], upper[place], _CURVE_POINTS)
    responses = simulator(swept.reshape(-1, len(settings)))[:, columns]
    curves = pd.DataFrame(responses, columns=names)
    curves.insert(0, "setting", [settings[place] for place in free for _ in range(_CURVE_POINTS)])
    curves.insert(1, "value", np.linspace(lower[free], upper[free], _CURVE_POINTS).T.ravel())

    indices, failures = _sobol_indices(scenario, free, lower, upper)
    ends = responses.reshape(len(free), _CURVE_POINTS, len(names))
    over_range = {"at_low": ends[:, 0].T, "at_high": ends[:, -1].T, **indices}
    effects = pd.DataFrame(
        {
            "quantity": np.repeat(names, len(settings)),
            "setting": settings * len(names),
            "per": np.tile(units, len(names)),
            "gain": gains.T.ravel(),
        }
    )
    for column, values in over_range.items():
        padded = np.full((len(names), len(settings)), np.nan)
        padded[:, free] = values
        effects[column] = padded.ravel()
    failures += int(np.isnan(responses).any(axis=1).sum() + np.isnan(gains).any(axis=1).sum())
    now = pd.Series(simulator(current[None])[0, columns], index=names)
    return Sensitivity(scenario, now, effects, curves, failures)


def plant_unit(scenario: Scenario, name: str) -> float:
    """The size of move that an operator thinks in: a degree, ten minutes, 10 Pa of a vacuum."""
    if usual := scenario.quantities[name].kind.usual_move:
        return usual
    return float(f"1e{math.floor(math.log10(scenario.settings[name].current)) - 1}")


def _sobol_indices(
    scenario: Scenario, free: list[int], lower: Floats, upper: Floats
) -> tuple[dict[str, Floats], int]:
    """By quantity and free setting, with the settings uniform over their ranges."""
    from scipy.stats import qmc, sobol_indices

    simulator = Simulator(scenario)
    columns = simulator.columns(headline_names(scenario))
    keys = ("first_order", "first_order_error", "total", "total_error")
    result = {key: np.full((len(columns), len(free)), np.nan) for key in keys}
    if not free:
        return result, 0
    rng = np.random.default_rng(scenario.search.seed)
    a, b = np.hsplit(qmc.Sobol(2 * len(free), rng=rng).random(SOBOL_SAMPLES), 2)
    mixed = [np.where(np.arange(len(free)) == place, b, a) for place in range(len(free))]
    settings = np.tile(lower, (SOBOL_SAMPLES * (len(free) + 2), 1))
    settings[:, free] += np.vstack([a, b, *mixed]) * (upper - lower)[free]
    values = simulator(settings)[:, columns]
    if failures := int(np.isnan(values).any(axis=1).sum()):
        return result, failures
    blocks = values.reshape(len(free) + 2, SOBOL_SAMPLES, len(columns)).transpose(0, 2, 1)

    def estimate(rows: Integers) -> Floats:
        part = blocks[:, :, rows]
        found = sobol_indices(
            func={"f_A": part[0], "f_B": part[1], "f_AB": part[2:]}, n=SOBOL_SAMPLES
        )
        return np.reshape([found.first_order, found.total_order], (2, len(columns), len(free)))

    # SciPy's own bootstrap takes no seed.
    resampled = [estimate(rng.integers(SOBOL_SAMPLES, size=SOBOL_SAMPLES)) for _ in range(100)]
    (first, total), errors = estimate(np.arange(SOBOL_SAMPLES)), 1.96 * np.std(resampled, axis=0)
    return dict(zip(keys, (first, errors[0], total, errors[1]), strict=True)), 0
