"""The docked panel: which tree is shown, the tree, and what there is to know about it."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QSizePolicy,
    QStackedLayout,
    QToolButton,
    QWidget,
)

from aligndesk.widgets.common.chooser import Chooser
from aligndesk.widgets.common.icon_button import IconButton
from aligndesk.widgets.common.layouts import flush_column
from aligndesk.widgets.common.text import clipped, plain_label, plain_tooltip
from aligndesk.widgets.tree.view import TreeView

_LONGEST_WARNING = 230


class TreePanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.view = TreeView()
        # A click leaves the focus in the editor, where keys then act on the clade's rows.
        self.view.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.chooser = Chooser("Tree shown", "The live tree, or one that was opened")
        self.chooser.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.placeholder = plain_label(wrap=True, muted=True)
        self.placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.placeholder.setMargin(20)
        self.status = _Strip()
        self.warnings = _Strip()
        self.warnings.button.setText("Hide")
        self.warnings.button.setToolTip("Hide these warnings until there is a new kind")
        self.warnings.button.clicked.connect(self._dismiss_warnings)
        self._dismissed: set[str] = set()
        self._kinds: set[str] = set()

        self._bar = QHBoxLayout()
        self._bar.setContentsMargins(6, 3, 3, 3)
        self._bar.setSpacing(1)
        self._bar.addWidget(self.chooser, 1)
        self._middle = QStackedLayout()
        self._middle.addWidget(self.placeholder)
        self._middle.addWidget(self.view)
        column = flush_column(self)
        column.addLayout(self._bar)
        column.addLayout(self._middle, 1)
        column.addWidget(self.warnings)
        column.addWidget(self.status)

    def add_action(self, action: QAction) -> None:
        button = QToolButton(autoRaise=True)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.setDefaultAction(action)
        self._add_button(button)

    def add_menu(self, title: str, icon_name: str) -> QMenu:
        button, menu = IconButton(icon_name, title), QMenu(self)
        button.setMenu(menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._add_button(button)
        return menu

    def set_choices(self, titles: Sequence[str], current: int) -> None:
        with QSignalBlocker(self.chooser):
            if list(titles) != [self.chooser.itemText(n) for n in range(self.chooser.count())]:
                self.chooser.clear()
                self.chooser.addItems(titles)
            self.chooser.setCurrentIndex(current)
        self.chooser.setToolTip(plain_tooltip(titles[current]))

    def set_placeholder(self, text: str) -> None:
        """Say why there is no tree; without `text`, show the tree."""
        self.placeholder.setText(text)
        self._middle.setCurrentWidget(self.placeholder if text else self.view)

    def set_warnings(self, warnings: Sequence[str]) -> None:
        """A hidden warning stays hidden while edits change only its details."""
        self._kinds = {_kind(warning) for warning in warnings}
        self._dismissed &= self._kinds
        text = " ".join(warning for warning in warnings if _kind(warning) not in self._dismissed)
        self.warnings.say(clipped(text, _LONGEST_WARNING))
        self.warnings.setToolTip(plain_tooltip("\n\n".join(warnings)))

    def _add_button(self, button: QToolButton) -> None:
        button.setIconSize(QSize(18, 18))
        self._bar.addWidget(button)

    def _dismiss_warnings(self) -> None:
        self._dismissed = set(self._kinds)
        self.warnings.hide()


def _kind(warning: str) -> str:
    return " ".join(warning.split()[:3])


class _Strip(QFrame):
    """A sentence and a button, at the foot of the panel while there is something to say."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("notice")
        self.label = plain_label(wrap=True)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.button = QPushButton()
        self.button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.button.setStyleSheet("padding: 3px 8px;")
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 4, 6, 4)
        row.addWidget(self.label, 1)
        row.addWidget(self.button)
        self.hide()

    def say(self, text: str) -> None:
        self.label.setText(text)
        self.setVisible(bool(text))
