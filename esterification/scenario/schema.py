"""A scenario: one line, how it runs today, and the question asked of it."""

import math
from functools import lru_cache
from typing import Literal

from pydantic import Field, model_validator

from esterification.model import ParameterSet, Reactor, default_parameters
from esterification.quantities.layout import LineLayout
from esterification.quantities.table import FEED, LINE, Quantity
from esterification.scenario.line import Feed, Prices, Setting, Stage, WholeLine
from esterification.scenario.migrations import FORMAT
from esterification.scenario.names import QuantityNames, names_for
from esterification.scenario.plant_data import PlantData
from esterification.scenario.section import Section

MOST_STAGES = 20


class Objective(Section):
    """A quantity to make as high as possible, as low, or as near to a target."""

    quantity: str
    goal: Literal["maximize", "minimize", "target"]
    target: float | None = None
    """The value to aim at, with the goal `target` alone."""
    weight: float = Field(default=1.0, ge=0)
    resolution: float | None = Field(default=None, gt=0)
    """The least difference that matters. Without it, the quantity's own."""

    @property
    def sign(self) -> float:
        """The factor that turns the quantity into something to minimise."""
        return -1.0 if self.goal == "maximize" else 1.0


class Limit(Section):
    """A side is a number, or a text such as `1.1*current`. `simulation.limits` resolves them."""

    quantity: str
    at_least: float | str | None = None
    at_most: float | str | None = None


class QuantityValue(Section):
    """A lab value, or a target."""

    quantity: str
    value: float


class AdjustOptions(Section):
    """What `adjust` is asked."""

    targets: tuple[QuantityValue, ...] = Field(default=(), max_length=15)
    move: tuple[str, ...] = ()
    """The settings that may move. Without any, all that have a range."""
    most_settings: int | None = Field(default=None, ge=1)


class SearchOptions(Section):
    """How `optimize` searches."""

    algorithm: str = "nrv-moea"
    population: int = Field(default=100, ge=2, le=5000)
    generations: int = Field(default=300, ge=1, le=100_000)
    stop_early: bool = True
    """Stop once the result has settled. Unless stated, only where no `generations` are given."""
    seed: int = Field(default=1, ge=0, lt=10**15)
    probability: float | None = Field(default=None, ge=0.5, le=0.999)
    """The chance with which a point must meet all limits while its settings wander."""
    within_calibration: bool = False
    """Keep the search inside the settings that the calibration data covered."""

    @model_validator(mode="before")
    @classmethod
    def _given_generations_are_run(cls, given: object) -> object:
        is_stated = isinstance(given, dict) and "generations" in given
        return {"stop_early": False, **given} if isinstance(given, dict) and is_stated else given


class Case(Section):
    """One what-if of a study. It is checked when the study runs, so that it fails alone."""

    name: str = Field(min_length=1)
    changes: dict[str, float | str] = Field(default_factory=dict)
    """As `--set` takes them."""
    limits: tuple[str, ...] = ()
    """As `--limit` takes them."""


class Sweep(Section):
    """A study with one case for each value of one key of `--set`."""

    key: str
    values: tuple[float | str, ...] = Field(min_length=1, max_length=200)


class Scenario(Section):
    """Everything that a result depends on. `load_scenario` gives a checked one."""

    format_version: int = Field(default=FORMAT.version, ge=FORMAT.version)
    name: str = "Line"
    line: WholeLine = WholeLine()
    feed: Feed
    stages: tuple[Stage, ...] = Field(min_length=1, max_length=MOST_STAGES)
    prices: Prices = Prices()
    lab: tuple[QuantityValue, ...] = ()
    """Today's lab values, to which the model is matched."""
    today: dict[str, float | str] = Field(default_factory=dict)
    """Where a what-if has changed current operation: what each key of `--set` was before.

    Lab values and limits such as `1.1*current` refer to that operation.
    """
    objectives: tuple[Objective, ...] = Field(min_length=1, max_length=15)
    limits: tuple[Limit, ...] = ()
    adjust: AdjustOptions = AdjustOptions()
    search: SearchOptions = SearchOptions()
    cases: tuple[Case, ...] = ()
    sweep: Sweep | None = None
    plant_data: PlantData = PlantData()
    units: dict[str, str] = Field(default_factory=dict)
    """By quantity, the unit in which the user wrote it. Values here are in own units still."""
    parameters: ParameterSet = Field(default_factory=default_parameters)

    @model_validator(mode="before")
    @classmethod
    def _in_todays_format(cls, given: object) -> object:
        return FORMAT.upgraded(given) if isinstance(given, dict) else given

    def __eq__(self, other: object) -> bool:
        """Two scenarios that differ only in the units they were written in say the same."""
        if not isinstance(other, Scenario):
            return NotImplemented
        return dict(self, units={}) == dict(other, units={})

    @property
    def stage_names(self) -> list[str]:
        """In the order of flow."""
        return [stage.name for stage in self.stages]

    @property
    def reactors(self) -> list[Reactor]:
        """The stages as the model takes them."""
        return [
            Reactor(
                stage.name,
                stage.tanks if stage.reactor == "tanks" else None,
                stage.kla_per_min,
                stage.glycol_return,
            )
            for stage in self.stages
        ]

    @property
    def names(self) -> QuantityNames:
        """The line's quantities, under all that they may be called."""
        vessels = frozenset(stage.name for stage in self.stages if stage.level_pct is not None)
        has_throughput = self.line.throughput_t_d is not None
        return names_for(
            LineLayout(tuple(self.stage_names), vessels, has_throughput, bool(self.prices))
        )

    @property
    def settings(self) -> dict[str, Setting]:
        """Every setting by its quantity's name: the throughput, the feed, then stage by stage."""
        places = {LINE: self.line, FEED: self.feed, **{stage.name: stage for stage in self.stages}}
        return {
            quantity.name: getattr(places[quantity.place], quantity.kind.key)
            for quantity in self.names.settings
        }

    @property
    def quantities(self) -> dict[str, Quantity]:
        """Every quantity of this line by name: the settings, then the predictions."""
        return dict(_as_written(self.names, tuple(self.units.items())))

    def resolution(self, objective: Objective) -> float:
        """The objective's own resolution, or else the least of its kind."""
        return objective.resolution or self.quantities[objective.quantity].kind.resolution

    def step(self, name: str) -> float:
        """The finest change of a setting that an operator can enter."""
        setting = self.settings[name]
        if step := setting.step or self.quantities[name].kind.step:
            return step
        return float(f"1e{math.floor(math.log10(setting.low)) - 2}")  # three figures


@lru_cache(maxsize=64)
def _as_written(names: QuantityNames, units: tuple[tuple[str, str], ...]) -> dict[str, Quantity]:
    written = dict(units)
    return {
        each.name: Quantity(each.place, each.kind, written.get(each.name))
        for each in names.layout.settings + names.layout.results
    }
