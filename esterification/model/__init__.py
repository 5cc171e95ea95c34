"""The kinetic model of a PET line."""

import optimizer.windows_runtime  # noqa: F401 (before numba)
from esterification.model.line import Line, Reactor, Status
from esterification.model.parameters import ParameterSet, default_parameters

__all__ = ["Line", "ParameterSet", "Reactor", "Status", "default_parameters"]
