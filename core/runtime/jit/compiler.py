"""Turning a `Kernel` into a Numba dispatcher. All compiler settings are here."""

from __future__ import annotations

import contextlib
import importlib
import re
import threading
import typing
from functools import cache
from types import FunctionType, ModuleType
from typing import Any

import numba
import numpy as np

from aligndesk.core.runtime.jit import Kernel, before_compiling
from aligndesk.core.runtime.jit.cache import CacheEntry, source_of

NEWEST_TESTED_NUMBA = (0, 68)

_INTERNALS = "aligndesk.core.runtime.jit.internals"
_SETTINGS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_CHOOSING_FOLDER = threading.Lock()


@cache
def numba_internals() -> ModuleType | None:
    """The module `internals`, if it can be trusted with this release of Numba."""
    if numba.version_info.short <= NEWEST_TESTED_NUMBA:
        with contextlib.suppress(ImportError):
            internals = importlib.import_module(_INTERNALS)
            return internals if internals.are_as_expected() else None
    return None


def load_kernel(kernel: Kernel) -> Any:
    """Load `kernel` from the cache, or compile it."""
    entry = cache_entry(kernel)
    if entry.is_missing():
        entry.remove_stale_versions()
        for hook in list(before_compiling):
            hook(kernel)
    dispatcher = numba.njit(_linked(kernel), **_SETTINGS)
    if internals := numba_internals():
        dispatcher._cache = internals.DispatcherCache(entry)
    elif entry.is_writable():
        _use_public_cache(dispatcher, entry)
    with internals.compiling_quickly() if internals else contextlib.nullcontext():
        dispatcher.compile(_signature(kernel))
    dispatcher.disable_compile()
    return dispatcher


def fill_cache(kernel: Kernel) -> None:
    """Compile `kernel` if that would add it to the cache."""
    if cache_entry(kernel).is_missing():
        kernel.load()


def cache_entry(kernel: Kernel) -> CacheEntry:
    ours = numba_internals() is not None
    modules = _source_modules(kernel) | {__name__} | ({_INTERNALS} if ours else set())
    return CacheEntry(kernel.function, modules, ours=ours)


def size_of(kernel: Kernel) -> int:
    """The bytes of Python code in a kernel and its callees, as a measure of its compile time."""
    return len(kernel.function.__code__.co_code) + sum(map(size_of, callees(kernel).values()))


def _use_public_cache(dispatcher: Any, entry: CacheEntry) -> None:
    """Give the kernel a folder of its own for Numba's cache, whose name notices any change."""
    with _CHOOSING_FOLDER:
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(entry.path)
        try:
            dispatcher.enable_caching()
        finally:
            numba.config.CACHE_DIR = usual


@cache
def _as_callee(kernel: Kernel) -> Any:
    """The dispatcher that other kernels call. It compiles when the first of them does."""
    settings = _SETTINGS | {"no_cpython_wrapper": True, "forceinline": kernel.role == "inline"}
    if kernel.role == "subroutine":
        settings["_nrt"] = False
    dispatcher = numba.njit(_linked(kernel), **settings)
    resolve = dispatcher.get_call_template

    def resolve_once(arguments: Any, keywords: Any) -> Any:
        """Compile for the arguments' types, and not anew for each constant among them."""
        if kernel.role == "kernel":
            return resolve(_signature(kernel), {})
        return resolve(tuple(map(_plain_type, arguments)), keywords)

    dispatcher.get_call_template = resolve_once
    return dispatcher


def _plain_type(kind: Any) -> Any:
    if isinstance(kind, numba.types.BaseTuple):
        named = getattr(kind, "instance_class", None)
        return numba.types.BaseTuple.from_types([_plain_type(each) for each in kind], named)
    return numba.types.unliteral(kind)


def callees(kernel: Kernel) -> dict[str, Kernel]:
    """The compiled functions that `kernel` calls, by the names that it knows them by."""
    scope, names = kernel.function.__globals__, kernel.function.__code__.co_names
    return {name: scope[name] for name in names if isinstance(scope.get(name), Kernel)}


def _linked(kernel: Kernel) -> FunctionType:
    """The kernel's function, seeing dispatchers where its module has other kernels."""
    function, internals = kernel.function, numba_internals()
    linked = {name: _as_callee(callee) for name, callee in callees(kernel).items()}
    scope = function.__globals__ | linked | (internals.IN_PLACE if internals else {})
    return FunctionType(function.__code__, scope, function.__name__, function.__defaults__)


@cache
def _source_modules(kernel: Kernel) -> frozenset[str]:
    """The modules whose text decides the kernel's machine code.

    These are its own and its callees', and those from which they import anything: constants,
    named tuples and intrinsics are all frozen into the code.
    """
    module = kernel.function.__module__
    imported = re.findall(rb"^from (aligndesk\.\S+) import", source_of(module), re.MULTILINE)
    own = frozenset((module, *(name.decode() for name in imported)))
    return own.union(*map(_source_modules, callees(kernel).values()))


def _signature(kernel: Kernel) -> tuple[Any, ...]:
    hints = typing.get_type_hints(kernel.function, include_extras=True)
    return tuple(numba_type(hint) for name, hint in hints.items() if name != "return")


def numba_type(hint: Any) -> Any:
    """Numba's type for an annotation."""
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin is typing.Annotated:
        array, dimensions = arguments
        (scalar,) = typing.get_args(typing.get_args(array)[-1]) or typing.get_args(array)
        return numba.types.Array(numba_type(scalar), dimensions, "C")
    if origin is tuple:
        return numba.types.BaseTuple.from_types([numba_type(each) for each in arguments])
    if issubclass(hint, tuple):
        members = typing.get_type_hints(hint, include_extras=True).values()
        return numba.types.BaseTuple.from_types([numba_type(each) for each in members], hint)
    return numba.from_dtype(np.dtype(hint))
