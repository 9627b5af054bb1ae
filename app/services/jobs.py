"""Work in a worker thread whose result arrives on the GUI thread.

Two rules keep a result from getting in the user's way. It waits while a dialog is open, so nothing
changes between a question and its answer. And if the user has moved on since the job began, the
result is *late*: the workbench then opens it in the background and leaves the focus where it is.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal, Slot
from PySide6.QtWidgets import QApplication

from aligndesk.core.runtime.errors import AlignDeskError, Cancelled
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.common.document import Document

Out = TypeVar("Out")

LATE_AFTER = 5.0  # seconds, after which even an idle user may be about to type
_DIALOG_POLL_MS = 30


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
        self.document: Document | None = None  # the tab that its banners belong to
        self.warnings_last: Callable[[], bool] | None = None  # whether those banners still hold
        self.late = False
        self.began = time.monotonic()
        self.dialog = QApplication.activeModalWidget()

    @property
    def must_wait(self) -> bool:
        """Quiet and keyed jobs only refresh what is shown, and a dialog may run its own jobs."""
        if self.quiet or self.key is not None or self.task.cancelled:
            return False
        return QApplication.activeModalWidget() not in (None, self.dialog)

    def cancel(self) -> None:
        """Neither `done` nor `failed` is called after this."""
        self.task.cancel()

    def _advance(self, fraction: float, message: str) -> None:
        self.fraction, self.message = fraction, message or self.message


class Jobs(QObject):
    """Starts jobs and delivers their results."""

    changed = Signal()
    warned = Signal(str)
    failed = Signal(str)
    delivered = Signal()  # the result of a job that is not quiet
    closing = Signal()
    delayed = Signal(str)  # the reason why a quiet job is taking longer than usual
    _ended = Signal(object)

    def __init__(self, parent: QObject, subject: Callable[[], Document | None]) -> None:
        """`subject` gives the document that a new job is about."""
        super().__init__(parent)
        self._subject = subject
        self.delivering: Job | None = None
        self._finished: list[Job] = []
        self._retry = QTimer(self, singleShot=True, interval=_DIALOG_POLL_MS)
        self._retry.timeout.connect(self._deliver_finished)
        self._threads: dict[Job, threading.Thread] = {}
        self._waiting: dict[Hashable, Job] = {}
        self.closed = False
        self._ended.connect(self._note_end, Qt.ConnectionType.QueuedConnection)

    @property
    def running(self) -> list[Job]:
        """The jobs whose results have not been delivered yet."""
        return list(self._threads)

    @property
    def visible(self) -> list[Job]:
        """The running jobs that the user knows of, oldest first."""
        return [job for job in self._threads if not job.quiet and not job.task.cancelled]

    def make_late(self) -> None:
        """The user has turned to something else."""
        for job in (*self._threads, *self._waiting.values()):
            job.late = True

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
        job.document = self._subject()
        if self.delivering is not None:  # the next stage of one piece of work
            job.late, job.began = self.delivering.late, self.delivering.began
        ahead = [other for other in self._threads if key is not None and other.key == key]
        if not ahead:
            self._launch(job)
            return job
        self._waiting[key] = job
        if not let_finish:
            self._cancel(ahead[0])
        return job

    def cancel(self, key: Hashable) -> None:
        self._waiting.pop(key, None)
        for job in [job for job in self._threads if job.key == key]:
            self._cancel(job)

    def shut_down(self) -> None:
        """Cancel everything, start nothing more, and wait for the threads."""
        self.closed = True
        self._waiting.clear()
        for job in self._threads:
            job.cancel()
        self.closing.emit()
        for thread in self._threads.values():
            thread.join()

    def _cancel(self, job: Job) -> None:
        was_visible = job in self.visible
        job.cancel()
        if was_visible:
            self.changed.emit()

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
    def _note_end(self, job: Job) -> None:
        self._finished.append(job)
        self._deliver_finished()

    def _deliver_finished(self) -> None:
        while job := next((job for job in self._finished if not job.must_wait), None):
            self._finished.remove(job)
            self._deliver(job)
        for job in self._finished:
            job.late, job.fraction, job.message = True, 1, "waiting for the dialog to close"
            self._retry.start()

    def _deliver(self, job: Job) -> None:
        self._threads.pop(job).join()
        if job.key in self._waiting:
            self._launch(self._waiting.pop(job.key))
        self.changed.emit()
        if job.task.cancelled or isinstance(job.error, Cancelled):
            return
        under_dialog = QApplication.activeModalWidget() is not None
        job.late |= under_dialog or time.monotonic() - job.began > LATE_AFTER
        outer, self.delivering = self.delivering, job
        try:
            self._hand_over(job)
        finally:
            self.delivering = outer
        if not job.quiet:
            self.delivered.emit()

    def _hand_over(self, job: Job) -> None:
        if job.error is None:
            job.done(job.result)
        # After the result, so that they go to the tab that it has opened.
        for warning in dict.fromkeys(() if job.quiet else job.warnings):
            self.warned.emit(warning)
        if job.error is None:
            return
        if not isinstance(job.error, AlignDeskError):
            raise job.error
        if job.failed is not None:
            job.failed(job.error)
        else:
            self.failed.emit(str(job.error))
