"""Which quantities a line has, and which of them are set."""

from dataclasses import dataclass
from functools import cached_property

from esterification.quantities.table import (
    FEED,
    FEED_KINDS,
    LINE,
    LINE_KINDS,
    LINE_SETTINGS,
    STAGE_KINDS,
    Quantity,
    place_label,
)


@dataclass(frozen=True)
class LineLayout:
    """All that decides the names of a line's quantities."""

    stages: tuple[str, ...]
    vessels: frozenset[str] = frozenset()
    """The stages that have a volume and a level in the place of a residence time."""
    has_throughput: bool = False
    has_prices: bool = False

    @cached_property
    def conceivable(self) -> list[Quantity]:
        """Every quantity of the table at every place, whether this line has it or not."""
        return [
            *(Quantity(LINE, kind) for kind in LINE_SETTINGS.values()),
            *(Quantity(FEED, kind) for kind in FEED_KINDS.values()),
            *(Quantity(stage, kind) for stage in self.stages for kind in STAGE_KINDS.values()),
            *(Quantity(LINE, kind) for kind in LINE_KINDS.values() if kind.role != "setting"),
        ]

    @cached_property
    def settings(self) -> list[Quantity]:
        """What is set, from the throughput and the feed to the last stage."""
        return [each for each in self._present if self._is_set(each)]

    @cached_property
    def results(self) -> list[Quantity]:
        """All that a simulation adds to the settings."""
        return [each for each in self._present if not self._is_set(each)]

    def absence(self, quantity: Quantity) -> str | None:
        """Why the line lacks a quantity, with the remedy. None if it has it."""
        need = quantity.kind.needs
        if need == "throughput" and not self.has_throughput:
            return (
                f"{quantity.name} needs the line's throughput. Give it on the sheet Line, as "
                "throughput_t_d under [line], or with --set line.throughput_t_d=600."
            )
        if need == "prices" and not self.has_prices:
            return (
                f"{quantity.name} needs your prices, as none is built in. Give them on the sheet "
                "Prices, under [prices], or with --set prices.heat_per_gj=X."
            )
        if need == "vessel" and quantity.place not in self.vessels:
            return (
                f"{place_label(quantity.place)} has a residence time, and no level. To work in "
                "levels, give the stage volume_m3 and level_pct in its place."
            )
        return None

    @property
    def _present(self) -> list[Quantity]:
        return [each for each in self.conceivable if self.absence(each) is None]

    def _is_set(self, quantity: Quantity) -> bool:
        follows = quantity.kind.key == "residence_time_min" and quantity.place in self.vessels
        return quantity.kind.role == "setting" and not follows
