"""Compiling kernels in child processes, since compiling holds the GIL and would freeze the window.

One child compiles the usual kernels that are not in the cache, at low priority. Another compiles
the kernel that a job is waiting for, while `CompileAhead` works on those that the job needs next.
"""

from __future__ import annotations

import contextlib
import threading

from PySide6.QtCore import QTimer

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.startup.compile_ahead import CompileAhead
from aligndesk.app.startup.compile_child import ON_REQUEST, USUAL, CompileChild
from aligndesk.core.runtime import jit
from aligndesk.core.runtime.errors import Cancelled
from aligndesk.core.runtime.jit import precompiled
from aligndesk.core.runtime.task import available_cores

_DELAY_MS = 1500  # the first file opens and paints before a child takes a core


class Compilers:
    """Once this exists, every kernel is compiled in a child process."""

    def __init__(self, workbench: Workbench) -> None:
        self._jobs = workbench.jobs
        self._children: dict[str, CompileChild] = {}
        self._ahead = CompileAhead(available_cores())
        self._one_at_a_time = threading.Lock()
        jit.before_compiling[:] = [self._compile]
        self._jobs.closing.connect(self._stop)
        if not precompiled.are_used():
            QTimer.singleShot(_DELAY_MS, workbench, lambda: self._child(USUAL))

    def _compile(self, kernel: jit.Kernel) -> None:
        waiting = [job for job in self._jobs.running if not job.quiet]
        for job in waiting:
            job.message = jit.FIRST_USE
        if not waiting:
            self._jobs.delayed.emit(jit.FIRST_USE)
        self._ahead.claim(kernel)
        with self._one_at_a_time:
            if not self._jobs.closed and (child := self._child(ON_REQUEST)):
                child.compile(kernel)
        for job in waiting:
            job.message = ""
        if self._jobs.closed:
            raise Cancelled

    def _child(self, which: str) -> CompileChild | None:
        if which not in self._children:
            with contextlib.suppress(OSError):  # failing that, the job compiles
                self._children[which] = CompileChild(which)
        return self._children.get(which)

    def _stop(self) -> None:
        self._ahead.stop()
        for child in list(self._children.values()):
            child.stop()
