"""The welcome page, which the window shows while no document is open."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QMenu,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from aligndesk.app.services.recent import recent_files
from aligndesk.app.services.workbench import Workbench
from aligndesk.widgets.common.fonts import label_font
from aligndesk.widgets.common.icons import icon
from aligndesk.widgets.common.text import explain, plain_label, plain_tooltip, without_mnemonic

_MOST_RECENT = 6
_JOBS = {  # those that the tutorial follows
    "example.globins": "From proteins to a tree",
    "example.amplicon": "From traces to mutations",
    "example.zinc_fingers": "A family with structures",
}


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
        hint = "Drop sequences, Sanger traces, structures or trees here, in any common format."
        grid = QGridLayout(self._card)
        grid.setHorizontalSpacing(48)
        grid.addLayout(heading, 0, 0, 1, 2)
        grid.addWidget(plain_label(hint, muted=True), 1, 0, 1, 2)
        grid.setRowMinimumHeight(2, 18)
        recent = [self._recent(Path(name)) for name in recent_files(self._workbench)[:_MOST_RECENT]]
        start = _section("Start", [self._action(each) for each in ("file.open", "file.paste")])
        if recent:
            start.addSpacing(12)
            start.addLayout(_section("Recent", recent))
        examples = _section("Try an example", [*map(self._job, _JOBS), self._more_examples()])
        for column, section in enumerate((start, examples)):
            section.addStretch()
            grid.addLayout(section, 3, column)

    def _job(self, action_id: str) -> QPushButton:
        record, title = self._workbench.actions.records[action_id], _JOBS[action_id]
        button = QPushButton()
        button.setObjectName("job")
        explain(button, title, record.tip)
        button.setCursor(Qt.CursorShape.PointingHandCursor)
        button.clicked.connect(self._workbench.actions[action_id].trigger)
        picture, heading = QLabel(), plain_label(title)
        picture.setPixmap(icon(record.icon).pixmap(QSize(28, 28)))
        heading.setFont(label_font(15))
        inside = QGridLayout(button)
        inside.setContentsMargins(14, 10, 14, 10)
        inside.setHorizontalSpacing(14)
        inside.setVerticalSpacing(2)
        inside.setColumnStretch(1, 1)
        inside.addWidget(picture, 0, 0, 2, 1)
        inside.addWidget(heading, 0, 1)
        inside.addWidget(plain_label(record.tip, muted=True), 1, 1)
        button.setMinimumSize(inside.sizeHint())  # a button measures only its own text
        return button

    def _more_examples(self) -> QPushButton:
        button = _link("More Examples", "dots-horizontal", "List all the examples")
        menu = QMenu(button)
        self._workbench.actions.fill_menu(menu, "File/Open Example")
        button.clicked.connect(lambda: menu.popup(button.mapToGlobal(button.rect().bottomLeft())))
        return button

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


def _section(title: str, buttons: list[QPushButton]) -> QVBoxLayout:
    column = QVBoxLayout()
    column.setSpacing(6)
    for widget in (plain_label(title, muted=True), *buttons):
        column.addWidget(widget)
    return column


def _link(text: str, icon_name: str, tip: str) -> QPushButton:
    button = QPushButton(icon(icon_name or "file-outline"), f" {text}", flat=True)
    button.setStyleSheet("text-align: left; padding: 6px 8px;")
    button.setCursor(Qt.CursorShape.PointingHandCursor)
    button.setToolTip(plain_tooltip(tip))
    return button
