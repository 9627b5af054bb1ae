"""Compiling kernels in child processes, since compiling holds the GIL and would freeze the window.

One child process compiles all kernels that are not in the cache. Another compiles the kernel that a
job is waiting for.
"""

from __future__ import annotations

import contextlib
import subprocess
import sys
import threading

from PySide6.QtCore import QTimer

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.startup import COMPILE_FLAG
from aligndesk.app.startup.compile_child import ON_REQUEST
from aligndesk.core.runtime import jit
from aligndesk.core.runtime.errors import Cancelled

_DELAY_MS = 1500  # the first file opens and paints before a child takes a core


class Compilers:
    """Once this exists, every kernel is compiled in a child process."""

    def __init__(self, workbench: Workbench) -> None:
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
            child = None if self._jobs.closed else self._child(ON_REQUEST)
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
