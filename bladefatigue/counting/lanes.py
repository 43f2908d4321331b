"""Vectors of eight float64 for numba functions, as LLVM IR that compiles for any processor.

`Lanes` take + - * / > >= <, with each other or with a number. A comparison gives an integer with one bit per lane,
lane 0 lowest. Arrays are contiguous and indexed flat, and nothing checks bounds: a buffer needs `SLACK` spare entries.
The functions here can be called only from compiled code, which leaves out their first parameter, `builder`.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

WIDTH = 8
SLACK = 9 * WIDTH  # a sweep reads this far ahead

_ALL = 0xFF
_DOUBLE, _I32, _I64 = ir.DoubleType(), ir.IntType(32), ir.IntType(64)
_VECTOR, _INTEGERS, _MASK = (ir.VectorType(kind, WIDTH) for kind in (_DOUBLE, _I64, ir.IntType(1)))

Lanes = Any
"""In annotations: a vector, which exists only inside compiled code."""


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


_LANES, _INT = _LanesType(), types.int64
_ARRAY = object()


def _primitive(result: Any, *parameters: Any) -> Callable[[Callable[..., Any]], Any]:
    """Turns `emit(builder, *values)` into a function for compiled code. An array arrives as a pointer to its data."""

    def define(emit: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            builder.features = context.codegen().magic_tuple()[2].split(",")  # of the processor compiled for
            values = [
                context.make_array(given)(context, builder, value).data
                if wanted is _ARRAY
                else _convert(context, builder, value, given, wanted)
                for value, given, wanted in zip(arguments, signature.args, parameters, strict=True)
            ]
            return emit(builder, *values)

        type_callable(emit)(lambda context: _typer(result, len(parameters)))
        lower_builtin(emit, *[types.Any] * len(parameters))(generate)
        return emit

    return define


def _typer(result: Any, count: int) -> Any:
    """numba reads the number of parameters from the function that gives the result's type."""
    typers = {
        1: lambda a: result,
        2: lambda a, b: result,
        3: lambda a, b, c: result,
        4: lambda a, b, c, d: result,
        6: lambda a, b, c, d, e, f: result,
    }
    return typers[count]


def _convert(context: Any, builder: Any, value: Any, given: Any, wanted: Any) -> Any:
    """Casts a value; a number where lanes are wanted fills them all."""
    if wanted != _LANES or given == _LANES:
        return context.cast(builder, value, given, wanted)
    number = context.cast(builder, value, given, types.float64)
    return _shuffle(builder, builder.insert_element(_VECTOR(None), number, _I32(0)), _VECTOR(None), [0] * WIDTH)


def _shuffle(builder: Any, a: Any, b: Any, lanes: Any) -> Any:
    return builder.shuffle_vector(a, b, ir.VectorType(_I32, len(lanes))(list(lanes)))


def _call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    kind = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)


def _address(builder: Any, data: Any, index: Any, kind: Any = _VECTOR) -> Any:
    return builder.bitcast(builder.gep(data, [index]), kind.as_pointer())


def _load(builder: Any, data: Any, index: Any) -> Any:
    return builder.load(_address(builder, data, index), align=8)


def _mask(builder: Any, bits: Any) -> Any:
    return builder.bitcast(builder.trunc(bits, ir.IntType(WIDTH)), _MASK)


def _operator(function: Any, result: Any, emit: Callable[..., Any]) -> None:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = zip(arguments, signature.args, strict=True)
        return emit(builder, *(_convert(context, builder, value, given, _LANES) for value, given in pairs))

    type_callable(function)(lambda context: lambda a, b: result if _LANES in (a, b) else None)
    for kinds in (_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType):
        lower_builtin(function, *kinds)(generate)


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.zext(
        builder.bitcast(builder.fcmp_ordered(symbol, a, b), ir.IntType(WIDTH)), _I64
    )


_operator(operator.add, _LANES, ir.IRBuilder.fadd)
_operator(operator.sub, _LANES, ir.IRBuilder.fsub)
_operator(operator.mul, _LANES, ir.IRBuilder.fmul)
_operator(operator.truediv, _LANES, ir.IRBuilder.fdiv)
_operator(operator.gt, _INT, _comparison(">"))
_operator(operator.ge, _INT, _comparison(">="))
_operator(operator.lt, _INT, _comparison("<"))


