"""A scenario: one line, how it runs today, and the question asked of it."""

import math
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, model_validator

from esterification.model import ParameterSet, Reactor, default_parameters
from esterification.quantities.table import Quantity, predicted_quantities, setting_quantities

FORMAT_VERSION = 1
MOST_STAGES = 20


class Section(BaseModel):
    """A part of a scenario. An unknown key is an error, never ignored."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        str_strip_whitespace=True,
        coerce_numbers_to_str=True,
    )


class Setting(Section):
    """Today's value of a setting and the range to search. Equal ends fix it."""

    current: float
    low: float
    high: float
    step: float | None = Field(default=None, gt=0)
    """The finest change that an operator can enter. Without it, one to suit the quantity."""
    spread: float | None = Field(default=None, ge=0)
    """How well the setting is held: a standard deviation in its own unit."""
    spread_pct: float | None = Field(default=None, ge=0, le=25)
    """The same as a percentage of the set-point."""

    @model_validator(mode="before")
    @classmethod
    def _fixed_unless_given_a_range(cls, given: object) -> object:
        if not isinstance(given, dict | Setting):
            given = {"current": given}
        if isinstance(given, dict) and "current" in given and not {"low", "high"} & set(given):
            return {**given, "low": given["current"], "high": given["current"]}
        return given

    @property
    def fixed(self) -> bool:
        return self.low == self.high


class Feed(Section):
    eg_tpa_ratio: Setting
    antimony_ppm: Setting


class Stage(Section):
    name: str = Field(min_length=1, max_length=60)
    reactor: Literal["tanks", "plug_flow"]
    tanks: int = Field(default=1, ge=1, le=1000)
    """Equal stirred tanks in series. Plug flow takes no notice of it."""
    kla_per_min: float = Field(ge=0, le=1000)
    glycol_return: float = Field(ge=0, le=1)
    temperature_c: Setting
    pressure_kpa: Setting
    residence_time_min: Setting


class Objective(Section):
    quantity: str
    goal: Literal["maximize", "minimize"]
    weight: float = Field(default=1.0, ge=0)
    resolution: float | None = Field(default=None, gt=0)
    """The least difference that matters. Without it, the quantity's own."""

    @property
    def sign(self) -> float:
        """The factor that turns the quantity into something to minimise."""
        return -1.0 if self.goal == "maximize" else 1.0


class Limit(Section):
    quantity: str
    at_least: float | None = None
    at_most: float | None = None


class SearchOptions(Section):
    algorithm: str = "nrv-moea"
    population: int = Field(default=100, ge=2, le=5000)
    generations: int = Field(default=300, ge=1, le=100_000)
    seed: int = Field(default=1, ge=0, lt=10**15)
    probability: float | None = Field(default=None, ge=0.5, le=0.999)
    """The chance with which a point must meet all limits while its settings wander."""
    within_calibration: bool = False
    """Keep the search inside the settings that the calibration data covered."""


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


class Tag(Section):
    """What one column of a plant's data export holds."""

    column: str = Field(min_length=1)
    quantity: str
    """A quantity's name, `time` or `ignore`."""
    unit: str | None = None
    """Without it, the unit that the file states, else the quantity's own."""
    lab_error: float | None = Field(default=None, gt=0)
    """The standard deviation of a measurement, in the quantity's own unit."""
    lag_min: float | None = Field(default=None, ge=0)
    """For a setting, its own lag. For a lab value, how long after sampling it was booked."""


class PlantData(Section):
    """How to read this line's historian and lab export."""

    lag_min: float = Field(default=0.0, ge=0)
    """How long before a lab sample the settings that made it were in force."""
    average_min: float = Field(default=0.0, ge=0)
    """The length of the window over which settings are averaged for a lab sample."""
    tags: tuple[Tag, ...] = ()


class Scenario(Section):
    """Everything that a result depends on. `load_scenario` gives a checked one."""

    format_version: Literal[1] = 1
    name: str = "Line"
    feed: Feed
    stages: tuple[Stage, ...] = Field(min_length=1, max_length=MOST_STAGES)
    objectives: tuple[Objective, ...] = Field(min_length=2, max_length=15)
    limits: tuple[Limit, ...] = ()
    search: SearchOptions = SearchOptions()
    cases: tuple[Case, ...] = ()
    sweep: Sweep | None = None
    plant_data: PlantData = PlantData()
    parameters: ParameterSet = Field(default_factory=default_parameters)

    @property
    def stage_names(self) -> list[str]:
        return [stage.name for stage in self.stages]

    @property
    def reactors(self) -> list[Reactor]:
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
    def settings(self) -> dict[str, Setting]:
        """Every setting by its quantity's name, in the order in which the model takes them."""
        places = {"feed": self.feed, **{stage.name: stage for stage in self.stages}}
        return {
            quantity.name: getattr(places[quantity.place], quantity.kind.key)
            for quantity in setting_quantities(self.stage_names)
        }

    @property
    def quantities(self) -> dict[str, Quantity]:
        """Every quantity of this line by name: the settings, then the predictions."""
        stages = self.stage_names
        return {
            each.name: each for each in setting_quantities(stages) + predicted_quantities(stages)
        }

    def resolution(self, objective: Objective) -> float:
        return objective.resolution or self.quantities[objective.quantity].kind.resolution

    def step(self, name: str) -> float:
        """The finest change of a setting that an operator can enter."""
        setting, key = self.settings[name], self.quantities[name].kind.key
        if setting.step:
            return setting.step
        if key == "pressure_kpa":  # three figures, be it a vacuum or an overpressure
            return float(f"1e{math.floor(math.log10(setting.low)) - 2}")
        return {"temperature_c": 0.1, "eg_tpa_ratio": 0.001}.get(key, 1.0)
