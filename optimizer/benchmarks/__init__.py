"""Published test problems with known fronts, and the instances that NRV-MOEA was judged on.

>>> problem = get("DTLZ2", objectives=5)
>>> problem.reference_front(1000).shape
(1000, 5)
"""

from optimizer.benchmarks.catalogue import NAMES, PAPER_INSTANCES, Instance, get
from optimizer.benchmarks.known_front import Benchmark

__all__ = ["NAMES", "PAPER_INSTANCES", "Benchmark", "Instance", "get"]
