"""Calling one kernel from another by its address, as C calls through a function pointer.

Numba copies a callee into each kernel that uses it, and optimises it again there. A kernel that is
called by address is compiled once, and only if a job needs it.

Nothing checks the types. The callee returns `float` and takes two arguments: a `by_reference` tuple
as an `int`, which `referent` turns back, and a tuple of numbers.
"""

from __future__ import annotations

from typing import Any, TypeVar

from numba import types
from numba.extending import lower_builtin, type_callable

from aligndesk.core.runtime.jit.compiler import numba_type
from aligndesk.core.runtime.jit.unowned import Reference

Arrays = TypeVar("Arrays")


def own_address() -> int:
    """Where the machine code of the kernel that asks is, in this process."""
    raise NotImplementedError("own_address works only in compiled kernels.")


def call(address: int, arrays: Any, request: tuple[Any, ...]) -> float:
    """Call the kernel at `address` with a `by_reference` tuple and a tuple of numbers."""
    raise NotImplementedError("call works only in compiled kernels.")


def referent(address: int, kind: type[Arrays]) -> Arrays:
    """The `by_reference` tuple of this class that `call` passed."""
    raise NotImplementedError("referent works only in compiled kernels.")


def _own_address(context: Any, builder: Any, _signature: Any, _values: Any) -> Any:
    return builder.ptrtoint(builder.function, context.get_value_type(types.int64))


def _call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address, arrays, request = values
    kinds, word = [types.int64, signature.args[2]], context.get_value_type(types.int64)
    prototype = context.call_conv.get_function_type(types.float64, kinds)
    function = builder.inttoptr(address, prototype.as_pointer())
    passed = [builder.ptrtoint(arrays, word), request]
    return context.call_conv.call_function(builder, function, types.float64, kinds, passed)[1]


def _referent(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.inttoptr(values[0], context.get_value_type(signature.return_type))


type_callable(own_address)(lambda _: lambda: types.int64)
lower_builtin(own_address)(_own_address)
type_callable(call)(lambda _: lambda address, arrays, request: types.float64)
lower_builtin(call, types.int64, Reference, types.BaseTuple)(_call)
type_callable(referent)(lambda _: lambda address, kind: Reference(numba_type(kind.instance_class)))
lower_builtin(referent, types.int64, types.NamedTupleClass)(_referent)
