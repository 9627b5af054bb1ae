"""The application object, which hears of the files that macOS wants opened."""

from __future__ import annotations

import sys
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from aligndesk.widgets.common import keys


class Application(QApplication):
    """A double click in Finder, or a drop on the Dock icon, comes as an event for each file.

    The events may come before there is a window, so their files are kept until there is one.
    """

    def __init__(self, arguments: list[str]) -> None:
        self._paths: list[Path] = []
        self._open: Callable[[list[Path]], object] | None = None
        # macOS sends the words of the command line as files too, even a script's or a module's
        # name. Qt drops those that are among its own arguments.
        words = (*sys.orig_argv[1:], *sys.argv) if keys.ON_MAC else ()
        super().__init__([*arguments, *(word for word in words if not word.startswith("-"))])

    def open_files_with(self, open_files: Callable[[list[Path]], object]) -> None:
        self._open = open_files
        self._hand_over()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self._paths.append(Path(event.file()))
            QTimer.singleShot(0, self, self._hand_over)  # so that several open together
            return True
        return super().event(event)

    def _hand_over(self) -> None:
        if self._open and self._paths:
            paths, self._paths = self._paths, []
            self._open(paths)
