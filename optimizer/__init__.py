"""Multi-objective search on any function of bounded variables."""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

import optimizer.windows_runtime  # noqa: F401 (before numba)
from optimizer.algorithms import ALGORITHMS
from optimizer.problem import Problem
from optimizer.search import AllFailedError, Result, Search, minimize

if TYPE_CHECKING:
    from optimizer import benchmarks

__all__ = ["ALGORITHMS", "AllFailedError", "Problem", "Result", "Search", "benchmarks", "minimize"]


def __getattr__(name: str) -> ModuleType:
    """Load the benchmarks only for those who use them."""
    if name == "benchmarks":
        return import_module("optimizer.benchmarks")
    raise AttributeError(f"module 'optimizer' has no attribute {name!r}")
