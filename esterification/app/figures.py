"""Values as the page shows them: in the user's units, against today's, with their limits."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from esterification.app.wording import in_page_words
from esterification.quantities.table import LINE, place_label
from esterification.report.contents.first_page import PRODUCT, equipment_loads
from esterification.report.contents.values import decimals
from esterification.report.document import Block, Note
from esterification.scenario import Scenario
from esterification.simulation.limits import Edge, edges
from esterification.simulation.memory import once_a_scenario
from esterification.simulation.resolutions import resolution

Values = Mapping[Any, Any]
"""An operating point: a value in its own unit for each quantity."""


class Figures:
    """Describes operating points of one line."""

    def __init__(self, scenario: Scenario, today: Values) -> None:
        self.scenario, self.today = scenario, today
        self._quantities, self._settings = scenario.quantities, scenario.settings

    def text(self, name: str, value: float) -> str:
        """A value without its unit. That of a setting is exact, and can be typed over."""
        shown, places = self._quantities[name].shown(value), decimals_of(self.scenario)[name]
        if not math.isfinite(shown):
            return "–"
        if name not in self._settings:
            return f"{shown:z,.{places}f}"
        text = f"{shown:z.{places}f}"
        return text if math.isclose(float(text), shown, rel_tol=1e-7) else f"{shown:.7g}"

    def cell(self, name: str, point: Values) -> dict[str, Any]:
        """One quantity at one point."""
        quantity = self._quantities[name]
        text, today = self.text(name, point[name]), self.text(name, self.today[name])
        limits = [edge for edge in edges(self.scenario) if edge.quantity.name == name]
        is_met = all(meets(edge, point) for edge in limits)
        change = _change(text, today)
        # A load is an estimate, and its change says most as a share.
        if change and quantity.kind.role == "load" and quantity.place != LINE and self.today[name]:
            share = 100 * (point[name] / self.today[name] - 1)
            change = f"{share:+,.{0 if abs(share) >= 10 else 1}f} %" if abs(share) >= 0.05 else ""
        return {
            "title": quantity.title,
            "label": capitalised(quantity.kind.label),
            "unit": quantity.unit,
            "text": text,
            "today": today,
            "change": change,
            "limit": "; ".join(edge.text for edge in limits),
            "standing": ("met" if is_met else "missed") if limits else None,
        }

    def moved(self, names: Iterable[str], points: Iterable[Values], least: float = 0) -> list[str]:
        """Those quantities that any point changes by more than `least` resolutions."""
        points = list(points)
        return [
            name
            for name in names
            if any(
                abs(point[name] - self.today[name])
                > max(least, 1e-6) * resolution(self.scenario, name)
                for point in points
            )
        ]


@once_a_scenario
def decimals_of(scenario: Scenario) -> dict[str, int]:
    """Of every quantity, as reports show it."""
    return {name: decimals(scenario, name) for name in scenario.quantities}


def meets(edge: Edge, point: Values) -> bool:
    """Today's value meets a limit of `1*current`, though it is solved anew."""
    return bool(edge.margin(point[edge.quantity.name]) >= -1e-6 * edge.resolution)


def _change(text: str, today: str) -> str:
    """The difference of the two figures as they are shown, so that they add up."""
    if text == today or "–" in (text, today):
        return ""
    places = max(len(each.partition(".")[2]) for each in (text, today))
    difference = float(text.replace(",", "")) - float(today.replace(",", ""))
    return f"{difference:+,.{places}f}"


def capitalised(label: str) -> str:
    """With a capital first, and the rest as it is."""
    return label[:1].upper() + label[1:]


def product_names(scenario: Scenario) -> list[str]:
    """The qualities that a plant sells by."""
    return [f"{scenario.stage_names[-1]}.{key}" for key in PRODUCT]


def load_names(scenario: Scenario) -> list[str]:
    """What bears on the equipment of all stages."""
    return [name for stage in scenario.stage_names for name in equipment_loads(scenario, stage)]


def quantity_choices(scenario: Scenario) -> list[dict[str, Any]]:
    """Every quantity, for a list to pick from: the product's first, and the rest by place."""
    places = [scenario.stage_names[-1], LINE, *scenario.stage_names]
    ordered = sorted(
        scenario.quantities.values(),
        key=lambda each: (
            places.index(each.place) if each.place in places else len(places),
            each.kind.key not in PRODUCT,
            each.kind.role == "setting",
        ),
    )
    return [
        {
            "name": each.name,
            "title": each.title,
            "place": place_label(each.place),
            "unit": each.unit,
        }
        for each in ordered
    ]


def note_views(blocks: Iterable[Block]) -> list[dict[str, str]]:
    """The notes among these blocks."""
    return [
        {"text": in_page_words(each.text), "style": each.style}
        for each in blocks
        if isinstance(each, Note)
    ]
