"""Opening the window."""

from __future__ import annotations

import builtins
import gc
import signal
from collections.abc import Sequence
from pathlib import Path

from aligndesk.app.startup.qt_start import start_on_screen

_USUAL_THRESHOLD = 700  # Python's own; `run_process` raises it


def launch(files: Sequence[str], *, example: bool) -> int:
    """Show the window with these files open, and return when it closes."""
    application = start_on_screen()
    # PySide reads the source of every module that is imported after it, to look for `__feature__`.
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
    application.setApplicationName("AlignDesk")
    application.setDesktopFileName("aligndesk")
    # Python sees Ctrl+C only when it next runs, which in an idle window is never.
    signal.signal(signal.SIGINT, signal.SIG_DFL)

    from aligndesk.app.startup import crashes, warm_up
    from aligndesk.app.startup.application import Application
    from aligndesk.app.startup.assembly import assemble

    workbench = assemble()
    crashes.report_in(workbench)
    workbench.window.show_within_screen()
    application.processEvents()
    gc.freeze()  # what the start made lasts, so no collection need look at it again
    gc.set_threshold(_USUAL_THRESHOLD)
    warm_up.Compilers(workbench)
    workbench.started.emit()
    if example:
        workbench.actions["example.globins"].trigger()
    if files:
        workbench.open_requested.emit([Path(name) for name in files])
    if isinstance(application, Application):
        application.open_files_with(workbench.open_requested.emit)
    return application.exec()
