"""What can be set or predicted, and how each quantity is named, labelled and bounded."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Kind:
    """A kind of quantity, whatever stage it belongs to."""

    key: str
    label: str
    unit: str
    decimals: int
    resolution: float
    """The least difference that matters to an engineer."""
    possible: tuple[float, float] = (0.0, math.inf)
    """Values outside this range are mistakes, whatever the parameter set."""

    @property
    def heading(self) -> str:
        """The label with its unit, where the stage goes without saying: `Temperature (°C)`."""
        label = self.label[:1].upper() + self.label[1:]
        return f"{label} ({self.unit})" if self.unit else label


def _by_key(*kinds: Kind) -> dict[str, Kind]:
    return {kind.key: kind for kind in kinds}


FEED_SETTINGS = _by_key(
    Kind("eg_tpa_ratio", "EG/TPA ratio", "mol/mol", 3, 0.01, (0.5, 10.0)),
    Kind("antimony_ppm", "antimony", "ppm", 0, 5.0, (0.0, 5000.0)),
)
STAGE_SETTINGS = _by_key(
    # The upper end lies below water's critical point, where its vapour pressure ends.
    Kind("temperature_c", "temperature", "°C", 1, 0.5, (150.0, 350.0)),
    Kind("pressure_kpa", "pressure", "kPa", 3, 0.01, (0.001, 2000.0)),
    Kind("residence_time_min", "residence time", "min", 0, 1.0, (0.1, 10_000.0)),
)
OUTLETS = _by_key(
    Kind("mn_g_mol", "Mn", "g/mol", 0, 100.0),
    Kind("es_pct", "Es", "%", 2, 0.05, (0.0, 100.0)),
    Kind("wt_pct", "Wt", "%", 3, 0.01, (0.0, 100.0)),
    Kind("cooh_meq_kg", "COOH", "meq/kg", 1, 0.5),
    Kind("iv_dl_g", "IV", "dL/g", 3, 0.003),
    Kind("dp", "DP", "", 1, 0.5),
)
LINE_TOTALS = _by_key(Kind("residence_time_min", "total residence time", "min", 0, 2.0))

FEED = "feed"
LINE = "line"
STATUS = "status"
"""The column beside the quantities that says why a row has no predictions, or doubtful ones."""


@dataclass(frozen=True)
class Quantity:
    """A kind of quantity at one place: a stage, the feed or the whole line."""

    place: str
    kind: Kind

    @property
    def name(self) -> str:
        """The name in scenarios, flags, CSV and JSON: `esterification.temperature_c`."""
        return f"{self.place}.{self.kind.key}"

    @property
    def title(self) -> str:
        """The readable name without its unit: `Esterification: temperature`."""
        return f"{place_label(self.place)}: {self.kind.label}"

    @property
    def label(self) -> str:
        """The heading in workbooks and pages: `Esterification: temperature (°C)`."""
        return f"{self.title} ({self.kind.unit})" if self.kind.unit else self.title

    def text(self, value: float) -> str:
        """A value with its unit, for a sentence."""
        digits = f"{value:,.{self.kind.decimals + 1}f}".rstrip("0").rstrip(".")
        return f"{digits if abs(value) < 1000 else f'{value:,.0f}'} {self.kind.unit}".strip()


def place_label(place: str) -> str:
    """`final_polymerization` as a reader sees it: `Final polymerization`."""
    spaced = place.replace("_", " ")
    return spaced[:1].upper() + spaced[1:]


def setting_quantities(stages: list[str]) -> list[Quantity]:
    """The settings of a line with these stages, in the order in which the model takes them."""
    feed = [Quantity(FEED, kind) for kind in FEED_SETTINGS.values()]
    return feed + [Quantity(stage, kind) for stage in stages for kind in STAGE_SETTINGS.values()]


def predicted_quantities(stages: list[str]) -> list[Quantity]:
    """All that a simulation of a line with these stages adds to its settings."""
    outlets = [Quantity(stage, kind) for stage in stages for kind in OUTLETS.values()]
    return outlets + [Quantity(LINE, kind) for kind in LINE_TOTALS.values()]
