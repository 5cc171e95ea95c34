"""What a file says, before it is checked."""

from dataclasses import dataclass

from esterification.scenario.faults import Key, Locate
from esterification.scenario.wording import Entry


@dataclass(frozen=True)
class Written:
    given: Entry
    locate: Locate
    faults: tuple[str, ...] = ()
    """Those that showed in reading it."""
    settled: tuple[Key, ...] = ()
    """The keys that these faults spoil, of which nothing more need be said."""
    further: str | None = None
    """In a report of several scenarios, the others, as a JSON list."""
