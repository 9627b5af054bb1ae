"""The child process that compiles kernels for the window: see `warm_up`."""

from __future__ import annotations

import importlib
import os
import pkgutil
import sys
from collections.abc import Sequence

from aligndesk import core
from aligndesk.core.runtime import jit

ON_REQUEST = "on-request"


def compile_kernels(arguments: Sequence[str]) -> int:
    """Fill the cache with all kernels, or with those named on standard input."""
    from aligndesk.core.runtime.jit.compiler import fill_cache

    if ON_REQUEST in arguments:
        for request in sys.stdin:
            module, name = request.split()
            fill_cache(getattr(importlib.import_module(module), name))
            print(flush=True)  # noqa: T201 - the answer that the window waits for
        return 0
    if hasattr(os, "nice"):
        os.nice(10)
    modules = (each.name for each in pkgutil.walk_packages(core.__path__, f"{core.__name__}."))
    wanted = (name for name in modules if ".fullerenes" not in name)  # these compile on request
    for module in sorted(wanted, key=lambda name: ".phylo" not in name):  # the live tree first
        for value in list(vars(importlib.import_module(module)).values()):
            if isinstance(value, jit.Kernel):
                fill_cache(value)
    return 0
