"""What an adjustment must reach, and which settings it may move."""

from copy import copy

import numpy as np

from esterification.errors import InputError
from esterification.questions.optimization.space import SearchSpace
from esterification.scenario import Scenario
from esterification.simulation.limits import Edge, edges
from esterification.simulation.resolutions import resolution
from esterification.simulation.simulator import Simulator
from optimizer.arrays import Floats, Mask

LIMITS_FIRST = 50.0
"""How much more a missed limit counts than a missed target, where not all can be met."""


def targets_of(scenario: Scenario) -> dict[str, float]:
    """The scenario's targets for `adjust`, or else its objectives that are targets."""
    if scenario.adjust.targets:
        return {each.quantity: each.value for each in scenario.adjust.targets}
    return {each.quantity: each.target for each in scenario.objectives if each.target is not None}


def band(scenario: Scenario, name: str) -> float:
    """How far from its target a quantity may end up: half a resolution."""
    return resolution(scenario, name) / 2


class Question:
    """A scenario's targets and limits as functions of the settings.

    The `gaps` of a point are its signed distance from each of the `aims`, then its excess over
    each of the `edges`, all in half resolutions.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.space = scenario, SearchSpace(scenario)
        self.names, self.current = self.space.names, self.space.current
        self.targets = targets_of(scenario)
        # A move is measured by the ranges as given, however limits or a calibration narrow them.
        ranges = np.array([each.high - each.low for each in scenario.settings.values()])
        self.space.free, self.space.spans = ranges > 0, np.where(ranges > 0, ranges, 1.0)
        self.outside: Mask = (self.current < self.space.lower) | (self.current > self.space.upper)
        """The settings that are out of their range today."""
        self._simulator = Simulator(scenario)
        self._ask(self.targets, edges(scenario))
        self._allow(scenario.adjust.move or tuple(self.names))
        self._check()

    def _ask(self, targets: dict[str, float], limits: list[Edge]) -> None:
        # The middle of an equal limit is aimed at too, or the least move would stop at its edge.
        middles = {e.quantity.name: e.equal_to for e in limits if e.equal_to is not None}
        self.aims, self.edges = middles | targets, limits
        names = [*self.aims, *(edge.quantity.name for edge in limits)]
        self._columns = self._simulator.columns(names)
        self._values = np.array([*self.aims.values(), *(edge.value for edge in limits)])
        signs = [1] * len(self.aims) + [edge.sign for edge in limits]
        self._scales = np.array(signs) / [band(self.scenario, name) for name in names]

    def _allow(self, move: tuple[str, ...]) -> None:
        wanted = np.array([self.targets.get(name, np.nan) for name in self.names])
        pinned = np.isfinite(wanted)
        allowed = pinned | np.isin(self.names, move)
        stays = (wanted == self.current) & ~self.outside
        pins = np.where(stays, self.current, self.space.rounded(wanted))
        ends = np.where(pinned, pins, self.space.ends())
        self.lower, self.upper = np.where(allowed, ends, self.current)
        self.free: Mask = self.lower < self.upper
        self.forced: Mask = np.where(pinned, pins != self.current, self.outside & allowed)
        """The settings that every option moves."""
        self.start = np.where(self.forced, self.current.clip(self.lower, self.upper), self.current)
        """Today's settings, with the forced ones moved no further than they must."""

    def _check(self) -> None:
        scenario, faults = self.scenario, []
        if not self.targets and not self.edges:
            example = f"{scenario.stage_names[-1]}.iv_dl_g=0.64"
            faults.append(
                f"There is nothing to adjust to. Give a target, such as --target {example}, or "
                "limits that the line should meet, by flag or in the scenario."
            )
        for name, setting in scenario.settings.items():
            wanted = self.targets.get(name, setting.low)
            if setting.fixed and (name in scenario.adjust.move or wanted != setting.low):
                faults.append(
                    f"{name} is fixed at {scenario.quantities[name].text(setting.low)}, so it "
                    f"cannot move. Give it a low and a high, or use --set {name}=LOW..HIGH."
                )
        most = scenario.adjust.most_settings
        if most is not None and self.forced.sum() > most:
            names = ", ".join(np.array(self.names)[self.forced])
            faults.append(
                f"At most {most} of the settings may move, but these must, because they have a "
                f"target or are outside their ranges today: {names}. Allow more to move."
            )
        if not faults and not np.isfinite(self.gaps(self.start[None])).all():
            faults.append(
                "The model has no solution at the current settings, so there is no point to start "
                "from. Check them: petopt simulate says why it fails."
            )
        if faults:
            raise InputError(*faults)

    def asking(self, targets: dict[str, float], limits: list[Edge]) -> "Question":
        """Other targets and limits, with the same settings to move."""
        other = copy(self)
        other._ask(targets, limits)
        return other

    def with_all_settings(self) -> "Question":
        """The same question, had it not named the settings that may move."""
        other = copy(self)
        other._allow(tuple(self.names))
        return other

    def size(self, settings: Floats) -> Floats:
        """The Euclidean length of the move to each row, in shares of the ranges."""
        return self.space.distance(settings, self.current)

    def gaps(self, settings: Floats) -> Floats:
        """Simulate each row of settings. NaN where the model fails."""
        values = self._simulator(settings)[:, self._columns]
        return np.asarray((values - self._values) * self._scales)

    def excess(self, gaps: Floats) -> Floats:
        """A column for each end of a target's band and each limit; at most zero where it is met."""
        misses, beyond_limits = np.split(gaps, [len(self.aims)], axis=-1)
        return np.concatenate([misses - 1, -misses - 1, LIMITS_FIRST * beyond_limits], axis=-1)

    def shortfall(self, settings: Floats) -> Floats:
        """Zero for the rows that meet all targets and limits; infinite where the model fails."""
        total = np.maximum(self.excess(self.gaps(settings)), 0).sum(axis=-1)
        return np.where(np.isfinite(total), total, np.inf)
