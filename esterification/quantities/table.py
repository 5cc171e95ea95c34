"""The one table of all that can be set or predicted.

The schema, the keys of `--set`, labels, units, the workbook's rows and its help follow from it.
"""

import math
from dataclasses import dataclass, field
from typing import Literal

from esterification.quantities.units import Conversion, Values, conversion

FEED = "feed"
LINE = "line"
THROUGHPUT = f"{LINE}.throughput_t_d"
COST = f"{LINE}.cost_per_t"
STATUS = "status"
"""The column beside the quantities that says why a row has no predictions, or doubtful ones."""

Role = Literal["setting", "quality", "load", "time"]
Need = Literal["throughput", "prices", "vessel"]


@dataclass(frozen=True)
class Kind:
    """A kind of quantity, whatever stage it belongs to."""

    key: str
    role: Role
    label: str
    unit: str
    meaning: str
    decimals: int
    resolution: float
    """The least difference that matters to an engineer."""
    relative_resolution: float = 0.0
    """The same as a share of today's value, where stages differ a hundredfold. The larger holds."""
    possible: tuple[float, float] = (0.0, math.inf)
    """Values outside this range are mistakes, whatever the parameter set."""
    step: float | None = None
    """The finest change of a setting that an operator can enter. None is three figures."""
    default: float | None = None
    """The value at which a setting is held where a scenario is silent. None: it must be given."""
    usual_move: float | None = None
    """The size of move that an operator thinks in. None is the second figure of today's value."""
    aliases: tuple[str, ...] = ()
    """Other keys and labels that are read as this one."""
    needs: Need | None = None
    """What a line must have, for it to have this quantity."""
    rate_of: tuple[str, float] | None = None
    """For a load per hour: the load per tonne, and the factor on its product with t/d."""

    @property
    def heading(self) -> str:
        """The label with its unit, where the stage goes without saying: `Temperature (°C)`."""
        return _with_unit(_capitalised(self.label), self.unit)


def _by_key(*kinds: Kind) -> dict[str, Kind]:
    return {kind.key: kind for kind in kinds}


# fmt: off
FEED_KINDS = _by_key(
    Kind("eg_tpa_ratio", "setting", "EG/TPA ratio", "mol/mol", "Glycol over acid in the paste.",
         decimals=3, resolution=0.01, possible=(0.5, 10.0), step=0.001, usual_move=0.01,
         default=1.18),
    Kind("antimony_ppm", "setting", "antimony", "ppm", "The catalyst, as antimony in the product.",
         decimals=0, resolution=5.0, possible=(0.0, 5000.0), step=1.0, usual_move=10.0,
         default=250.0),
)
STAGE_KINDS = _by_key(
    # The upper end lies below water's critical point, where its vapour pressure ends.
    Kind("temperature_c", "setting", "temperature", "°C", "Of the melt.",
         decimals=1, resolution=0.5, possible=(150.0, 350.0), step=0.1, usual_move=1.0),
    Kind("pressure_kpa", "setting", "pressure", "kPa", "Absolute, over the melt.",
         decimals=3, resolution=0.01, possible=(0.001, 2000.0)),
    Kind("level_pct", "setting", "level", "%", "The share of the vessel's volume that is filled.",
         decimals=1, resolution=0.5, possible=(1.0, 100.0), step=0.1, usual_move=1.0,
         needs="vessel"),
    Kind("residence_time_min", "setting", "residence time", "min",
         "A setting, unless it follows from the level and the throughput.",
         decimals=0, resolution=1.0, possible=(0.1, 10_000.0), step=1.0, usual_move=10.0),

    Kind("mn_g_mol", "quality", "Mn", "g/mol", "Number-average molecular mass at the outlet.",
         decimals=0, resolution=100.0),
    Kind("es_pct", "quality", "Es", "%", "The share of the acid groups that are esterified.",
         decimals=2, resolution=0.05, possible=(0.0, 100.0)),
    Kind("wt_pct", "quality", "DEG", "%", "Diethylene glycol, free and bound, by mass (Wt).",
         decimals=3, resolution=0.01, possible=(0.0, 100.0), aliases=("deg_pct", "Wt")),
    Kind("cooh_meq_kg", "quality", "COOH", "meq/kg", "Acid groups.",
         decimals=1, resolution=0.5),
    Kind("iv_dl_g", "quality", "IV", "dL/g", "Intrinsic viscosity.",
         decimals=3, resolution=0.003),
    Kind("dp", "quality", "DP", "", "Degree of polymerization.",
         decimals=1, resolution=0.5),
    Kind("vinyl_meq_kg", "quality", "vinyl ends", "meq/kg", "What chain scission leaves behind.",
         decimals=2, resolution=0.05),
    Kind("solid_tpa_pct", "quality", "solid TPA", "%",
         "Undissolved acid, by mass. After the last esterifier it blocks filters.",
         decimals=3, resolution=0.001, relative_resolution=0.02, possible=(0.0, 100.0)),

    Kind("viscosity_pa_s", "load", "melt viscosity", "Pa s", "The load on the agitator.",
         decimals=2, resolution=0.001, relative_resolution=0.02, aliases=("viscosity",)),
    Kind("heat_mj_t", "load", "heat per tonne", "MJ/t",
         "To warm the inlet, dissolve TPA, boil, and reheat returned glycol.",
         decimals=1, resolution=0.1, relative_resolution=0.002),
    Kind("heat_kw", "load", "heat", "kW", "The load on the heater.",
         decimals=0, resolution=1.0, relative_resolution=0.002,
         needs="throughput", rate_of=("heat_mj_t", 1000 / 86_400)),
    Kind("boilup_kg_t", "load", "boil-up", "kg/t", "EG and DEG boiled, before any is returned.",
         decimals=1, resolution=0.05, relative_resolution=0.002),
    Kind("acetaldehyde_kg_t", "load", "acetaldehyde", "kg/t",
         "Formed, and gone with the vapour. It is not what stays in the product.",
         decimals=3, resolution=0.005),
    Kind("vapour_m3_t", "load", "vapour per tonne", "m3/t",
         "At the stage's temperature and pressure.",
         decimals=0, resolution=0.1, relative_resolution=0.002),
    Kind("vapour_m3_h", "load", "vapour", "m3/h", "The load on the column or the vacuum system.",
         decimals=0, resolution=1.0, relative_resolution=0.002,
         needs="throughput", rate_of=("vapour_m3_t", 1 / 24)),
)
LINE_KINDS = _by_key(
    Kind("throughput_t_d", "setting", "throughput", "t/d", "Tonnes of product a day.",
         decimals=0, resolution=1.0, possible=(0.001, 10_000.0), step=1.0, needs="throughput"),
    Kind("residence_time_min", "time", "total residence time", "min", "The sum over the stages.",
         decimals=0, resolution=2.0),
    Kind("heat_mj_t", "load", "total heat", "MJ/t", "The sum over the stages.",
         decimals=0, resolution=1.0),
    Kind("tpa_kg_t", "load", "TPA used", "kg/t", "TPA fed, for a tonne of product.",
         decimals=1, resolution=0.1),
    Kind("glycol_kg_t", "load", "glycol used", "kg/t", "EG fed, less what is recycled.",
         decimals=1, resolution=0.1),
    Kind("glycol_recycled_kg_t", "load", "glycol recycled", "kg/t",
         "EG that leaves the stages, and is taken to go back to the paste.",
         decimals=1, resolution=0.1, relative_resolution=0.002),
    Kind("cost_per_t", "load", "cost", "per t", "Heat, TPA, glycol and antimony at your prices.",
         decimals=2, resolution=0.001, relative_resolution=1e-4, needs="prices"),
)
# fmt: on


