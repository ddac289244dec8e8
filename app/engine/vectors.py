"""Vectors of float32 for kernels, where the compiler's own vectoriser gives up: gathers, and sums kept in registers.

They are LLVM's portable vectors, so they compile for any processor. Arrays are C-contiguous, are indexed flat, and are
not checked for bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_jitable, register_model, type_callable

from .arrays import Array
from .compiled import kernel

WIDTH = 16 if binding.get_host_cpu_features().get("avx512f") else 8
BLOCK = 4 * WIDTH
"""Four sums at once keep the processor busy while each waits for its last addition."""
SPARE = 32
"""What two of the widest vectors hold."""
_INTEGER = ir.IntType(32)
_FLOATS, _INTEGERS = ir.VectorType(ir.FloatType(), WIDTH), ir.VectorType(_INTEGER, WIDTH)
_FAST = ("fast",)


class _Vector(types.Type):
    def __init__(self) -> None:
        super().__init__(f"Vector{WIDTH}")


@register_model(_Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _FLOATS)


_VECTOR = _Vector()


def _widen(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind == _VECTOR:
        return value
    first = builder.insert_element(_FLOATS(None), context.cast(builder, value, kind, types.float32), _INTEGER(0))
    return builder.shuffle_vector(first, first, _INTEGERS(None))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Of the element that the first two arguments name."""
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.gep(data, [context.cast(builder, values[1], signature.args[1], types.intp)])


def _lanewise(build: Callable[..., Any]) -> Callable[..., Any]:
    """Code for a function whose arguments are vectors, or numbers that stand for every lane."""
    return lambda context, builder, signature, values: build(
        builder, *(_widen(context, builder, *each) for each in zip(values, signature.args, strict=True))
    )


def _call(builder: Any, name: str, *values: Any) -> Any:
    kind = ir.FunctionType(_FLOATS, [_FLOATS] * len(values))
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f32")
    return builder.call(function, values, fastmath=_FAST)