@_primitive(_LANES, _LANES)
def spread(builder: Any, number: Any) -> Any:
    """The number in every lane."""
    return number


@_primitive(_LANES, _ARRAY, _INT)
def load(builder: Any, data: Any, index: Any) -> Any:
    return _load(builder, data, index)


@_primitive(types.none, _ARRAY, _INT, _LANES)
def store(builder: Any, data: Any, index: Any, vector: Any) -> Any:
    builder.store(vector, _address(builder, data, index), align=8)
    return cgutils.voidptr_t(None)


@_primitive(_INT, _ARRAY, _INT, _LANES, _INT)
def append(builder: Any, data: Any, count: Any, vector: Any, bits: Any) -> Any:
    """Writes the lanes whose bits are set from `count` on, and returns the new count. It may overwrite 8 entries."""
    return builder.add(count, _pack(builder, vector, bits, builder.gep(data, [count]), None))


@_primitive(_INT, _ARRAY, _INT, _LANES, _INT, _ARRAY, _INT)
def sort_out(builder: Any, data: Any, count: Any, vector: Any, bits: Any, others: Any, start: Any) -> Any:
    """`append`, which also writes the other lanes to `others` from `start` on."""
    return builder.add(count, _pack(builder, vector, bits, builder.gep(data, [count]), builder.gep(others, [start])))


def _pack(builder: Any, vector: Any, bits: Any, chosen: Any, others: Any) -> Any:
    """Stores the lanes whose bits are set at one address, and the rest at another or nowhere. Returns how many are set.

    LLVM's own compress-store is no use here: it branches per lane without AVX-512, and is microcoded on AMD Zen 4.
    """
    width = WIDTH if "+avx512f" in builder.features else 4 if "+avx2" in builder.features else 1
    count = _I64(0)
    for first in range(0, WIDTH, width):
        part = _shuffle(builder, vector, vector, range(first, first + width))
        own = builder.and_(builder.lshr(bits, _I64(first)), _I64(2**width - 1))
        for wanted, data, index in (True, chosen, count), (False, others, builder.sub(_I64(first), count)):
            if data is not None:
                packed = _to_front(builder, part, own, wanted)
                builder.store(packed, _address(builder, data, index, packed.type), align=8)
        count = builder.add(count, builder.ctpop(own))
    return count


