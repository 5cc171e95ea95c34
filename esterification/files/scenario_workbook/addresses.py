"""The cells that name a quantity or a change (stage, what, part), to keys and back."""

from collections.abc import Iterable

from esterification.files import fields
from esterification.files.fields import Field
from esterification.quantities.table import FEED, FEED_KINDS, LINE, LINE_KINDS, STAGE_KINDS, Kind
from esterification.scenario.checks import SEARCH
from esterification.scenario.draft import THROUGHPUT_PCT
from esterification.scenario.names import squeeze
from esterification.scenario.wording import TAG_ROLES


def _of_kinds(kinds: dict[str, Kind], place: str = "") -> list[Field]:
    return [
        Field(f"{place}{key}", kind.heading, kind.meaning, aliases=(kind.label, *kind.aliases))
        for key, kind in kinds.items()
    ]


def _of_fields(known: Iterable[Field], place: str = "") -> list[Field]:
    return [
        Field(
            f"{place}{field.key}",
            f"{field.label} ({field.unit})" if field.unit else field.label,
            field.meaning,
            aliases=(field.label,),
        )
        for field in known
    ]


_STAGE_QUANTITIES = _of_kinds(STAGE_KINDS)
_OTHER_QUANTITIES = [*_of_kinds(FEED_KINDS, f"{FEED}."), *_of_kinds(LINE_KINDS, f"{LINE}.")]
QUANTITIES = (*_STAGE_QUANTITIES, *_OTHER_QUANTITIES)

_EQUIPMENT = _of_fields(fields.EQUIPMENT)
_OTHER_INPUTS = [
    Field(THROUGHPUT_PCT, "Throughput (%)", "Of today's. It scales residence times, not levels."),
    *_of_fields(fields.LINE_EQUIPMENT, f"{LINE}."),
    *_of_fields(fields.PRICES, "prices."),
    *_of_fields(fields.SEARCH, f"{SEARCH}."),
]
OTHER_CHANGES = (*_EQUIPMENT, *_OTHER_INPUTS)

_OF_A_STAGE = [*_STAGE_QUANTITIES, *_EQUIPMENT]
_STAGELESS = [*_OTHER_QUANTITIES, *_OTHER_INPUTS]
_PARTS = [
    Field(field.key, field.label.lower())
    for field in (*fields.SETTING, *fields.LIMIT, *fields.OBJECTIVE[1:])
]
PARTS = tuple(part.label for part in _PARTS)


class Addresses:
    """What is not recognised passes through, for the checks of the scenario to report."""

    def __init__(self, stages: list[str], *, has_throughput: bool = False) -> None:
        self._stages = {squeeze(stage): stage for stage in stages}
        self._has_throughput = has_throughput
        self._cells = {field.key: ("", field.label) for field in _STAGELESS} | {
            f"{stage}.{field.key}": (stage, field.label)
            for stage in stages
            for field in _OF_A_STAGE
        }

    def cells(self, key: str) -> tuple[str, str, str]:
        """The three cells that stand for a key."""
        head, _, last = key.rpartition(".")
        part = next((each.label for each in _PARTS if each.key == last), "")
        if key not in self._cells and head in self._cells and part:
            return self._cells[head][0], self._cells[head][1], part
        stage, what = self._cells.get(key, ("", key))
        return stage, what, ""

    def key(self, stage: str, what: str, part: str = "") -> str:
        """The key that three cells stand for."""
        stageless = _find(what, _STAGELESS)
        if squeeze(what) == "throughput" and not self._has_throughput:
            stageless = THROUGHPUT_PCT
        if self.knows(stage) and (of_a_stage := _find(what, _OF_A_STAGE)):
            key = f"{self._stages[squeeze(stage)]}.{of_a_stage}"
        elif stageless and squeeze(stage) in ("", stageless.partition(".")[0]):
            key = stageless
        elif what.startswith(f"{stage}.") or squeeze(what) in TAG_ROLES:
            key = what  # the stage beside it was proposed for a column, and left standing
        else:
            key = f"{stage}.{what}" if stage else what
        return f"{key}.{_find(part, _PARTS) or part}" if part else key

    def knows(self, stage: str) -> bool:
        """Whether a text names a stage of the line."""
        return bool(stage) and squeeze(stage) in self._stages

    @staticmethod
    def needs_stage(stage: str, what: str) -> bool:
        """Whether these cells name something of a stage."""
        return _find(what, _OF_A_STAGE) is not None and squeeze(stage) != LINE


def _find(text: str, known: list[Field]) -> str | None:
    """The key that a text gives: as itself, or as a label with or without its unit."""
    wanted = squeeze(text)
    for field in known:
        unit = "".join(field.label.partition(" (")[1:])
        words = (field.key, field.label, *field.aliases, *(each + unit for each in field.aliases))
        if wanted in map(squeeze, words):
            return field.key
    return None
