"""The one way in which a stored format moves from version to version."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

VERSION = "format_version"

Migration = Callable[[dict[str, Any]], None]
"""Turns the content of one version, in place, into that of the next."""


class NewerFormatError(ValueError):
    """The content was stored by a later release."""


@dataclass(frozen=True)
class StoredFormat:
    """A format's history: `migrations[0]` leads from version 1 to 2, and so on.

    >>> rename = lambda content: content.update(mass=content.pop("weight"))
    >>> StoredFormat([rename]).upgraded({"format_version": 1, "weight": 3})
    {'format_version': 2, 'mass': 3}
    """

    migrations: Sequence[Migration] = ()

    @property
    def version(self) -> int:
        """The version that is written today."""
        return len(self.migrations) + 1

    def upgraded(self, content: Mapping[str, Any]) -> dict[str, Any]:
        """The content in today's version. Content that states none is taken to be of today's.

        A version that is no whole number from 1 stays as it is, for the format's own checks.
        """
        stated = content.get(VERSION)
        if isinstance(stated, bool) or not isinstance(stated, int | float):
            return dict(content)
        if stated > self.version:
            raise NewerFormatError(
                f"this is format version {stated:g}, and this petopt reads up to "
                f"version {self.version}. Install a newer petopt."
            )
        if stated not in range(1, self.version):
            return dict(content)
        result = deepcopy(dict(content))
        for migrate in self.migrations[int(stated) - 1 :]:
            migrate(result)
        return result | {VERSION: self.version}