def of_role(kinds: dict[str, Kind], *roles: Role) -> dict[str, Kind]:
    """The kinds that have one of these roles, by key."""
    return {key: kind for key, kind in kinds.items() if kind.role in roles}


FEED_SETTINGS = of_role(FEED_KINDS, "setting")
STAGE_SETTINGS = of_role(STAGE_KINDS, "setting")
LINE_SETTINGS = of_role(LINE_KINDS, "setting")


@dataclass(frozen=True)
class Quantity:
    """A kind of quantity at one place: a stage, the feed or the whole line.

    Values are always handed in in the kind's own unit, and shown in the one that the user wrote.
    """

    place: str
    kind: Kind
    written_unit: str | None = field(default=None, compare=False)

    @property
    def name(self) -> str:
        """The name in scenarios, flags, CSV and JSON: `esterification.temperature_c`."""
        return f"{self.place}.{self.kind.key}"

    @property
    def unit(self) -> str:
        """The unit that people read."""
        return self.written_unit or self.kind.unit

    @property
    def title(self) -> str:
        """The readable name without its unit: `Esterification: temperature`."""
        return f"{place_label(self.place)}: {self.kind.label}"

    @property
    def label(self) -> str:
        """The heading in workbooks and pages: `Esterification: temperature (°C)`."""
        return _with_unit(self.title, self.unit)

    @property
    def heading(self) -> str:
        """The label where the stage goes without saying: `Temperature (°C)`."""
        return _with_unit(_capitalised(self.kind.label), self.unit)

    @property
    def decimals(self) -> int:
        """How many decimals to show, in the unit that people read."""
        return max(0, self.kind.decimals + math.ceil(round(math.log10(self._to_own.scale), 9)))

    @property
    def _to_own(self) -> Conversion:
        return conversion(self.unit, self.kind.unit)

    def shown(self, values: Values) -> Values:
        """Values in the unit that people read."""
        return self._to_own.back(values)

    def shown_difference(self, values: Values) -> Values:
        """Differences in the unit that people read."""
        return Conversion(self._to_own.scale).back(values)

    def text(self, value: float) -> str:
        """A value with its unit, for a sentence."""
        return self._worded(self.shown(float(value)))

    def difference_text(self, value: float) -> str:
        """A difference with its unit, for a sentence."""
        shown = self.shown_difference(float(value))
        if shown and not round(shown, self.decimals + 1):  # a miss "by 0" would puzzle
            return f"less than {self._worded(10.0 ** -(self.decimals + 1))}"
        return self._worded(shown)

    def _worded(self, shown: float) -> str:
        places = self.decimals + 1
        if abs(shown) >= 1000 and self.kind.needs != "prices":
            places = 0
        digits = f"{shown:,.{places}f}"
        return f"{digits.rstrip('0').rstrip('.') if places else digits} {self.unit}".strip()


def place_label(place: str) -> str:
    """`final_polymerization` as a reader sees it: `Final polymerization`."""
    return _capitalised(place.replace("_", " "))


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def _with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label
