"""Work that the window must wait for, such as saving a file before it closes."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from PySide6.QtCore import QCoreApplication, Qt
from PySide6.QtWidgets import QProgressDialog, QWidget

from aligndesk.core.runtime.task import Task
from aligndesk.widgets.common.text import plain_label

Out = TypeVar("Out")

_DIALOG_DELAY = 0.15  # seconds
_STEPS = 1000


def wait_for(window: QWidget, title: str, work: Callable[[Task], Out]) -> Out:
    """Run `work` in a thread, behind a progress dialog if it takes long. Raises `Cancelled`."""
    progress = [0.0]

    def advance(fraction: float, _message: str) -> None:
        progress[0] = fraction

    task = Task(on_progress=advance)
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(work, task)
        if wait([future], _DIALOG_DELAY).not_done:
            dialog = QProgressDialog(window, autoClose=False, autoReset=False)
            dialog.setWindowTitle("AlignDesk")
            dialog.setLabel(plain_label(title))
            dialog.setWindowModality(Qt.WindowModality.ApplicationModal)
            dialog.show()
            while wait([future], 0.02).not_done:
                dialog.setMaximum(_STEPS if progress[0] else 0)
                dialog.setValue(round(_STEPS * progress[0]))
                if dialog.wasCanceled():
                    task.cancel()
                    break
                QCoreApplication.processEvents()
            dialog.hide()
            dialog.deleteLater()
        return future.result()
