"""Compiling on the other cores what a method is about to need.

A method calls its kernels one after another, so by itself it would compile them on one core. Its
modules have been imported by the time of the first call, and that tells which kernels may follow.
"""

from __future__ import annotations

import contextlib
import sys
import threading

from aligndesk.app.startup.compile_child import CompileChild
from aligndesk.core.runtime import jit

_MOST_CHILDREN = 3  # each takes about 250 MB


class CompileAhead:
    """Children that work through the kernels of the imported modules, the largest first."""

    def __init__(self, cores: int) -> None:
        self._spare_cores = min(cores - 1, _MOST_CHILDREN)
        self._changed = threading.Condition()
        self._seen: set[jit.Kernel] = set()
        self._queue: list[jit.Kernel] = []
        self._under_way: set[jit.Kernel] = set()
        self._children: list[CompileChild] = []

    def claim(self, kernel: jit.Kernel) -> None:
        """Take a missing kernel for the caller to compile, or wait for the child that has it."""
        with self._changed:
            self._seen.add(kernel)
            if kernel in self._queue:
                self._queue.remove(kernel)
            if self._spare_cores:
                self._queue_new_kernels()
            with contextlib.suppress(OSError):  # the caller then compiles them all
                while len(self._children) < min(self._spare_cores, len(self._queue)):
                    self._children.append(child := CompileChild())
                    threading.Thread(target=self._feed, args=[child], daemon=True).start()
            while kernel in self._under_way:
                self._changed.wait(0.1)  # on Windows, only a wait with a limit sees Ctrl+C

    def stop(self) -> None:
        with self._changed:
            self._spare_cores = 0
            self._queue.clear()
            for child in self._children:
                child.stop()

    def _queue_new_kernels(self) -> None:
        from aligndesk.core.runtime.jit.compiler import cache_entry, callees, size_of

        ours = [each for name, each in sys.modules.copy().items() if name.startswith("aligndesk.")]
        new = [each for module in ours for each in jit.kernels_in(module) if each not in self._seen]
        self._seen.update(new)
        inner = {callee for each in new for callee in callees(each).values()}
        self._queue += [
            each for each in new if each not in inner and cache_entry(each).is_missing()
        ]
        self._queue.sort(key=size_of)

    def _feed(self, child: CompileChild) -> None:
        while True:
            with self._changed:
                if not self._queue:
                    self._children.remove(child)
                    break
                self._under_way.add(kernel := self._queue.pop())
            child.compile(kernel)
            with self._changed:
                self._under_way.remove(kernel)
                self._changed.notify_all()
        child.stop()
