"""How a scenario says that its plant's exports are to be read."""

from typing import Literal

from pydantic import Field, field_validator

from esterification.scenario.section import Section

ANSWERS = (
    "time_zone",
    "encoding",
    "date_order",
    "swapped_dates",
    "decimal_mark",
    "good_status",
    "hidden_rows",
    "interpolated_lab",
    "skip_sheets",
)
"""The options that settle what the files leave open. Each is text, and has a flag of its name."""


class Tag(Section):
    """What one column of a plant's data export holds."""

    column: str = Field(min_length=1)
    quantity: str
    """A quantity's name, `ignore`, or a column's role: `time`, `status`, `tag` or `value`."""
    unit: str | None = None
    """Without it, the unit that the file states, else the quantity's own. Of times: the zone."""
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
    time_zone: str | None = None
    """Of the times that state none: `UTC+8` or `Europe/Berlin`."""
    encoding: str | None = None
    """Of the text files that are not in Unicode."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    swapped_dates: Literal["yes", "no"] | None = None
    """Whether Excel has swapped the day and the month of the dates that it could."""
    decimal_mark: Literal["point", "comma"] | None = None
    good_status: str | None = None
    """The codes and words that mark a good value, with commas or semicolons between."""
    hidden_rows: Literal["skip", "use"] | None = None
    interpolated_lab: Literal["yes", "no"] | None = None
    skip_sheets: str | None = None
    tags: tuple[Tag, ...] = ()

    @field_validator("good_status", "skip_sheets", mode="before")
    @classmethod
    def _list_as_text(cls, given: object) -> object:
        return "; ".join(map(str, given)) if isinstance(given, list | tuple) else given

    @field_validator(
        "date_order",
        "swapped_dates",
        "decimal_mark",
        "hidden_rows",
        "interpolated_lab",
        mode="before",
    )
    @classmethod
    def _in_any_spelling(cls, given: object) -> object:
        spellings = {"true": "yes", "false": "no", ".": "point", ",": "comma"}
        text = str(given).strip().lower()
        return given if given is None else spellings.get(text, text)
