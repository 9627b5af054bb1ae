"""SIMD vectors for kernels, as portable LLVM instructions.

LLVM vectorises loops whose steps are independent. A row of the partition function is a running
sum, so its lanes have to be spelled out. An operator takes a vector on its left, and a vector or
a scalar on its right. Without the compiler (`NUMBA_DISABLE_JIT=1`) they are NumPy arrays.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

Vector = Any
"""A vector in a kernel."""

_INDEX = ir.IntType(32)


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"Vector({dtype} x {count})")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: _VectorType) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.count))


def load(array: Any, at: int) -> Vector:
    """Four doubles from flat index `at` of a float array. Bounds are not checked."""
    return array.ravel()[at : at + 4].astype(np.float64)


def load_wide(array: Any, at: int) -> Vector:
    """128 bytes from flat index `at`: enough independent lanes to hide an operation's latency."""
    return array.ravel()[at : at + 128 // array.itemsize].copy()


def store(array: Any, at: int, lanes: Vector) -> None:
    """Write a vector from flat index `at` of an array of its own precision."""
    array.ravel()[at : at + len(lanes)] = lanes


def broadcast(value: float) -> Vector:
    """Four copies of a double."""
    return np.full(4, value)


def reverse(lanes: Vector) -> Vector:
    """The lanes in reverse order."""
    return lanes[::-1]


def horizontal_sum(lanes: Vector) -> float:
    """The sum of four lanes."""
    return float((lanes[0] + lanes[1]) + (lanes[2] + lanes[3]))


def any_above(lanes: Vector, limit: float) -> bool:
    """Whether one of four lanes exceeds `limit`."""
    return bool((lanes > limit).any())


_DOUBLES = _VectorType(types.float64, 4)


def _wide_type(array: Any, at: Any) -> _VectorType:
    return _VectorType(array.dtype, 1024 // array.dtype.bitwidth)


def _compiled_as(function: Any, typer: Callable[..., Any], *arguments: Any) -> Callable[..., Any]:
    """Give `function` a result type, and make the decorated function emit its instructions."""
    type_callable(function)(lambda _context: typer)
    return lower_builtin(function, *arguments)  # type: ignore[no-any-return]


def _address(context: Any, builder: Any, signature: Any, args: Any, count: int) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    vector = ir.VectorType(context.get_value_type(signature.args[0].dtype), count)
    return builder.bitcast(builder.gep(data, [args[1]]), vector.as_pointer())


def _as_vector(context: Any, builder: Any, value: Any, given: Any, wanted: _VectorType) -> Any:
    if isinstance(given, _VectorType):
        return value
    empty = ir.Constant(context.get_value_type(wanted), ir.Undefined)
    first = builder.insert_element(
        empty, context.cast(builder, value, given, wanted.dtype), _INDEX(0)
    )
    return builder.shuffle_vector(first, empty, ir.VectorType(_INDEX, wanted.count)(None))


@_compiled_as(load, lambda array, at: _DOUBLES, types.Array, types.int64)
@_compiled_as(load_wide, _wide_type, types.Array, types.int64)
def _load(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    wanted = signature.return_type
    lanes = builder.load(_address(context, builder, signature, args, wanted.count), align=4)
    if signature.args[0].dtype == wanted.dtype:
        return lanes
    return builder.fpext(lanes, context.get_value_type(wanted))


@_compiled_as(store, lambda array, at, lanes: types.none, types.Array, types.int64, _VectorType)
def _store(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    address = _address(context, builder, signature, args, signature.args[2].count)
    builder.store(args[2], address, align=4)
    return context.get_dummy_value()


@_compiled_as(broadcast, lambda value: _DOUBLES, types.Float)
def _broadcast(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _as_vector(context, builder, args[0], signature.args[0], _DOUBLES)


@_compiled_as(reverse, lambda lanes: lanes, _VectorType)
def _reverse(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    order = list(reversed(range(signature.args[0].count)))
    return builder.shuffle_vector(args[0], args[0], ir.VectorType(_INDEX, len(order))(order))


@_compiled_as(horizontal_sum, lambda lanes: types.float64, _VectorType)
def _horizontal_sum(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    a, b, c, d = (builder.extract_element(args[0], _INDEX(lane)) for lane in range(4))
    return builder.fadd(builder.fadd(a, b), builder.fadd(c, d))


@_compiled_as(any_above, lambda lanes, limit: types.boolean, _VectorType, types.Float)
def _any_above(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    limit = _as_vector(context, builder, args[1], signature.args[1], _DOUBLES)
    bits = builder.bitcast(builder.fcmp_ordered(">", args[0], limit), ir.IntType(4))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


def _define_operator(function: Any, for_integers: str, for_floats: str = "") -> None:
    def typer(left: Any, right: Any) -> Any:
        return left if isinstance(left, _VectorType) else None

    @_compiled_as(function, typer, _VectorType, types.Any)
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = signature.args[0]
        right = _as_vector(context, builder, args[1], signature.args[1], vector)
        if isinstance(vector.dtype, types.Integer):
            return getattr(builder, for_integers)(args[0], right)
        return getattr(builder, for_floats)(args[0], right, flags=["contract"])


_define_operator(operator.add, "add", "fadd")
_define_operator(operator.mul, "mul", "fmul")
_define_operator(operator.and_, "and_")
_define_operator(operator.or_, "or_")
_define_operator(operator.xor, "xor")
_define_operator(operator.rshift, "lshr")
