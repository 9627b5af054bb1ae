"""Compiling kernels in child processes, since compiling holds the GIL and would freeze the window.

One child works through all kernels that the cache lacks. Another compiles the one that a job is
waiting for.
"""

from __future__ import annotations

import contextlib
import importlib
import os
import pkgutil
import subprocess
import sys
import threading
from collections.abc import Sequence
from typing import TYPE_CHECKING

from aligndesk import core
from aligndesk.app.cli.dispatch import COMPILE_FLAG
from aligndesk.core.runtime import jit
from aligndesk.core.runtime.errors import Cancelled

if TYPE_CHECKING:
    from aligndesk.app.workbench import Workbench

_ON_REQUEST = "on-request"
_DELAY_MS = 1500  # the first file opens and paints before a child takes a core


def compile_kernels(arguments: Sequence[str]) -> int:
    """In a child: fill the cache with all kernels, or with those named on standard input."""
    from aligndesk.core.runtime.compiler import fill_cache

    if _ON_REQUEST in arguments:
        for request in sys.stdin:
            module, name = request.split()
            fill_cache(getattr(importlib.import_module(module), name))
            print(flush=True)  # noqa: T201 - the answer that the window waits for
        return 0
    if hasattr(os, "nice"):
        os.nice(10)
    modules = (each.name for each in pkgutil.walk_packages(core.__path__, f"{core.__name__}."))
    for module in sorted(modules, key=lambda name: ".phylo" not in name):  # the live tree first
        for value in list(vars(importlib.import_module(module)).values()):
            if isinstance(value, jit.Kernel):
                fill_cache(value)
    return 0


class Compilers:
    """In the window: has children do all compiling from now on."""

    def __init__(self, workbench: Workbench) -> None:
        from PySide6.QtCore import QTimer

        self._jobs = workbench.jobs
        self._children: dict[str, subprocess.Popen[str]] = {}
        self._one_at_a_time = threading.Lock()
        jit.before_compiling[:] = [self._compile]
        self._jobs.closing.connect(self._stop)
        QTimer.singleShot(_DELAY_MS, workbench, lambda: self._child("all"))

    def _compile(self, kernel: jit.Kernel) -> None:
        waiting = [job for job in self._jobs.running if not job.quiet]
        for job in waiting:
            job.message = jit.FIRST_USE
        if not waiting:
            self._jobs.delayed.emit(jit.FIRST_USE)
        with self._one_at_a_time, contextlib.suppress(OSError):  # failing that, the job compiles
            child = None if self._jobs.closed else self._child(_ON_REQUEST)
            if child and child.stdin and child.stdout:
                child.stdin.write(f"{kernel.function.__module__} {kernel.function.__name__}\n")
                child.stdout.readline()
        for job in waiting:
            job.message = ""
        if self._jobs.closed:
            raise Cancelled

    def _child(self, role: str) -> subprocess.Popen[str]:
        if role not in self._children:
            ours = [] if getattr(sys, "frozen", False) else ["-P", "-m", "aligndesk.app"]
            pipe = subprocess.PIPE
            self._children[role] = subprocess.Popen(
                [sys.executable, *ours, COMPILE_FLAG, role],
                stdin=pipe,
                stdout=pipe,
                text=True,
                bufsize=1,
            )
        return self._children[role]

    def _stop(self) -> None:
        for child in list(self._children.values()):
            child.kill()
            child.wait()
