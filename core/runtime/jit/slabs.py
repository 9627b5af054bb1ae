"""Slabs: a few rows of single-precision vectors, which a kernel keeps in registers.

A row has `LANES` values, as many as one of this processor's vector registers holds. Arithmetic
works lane by lane, and repeats a scalar or a single row to fit the other operand. The number of
rows must be known when compiling, so it is given as a tuple of that length, such as `(0, 1, 2, 3)`.
Indices are flat, and bounds are not checked. These functions exist only in compiled code.
"""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from aligndesk.core.runtime.jit.cache import processor

Slab = Any
"""A slab in a kernel."""

_FEATURES = processor()[1].split(",")
LANES = 16 if "+avx512f" in _FEATURES else 8 if "+avx" in _FEATURES else 4

_INDEX = ir.IntType(32)
_WORDS = ir.VectorType(_INDEX, LANES)
_FLOATS, _DOUBLES = ir.VectorType(ir.FloatType(), LANES), ir.VectorType(ir.DoubleType(), LANES)
_MANTISSA_BITS, _BIAS = 23, 127
_MOST_UNROLLED = 4  # columns; a larger matrix is multiplied in a loop, which compiles faster
_MOST_SUMS = 20 if LANES == 16 else 10  # in one such loop, so that they stay in registers


def aligned_empty(count: int) -> Any:
    """`count` floats that start on a cache line, so that no row straddles two."""
    spare = np.empty(count + 16, np.float32)
    start = -spare.ctypes.data % 64 // 4
    return spare[start : start + count]


class _SlabType(types.Type):  # type: ignore[misc]
    def __init__(self, count: int, double: bool = False) -> None:
        self.count, self.double = count, double
        self.row = _DOUBLES if double else _FLOATS
        super().__init__(f"Slab({count} x {self.row})")


@register_model(_SlabType)
class _SlabModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, slab: _SlabType) -> None:
        super().__init__(manager, slab, ir.ArrayType(slab.row, slab.count))


_ROW = _SlabType(1)


class _Emitter:
    """Writes the instructions of one call. It sees a slab as a list of LLVM vectors."""

    def __init__(self, context: Any, builder: Any, signature: Any, values: Any) -> None:
        self.context, self.ir = context, builder
        self.kinds, self.values, self.result = signature.args, values, signature.return_type

    def rows(self, argument: int) -> list[Any]:
        """The rows of an argument. A scalar becomes one row in the precision of the result."""
        kind, value = self.kinds[argument], self.values[argument]
        if isinstance(kind, _SlabType):
            return [self.ir.extract_value(value, row) for row in range(kind.count)]
        precision = types.float64 if self.result.double else types.float32
        return [self.repeated(self.context.cast(self.ir, value, kind, precision))]

    def integer(self, argument: int) -> Any:
        return self.context.cast(self.ir, self.values[argument], self.kinds[argument], types.int64)

    def pointer(self, offset: int, pointee: Any) -> Any:
        """The address of `array[at + offset]`, where these are the first two arguments."""
        data = self.context.make_array(self.kinds[0])(self.context, self.ir, self.values[0]).data
        element = self.ir.gep(self.ir.gep(data, [self.integer(1)]), [_INDEX(offset)])
        return self.ir.bitcast(element, pointee.as_pointer())

    def repeated(self, scalar: Any) -> Any:
        empty = ir.Constant(ir.VectorType(scalar.type, LANES), ir.Undefined)
        first = self.ir.insert_element(empty, scalar, _INDEX(0))
        return self.ir.shuffle_vector(first, empty, _WORDS(None))

    def larger(self, left: Any, right: Any) -> Any:
        return self.ir.select(self.ir.fcmp_ordered(">", left, right), left, right)

    def add(self, left: Any, right: Any) -> Any:
        return self.ir.fadd(left, right, flags=["contract"])

    def packed(self, result: Any) -> Any:
        if not isinstance(result, list):
            return self.context.get_dummy_value() if result is None else result
        slab = ir.Constant(self.context.get_value_type(self.result), ir.Undefined)
        for place, row in enumerate(result):
            slab = self.ir.insert_value(slab, row, place)
        return slab


