"""The cells that name a quantity or a change (stage, what, part), to keys and back."""

from esterification.files import fields
from esterification.quantities.table import (
    FEED,
    FEED_SETTINGS,
    LINE,
    LINE_TOTALS,
    OUTLETS,
    STAGE_SETTINGS,
)
from esterification.scenario.changes import THROUGHPUT
from esterification.scenario.checks import SEARCH
from esterification.scenario.names import squeeze

_OF_A_STAGE = {key: kind.heading for key, kind in (OUTLETS | STAGE_SETTINGS).items()}
_STAGELESS = {
    f"{place}.{key}": kind.heading
    for place, kinds in ((FEED, FEED_SETTINGS), (LINE, LINE_TOTALS))
    for key, kind in kinds.items()
}
QUANTITIES = (*_OF_A_STAGE.values(), *_STAGELESS.values())

_OF_A_STAGE |= {
    field.key: f"{field.label} ({field.unit})" if field.unit else field.label
    for field in fields.EQUIPMENT
}
_STAGELESS[THROUGHPUT] = "Throughput (%)"
# Without the search options, as a drop-down list holds only 255 characters.
CHANGEABLE = (*_OF_A_STAGE.values(), *_STAGELESS.values())
_STAGELESS |= {f"{SEARCH}.{field.key}": field.label for field in fields.SEARCH}

_PARTS = {
    field.key: field.label.lower()
    for field in (*fields.SETTING, *fields.LIMIT, *fields.OBJECTIVE[1:])
}
PARTS = tuple(_PARTS.values())


class Addresses:
    """What is not recognised passes through, for the checks of the scenario to report."""

    def __init__(self, stages: list[str]) -> None:
        self._stages = {squeeze(stage): stage for stage in stages}
        self._cells = {key: ("", label) for key, label in _STAGELESS.items()} | {
            f"{stage}.{key}": (stage, label)
            for stage in stages
            for key, label in _OF_A_STAGE.items()
        }

    def cells(self, key: str) -> tuple[str, str, str]:
        head, _, part = key.rpartition(".")
        if key not in self._cells and head in self._cells and part in _PARTS:
            stage, what = self._cells[head]
            return stage, what, _PARTS[part]
        stage, what = self._cells.get(key, ("", key))
        return stage, what, ""

    def key(self, stage: str, what: str, part: str = "") -> str:
        stageless = _find(what, _STAGELESS)
        if self.knows(stage) and (of_a_stage := _find(what, _OF_A_STAGE)):
            key = f"{self._stages[squeeze(stage)]}.{of_a_stage}"
        elif stageless and squeeze(stage) in ("", stageless.partition(".")[0]):
            key = stageless
        else:
            key = f"{stage}.{what}" if stage else what
        return f"{key}.{_find(part, _PARTS) or part}" if part else key

    def knows(self, stage: str) -> bool:
        return bool(stage) and squeeze(stage) in self._stages

    @staticmethod
    def needs_stage(what: str) -> bool:
        return _find(what, _OF_A_STAGE) is not None


def _find(text: str, labels: dict[str, str]) -> str | None:
    """The key that a text gives: as itself, or as its label with or without the unit."""
    wanted = squeeze(text)
    for key, label in labels.items():
        if wanted in (squeeze(key), squeeze(label), squeeze(label.partition(" (")[0])):
            return key
    return None
