"""Arithmetic on four points at once, for kernels.

A value of the type `Lanes` holds one number for each of four points, and compiles to the
processor's vector instructions. Kernels write it like a float, and plain numbers mix with it.
A comparison gives a `Mask`, which `where` takes in place of an `if`. No operation but `any_of`
looks across lanes, so a point's result never depends on the points beside it.

numba has no vector type, and does not vectorise a solver's branching loops by itself.
The functions here exist only inside kernels: each is written as the code that it compiles to,
and is called without its first argument.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer, infer_global
from numba.extending import lower_builtin, lower_cast, models, register_model

from optimizer.arrays import Floats
from optimizer.compiling import inner_kernel

LANES = 4

Lanes: TypeAlias = Any
"""A number for each point."""
Mask: TypeAlias = Any
"""A truth value for each point. Combine masks with `&`, `|` and `~`."""
Block: TypeAlias = Any
"""A vector or matrix of `Lanes`, indexed as `vector[i]` or `matrix[i][j]`. Bounds are unchecked."""

_Emit: TypeAlias = Callable[..., Any]
_FLOATS = ir.VectorType(ir.DoubleType(), LANES)
_INTEGERS = ir.VectorType(ir.IntType(64), LANES)
_NUMBERS = (types.Number, types.Boolean)
_FUSED = ("contract",)  # a product and a sum may become one instruction


class _LanesType(types.Type):  # type: ignore[misc]
    def unify(self, _: object, other: object) -> "_LanesType | None":
        return self if isinstance(other, types.Number) else None


class _MaskType(types.Type):  # type: ignore[misc]
    pass


class _BlockType(types.Type):  # type: ignore[misc]
    def __init__(self, shape: tuple[int, ...]) -> None:
        self.shape = shape
        super().__init__(f"Block{shape}")


LANES_TYPE, _MASK = _LanesType("Lanes"), _MaskType("Mask")
for _kind, _layout in (
    (_LanesType, _FLOATS),
    (_MaskType, _INTEGERS),
    (_BlockType, _FLOATS.as_pointer()),
):
    register_model(_kind)(
        lambda manager, kind, layout=_layout: models.PrimitiveModel(manager, kind, layout)
    )


def _spread(context: Any, builder: Any, source: Any, _: Any, number: Any) -> Any:
    number, lanes = context.cast(builder, number, source, types.float64), _FLOATS(None)
    for lane in range(LANES):
        lanes = builder.insert_element(lanes, number, cgutils.int32_t(lane))
    return lanes


for _number in _NUMBERS:
    lower_cast(_number, _LanesType)(_spread)


def _declare(function: object, signature_for: Callable[..., Any]) -> None:
    """Tell numba the signature of `function` for the types of its arguments, or None."""

    def generic(_: object, arguments: tuple[Any, ...], __: object) -> Any:
        return signature_for(*arguments)

    template = type("Typing", (AbstractTemplate,), {"key": function, "generic": generic})
    infer_global(function, types.Function(infer(template)))


def _define(function: object, signature: Any, emit: _Emit) -> None:
    """Give `function` a meaning on lanes. Operators keep their own for plain numbers."""

    def signature_for(*given: Any) -> Any:
        fits = len(given) == len(signature.args) and all(
            kind == wanted or (wanted == LANES_TYPE and isinstance(kind, _NUMBERS))
            for kind, wanted in zip(given, signature.args, strict=True)
        )
        is_ours = function is emit or LANES_TYPE in given or _MASK in given
        return signature if fits and is_ours else None

    _declare(function, signature_for)
    lower_builtin(function, *signature.args)(
        lambda _context, builder, _signature, values: emit(builder, *values)
    )


def _operation(signature: Any) -> Callable[[_Emit], _Emit]:
    def define(emit: _Emit) -> _Emit:
        _define(emit, signature, emit)
        return emit

    return define


def _llvm(name: str) -> _Emit:
    def emit(builder: Any, x: Any) -> Any:
        kind, full_name = ir.FunctionType(_FLOATS, [_FLOATS]), f"llvm.{name}.v{LANES}f64"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, full_name), [x])

    return emit


def _instruction(name: str, **options: object) -> _Emit:
    return lambda builder, *values: getattr(builder, name)(*values, **options)


def _comparison(sign: str) -> _Emit:
    return lambda builder, a, b: builder.sext(builder.fcmp_ordered(sign, a, b), _INTEGERS)


for _name, _code in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _function in (getattr(operator, _name), getattr(operator, f"i{_name}")):
        _define(_function, LANES_TYPE(LANES_TYPE, LANES_TYPE), _instruction(_code, flags=_FUSED))
for _name in ("and", "or"):
    for _function in (getattr(operator, f"{_name}_"), getattr(operator, f"i{_name}")):
        _define(_function, _MASK(_MASK, _MASK), _instruction(f"{_name}_"))
for _name, _code in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
    _define(getattr(operator, _name), _MASK(LANES_TYPE, LANES_TYPE), _comparison(_code))
_define(operator.xor, _MASK(_MASK, _MASK), _instruction("xor"))
_define(operator.invert, _MASK(_MASK), lambda builder, x: builder.xor(x, _INTEGERS([-1] * LANES)))
_define(operator.neg, LANES_TYPE(LANES_TYPE), _instruction("fneg"))
_define(abs, LANES_TYPE(LANES_TYPE), _llvm("fabs"))

sqrt = _operation(LANES_TYPE(LANES_TYPE))(_llvm("sqrt"))
log = _operation(LANES_TYPE(LANES_TYPE))(_llvm("log"))


@_operation(LANES_TYPE(LANES_TYPE))
def everywhere(_: Any, number: Any) -> Any:
    """The same number in every lane."""
    return number


@_operation(_MASK())
def nowhere(_: Any) -> Any:
    """A mask that is false in every lane."""
    return _INTEGERS(None)


@_operation(LANES_TYPE(_MASK, LANES_TYPE, LANES_TYPE))
def where(builder: Any, mask: Any, if_true: Any, if_false: Any) -> Any:
    """One value or the other, lane by lane."""
    return builder.select(builder.icmp_signed("<", mask, _INTEGERS(None)), if_true, if_false)


@_operation(LANES_TYPE(LANES_TYPE, LANES_TYPE))
def maximum(builder: Any, a: Any, b: Any) -> Any:
    """The larger value, or `a` if either is not a number."""
    return builder.select(builder.fcmp_ordered(">", b, a), b, a)


@_operation(LANES_TYPE(LANES_TYPE, LANES_TYPE))
def minimum(builder: Any, a: Any, b: Any) -> Any:
    """The smaller value, or `a` if either is not a number."""
    return builder.select(builder.fcmp_ordered("<", b, a), b, a)


@_operation(types.boolean(_MASK))
def any_of(builder: Any, mask: Any) -> Any:
    """Whether a mask is true in any lane."""
    bits = builder.bitcast(builder.icmp_signed("<", mask, _INTEGERS(None)), ir.IntType(LANES))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


@_operation(LANES_TYPE(LANES_TYPE))
def exp(builder: Any, x: Any) -> Any:
    """e^x as 2^n e^r, with e^r from its series. LLVM's own would take one lane at a time.

    x is held to the range of normal floats, -708 to 709.
    """

    def constant(number: float) -> Any:
        return _FLOATS([number] * LANES)

    def multiply_add(a: Any, b: Any, c: Any) -> Any:
        return builder.fadd(builder.fmul(a, b, flags=_FUSED), c, flags=_FUSED)

    x = minimum(builder, maximum(builder, x, constant(-708.0)), constant(709.0))
    # Adding this rounds to a whole n, and leaves n's biased exponent in the lowest bits.
    rounder = constant(1.5 * 2**52 + 1023)
    rounded = multiply_add(x, constant(1 / math.log(2)), rounder)
    n = builder.fsub(rounded, rounder)
    for part_of_ln_2 in (0.693145751953125, 1.4286068203094173e-06):  # the first is exact times n
        x = multiply_add(n, constant(-part_of_ln_2), x)
    # Estrin's scheme: pairs of terms do not wait for each other.
    terms = [constant(1 / math.factorial(power)) for power in range(14)]
    while len(terms) > 1:
        pairs = [terms[place : place + 2] for place in range(0, len(terms), 2)]
        terms = [multiply_add(pair[1], x, pair[0]) if pair[1:] else pair[0] for pair in pairs]
        x = builder.fmul(x, x)
    scale = builder.shl(builder.bitcast(rounded, _INTEGERS), _INTEGERS([52] * LANES))
    return builder.fmul(terms[0], builder.bitcast(scale, _FLOATS))


def block(*shape: int) -> Block:
    """Room for a vector or matrix of a constant shape, unset, until the calling kernel returns."""
    raise TypeError("A block exists only inside a kernel.")


def _block_signature(*sizes: Any) -> Any:
    if not all(isinstance(size, types.IntegerLiteral) for size in sizes):
        return None
    return _BlockType(tuple(size.literal_value for size in sizes))(*sizes)


def _allocate(_: Any, builder: Any, signature: Any, __: Any) -> Any:
    return cgutils.alloca_once(builder, _FLOATS, math.prod(signature.return_type.shape))


def _item_signature(kind: Any, *index: Any) -> Any:
    if not (isinstance(kind, _BlockType) and isinstance(index[0], types.Integer)):
        return None
    return (_BlockType(kind.shape[1:]) if kind.shape[1:] else LANES_TYPE)(kind, types.intp)


def _item(_: Any, builder: Any, signature: Any, values: Any) -> Any:
    row_shape = signature.args[0].shape[1:]
    offset = builder.mul(values[1], cgutils.intp_t(math.prod(row_shape)))
    place = builder.gep(values[0], [offset], inbounds=True)
    return place if row_shape else builder.load(place)


def _set_item_signature(kind: Any, *_: Any) -> Any:
    is_vector = isinstance(kind, _BlockType) and len(kind.shape) == 1
    return types.none(kind, types.intp, LANES_TYPE) if is_vector else None


def _set_item(context: Any, builder: Any, _: Any, values: Any) -> Any:
    builder.store(values[2], builder.gep(values[0], [values[1]], inbounds=True))
    return context.get_dummy_value()


def _numbers(_: Any, builder: Any, __: Any, values: Any) -> Any:
    """A block's memory as plain numbers."""
    return builder.bitcast(values[0], ir.DoubleType().as_pointer())


for _function, _signature_for, _emit in (
    (block, _block_signature, _allocate),
    (operator.getitem, _item_signature, _item),
    (operator.setitem, _set_item_signature, _set_item),
    (_numbers, types.CPointer(types.float64), _numbers),
):
    _declare(_function, _signature_for)
    _first = types.IntegerLiteral if _function is block else _BlockType
    lower_builtin(_function, _first, types.VarArg(types.Any))(_emit)


@inner_kernel
def put_lane(vector: Block, lane: int, values: Floats) -> None:
    """Copy one point's values into its lane of a vector."""
    numbers = _numbers(vector)  # type: ignore[call-arg]
    for place in range(len(values)):
        numbers[place * LANES + lane] = values[place]


@inner_kernel
def take_lane(vector: Block, lane: int, values: Floats) -> None:
    """Copy one lane of a vector into its point's values."""
    numbers = _numbers(vector)  # type: ignore[call-arg]
    for place in range(len(values)):
        values[place] = numbers[place * LANES + lane]
