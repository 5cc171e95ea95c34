"""What all parts of a scenario have in common."""

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """A part of a scenario. An unknown key is an error, never ignored."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        str_strip_whitespace=True,
        coerce_numbers_to_str=True,
    )
