"""The headings and tags that a scenario gives a meaning."""

import re
from functools import cache

from esterification.files.vocabulary import words
from esterification.quantities.table import Quantity
from esterification.scenario import Scenario
from esterification.scenario.names import squeeze
from esterification.scenario.plant_data import Tag

TIME, IGNORE, STATUS, TAG, VALUE = "time", "ignore", "status", "tag", "value"


class Headings:
    """A scenario's tags, and the names of its quantities."""

    def __init__(self, scenario: Scenario) -> None:
        tags = scenario.plant_data.tags
        self._tags = {squeeze(tag.column): tag for tag in tags} | {tag.column: tag for tag in tags}
        self._scenario = scenario
        self._mapped, self._named = cache(self._in_the_mapping), cache(self._as_a_quantity)

    def find(self, *names: str) -> Tag | None:
        """What the first known one of these names stands for. The mapping comes first."""
        found = (look(name) for look in (self._mapped, self._named) for name in names if name)
        return next(filter(None, found), None)

    def quantity(self, tag: Tag | None) -> Quantity | None:
        """A tag's quantity, if it is one that a fit can use: a setting or a lab value."""
        quantity = self._scenario.quantities.get(tag.quantity) if tag else None
        is_used = quantity and (
            quantity.name in self._scenario.settings or quantity.kind.role == "quality"
        )
        return quantity if is_used else None

    def is_heading(self, text: str) -> bool:
        """Whether a text shows that its row is a header."""
        structure = words("heading.time", "heading.tag", "heading.value")
        return self.find(text) is not None or structure.make_up(text)

    def _in_the_mapping(self, heading: str) -> Tag | None:
        for text in (heading, squeeze(heading), squeeze(re.sub(r"[(\[（].*", "", heading))):
            if text in self._tags:
                return self._tags[text]
        return None

    def _as_a_quantity(self, heading: str) -> Tag | None:
        if found := self._scenario.names.find_with_unit(heading):
            return Tag(column=heading, quantity=found[0].name, unit=found[1] or None)
        return None
