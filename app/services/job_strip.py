"""Progress and Cancel for the running jobs, in the status bar."""

from __future__ import annotations

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QToolButton, QWidget

from aligndesk.app.services.jobs import Jobs
from aligndesk.widgets.common.keys import with_native_keys
from aligndesk.widgets.common.text import ElidedLabel


class JobStrip(QWidget):
    """Shows the newest job, and how many more there are."""

    toggled = Signal()  # the strip has been shown or hidden

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self._label = ElidedLabel()
        self._bar = QProgressBar(maximum=1000, textVisible=False)
        self._bar.setFixedSize(110, 8)
        self._bar.setAccessibleName("Progress")
        self.cancel_button = QToolButton()
        self.cancel_button.setText("Cancel")
        self.cancel_button.setToolTip(with_native_keys("Stop this job (Ctrl+.)"))
        self.cancel_button.clicked.connect(self.cancel_newest)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self._label, self._bar, self.cancel_button):
            layout.addWidget(widget)
        self._poll = QTimer(self, interval=100)
        self._poll.timeout.connect(self._advance)
        jobs.changed.connect(self._refresh)
        self.hide()

    def cancel_newest(self) -> None:
        for job in self._jobs.visible[-1:]:
            job.cancel()
        self._refresh()

    def _refresh(self) -> None:
        jobs = self._jobs.visible
        if self.isHidden() == bool(jobs):
            self.setVisible(bool(jobs))
            self.toggled.emit()
        if not jobs:
            return
        if not self._poll.isActive():
            self._poll.start()
        job = jobs[-1]
        others = f" (and {len(jobs) - 1} more)" if len(jobs) > 1 else ""
        self._label.setText(": ".join(filter(None, (job.title, job.message))) + others)

    def _advance(self) -> None:
        """Only the timer moves the bar, as that repaints the window at once, even in an edit."""
        self._refresh()
        jobs = self._jobs.visible
        fraction = jobs[-1].fraction if jobs else 0
        self._bar.setMaximum(1000 if fraction else 0)  # 0 shows a busy bar
        self._bar.setValue(round(1000 * fraction))
        if not jobs:
            self._poll.stop()
