"""Multi-objective search on any function of bounded variables."""

from optimizer.problem import Problem

__all__ = ["Problem"]
