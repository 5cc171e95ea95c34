"""How a scenario says that its plant's exports are to be read."""

from pydantic import Field

from esterification.scenario.section import Section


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

    lag_min: float | None = Field(default=None, ge=0)
    """How long before a lab sample its settings were in force. Else by the residence times."""
    average_min: float = Field(default=0.0, ge=0)
    """The length of the window over which settings are averaged for a lab sample."""
    tags: tuple[Tag, ...] = ()
