"""The search algorithms, by name."""

from collections.abc import Mapping

from optimizer.algorithms.base import Algorithm, Generational
from optimizer.algorithms.ca_moea import CaMoea
from optimizer.algorithms.knea import Knea
from optimizer.algorithms.maoea_srv import MaoeaSrv
from optimizer.algorithms.moead_ur import MoeadUr
from optimizer.algorithms.nrv_moea import NrvMoea, NrvMoeaProse
from optimizer.algorithms.nrv_moea_plus import NrvMoeaPlus
from optimizer.algorithms.vaea import Vaea

__all__ = ["ALGORITHMS", "Algorithm", "Generational"]

ALGORITHMS: Mapping[str, type[Algorithm]] = {
    "nrv-moea": NrvMoea,
    "moead-ur": MoeadUr,
    "maoea-srv": MaoeaSrv,
    "ca-moea": CaMoea,
    "vaea": Vaea,
    "knea": Knea,
    "nrv-moea-prose": NrvMoeaProse,
    "nrv-moea-plus": NrvMoeaPlus,
}
