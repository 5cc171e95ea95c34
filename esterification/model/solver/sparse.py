"""Products with a constant matrix that is mostly zeros, compiled to one instruction an entry."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.core import cgutils, types
from numba.extending import intrinsic

from esterification.model.solver.lanes import LANES, LANES_TYPE, Block, Lanes
from optimizer.arrays import Floats


def _row_times(builder: Any, weights: Floats, vector: Any, offset: float = 0.0) -> Any:
    lanes = vector.type.pointee
    result = lanes([offset or -0.0] * LANES)  # adding -0.0 compiles to nothing
    for place in np.flatnonzero(weights).tolist():
        value = builder.load(cgutils.gep_inbounds(builder, vector, place))
        term = builder.fmul(value, lanes([float(weights[place])] * LANES), flags=("contract",))
        result = builder.fadd(result, term, flags=("contract",))
    return result


def weighted_sum(weights: Floats, offset: float = 0.0) -> Callable[[Block], Lanes]:
    """For kernels, a function of a vector: `offset` + `weights` . its first entries."""

    def define(typing: Any, vector: Any) -> Any:
        def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
            return _row_times(builder, weights, values[0], offset)

        return LANES_TYPE(vector), emit

    function: Callable[[Block], Lanes] = intrinsic(define)
    return function


def product_with(matrix: Floats) -> Callable[[Block, Block], None]:
    """For kernels, a function (vector, result) that sets `result` to `matrix` @ `vector`.

    A block that is a matrix counts as one long vector, row after row.
    """

    def define(typing: Any, vector: Any, result: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
            for row, weights in enumerate(matrix):
                place = cgutils.gep_inbounds(builder, values[1], row)
                builder.store(_row_times(builder, weights, values[0]), place)
            return context.get_dummy_value()

        return types.none(vector, result), emit

    function: Callable[[Block, Block], None] = intrinsic(define)
    return function