def _instruction(result: Callable[..., Any]) -> Callable[[Any], Callable[..., Any]]:
    """Make a kernel function of an emitter. `result` maps argument types to the result's type."""

    def define(emit: Callable[[_Emitter], Any]) -> Callable[..., Any]:
        def function(*_arguments: Any) -> Any:
            raise NotImplementedError(f"{emit.__name__} works only in compiled kernels.")

        function.__name__, function.__doc__ = emit.__name__, emit.__doc__
        _lower(function, result, emit, types.VarArg(types.Any))
        return function

    return define


def _lower(function: Any, result: Any, emit: Callable[[_Emitter], Any], *arguments: Any) -> None:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        emitter = _Emitter(context, builder, signature, values)
        return emitter.packed(emit(emitter))

    type_callable(function)(lambda _context: result)
    lower_builtin(function, *arguments)(generate)


def _constant(value: float, row: Any = _FLOATS) -> Any:
    return row([value] * LANES)


def _pairwise(combine: Callable[[Any, Any], Any], rows: list[Any]) -> Any:
    """Reduce as a balanced tree, so that the steps do not wait for each other."""
    while len(rows) > 1:
        rows = [reduce(combine, rows[at : at + 2]) for at in range(0, len(rows), 2)]
    return rows[0]


@_instruction(lambda rows: _SlabType(len(rows)))
def zeros(e: _Emitter) -> Any:
    """`zeros(rows)`: a slab of zeros."""
    return [_constant(0)] * e.result.count


def _loaded(e: _Emitter) -> Any:
    return [e.ir.load(e.pointer(row * LANES, _FLOATS), align=4) for row in range(e.result.count)]


@_instruction(lambda array, at: _ROW)
def load_row(e: _Emitter) -> Any:
    """`load_row(array, at)`: one row."""
    return _loaded(e)


@_instruction(lambda array, at, rows: _SlabType(len(rows)))
def load_rows(e: _Emitter) -> Any:
    """`load_rows(array, at, rows)`: consecutive rows."""
    return _loaded(e)


@_instruction(lambda array, at, rows: _SlabType(len(rows)))
def load_column(e: _Emitter) -> Any:
    """`load_column(array, at, rows)`: consecutive values, each repeated to fill its row."""
    return [e.repeated(e.ir.load(e.pointer(row, ir.FloatType()))) for row in range(e.result.count)]


@_instruction(lambda words, at, rows: _SlabType(len(rows)))
def load_bits(e: _Emitter) -> Any:
    """`load_bits(words, at, rows)`: a row for each of the low bits of `int32` words, as 0 or 1."""
    words = e.ir.load(e.pointer(0, _WORDS), align=4)
    bits = [e.ir.and_(words, _constant(1 << row, _WORDS)) for row in range(e.result.count)]
    present = [e.ir.icmp_unsigned("!=", bit, _WORDS(None)) for bit in bits]
    return [e.ir.select(each, _constant(1), _constant(0)) for each in present]


@_instruction(lambda matrix, at, slab, rows: _SlabType(len(rows)))
def transformed(e: _Emitter) -> Any:
    """`transformed(matrix, at, slab, rows)`: a matrix, stored column by column, times a slab."""
    given, count, first = e.rows(2), e.result.count, e.pointer(0, ir.FloatType())

    def times_column(column: Any, row: Any, places: range) -> list[Any]:
        start = e.ir.gep(first, [e.ir.mul(column, _INDEX(count))])
        entries = (e.ir.load(e.ir.gep(start, [_INDEX(place)])) for place in places)
        return [e.ir.fmul(e.repeated(entry), row, flags=["contract"]) for entry in entries]

    if len(given) <= _MOST_UNROLLED:
        products = [times_column(_INDEX(at), row, range(count)) for at, row in enumerate(given)]
        return [reduce(e.add, each) for each in zip(*products, strict=True)]
    stored = cgutils.alloca_once_value(e.ir, e.values[2])
    sums = [cgutils.alloca_once_value(e.ir, _constant(0)) for _ in range(count)]
    for start in range(0, count, _MOST_SUMS):
        places = range(count)[start : start + _MOST_SUMS]
        with cgutils.for_range(e.ir, _INDEX(len(given))) as loop:
            row = e.ir.load(e.ir.gep(stored, [_INDEX(0), loop.index]))
            for place, product in zip(places, times_column(loop.index, row, places), strict=True):
                e.ir.store(e.add(e.ir.load(sums[place]), product), sums[place])
    return [e.ir.load(total) for total in sums]


