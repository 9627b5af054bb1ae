"""Giving back the memory of closed alignments."""

from __future__ import annotations

import gc

from PySide6.QtCore import QTimer

from aligndesk.app.services.workbench import Workbench
from aligndesk.widgets.common.document import Document

_WORTH_A_PAUSE = 1_000_000  # cells
_UNTIL_DELETED_MS = 500  # for the tab's widgets to go, and its jobs to stop


def install(workbench: Workbench) -> None:
    """A document and its undo steps refer to each other, so only the collector frees them.

    That goes by the number of objects, not their size, and might never run in an idle window.
    """
    soon = QTimer(workbench, singleShot=True, interval=_UNTIL_DELETED_MS)
    soon.timeout.connect(lambda: gc.collect())

    def release(document: Document) -> None:
        if document.alignment.matrix.size >= _WORTH_A_PAUSE:
            soon.start()

    workbench.closed.connect(release)
