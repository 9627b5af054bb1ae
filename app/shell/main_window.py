"""The window's frame and its stored layout. What the window does is in `plugins`."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QByteArray, QChildEvent, QEvent, QObject, QSize, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QDockWidget, QMainWindow, QMenu, QStackedWidget, QWidget

from aligndesk import resources
from aligndesk.app.shell.docks import Dock
from aligndesk.app.shell.pages import Pages
from aligndesk.app.shell.settings import Settings
from aligndesk.widgets.common.layouts import flush_column, within_screen
from aligndesk.widgets.common.notices import NoticeBoard

_USUAL_SIZE = QSize(1440, 860)
_TITLE_BAR = 40


class _ScreenFitter(QObject):
    """Shrinks a dialog or a second window to its screen as it opens."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show and not event.spontaneous():
            assert isinstance(watched, QWidget)
            watched.resize(within_screen(watched, watched.size()))
        return False


class MainWindow(QMainWindow):
    files_dropped = Signal(list)
    closing = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.may_close: Callable[[], bool] = lambda: True
        self.docks: list[Dock] = []
        self.notices = NoticeBoard()
        self.pages = Pages(self.notices)
        self.stack = QStackedWidget()  # the pages, or the welcome page while there are none
        self.stack.addWidget(self.pages)
        centre = QWidget()
        self.column = flush_column(centre)
        self.column.addWidget(self.notices)
        self.column.addWidget(self.stack, 1)
        self.setCentralWidget(centre)
        self.setWindowIcon(QIcon(str(resources.FOLDER / "icons" / "aligndesk.svg")))
        self.setAcceptDrops(True)
        self.statusBar().setSizeGripEnabled(False)
        self.resize(_USUAL_SIZE.boundedTo(self.screen().availableSize()))

    def show_within_screen(self) -> None:
        """Qt's sizes leave out the title bar, which could push the status bar off screen."""
        if self.height() + _TITLE_BAR > self.screen().availableSize().height():
            self.showMaximized()
        else:
            self.show()

    def follow_contents(self) -> None:
        """Put aside the panels that have nothing to show, and bring back those that have."""
        for dock in reversed(self.docks):  # of two that share a place, the first ends in front
            dock.follow_contents()

    def store_layout(self, settings: Settings) -> None:
        settings.set("window/aside", [dock.objectName() for dock in self.docks if dock.is_aside])
        settings.set("window/geometry", self.saveGeometry().toBase64().toStdString())
        settings.set("window/state", self.saveState().toBase64().toStdString())

    def restore_layout(self, settings: Settings) -> None:
        self.restoreGeometry(QByteArray.fromBase64(settings.get("window/geometry", "").encode()))
        self.restoreState(QByteArray.fromBase64(settings.get("window/state", "").encode()))
        for dock in self.docks:
            dock.is_aside = dock.objectName() in settings.get("window/aside", list[str]())

    def childEvent(self, event: QChildEvent) -> None:
        child = event.child() if event.polished() else None
        is_window = isinstance(child, QWidget) and child.isWindow()
        if child and is_window and not isinstance(child, QMenu | QDockWidget):
            child.installEventFilter(_ScreenFitter(child))
        super().childEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        urls = event.mimeData().urls()
        self.files_dropped.emit([Path(url.toLocalFile()) for url in urls if url.isLocalFile()])
        event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.may_close())
        if event.isAccepted():
            self.closing.emit()
