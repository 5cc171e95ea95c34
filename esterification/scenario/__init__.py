"""The validated description of a line and of the question asked of it."""

from esterification.scenario.schema import Scenario

__all__ = ["Scenario"]
