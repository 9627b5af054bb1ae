"""The welcome page, which the window shows while no document is open."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from aligndesk.app.services.recent import recent_files
from aligndesk.app.services.workbench import Workbench
from aligndesk.widgets.common.fonts import label_font
from aligndesk.widgets.common.text import plain_label, plain_tooltip, without_mnemonic
from aligndesk.widgets.common.theme import icon

_MOST_RECENT = 6


class Welcome(QWidget):
    """Offers Open, Paste, the examples and the recent files, while no document is open."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._workbench = workbench
        self._card = QWidget()
        self._outer = QVBoxLayout(self)
        self._outer.addWidget(self._card)
        # A tree that is open alone takes most of the window, and then the card gives way.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        workbench.current_changed.connect(self._show_if_empty)
        workbench.appearance.changed.connect(self._show_if_empty)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._card.setVisible(self.width() >= self._card.minimumSizeHint().width())

    def _show_if_empty(self) -> None:
        window = self._workbench.window
        if self._workbench.has_document():
            window.stack.setCurrentWidget(window.pages)
        else:
            self._rebuild()
            window.stack.setCurrentWidget(self)

    def _rebuild(self) -> None:
        self._card.hide()
        self._card.deleteLater()
        self._card = QWidget()
        self._outer.addWidget(self._card, alignment=Qt.AlignmentFlag.AlignCenter)
        logo = QLabel()
        logo.setPixmap(self._workbench.window.windowIcon().pixmap(QSize(56, 56)))
        title = plain_label("AlignDesk")
        title.setFont(label_font(30))
        heading = QHBoxLayout()
        heading.setSpacing(14)
        heading.addWidget(logo)
        heading.addWidget(title, 1)
        grid = QGridLayout(self._card)
        grid.setHorizontalSpacing(48)
        grid.addLayout(heading, 0, 0, 1, 3)
        hint = "Drop sequences or an alignment here, in any common format."
        grid.addWidget(plain_label(hint, muted=True), 1, 0, 1, 3)
        grid.setRowMinimumHeight(2, 18)
        records = self._workbench.actions.records
        recent = recent_files(self._workbench)[:_MOST_RECENT]
        sections = {
            "Start": [self._action(each) for each in ("file.open", "file.paste")],
            "Examples": [self._action(each) for each in records if each.startswith("example.")],
            "Recent": [self._recent(Path(name)) for name in recent],
        }
        for column, (name, buttons) in enumerate(sections.items()):
            for row, widget in enumerate(
                [plain_label(name, muted=True), *buttons] if buttons else []
            ):
                grid.addWidget(widget, 3 + row, column)

    def _action(self, action_id: str) -> QPushButton:
        record = self._workbench.actions.records[action_id]
        button = _link(record.title.replace("&", ""), record.icon, record.tip)
        button.clicked.connect(self._workbench.actions[action_id].trigger)
        return button

    def _recent(self, path: Path) -> QPushButton:
        name = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, 220)
        button = _link(without_mnemonic(name), "file-outline", str(path))
        button.clicked.connect(lambda: self._workbench.open_requested.emit([path]))
        return button


def _link(text: str, icon_name: str, tip: str) -> QPushButton:
    button = QPushButton(icon(icon_name or "file-outline"), f" {text}", flat=True)
    button.setStyleSheet("text-align: left; padding: 6px 8px;")
    button.setCursor(Qt.CursorShape.PointingHandCursor)
    button.setToolTip(plain_tooltip(tip))
    return button
