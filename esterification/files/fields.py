"""What each key of a scenario is called and means, for the workbook and for TOML's comments."""

from dataclasses import dataclass, replace

import optimizer
from esterification.quantities.table import FEED_SETTINGS, LINE_SETTINGS, STAGE_SETTINGS, Kind


@dataclass(frozen=True)
class Field:
    """A key of a scenario as people see it."""

    key: str
    """With a dot where it lies deeper: `temperature_c.low`."""
    label: str
    meaning: str = ""
    unit: str = ""
    choices: tuple[str, ...] | str = ()
    """For a drop-down list: its texts, or a formula that names the cells that hold them."""
    is_text: bool = False
    """Whether a number typed here is a name."""
    aliases: tuple[str, ...] = ()


Fields = tuple[Field, ...]

GENERAL = (
    Field("name", "Name", "The name of the line in reports.", is_text=True),
    Field(
        "parameters",
        "Parameter file",
        "Optional: a file that petopt calibrate wrote, beside this one. It replaces all constants.",
        is_text=True,
    ),
    Field("format_version", "Format version", "Leave this as it is."),
)
EQUIPMENT = (
    Field("reactor", "Reactor", "Stirred tanks, or plug flow.", choices=("tanks", "plug flow")),
    Field("tanks", "Tanks", "How many equal tanks in series. Not for plug flow."),
    Field("kla_per_min", "kLa", "How fast water and glycol boil off.", "1/min"),
    Field("glycol_return", "Glycol return", "The share that a column returns, 0 to 1."),
    Field("volume_m3", "Volume", "At a level of 100 %. Only with a level.", "m3"),
)
LINE_EQUIPMENT = (
    Field("paste_temperature_c", "Paste temperature", "As it enters the first stage.", "°C"),
    Field(
        "returned_glycol_temperature_c",
        "Returned glycol temperature",
        "As it comes back from a column. Both count for the heat loads only.",
        "°C",
    ),
)
PRICES = (
    Field("heat_per_gj", "Price of heat per GJ", "Of heat that reaches the melt. 1 GJ is 278 kWh."),
    Field("tpa_per_t", "Price of TPA per t"),
    Field("glycol_per_t", "Price of glycol per t"),
    Field("antimony_per_kg", "Price of antimony per kg", "Per kg of antimony in the catalyst."),
)
SETTING = (
    Field("current", "current", "How the line runs today."),
    Field("low", "low", "The lowest value to search."),
    Field("high", "high", "The highest. Without both, it stays as it is today."),
    Field("step", "step", "Optional: the finest change an operator can enter."),
    Field("spread", "spread", "Optional: how well it is held (standard deviation)."),
    Field("spread_pct", "spread in %", "Optional: the same, in per cent of the set-point.", "%"),
)
OBJECTIVE = (
    Field(
        "goal", "Goal", "maximize, minimize or target.", choices=("maximize", "minimize", "target")
    ),
    Field("target", "Target", "With the goal target: the value to aim at."),
    Field("weight", "Weight", "How much it counts in the balanced point. Without it, 1."),
    Field("resolution", "Resolution", "Optional: the least difference that matters to you."),
)
VALUE = (Field("value", "Value"),)
ADJUST = (
    Field("most_settings", "Most settings", "Optional: how many settings an option may move."),
)
LIMIT = (Field("at_least", "At least"), Field("at_most", "At most"))
SEARCH = (
    Field("algorithm", "Algorithm", "The search method.", choices=tuple(optimizer.ALGORITHMS)),
    Field("population", "Population", "How many operating points the search keeps."),
    Field("generations", "Generations", "How long it searches."),
    Field(
        "stop_early",
        "Stop early",
        "Stop before the last generation, once the result has settled.",
        choices=("no", "yes"),
    ),
    Field("seed", "Seed", "The same seed gives the same result."),
    Field(
        "probability",
        "Probability",
        "Optional: meet the limits with this chance (0.95, say) while the settings wander.",
    ),
    Field(
        "within_calibration",
        "Within calibration",
        "Search only the settings that the calibration data covered.",
        choices=("no", "yes"),
    ),
)
PLANT_DATA = (
    Field(
        "lag_min",
        "Lag",
        "Optional: from the settings to their lab sample. Else by residence times.",
        "min",
    ),
    Field("average_min", "Average", "Over how long settings are averaged for a sample.", "min"),
    *(
        Field(key, label, f"Optional: {meaning}", choices=tuple(choices.split()), is_text=True)
        for key, label, meaning, choices in (
            ("time_zone", "Time zone", "of times that state none, as UTC+8 or Asia/Seoul.", ""),
            ("encoding", "Encoding", "of text that is not Unicode, such as big5 or cp932.", ""),
            ("date_order", "Date order", "where the dates leave it open.", "dmy mdy ymd"),
            ("swapped_dates", "Swapped dates", "has Excel swapped days and months?", "yes no"),
            ("decimal_mark", "Decimal mark", "where the numbers leave it open.", "point comma"),
            ("good_status", "Good status", "the codes that mark a good value, as 0; 192.", ""),
            ("hidden_rows", "Hidden rows", "without it, they are skipped.", "skip use"),
            ("interpolated_lab", "Interpolated lab", "are lab values filled in?", "yes no"),
            ("skip_sheets", "Skip sheets", "the names of sheets to leave out.", ""),
        )
    ),
)
TAG = (
    Field("unit", "Unit in the file", "Optional, if the file states it.", is_text=True),
    Field("lab_error", "Lab error", "Optional: a standard deviation, in the quantity's own unit."),
    Field(
        "lag_min", "Own lag (min)", "Optional: a setting's own lag, or how late a result is booked."
    ),
)


def _of_settings(kinds: dict[str, Kind]) -> Fields:
    return tuple(
        replace(
            part,
            key=f"{kind.key}.{part.key}",
            label=f"{kind.label[:1].upper()}{kind.label[1:]}: {part.label}",
            unit=part.unit or kind.unit,
        )
        for kind in kinds.values()
        for part in SETTING
    )


LINE = _of_settings(LINE_SETTINGS) + LINE_EQUIPMENT
FEED = _of_settings(FEED_SETTINGS)
STAGE = EQUIPMENT + _of_settings(STAGE_SETTINGS)
