"""Finding the quantity that a user means, by its name or its label, in any case or spacing."""

import re
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher, get_close_matches
from functools import cached_property, lru_cache
from itertools import takewhile

from esterification.quantities.layout import LineLayout
from esterification.quantities.numerals import plain_text
from esterification.quantities.table import FEED, LINE, Kind, Quantity

_ALIKE_ENOUGH_FOR_A_SLIP = 0.85
_LETTERS_OF_A_STEM = 3


def squeeze(name: str) -> str:
    """What is left of a name when case, spacing and separators do not count."""
    return re.sub(r"[\s_.:'-]+", "", plain_text(name).casefold())


def stage_like(text: str, stages: Iterable[str]) -> str | None:
    """The stage that a text is a slip for, or else the last that starts as it does.

    Mere likeness will not do: `final_polymerization` is most like `prepolymerization`.
    """
    by_squeezed = {squeeze(stage): stage for stage in reversed(list(stages))}
    wanted = squeeze(text)
    if close := get_close_matches(wanted, by_squeezed, n=1, cutoff=_ALIKE_ENOUGH_FOR_A_SLIP):
        return by_squeezed[close[0]]
    stems = {
        stage: len(list(takewhile(bool, map(str.__eq__, wanted, each))))
        for each, stage in by_squeezed.items()
    }
    best = max(stems, key=stems.__getitem__, default=None)
    return best if best is not None and stems[best] >= _LETTERS_OF_A_STEM else None


def stage_advice(text: str, stages: list[str]) -> str:
    """What to tell the writer of a text that names no stage."""
    meant = stage_like(text, stages)
    listed = f"The stages are: {', '.join(stages)}."
    return f"Did you mean '{meant}'? {listed}" if meant else listed


def _words_for(kind: Kind) -> Iterator[str]:
    yield from (kind.key, kind.label, *kind.aliases)


class QuantityNames:
    """The quantities of a line, under all that they may be called. `names_for` gives them."""

    def __init__(self, layout: LineLayout) -> None:
        self.layout = layout
        self.settings = layout.settings
        self._by_name = {each.name: each for each in layout.settings + layout.results}

    @cached_property
    def _by_squeezed(self) -> dict[str, Quantity]:
        return {
            squeeze(f"{each.place}{word}{unit}"): each
            for each in self.layout.conceivable
            for word in _words_for(each.kind)
            for unit in ("", f"({each.kind.unit})")
        }

    def find(self, text: str) -> Quantity | None:
        """The quantity of this line that a text names."""
        quantity = self._by_name.get(text) or self._by_squeezed.get(squeeze(text))
        return quantity if quantity and quantity.name in self._by_name else None

    def find_with_unit(self, heading: str) -> tuple[Quantity, str] | None:
        """The quantity of a heading such as `Esterification: pressure (barg)`, and that unit."""
        match = self.conceivable(heading)
        return match if match and match[0].name in self._by_name else None

    def absence(self, heading: str) -> str | None:
        """If a heading names a quantity that this line lacks: why it does."""
        match = self.conceivable(heading)
        return self.layout.absence(match[0]) if match else None

    def conceivable(self, heading: str) -> tuple[Quantity, str] | None:
        """As `find_with_unit`, also for the quantities that this line lacks."""
        if quantity := self._by_name.get(heading) or self._by_squeezed.get(squeeze(heading)):
            states_unit = squeeze(heading).endswith(squeeze(f"({quantity.kind.unit})"))
            return quantity, quantity.kind.unit if states_unit else ""
        plain = plain_text(heading)
        for opening in re.finditer(r"[(\[,/]| in ", plain):
            if quantity := self._by_squeezed.get(squeeze(plain[: opening.start()])):
                unit = plain[opening.end() :].strip()
                return quantity, re.sub(r"[)\]]$", "", unit) if opening[0] in "([" else unit
        return None

    def nearest(self, text: str, likeness: float = 0.5) -> Quantity | None:
        """The quantity most like a text that names none, if it is alike enough (0 to 1)."""
        *head, tail = re.split(r"[.:]", text)
        place = stage_like(".".join(head), [FEED, LINE, *self.layout.stages])
        # With no stage to go by, it is most likely the product's, and that is the last stage's.
        last = self.layout.stages[-1:]
        for places in ([place], [*last, LINE, FEED]):
            words = {
                squeeze(word): each
                for each in reversed(self._by_name.values())
                if each.place in places
                for word in _words_for(each.kind)
            }
            cutoff = max(likeness, 0.7)
            starts = [word for word in words if word.startswith(squeeze(tail) or "\0")]
            if close := get_close_matches(squeeze(tail), words, n=1, cutoff=cutoff) or starts:
                return words[close[0]]
        present = [word for word, each in self._by_squeezed.items() if each.name in self._by_name]
        close = get_close_matches(squeeze(text), present, n=1, cutoff=max(likeness, 0.8))
        return self._by_squeezed[close[0]] if close else None

    def setting_like(self, heading: str) -> Quantity | None:
        """The setting that a heading nearly names, or names with a wrong stage or none."""
        if (match := self.find_with_unit(heading)) and match[0] not in self.settings:
            return None
        unitless = re.sub(r"[(\[].*", "", heading[:200])
        *head, tail = re.split(r"[.:]", unitless)
        bare, stageless = squeeze(unitless), squeeze(tail)

        def likeness(quantity: Quantity) -> float:
            spellings = (squeeze(quantity.name), squeeze(quantity.title))
            return max(SequenceMatcher(None, bare, each).ratio() for each in spellings)

        of_its_kind = [
            each
            for each in self.settings
            if bare.endswith(squeeze(each.kind.key)) or stageless == squeeze(each.kind.label)
        ]
        stage = stage_like(".".join(head), self.layout.stages)
        if of_its_kind:
            return max(of_its_kind, key=lambda each: (each.place == stage, likeness(each)))
        nearest = max(self.settings, key=likeness)
        return nearest if likeness(nearest) >= _ALIKE_ENOUGH_FOR_A_SLIP else None

    def unknown(self, text: str) -> str:
        """What to tell the writer of a text that names no quantity of this line."""
        if absence := self.absence(text):
            return absence
        fault, stages = f"'{text}' is not a quantity of this line.", self.layout.stages
        if nearest := self.nearest(text):
            fault += f" Did you mean '{nearest.name}'?"
            if squeeze(text).startswith(squeeze(nearest.place)) or nearest.place not in stages:
                return fault
            return f"{fault} The stages are: {', '.join(stages)}."
        keys = dict.fromkeys(
            each.kind.key for each in self._by_name.values() if each.place in stages
        )
        return f"{fault} Join a stage ({', '.join(stages)}) by a dot to one of: {', '.join(keys)}."


@lru_cache(maxsize=64)
def names_for(layout: LineLayout) -> QuantityNames:
    """The names of a line's quantities, worked out once for each layout."""
    return QuantityNames(layout)
