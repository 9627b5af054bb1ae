"""Progress, warnings, cancellation and threads for a computation."""

from __future__ import annotations

import os
import threading
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import TypeVar

from aligndesk.core.runtime.errors import AlignDeskError, AlignDeskWarning, Cancelled

Item = TypeVar("Item")
Out = TypeVar("Out")


def available_cores() -> int:
    """The cores this process may use, which a cluster's scheduler may have narrowed."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _ignore(_fraction: float, _message: str) -> None:
    pass


def _warn(message: str) -> None:
    warnings.warn(message, AlignDeskWarning, stacklevel=2)


@dataclass(frozen=True)
class Task:
    """Carries progress and warnings out of a computation, and cancellation into it.

    Both callbacks may be called from any thread. A computation calls `report` or `check` at
    least every tenth of a second; a kernel cannot, so it returns after a bounded piece of work.
    """

    threads: int = field(default_factory=available_cores)
    on_progress: Callable[[float, str], None] = _ignore
    on_warning: Callable[[str], object] = _warn
    _stop: threading.Event = field(default_factory=threading.Event, repr=False)

    def __post_init__(self) -> None:
        if self.threads < 1:
            raise AlignDeskError(f"The number of threads must be at least 1, not {self.threads}.")

    def cancel(self) -> None:
        """Make the computation raise `Cancelled` at its next check."""
        self._stop.set()

    @property
    def cancelled(self) -> bool:
        return self._stop.is_set()

    def check(self) -> None:
        if self._stop.is_set():
            raise Cancelled

    def report(self, fraction: float, message: str = "") -> None:
        """Say how much is done, from 0 to 1. An empty message keeps the previous one."""
        self.check()
        self.on_progress(fraction, message)

    def warn(self, message: str) -> None:
        self.on_warning(message)

    def part(self, start: float, stop: float, message: str = "") -> Task:
        """Begin a stage whose own progress from 0 to 1 covers `start` to `stop` of this task."""
        self.report(start, message)

        def scaled(fraction: float, text: str) -> None:
            self.on_progress(start + (stop - start) * fraction, text)

        return replace(self, on_progress=scaled)

    def step(self, index: int, count: int, message: str = "") -> Task:
        """Begin one of `count` equal stages, counting from 0."""
        return self.part(index / count, (index + 1) / count, message)

    def round(self, index: int, leaving: float, message: str = "") -> Task:
        """Begin one of an unknown number of stages. Each leaves that share of the rest undone."""
        return self.part(1 - leaving**index, 1 - leaving ** (index + 1), message)

    def quiet(self) -> Task:
        """The same task without progress, for work that is too short to count."""
        return replace(self, on_progress=_ignore)

    def serial(self) -> Task:
        """The task for one item of `map`: one thread and no progress, but still cancellable."""
        return replace(self.quiet(), threads=1)

    def map(self, work: Callable[[Item], Out], items: Iterable[Item]) -> list[Out]:
        """Apply `work` to the items on this task's threads; results come in the items' order.

        The calling thread works too. If it only waited for results, it would contend for the GIL
        after every item, which takes a seventh of the time on short items.
        """
        todo = list(items)
        unclaimed, counting = iter(range(len(todo))), threading.Lock()
        results: dict[int, Out] = {}
        errors: dict[int, Exception] = {}

        def drain() -> None:
            while not errors and (index := next(unclaimed, None)) is not None:
                try:
                    self.check()
                    result = work(todo[index])
                    with counting:
                        results[index] = result
                        self.report(len(results) / len(todo))
                except Exception as error:
                    errors[index] = error

        self.check()
        others = [threading.Thread(target=drain) for _ in range(min(self.threads, len(todo)) - 1)]
        try:
            for thread in others:
                thread.start()
            drain()
            for thread in others:
                thread.join()
        except KeyboardInterrupt:
            self.cancel()  # which ends the other threads too
            raise
        if errors:
            raise errors[min(errors)]  # the one that a single thread would have met
        return [results[index] for index in range(len(todo))]