@_instruction(lambda left, right, rows: _SlabType(len(rows)))
def outer(e: _Emitter) -> Any:
    """`outer(left, right, rows)`: the first products of each row of `left` with each of `right`."""
    pairs = list(itertools.product(e.rows(0), e.rows(1)))[: e.result.count]
    return [e.ir.fmul(left, right, flags=["contract"]) for left, right in pairs]


@_instruction(lambda array, at, slab: types.none)
def store_rows(e: _Emitter) -> None:
    """`store_rows(array, at, slab)`."""
    for place, row in enumerate(e.rows(2)):
        e.ir.store(row, e.pointer(place * LANES, _FLOATS), align=4)


@_instruction(lambda slab: _ROW)
def sum_of_rows(e: _Emitter) -> Any:
    return [_pairwise(e.add, e.rows(0))]


@_instruction(lambda slab: _ROW)
def largest_of_rows(e: _Emitter) -> Any:
    return [_pairwise(e.larger, e.rows(0))]


@_instruction(lambda row: types.float64)
def sum_of_lanes(e: _Emitter) -> Any:
    (row,) = e.rows(0)
    width = LANES
    while width := width // 2:
        upper = _WORDS([(lane + width) % LANES for lane in range(LANES)])
        row = e.add(row, e.ir.shuffle_vector(row, row, upper))
    total = e.ir.extract_element(row, _INDEX(0))
    return total if e.kinds[0].double else e.ir.fpext(total, ir.DoubleType())


@_instruction(lambda slab: _SlabType(slab.count, double=True))
def widened(e: _Emitter) -> Any:
    """The same values in double precision, for a long sum."""
    return [e.ir.fpext(row, _DOUBLES) for row in e.rows(0)]


@_instruction(lambda row: _ROW)
def exponent_of(e: _Emitter) -> Any:
    """The whole part of the binary logarithm of positive values."""
    biased = e.ir.lshr(e.ir.bitcast(e.rows(0)[0], _WORDS), _constant(_MANTISSA_BITS, _WORDS))
    return [e.ir.sitofp(e.ir.sub(biased, _constant(_BIAS, _WORDS)), _FLOATS)]


@_instruction(lambda row: _ROW)
def normaliser_of(e: _Emitter) -> Any:
    """The power of two that takes positive values to between 1 and 2: 2 to minus `exponent_of`."""
    bits = e.ir.and_(e.ir.bitcast(e.rows(0)[0], _WORDS), _constant(255 << _MANTISSA_BITS, _WORDS))
    return [e.ir.bitcast(e.ir.sub(_constant(2 * _BIAS << _MANTISSA_BITS, _WORDS), bits), _FLOATS)]


@_instruction(lambda row: _ROW)
def power_of_two(e: _Emitter) -> Any:
    """Two to the power of whole numbers from −126 to 127; zero for −127."""
    biased = e.ir.add(e.ir.fptosi(e.rows(0)[0], _WORDS), _constant(_BIAS, _WORDS))
    return [e.ir.bitcast(e.ir.shl(biased, _constant(_MANTISSA_BITS, _WORDS)), _FLOATS)]


def _broadcast_type(left: Any, right: Any) -> Any:
    slabs = [each for each in (left, right) if isinstance(each, _SlabType)]
    return max(slabs, key=lambda slab: slab.count, default=None)


def _elementwise(e: _Emitter, combine: Callable[[Any, Any], Any]) -> Any:
    left, right = e.rows(0), e.rows(1)
    return [
        combine(left[row % len(left)], right[row % len(right)]) for row in range(e.result.count)
    ]


@_instruction(_broadcast_type)
def maximum(e: _Emitter) -> Any:
    return _elementwise(e, e.larger)


@_instruction(_broadcast_type)
def minimum(e: _Emitter) -> Any:
    return _elementwise(e, lambda a, b: e.ir.select(e.ir.fcmp_ordered("<", a, b), a, b))


def _define_operator(name: str, *functions: Any) -> None:
    def emit(e: _Emitter) -> Any:
        return _elementwise(e, lambda a, b: getattr(e.ir, name)(a, b, flags=["contract"]))

    for function in functions:
        for operands in (
            (_SlabType, _SlabType),
            (_SlabType, types.Number),
            (types.Number, _SlabType),
        ):
            _lower(function, _broadcast_type, emit, *operands)


_define_operator("fadd", operator.add, operator.iadd)
_define_operator("fsub", operator.sub)
_define_operator("fmul", operator.mul, operator.imul)
_define_operator("fdiv", operator.truediv)
