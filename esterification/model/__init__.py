"""The kinetic model of a PET line."""

from esterification.model.line import Line, Reactor, Status
from esterification.model.parameters import ParameterSet, default_parameters

__all__ = ["Line", "ParameterSet", "Reactor", "Status", "default_parameters"]
