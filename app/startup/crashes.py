"""Uncaught exceptions are logged and shown, and the window carries on."""

from __future__ import annotations

import contextlib
import logging
import sys
import traceback
from logging.handlers import RotatingFileHandler
from types import TracebackType

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.settings import state_folder
from aligndesk.core.runtime.errors import AlignDeskError

log = logging.getLogger("aligndesk")


def report_in(workbench: Workbench) -> None:
    """Show uncaught exceptions in this window from now on."""
    path = state_folder() / "aligndesk.log"
    with contextlib.suppress(OSError):  # with no handler, logging falls back on standard error
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(path, maxBytes=1_000_000, backupCount=1, encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        log.addHandler(handler)
    seen: set[str] = set()

    def report(_: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if isinstance(error, AlignDeskError):
            workbench.prompts.error(str(error))
            return
        place = "".join(traceback.format_tb(trace)[-1:])
        summary = f"Something went wrong in AlignDesk ({type(error).__name__}: {error})."
        log.error("Unexpected exception", exc_info=error)
        if place in seen:  # a fault in painting would otherwise open dialogs without end
            workbench.status(summary)
            return
        seen.add(place)
        workbench.prompts.error(
            f"{summary}\n\nYour work is still open and can be saved. The details are in {path}.",
            "".join(traceback.format_exception(error)),
        )

    sys.excepthook = report
