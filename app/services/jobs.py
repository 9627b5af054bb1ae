"""Work in a worker thread whose result arrives on the GUI thread."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal, Slot

from aligndesk.core.runtime.errors import AlignDeskError, Cancelled
from aligndesk.core.runtime.task import Task

Out = TypeVar("Out")


class Job:
    """One piece of work. Its worker writes `fraction` and `message`, and the window polls them."""

    def __init__(
        self,
        title: str,
        work: Callable[[Task], Any],
        done: Callable[[Any], object],
        failed: Callable[[AlignDeskError], object] | None,
        key: Hashable | None,
        quiet: bool,
    ) -> None:
        self.title, self.work, self.done, self.failed = title, work, done, failed
        self.key, self.quiet = key, quiet
        self.fraction = 0.0
        self.message = ""
        self.warnings: list[str] = []
        self.task = Task(on_progress=self._advance, on_warning=self.warnings.append)
        self.result: Any = None
        self.error: Exception | None = None

    def cancel(self) -> None:
        """Neither `done` nor `failed` is called after this."""
        self.task.cancel()

    def _advance(self, fraction: float, message: str) -> None:
        self.fraction, self.message = fraction, message or self.message


class Jobs(QObject):
    """Starts jobs and delivers what comes of them."""

    changed = Signal()
    warned = Signal(str)
    failed = Signal(str)
    closing = Signal()
    delayed = Signal(str)  # why quiet jobs, which show no progress, take longer than usual
    _ended = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._threads: dict[Job, threading.Thread] = {}
        self._waiting: dict[Hashable, Job] = {}
        self.closed = False
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def running(self) -> list[Job]:
        return list(self._threads)

    def start(
        self,
        title: str,
        work: Callable[[Task], Out],
        done: Callable[[Out], object],
        *,
        failed: Callable[[AlignDeskError], object] | None = None,
        key: Hashable | None = None,
        let_finish: bool = False,
        quiet: bool = False,
    ) -> Job:
        """Run `work` in a thread, then `done` with its result on the GUI thread.

        `work` must touch only snapshots. Its `AlignDeskError` goes to `failed`, or to a dialog.
        Jobs with the same `key` never overlap, and only the newest waits its turn; it cancels the
        running one unless `let_finish` is set. A `quiet` job shows no progress and no warnings.
        """
        job = Job(title, work, done, failed, key, quiet)
        ahead = [other for other in self._threads if key is not None and other.key == key]
        if not ahead:
            self._launch(job)
            return job
        self._waiting[key] = job
        if not let_finish:
            ahead[0].cancel()
        return job

    def cancel(self, key: Hashable) -> None:
        self._waiting.pop(key, None)
        for job in self._threads:
            if job.key == key:
                job.cancel()

    def shut_down(self) -> None:
        """Cancel everything, start nothing more, and wait for the threads."""
        self.closed = True
        self._waiting.clear()
        for job in self._threads:
            job.cancel()
        self.closing.emit()
        for thread in self._threads.values():
            thread.join()

    def _launch(self, job: Job) -> None:
        if self.closed:
            return
        thread = threading.Thread(target=self._run, args=(job,), name=job.title, daemon=True)
        self._threads[job] = thread
        thread.start()
        self.changed.emit()

    def _run(self, job: Job) -> None:
        try:
            job.result = job.work(job.task)
        except MemoryError:
            job.error = AlignDeskError(f"{job.title} needs more memory than is free.")
        except Exception as error:  # raised again on the GUI thread
            job.error = error
        self._ended.emit(job)

    @Slot(object)
    def _deliver(self, job: Job) -> None:
        self._threads.pop(job).join()
        if job.key in self._waiting:
            self._launch(self._waiting.pop(job.key))
        self.changed.emit()
        if job.task.cancelled or isinstance(job.error, Cancelled):
            return
        if not job.quiet:
            for warning in dict.fromkeys(job.warnings):
                self.warned.emit(warning)
        if job.error is None:
            job.done(job.result)
        elif not isinstance(job.error, AlignDeskError):
            raise job.error
        elif job.failed is not None:
            job.failed(job.error)
        else:
            self.failed.emit(str(job.error))
