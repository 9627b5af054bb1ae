"""Compiling kernels in child processes, since compiling holds the GIL and would freeze the window.

One child works through all kernels after the first start. A job that needs a kernel sooner has its
module compiled by a child of its own, and waits.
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

_DELAY_MS = 1500  # the first file opens and paints before the child takes a core


def compile_kernels(modules: Sequence[str]) -> int:
    """In the child: fill the cache with the kernels of these modules, or of all."""
    from aligndesk.core.runtime.compiler import fill_cache

    if not modules:
        if hasattr(os, "nice"):
            os.nice(10)
        found = pkgutil.walk_packages(core.__path__, f"{core.__name__}.")
        modules = sorted((module.name for module in found), key=lambda name: "phylo" not in name)
    for name in modules:
        for value in list(vars(importlib.import_module(name)).values()):
            if isinstance(value, jit.Kernel):
                fill_cache(value)
    return 0


def compile_in_background(workbench: Workbench) -> None:
    """In the window: have children do all compiling from now on."""
    from PySide6.QtCore import QTimer

    children: list[subprocess.Popen[bytes]] = []
    one_at_a_time = threading.Lock()

    def spawn(*modules: str) -> subprocess.Popen[bytes]:
        ours = [] if getattr(sys, "frozen", False) else ["-P", "-m", "aligndesk.app"]
        command = [sys.executable, *ours, COMPILE_FLAG, *modules]
        children.append(subprocess.Popen(command, stdin=subprocess.DEVNULL))
        return children[-1]

    def compile_now(module: str) -> None:
        waiting = [job for job in workbench.jobs.running if not job.quiet]
        for job in waiting:
            job.message = jit.FIRST_USE
        with one_at_a_time, contextlib.suppress(OSError):  # failing that, the job compiles
            if not workbench.jobs.closed:
                spawn(module).wait()
        for job in waiting:
            job.message = ""
        if workbench.jobs.closed:
            raise Cancelled

    def stop() -> None:
        for child in children:
            child.kill()
            child.wait()

    jit.before_compiling[:] = [compile_now]
    workbench.jobs.closing.connect(stop)
    QTimer.singleShot(_DELAY_MS, workbench, spawn)
