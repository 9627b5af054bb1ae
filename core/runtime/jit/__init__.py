"""The decorators through which every hot loop is compiled.

Importing a module of kernels costs nothing: Numba is imported, and a kernel loaded from the cache
or compiled, when the kernel is first called. With `NUMBA_DISABLE_JIT=1` kernels run as Python,
for a debugger or a coverage report.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from functools import update_wrapper
from types import ModuleType
from typing import Any, Literal, TypeVar, cast

from aligndesk.core.runtime.jit import precompiled

precompiled.choose_processor()

Function = TypeVar("Function", bound=Callable[..., Any])
Role = Literal["kernel", "inline", "subroutine"]

FIRST_USE = "Compiling for this processor. This happens once for each method."

# Called with a kernel that is not in the cache. The command line says why the wait is long; the
# window has it compiled in a child process, which holds another GIL.
before_compiling: list[Callable[[Kernel], None]] = []


class Kernel:
    """A function that becomes machine code on first use."""

    def __init__(self, function: Callable[..., Any], role: Role) -> None:
        update_wrapper(self, function)
        self.function = function
        self.role = role
        self._compiled = function if os.environ.get("NUMBA_DISABLE_JIT") == "1" else None
        self._loading = threading.Lock()

    def load(self) -> Any:
        """The Numba dispatcher, ready to call."""
        if self._compiled is None:
            from aligndesk.core.runtime.jit.compiler import load_kernel

            with self._loading:
                self._compiled = self._compiled or load_kernel(self)
        return self._compiled

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.load()(*args, **kwargs)


def kernels_in(module: ModuleType) -> list[Kernel]:
    """The functions that a module defines with `@kernel`."""
    found = (each for each in list(vars(module).values()) if isinstance(each, Kernel))
    own = (each for each in found if each.function.__module__ == module.__name__)
    return [each for each in own if each.role == "kernel"]


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk.

    Its annotations are its only signature: `int`, `float`, `bool`, NumPy scalars, the types in
    `arrays`, and tuples or named tuples of these. Any other argument raises `TypeError`.
    """
    return cast(Function, Kernel(function, "kernel"))


def inline(function: Function) -> Function:
    """Compile a function that only kernels call, into each of them, for the types they pass."""
    return cast(Function, Kernel(function, "inline"))


def subroutine(function: Function) -> Function:
    """Like `inline`, but called rather than copied, for a large function with many callers.

    It counts no references, so it cannot make or return an array.
    """
    return cast(Function, Kernel(function, "subroutine"))
