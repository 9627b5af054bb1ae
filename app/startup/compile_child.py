"""A child process that compiles kernels into the cache, and its parent's hold on it."""

from __future__ import annotations

import contextlib
import importlib
import os
import pkgutil
import subprocess
import sys
from collections.abc import Sequence

from aligndesk import core
from aligndesk.app.startup import COMPILE_FLAG
from aligndesk.core.runtime import jit

ON_REQUEST = "on-request"  # the kernels that are named on standard input
USUAL = "usual"  # those that a user of the window is likely to need
EVERY = "every"  # all of them, for a bundle


def compile_command(which: str) -> list[str]:
    ours = [] if getattr(sys, "frozen", False) else ["-P", "-m", "aligndesk.app"]
    return [sys.executable, *ours, COMPILE_FLAG, which]


class CompileChild:
    """Starts the process, or raises `OSError`."""

    def __init__(self, which: str = ON_REQUEST) -> None:
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(
            compile_command(which), stdin=pipe, stdout=pipe, text=True, bufsize=1
        )

    def compile(self, kernel: jit.Kernel) -> None:
        """Wait until the kernel is in the cache, or the process has ended without it."""
        assert self._process.stdin
        assert self._process.stdout
        with contextlib.suppress(OSError):
            self._process.stdin.write(f"{kernel.function.__module__} {kernel.function.__name__}\n")
            self._process.stdout.readline()

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()


def compile_kernels(arguments: Sequence[str]) -> int:
    """The child's main function."""
    from aligndesk.core.runtime.jit.compiler import fill_cache

    if ON_REQUEST in arguments:
        for request in sys.stdin:
            module, name = request.split()
            fill_cache(getattr(importlib.import_module(module), name))
            print(flush=True)  # noqa: T201 - the answer that the parent waits for
        return 0
    if hasattr(os, "nice"):
        os.nice(10)
    modules = (each.name for each in pkgutil.walk_packages(core.__path__, f"{core.__name__}."))
    wanted = (name for name in modules if ".jit." not in name)
    if EVERY not in arguments:
        wanted = (name for name in wanted if ".fullerenes" not in name)
    for module in sorted(wanted, key=_urgency):
        for kernel in jit.kernels_in(importlib.import_module(module)):
            fill_cache(kernel)
    return 0


def _urgency(module: str) -> int:
    """The live tree comes first, then the default aligner, then whatever else."""
    first = (".phylo.distance", ".phylo.clustering", ".posterior", ".progressive", ".consistency")
    return next((place for place, part in enumerate(first) if part in module), len(first))
