"""What is built on Numba's private parts: loading a kernel quickly, and compiling it in less time.

`compiler` uses this module only if `are_as_expected()`. With any other Numba it keeps to the public
interface, which gives the same results after a longer wait.

Numba optimises every function that it compiles, and emits machine code for it, and then does both
again inside each caller. Here only the kernel that Python calls is optimised and emitted. Numba
also compiles a small function for each use of `min` or `np.empty` with new types; here these are
emitted in place.
"""

from __future__ import annotations

import gc
import operator
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any

import llvmlite.binding as llvm
import numpy as np
from numba import types
from numba.core import cgutils, serialize
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.extending import lower_builtin, type_callable

from aligndesk.core.runtime.jit.cache import CacheEntry

_WRAPPER_PREFIX = "_ZN7cpython"  # of the function through which Python calls a kernel


def _codegen() -> Any:
    return cpu_target.target_context.codegen()


def are_as_expected() -> bool:
    """Whether Numba has the private names that this module relies on."""
    expected = {
        CompileResult: "_rebuild _reduce",
        JITCodeLibrary: "_optimize_functions _optimize_final_module _finalize_final_module",
        _codegen(): "_library_class _engine _pass_builder _module_pass_manager set_env",
    }
    return all(hasattr(owner, name) for owner, names in expected.items() for name in names.split())


class DispatcherCache:
    """A cache entry, with the interface that a Numba dispatcher expects of its cache."""

    def __init__(self, entry: CacheEntry) -> None:
        self._entry = entry
        self.cache_path = entry.path.parent

    def load_overload(self, _signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # all that loading needs; `context.refresh()` takes 0.3 s
        payload = self._entry.read()
        return payload and CompileResult._rebuild(context, *pickle.loads(payload))

    def save_overload(self, _signature: Any, compiled: Any) -> None:
        if not compiled.library.has_dynamic_globals:  # addresses that hold in this process only
            self._entry.write(serialize.dumps(compiled._reduce()))


class _Library(JITCodeLibrary):  # type: ignore[misc]
    """The code of one function. Unless Python can call it, it is only tidied, ready for linking."""

    _only_for_linking = False

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        module = self._final_module
        tidying = llvm.create_new_module_pass_manager()
        for name in ("always_inliner", "sroa", "instruction_combine", "simplify_cfg", "refprune"):
            getattr(tidying, f"add_{name}_pass")()
        tidying.run(module, self._codegen._pass_builder())
        if any(function.name.startswith(_WRAPPER_PREFIX) for function in module.functions):
            optimising, builder = self._codegen._module_pass_manager()
            optimising.run(module, builder)
        else:
            self._only_for_linking = True

    def _finalize_final_module(self) -> None:
        if self._only_for_linking:
            self._finalize_dynamic_globals()
            self._finalized = True
        else:
            super()._finalize_final_module()


@contextmanager
def compiling_quickly() -> Iterator[None]:
    """Have Numba use `_Library`. Its lock keeps other threads' functions out meanwhile."""
    codegen = _codegen()
    set_environment = codegen.set_env

    def set_if_emitted(name: str, environment: Any) -> None:
        if codegen._engine.is_symbol_defined(name):
            set_environment(name, environment)

    with global_compiler_lock:
        rtsys.initialize(cpu_target.target_context)  # Numba's own library does need machine code
        collecting = gc.isenabled()
        gc.disable()
        codegen._library_class, codegen.set_env = _Library, set_if_emitted
        try:
            yield
        finally:
            del codegen._library_class, codegen.set_env
            if collecting:
                gc.enable()


def _in_place(name: str, typing: Callable[..., Any], emit: Callable[..., Any]) -> Any:
    """A function for kernels, whose result has the type `typing(context)(*argument_types)`."""

    def function(*_arguments: Any) -> Any:
        raise NotImplementedError(f"This {name} works only in compiled kernels.")

    function.__name__ = name
    type_callable(function)(typing)
    lower_builtin(function, types.VarArg(types.Any))(emit)
    return function


def _extreme(name: str, is_better: Callable[[Any, Any], Any]) -> Any:
    def typing(context: Any) -> Any:
        return lambda a, b, c=None, d=None: context.unify_types(
            *(kind for kind in (a, b, c, d) if kind is not None)
        )

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = signature.return_type
        compare = context.get_function(is_better, types.boolean(kind, kind))
        given = zip(values, signature.args, strict=True)
        best, *others = (context.cast(builder, *each, kind) for each in given)
        for other in others:
            best = builder.select(compare(builder, (other, best)), other, best)
        return best

    return _in_place(name, typing, emit)


def _integer_type(_context: Any) -> Any:
    return lambda number: number if isinstance(number, types.Integer) else types.intp


def _emit_integer(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return context.cast(builder, values[0], signature.args[0], signature.return_type)


def _array_type(_context: Any) -> Any:
    def typer(shape: Any, dtype: Any = None) -> Any:
        dimensions = len(shape) if isinstance(shape, types.BaseTuple) else 1
        return types.Array(types.float64 if dtype is None else dtype.dtype, dimensions, "C")

    return typer


def _emit_empty(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    from numba.np.arrayobj import _empty_nd_impl, _parse_shape

    kind, shape = signature.args[0], values[0]
    if isinstance(kind, types.BaseTuple):
        wanted = types.UniTuple(types.intp, len(kind))
        kind, shape = wanted, context.cast(builder, shape, kind, wanted)
    sizes = _parse_shape(context, builder, kind, shape)
    return _empty_nd_impl(context, builder, signature.return_type, sizes)._getvalue()


def _emit_zeros(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    empty = _emit_empty(context, builder, signature, values)
    array = context.make_array(signature.return_type)(context, builder, empty)
    cgutils.memset(builder, array.data, builder.mul(array.itemsize, array.nitems), 0)
    return empty


_numpy = ModuleType("numpy")
vars(_numpy).update(
    vars(np),
    empty=_in_place("empty", _array_type, _emit_empty),
    zeros=_in_place("zeros", _array_type, _emit_zeros),
)

IN_PLACE = {
    "np": _numpy,
    "min": _extreme("min", operator.lt),
    "max": _extreme("max", operator.gt),
    "int": _in_place("int", _integer_type, _emit_integer),
}
"""What kernels see under these names."""
