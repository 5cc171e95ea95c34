"""The line in a scenario: its equipment, and settings as the table of quantities lists them."""

from typing import TYPE_CHECKING, Any, Literal

from pydantic import Field, create_model, model_validator

from esterification.quantities.table import FEED_SETTINGS, LINE_SETTINGS, STAGE_SETTINGS, Kind
from esterification.scenario.section import Section

ONE_OR_THE_OTHER = ("level_pct", "residence_time_min")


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
        """Whether there is nothing to search."""
        return self.low == self.high


class Place(Section):
    """A stage, the feed or the whole line. Each of its settings is an attribute."""

    if TYPE_CHECKING:

        def __getattr__(self, key: str) -> Any: ...


class StageEquipment(Place):
    """What a stage is, apart from how it is run."""

    name: str = Field(min_length=1, max_length=60)
    reactor: Literal["tanks", "plug_flow"]
    tanks: int = Field(default=1, ge=1, le=1000)
    """Equal stirred tanks in series. Plug flow takes no notice of it."""
    kla_per_min: float = Field(ge=0, le=1000)
    glycol_return: float = Field(ge=0, le=1)
    volume_m3: float | None = Field(default=None, gt=0, le=10_000)
    """Of all the stage's tanks together, at a level of 100 %."""


class LineEquipment(Place):
    """What the heat loads take from the plant."""

    paste_temperature_c: float = Field(default=60.0, ge=0, le=200)
    returned_glycol_temperature_c: float = Field(default=180.0, ge=0, le=250)


def _with_settings(name: str, base: type[Place], kinds: dict[str, Kind]) -> Any:
    fields: dict[str, Any] = {
        key: (Setting | None, None) if kind.needs or key in ONE_OR_THE_OTHER else (Setting, ...)
        for key, kind in kinds.items()
    }
    return create_model(name, __base__=base, __module__=__name__, **fields)


if TYPE_CHECKING:
    Feed = Place
    Stage = StageEquipment
    WholeLine = LineEquipment
else:
    Feed = _with_settings("Feed", Place, FEED_SETTINGS)
    Stage = _with_settings("Stage", StageEquipment, STAGE_SETTINGS)
    WholeLine = _with_settings("WholeLine", LineEquipment, LINE_SETTINGS)

EQUIPMENT = tuple(key for key in StageEquipment.model_fields if key != "name")


class Prices(Section):
    """In one currency of the user's choice. What has no price is left out of the cost."""

    heat_per_gj: float | None = Field(default=None, ge=0)
    tpa_per_t: float | None = Field(default=None, ge=0)
    glycol_per_t: float | None = Field(default=None, ge=0)
    antimony_per_kg: float | None = Field(default=None, ge=0)

    def __bool__(self) -> bool:
        return any(price is not None for _, price in self)
