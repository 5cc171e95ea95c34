"""Finding the quantity that a user means, by its name or its label, in any case or spacing."""

import re
from difflib import SequenceMatcher, get_close_matches

from esterification.errors import suggest
from esterification.quantities.numerals import plain_text
from esterification.quantities.table import Quantity, predicted_quantities, setting_quantities

_ALIKE_ENOUGH_FOR_A_SLIP = 0.85


def squeeze(name: str) -> str:
    """What is left of a name when case, spacing and separators do not count."""
    return re.sub(r"[\s_.:'-]+", "", plain_text(name).casefold())


class QuantityNames:
    """The quantities of a line with these stages, under all that they may be called."""

    def __init__(self, stages: list[str]) -> None:
        self.settings = setting_quantities(stages)
        self._by_name = {each.name: each for each in self.settings + predicted_quantities(stages)}
        self._by_squeezed = {
            squeeze(text): each
            for each in self._by_name.values()
            for text in (each.label, each.title, each.name)
        }

    def find(self, text: str) -> Quantity | None:
        return self._by_name.get(text) or self._by_squeezed.get(squeeze(text))

    def find_with_unit(self, heading: str) -> tuple[Quantity, str] | None:
        """The quantity of a heading such as `Esterification: pressure (barg)`, and that unit."""
        if quantity := self.find(heading):
            return quantity, quantity.kind.unit if quantity.label == heading else ""
        plain = plain_text(heading)
        for opening in re.finditer(r"[(\[,/]| in ", plain):
            if quantity := self.find(plain[: opening.start()]):
                unit = plain[opening.end() :].strip()
                return quantity, re.sub(r"[)\]]$", "", unit) if opening[0] in "([" else unit
        return None

    def nearest(self, text: str, likeness: float = 0.5) -> Quantity | None:
        """The quantity most like a text that names none, if it is alike enough (0 to 1)."""
        squeezed = squeeze(text)
        # A bare `iv_dl_g` most likely means the product's, and that is the last stage's.
        for quantity in reversed(self._by_name.values()):
            if squeezed in (squeeze(quantity.kind.key), squeeze(quantity.kind.label)):
                return quantity
        close = get_close_matches(squeezed, self._by_squeezed, n=1, cutoff=likeness)
        return self._by_squeezed[close[0]] if close else None

    def setting_like(self, heading: str) -> Quantity | None:
        """The setting that a heading nearly names, or names with a wrong stage or none."""
        if (match := self.find_with_unit(heading)) and match[0] not in self.settings:
            return None
        unitless = re.sub(r"[(\[].*", "", heading[:200])
        bare, stageless = squeeze(unitless), squeeze(re.split(r"[.:]", unitless)[-1])

        def likeness(quantity: Quantity) -> float:
            spellings = (squeeze(quantity.name), squeeze(quantity.title))
            return max(SequenceMatcher(None, bare, each).ratio() for each in spellings)

        nearest = max(self.settings, key=likeness)
        if likeness(nearest) >= _ALIKE_ENOUGH_FOR_A_SLIP:
            return nearest
        of_its_kind = [
            each
            for each in self.settings
            if bare.endswith(squeeze(each.kind.key)) or stageless == squeeze(each.kind.label)
        ]
        return max(of_its_kind, key=likeness, default=None)

    def unknown(self, text: str) -> str:
        """What to tell the writer of a text that names no quantity."""
        nearest = self.nearest(text)
        advice = f"Did you mean '{nearest.name}'?" if nearest else suggest(text, self._by_name)
        return f"'{text}' is not a quantity of this line. {advice}"