def _to_front(builder: Any, part: Any, bits: Any, wanted: bool) -> Any:
    """The eight, four or single lanes of `part`, with those first whose bit is as wanted."""
    if part.type.count == WIDTH:
        mask = _mask(builder, bits if wanted else builder.not_(bits))
        return _call(builder, "llvm.x86.avx512.mask.compress.v8f64", _VECTOR, part, part, mask)
    if part.type.count == 1:
        return part
    # AVX2 permutes the lanes' 32-bit halves, in an order that is looked up in a table of the 16 cases.
    words = ir.VectorType(_I32, 8)
    orders = [sorted(range(8), key=lambda w: case >> w // 2 & 1 != one) for case in range(16) for one in (0, 1)]
    table = builder.module.globals.get("packing") or cgutils.global_constant(
        builder, "packing", ir.ArrayType(words, 32)([words(order) for order in orders])
    )
    order = builder.load(builder.gep(table, [_I64(0), builder.add(builder.add(bits, bits), _I64(int(wanted)))]))
    return _call(builder, "llvm.x86.avx2.permd", words, builder.bitcast(part, words), order)


@_primitive(_INT, _INT)
def first_lanes(builder: Any, count: Any) -> Any:
    """The bits of the first `count` lanes: all from 8 on, and none from 0 down to the least count allowed, -55."""
    return builder.lshr(_I64(_ALL), _call(builder, "llvm.smax.i64", _I64, builder.sub(_I64(WIDTH), count), _I64(0)))


@_primitive(_LANES, _ARRAY, _INT, _LANES)
def pick(builder: Any, data: Any, start: Any, places: Any) -> Any:
    """Each lane's entry among the sixteen from `start` on. `places` holds whole numbers, taken modulo 16."""
    places = builder.bitcast(builder.fadd(places, _VECTOR([2.0**52] * WIDTH)), _INTEGERS)
    if "+avx512f" in builder.features:
        low, high = (_load(builder, data, builder.add(start, _I64(offset))) for offset in (0, WIDTH))
        return _call(builder, "llvm.x86.avx512.vpermi2var.pd.512", _VECTOR, low, places, high)
    picked = _VECTOR(None)
    for lane in map(_I32, range(WIDTH)):
        index = builder.add(start, builder.and_(builder.extract_element(places, lane), _I64(15)))
        picked = builder.insert_element(picked, builder.load(builder.gep(data, [index])), lane)
    return picked


@_primitive(_LANES, _INT, _LANES, _LANES)
def where(builder: Any, bits: Any, chosen: Any, otherwise: Any) -> Any:
    return builder.select(_mask(builder, bits), chosen, otherwise)


@_primitive(_LANES, _LANES, _LANES, _LANES)
def multiply_add(builder: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c, fused where the processor can."""
    return _call(builder, "llvm.fmuladd.v8f64", _VECTOR, a, b, c)


@_primitive(_LANES, _LANES)
def magnitude(builder: Any, a: Any) -> Any:
    return _call(builder, "llvm.fabs.v8f64", _VECTOR, a)


@_primitive(_LANES, _LANES, _LANES)
def smaller(builder: Any, a: Any, b: Any) -> Any:
    """b where either is NaN."""
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


@_primitive(_LANES, _LANES, _LANES)
def larger(builder: Any, a: Any, b: Any) -> Any:
    """b where either is NaN."""
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


@_primitive(_LANES, _LANES, _LANES)
def larger_magnitude(builder: Any, a: Any, b: Any) -> Any:
    """max(|a|, |b|), compared as integers, by which NaN is the largest of all."""
    a, b = (builder.and_(builder.bitcast(x, _INTEGERS), _INTEGERS([2**63 - 1] * WIDTH)) for x in (a, b))
    return builder.bitcast(builder.select(builder.icmp_signed(">", a, b), a, b), _VECTOR)


@_primitive(_LANES, _LANES, _LANES)
def delayed(builder: Any, before: Any, vector: Any) -> Any:
    """The last lane of `before`, then the first seven of `vector`."""
    return _shuffle(builder, before, vector, range(WIDTH - 1, 2 * WIDTH - 1))


@_primitive(_LANES, _LANES, _LANES)
def evens(builder: Any, a: Any, b: Any) -> Any:
    """Entries 0, 2, 4, ... of the sixteen in a and b."""
    return _shuffle(builder, a, b, range(0, 2 * WIDTH, 2))


@_primitive(_LANES, _LANES, _LANES)
def odds(builder: Any, a: Any, b: Any) -> Any:
    return _shuffle(builder, a, b, range(1, 2 * WIDTH, 2))


@_primitive(types.float64, _LANES)
def total(builder: Any, vector: Any) -> Any:
    """The sum of the lanes, in a fixed order."""
    for step in (4, 2, 1):
        vector = builder.fadd(vector, _shuffle(builder, vector, vector, [lane ^ step for lane in range(WIDTH)]))
    return builder.extract_element(vector, _I32(0))


@_primitive(_LANES, _LANES)
def exponent(builder: Any, vector: Any) -> Any:
    """floor(log2 x) of positive numbers, read from their bits; -1023 for zero."""
    field = builder.lshr(builder.bitcast(vector, _INTEGERS), _INTEGERS([52] * WIDTH))
    raised = builder.or_(field, builder.bitcast(_VECTOR([2.0**52] * WIDTH), _INTEGERS))
    return builder.fsub(builder.bitcast(raised, _VECTOR), _VECTOR([2.0**52 + 1023] * WIDTH))


@_primitive(_LANES, _LANES)
def power_of_two(builder: Any, whole: Any) -> Any:
    """2^k for whole numbers k from -1023, which gives 0, to 1024, which gives infinity."""
    raised = builder.bitcast(builder.fadd(whole, _VECTOR([2.0**52 + 1023] * WIDTH)), _INTEGERS)
    return builder.bitcast(builder.shl(raised, _INTEGERS([52] * WIDTH)), _VECTOR)


@_primitive(types.float64, _LANES)
def last_lane(builder: Any, vector: Any) -> Any:
    return builder.extract_element(vector, _I32(WIDTH - 1))
