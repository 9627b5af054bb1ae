"""The tree panel: the list of trees, the view, its style controls, and its warnings."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QAction, QShortcut
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLineEdit,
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
from aligndesk.widgets.common.text import clipped, explain, plain_label, plain_tooltip
from aligndesk.widgets.tree.style_pane import StylePane
from aligndesk.widgets.tree.view import TreeView

_LONGEST_WARNING = 230


class TreePanel(QWidget):
    found = Signal(str)  # what a search for leaves gave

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
        self.remarks = _Strip()  # on what the style asks for but the picture lacks
        self.remarks.button.hide()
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
        self.finder = QLineEdit(placeholderText="Find a leaf", clearButtonEnabled=True)
        explain(self.finder, "Find a leaf", "Part of a name or of a value; Enter goes to the next")
        self.finder.textEdited.connect(partial(self._find, 0))
        self.finder.returnPressed.connect(partial(self._find, 1))
        QShortcut(
            Qt.Key.Key_Escape,
            self.finder,
            self.finder.hide,
            context=Qt.ShortcutContext.WidgetShortcut,
        )
        self.finder.hide()
        self._found = 0
        self.style_pane = StylePane()
        self.style_pane.hide()
        beside = QHBoxLayout()
        beside.addLayout(self._middle, 1)
        beside.addWidget(self.style_pane)
        column = flush_column(self)
        column.addLayout(self._bar)
        column.addWidget(self.finder)
        column.addLayout(beside, 1)
        column.addWidget(self.remarks)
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

    def start_finding(self) -> None:
        self.finder.show()
        self.finder.selectAll()
        self.finder.setFocus()

    def _find(self, step: int, *_: str) -> None:
        """Select every leaf that matches, and go to the first or the next."""
        scene, text = self.view.scene, self.finder.text()
        if scene is None or not text.strip():
            return
        leaves = scene.leaves_with(text)
        places = np.flatnonzero(leaves)
        self._found = (self._found + 1) % len(places) if step and len(places) else 0
        self.view.select_leaves(leaves)
        if len(places):
            self.view.show_leaf(int(places[self._found]))
        self.view.picked.emit()
        self.found.emit(
            f"Leaf {self._found + 1:,} of {len(places):,}." if len(places) else "No leaf matches."
        )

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

    def say(self, text: str, *, warning: bool = True) -> None:
        if self.objectName() != (look := "notice" if warning else "plain"):
            self.setObjectName(look)
            self.style().polish(self)
        self.label.setText(text)
        self.setVisible(bool(text))