def _define_operator(instruction: str, *functions: Callable[..., Any]) -> None:
    code = _lanewise(lambda builder, left, right: getattr(builder, instruction)(left, right, flags=_FAST))
    for function in functions:
        type_callable(function)(lambda _: lambda left, right: _VECTOR if _VECTOR in (left, right) else None)
        for pair in ((_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
            lower_builtin(function, *pair)(code)


_define_operator("fadd", operator.add, operator.iadd)
_define_operator("fsub", operator.sub)
_define_operator("fmul", operator.mul, operator.imul)
_define_operator("fdiv", operator.truediv)


def _operation(definition: Callable[..., Any]) -> Callable[..., Any]:
    return intrinsic(definition)


@_operation
def load(_: Any, array: Any, index: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature, values), _FLOATS.as_pointer())
        return builder.load(address, align=4)

    return (_VECTOR(array, index), code) if array.dtype == types.float32 and array.layout == "C" else None


@_operation
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    """Into float32, or into int32 with the fractions dropped."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> None:
        value = builder.fptosi(values[2], _INTEGERS) if array.dtype == types.int32 else values[2]
        builder.store(value, builder.bitcast(_address(context, builder, signature, values), value.type.as_pointer()), 4)

    is_fit = array.dtype in (types.float32, types.int32) and array.layout == "C"
    return (types.void(array, index, vector), code) if is_fit else None


@_operation
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start this element on its way into the second-level cache. It may lie beyond the array."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> None:
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[_INTEGER] * 3])
        address = builder.bitcast(_address(context, builder, signature, values), cgutils.voidptr_t)
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, _INTEGER(0), _INTEGER(2), _INTEGER(1)])

    return types.void(array, index), code


@_operation
def repeat(_: Any, number: Any) -> Any:
    return _VECTOR(number), _lanewise(lambda builder, value: value)


@_operation
def count_from(_: Any, first: Any) -> Any:
    return _VECTOR(first), _lanewise(
        lambda builder, value: builder.fadd(value, _FLOATS(list(map(float, range(WIDTH)))))
    )


@_operation
def least(_: Any, first: Any, second: Any) -> Any:
    return _VECTOR(first, second), _lanewise(lambda builder, *values: _call(builder, "minnum", *values))


@_operation
def greatest(_: Any, first: Any, second: Any) -> Any:
    return _VECTOR(first, second), _lanewise(lambda builder, *values: _call(builder, "maxnum", *values))


@_operation
def root(_: Any, vector: Any) -> Any:
    return _VECTOR(vector), _lanewise(lambda builder, value: _call(builder, "sqrt", value))


@_operation
def magnitude(_: Any, vector: Any) -> Any:
    return _VECTOR(vector), _lanewise(lambda builder, value: _call(builder, "fabs", value))


@_operation
def floor(_: Any, vector: Any) -> Any:
    return _VECTOR(vector), _lanewise(lambda builder, value: _call(builder, "floor", value))


@_operation
def one_on(_: Any, vector: Any, following: Any) -> Any:
    """What a load one element later would give, for less than a load that straddles two cache lines costs."""
    lanes = _INTEGERS(list(range(1, WIDTH + 1)))
    return _VECTOR(vector, following), _lanewise(lambda builder, *pair: builder.shuffle_vector(*pair, lanes))


@_operation
def where_below(_: Any, vector: Any, tested: Any, limit: Any) -> Any:
    """`vector` in the lanes where `tested` is below `limit`, and zero in the others."""
    return _VECTOR(vector, tested, limit), _lanewise(
        lambda builder, value, *pair: builder.select(builder.fcmp_ordered("<", *pair), value, _FLOATS(None))
    )


@_operation
def pairs_at(_: Any, places: Any, index: Any, array: Any) -> Any:
    """The elements of `array` at the int32 `places[index:]`, and the ones after them."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start = context.make_array(array)(context, builder, values[2]).data
        pairs = _pairs_by_loads(builder, start, _address(context, builder, signature, values))
        return context.make_tuple(builder, signature.return_type, pairs)

    return types.UniTuple(_VECTOR, 2)(places, index, array), code


@_operation
def pairs_along(_: Any, array: Any, places: Any) -> Any:
    """As `pairs_at`, and faster where the whole `places` rise in one or two short runs.

    `array` needs `SPARE` elements before the least place and after the greatest.
    """

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start = context.make_array(array)(context, builder, values[0]).data
        read = _pairs_by_shuffles if WIDTH == 16 else _pairs_by_lanes
        pairs = read(builder, start, builder.fptosi(values[1], _INTEGERS))
        return context.make_tuple(builder, signature.return_type, pairs)

    return types.UniTuple(_VECTOR, 2)(array, places), code


def _pairs_by_loads(builder: Any, start: Any, numbers: Any) -> list[Any]:
    """Each pair is one plain load, which is faster than a gather instruction."""
    pair, halves = ir.DoubleType(), []
    for half in range(2):
        pairs = ir.VectorType(pair, WIDTH // 2)(None)
        for lane in range(WIDTH // 2):
            place = builder.load(builder.gep(numbers, [_INTEGER(half * WIDTH // 2 + lane)]))
            address = builder.bitcast(builder.gep(start, [builder.zext(place, ir.IntType(64))]), pair.as_pointer())
            pairs = builder.insert_element(pairs, builder.load(address, align=4), _INTEGER(lane))
        halves.append(builder.bitcast(pairs, _FLOATS))
    return [builder.shuffle_vector(*halves, _INTEGERS(list(range(side, 2 * WIDTH, 2)))) for side in range(2)]


def _pairs_by_lanes(builder: Any, start: Any, places: Any) -> list[Any]:
    numbers = cgutils.alloca_once_value(builder, places)
    return _pairs_by_loads(builder, start, builder.bitcast(numbers, _INTEGER.as_pointer()))


def _pairs_by_shuffles(builder: Any, start: Any, places: Any) -> list[Any]:
    """AVX-512 picks from 32 elements in registers: here those from the first place on, and those up to the last."""
    kind = ir.FunctionType(_FLOATS, [_FLOATS, _INTEGERS, _FLOATS])
    shuffle = cgutils.get_or_insert_function(builder.module, kind, "llvm.x86.avx512.vpermi2var.ps.512")

    def window(lane: int, before: int) -> tuple[Any, list[Any]]:
        """The lanes that it misses, and the pairs of the others."""
        firsts = builder.sub(
            builder.shuffle_vector(places, places, _INTEGERS([lane] * WIDTH)), _INTEGERS([before] * WIDTH)
        )
        at = builder.bitcast(builder.gep(start, [builder.extract_element(firsts, _INTEGER(0))]), _FLOATS.as_pointer())
        low, high = (builder.load(builder.gep(at, [_INTEGER(part)]), align=4) for part in range(2))
        within = builder.sub(places, firsts)
        pairs = [
            builder.call(shuffle, [low, builder.add(within, _INTEGERS([side] * WIDTH)), high]) for side in range(2)
        ]
        return builder.icmp_unsigned(">", within, _INTEGERS([SPARE - 2] * WIDTH)), pairs

    (is_far, near), (is_near, far) = window(0, 0), window(WIDTH - 1, SPARE - 2)
    sides = [cgutils.alloca_once_value(builder, builder.select(is_far, *pair)) for pair in zip(far, near, strict=True)]
    missed = builder.bitcast(builder.and_(is_far, is_near), ir.IntType(WIDTH))
    with builder.if_then(cgutils.is_not_null(builder, missed), likely=False):
        for side, value in zip(sides, _pairs_by_lanes(builder, start, places), strict=True):
            builder.store(value, side)
    return [builder.load(side) for side in sides]


@register_jitable
def rounded_up(count: int, unit: int = WIDTH) -> int:
    return (count + unit - 1) // unit * unit


@register_jitable
def aligned_zeros(count: int) -> Array:
    """Starting on a cache line, since a vector that straddles two takes twice as long to load."""
    room = np.zeros(count + 16, np.float32)
    skip = -(np.int64(room.ctypes.data) // 4) % 16
    return room[skip : skip + count]


@kernel
def correlate(values: Array, first: int, taps: Array, result: Array) -> None:
    """result[i] = Σ taps[k] values[first + i + k], for whole blocks of results and whole vectors of taps.

    Taps a vector apart meet the same loads, so they go together.
    """
    for block in range(0, len(result), BLOCK):
        sum_0 = sum_1 = sum_2 = sum_3 = repeat(0)
        for lane in range(WIDTH):
            at = first + block + lane
            part_0, part_1, part_2 = load(values, at), load(values, at + WIDTH), load(values, at + 2 * WIDTH)
            for ahead in range(0, len(taps), WIDTH):
                tap, part_3 = taps[np.uint64(ahead + lane)], load(values, at + ahead + 3 * WIDTH)
                sum_0, sum_1 = sum_0 + tap * part_0, sum_1 + tap * part_1
                sum_2, sum_3 = sum_2 + tap * part_2, sum_3 + tap * part_3
                part_0, part_1, part_2 = part_1, part_2, part_3
        for index, total in enumerate((sum_0, sum_1, sum_2, sum_3)):
            store(result, block + index * WIDTH, total)
