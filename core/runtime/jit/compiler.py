"""Turning a `Kernel` into a Numba dispatcher. All compiler settings are here."""

from __future__ import annotations

import re
import typing
from functools import cache
from types import FunctionType
from typing import Any

import numba
import numpy as np

from aligndesk.core.runtime.jit import Kernel, before_compiling
from aligndesk.core.runtime.jit.cache import KernelCache, source_of

_SETTINGS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def compile_kernel(kernel: Kernel) -> Any:
    """Load `kernel` from the cache, or compile it."""
    if kernel.role == "inline":
        return numba.njit(_linked(kernel), forceinline=True, no_cpython_wrapper=True, **_SETTINGS)
    if kernel.role == "subroutine":
        return _subroutine(kernel)
    dispatcher = numba.njit(_linked(kernel), **_SETTINGS)
    dispatcher._cache = stored = _cache_of(kernel)
    if stored.is_missing():
        for hook in list(before_compiling):
            hook(kernel)
    hints = typing.get_type_hints(kernel.function, include_extras=True)
    dispatcher.compile(tuple(_numba_type(hint) for name, hint in hints.items() if name != "return"))
    dispatcher.disable_compile()
    return dispatcher


def _subroutine(kernel: Kernel) -> Any:
    """A dispatcher that is not compiled anew for each constant that a caller passes."""
    dispatcher = numba.njit(_linked(kernel), _nrt=False, no_cpython_wrapper=True, **_SETTINGS)
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, kws: resolve(tuple(map(_plain_type, args)), kws)
    return dispatcher


def _plain_type(kind: Any) -> Any:
    if isinstance(kind, numba.types.BaseTuple):
        named = getattr(kind, "instance_class", None)
        return numba.types.BaseTuple.from_types([_plain_type(each) for each in kind], named)
    return numba.types.unliteral(kind)


def fill_cache(kernel: Kernel) -> None:
    """Compile `kernel` if that would add it to the cache."""
    if kernel.role == "kernel" and _cache_of(kernel).is_missing():
        kernel.load()


def _cache_of(kernel: Kernel) -> KernelCache:
    return KernelCache(kernel.function, _source_modules(kernel))


def _globals_used(kernel: Kernel) -> dict[str, Any]:
    scope = kernel.function.__globals__
    return {name: scope[name] for name in kernel.function.__code__.co_names if name in scope}


def _linked(kernel: Kernel) -> FunctionType:
    """The kernel's function, seeing dispatchers where its module has other kernels."""
    function = kernel.function
    callees = {
        name: compile_kernel(value)
        for name, value in _globals_used(kernel).items()
        if isinstance(value, Kernel)
    }
    scope = function.__globals__ | callees
    return FunctionType(function.__code__, scope, function.__name__, function.__defaults__)


def _source_modules(kernel: Kernel) -> set[str]:
    """The modules whose text decides the kernel's machine code.

    These are its own and its callees', and those from which they import anything: constants,
    named tuples and intrinsics are all frozen into the code.
    """
    module = kernel.function.__module__
    imported = re.findall(rb"^from (aligndesk\.\S+) import", source_of(module), re.MULTILINE)
    modules = {__name__, module, *(name.decode() for name in imported)}
    for value in _globals_used(kernel).values():
        if isinstance(value, Kernel):
            modules |= _source_modules(value)
    return modules


def _numba_type(hint: Any) -> Any:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin is typing.Annotated:
        array, dimensions = arguments
        (scalar,) = typing.get_args(typing.get_args(array)[-1]) or typing.get_args(array)
        return numba.types.Array(_numba_type(scalar), dimensions, "C")
    if origin is tuple:
        return numba.types.BaseTuple.from_types([_numba_type(each) for each in arguments])
    if issubclass(hint, tuple):
        members = typing.get_type_hints(hint, include_extras=True).values()
        return numba.types.BaseTuple.from_types([_numba_type(each) for each in members], hint)
    return numba.from_dtype(np.dtype(hint))
