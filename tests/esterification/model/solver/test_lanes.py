import numba
import numpy as np

from esterification.model.solver.lanes import (
    LANES,
    block,
    exp,
    log,
    maximum,
    put_lane,
    take_lane,
    where,
)
from esterification.model.solver.sparse import product_with, weighted_sum

MATRIX = np.array([[0, 2.0], [0, 0], [-1, 0.5]])
PRODUCT, SUM = product_with(MATRIX), weighted_sum(np.array([3.0, -1]), 7)


@numba.njit
def worked_out(pairs):
    results, given, out = np.empty((len(pairs), 9)), block(2), block(9)
    for first in range(0, len(pairs), LANES):
        for lane in range(LANES):
            put_lane(given, lane, pairs[first + lane])
        a, b = given[0], given[1]
        PRODUCT(given, out)
        out[3], out[4], out[5], out[6] = SUM(given), exp(a), log(abs(b)), maximum(a, b)
        out[7] = where((a > 0) & ~(b >= a) | (b == 1), -a / b, 2)
        out[8] = where((a < 0) ^ (b <= 0), 1 - a, a * b)
        for lane in range(LANES):
            take_lane(out, lane, results[first + lane])
    return results


def test_each_lane_computes_as_numpy_does():
    pairs = np.random.default_rng(1).uniform(-700, 700, (4000, 2))
    pairs[:2000] /= 500
    pairs[0], pairs[1] = np.nan, (0, 1)
    a, b = pairs.T
    expected = [
        *(MATRIX @ pairs.T),
        7 + 3 * a - b,
        np.exp(a),
        np.log(abs(b)),
        np.maximum(a, b),
        np.where((a > 0) & ~(b >= a) | (b == 1), -a / b, 2),
        np.where((a < 0) ^ (b <= 0), 1 - a, a * b),
    ]
    expected[1][0] = 0  # a zero in the matrix is no operation at all
    results = worked_out(pairs)
    np.testing.assert_allclose(results.T, expected, rtol=1e-12)
    np.testing.assert_allclose(results[:, 4], np.exp(a), rtol=7e-16)
