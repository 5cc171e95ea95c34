"""The kinetic model of a PET line."""

from esterification.model.parameters import ParameterSet, default_parameters
from esterification.model.reactors import Reactor

__all__ = ["ParameterSet", "Reactor", "default_parameters"]
