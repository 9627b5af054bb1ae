"""The command palette: a list of every command, narrowed by typing."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt
from PySide6.QtGui import QAction, QColor, QKeyEvent
from PySide6.QtWidgets import (
    QDialog,
    QHeaderView,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from aligndesk.widgets.common.text import ElidedLabel, explain
from aligndesk.widgets.common.theme import current_theme

_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
_SYNONYMS = {"our": "or", "ise": "ize", "yse": "yze", "delete": "remove", "remove": "delete"}


class MenuEntry(NamedTuple):
    """A menu entry. `menu` says where it is, as in `Edit › Rows`."""

    title: str
    menu: str
    keys: str
    tip: str
    action: QAction


def matching(commands: Sequence[MenuEntry], query: str) -> list[MenuEntry]:
    """The commands that have every word of the query, best first.

    A word counts most at the start of a word of the title, less in the menu's name, and least in
    the description. Commands that cannot be used now come last. Ties keep their order.
    """
    typed = _words(query)
    ranked = []
    for command in commands:
        places = [_words(text) for text in (command.title, command.menu, command.keys, command.tip)]
        costs = [_cost(word, places) for word in typed]
        if None not in costs:
            cost, length = sum(filter(None, costs)), len(places[0]) * bool(typed)
            ranked.append(((not command.action.isEnabled(), cost, length), command))
    return [command for _, command in sorted(ranked, key=lambda pair: pair[0])]


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", text.casefold())


def _synonyms(words: list[str]) -> list[str]:
    """The words, their American spellings, and delete for remove."""
    pattern = re.compile("|".join(_SYNONYMS))
    return words + [pattern.sub(lambda found: _SYNONYMS[found[0]], word) for word in words]


def _cost(word: str, places: list[list[str]]) -> int | None:
    for rank, words in enumerate(map(_synonyms, places)):
        if any(each.startswith(word) for each in words):
            return 2 * rank + (word not in words)
    initials = "".join(each[0] for each in places[0])
    inside = any(word in each for each in places[0]) or (len(word) > 1 and word == initials)
    return 5 if inside else None


class CommandPalette(QDialog):
    """Typing narrows the list, the arrow keys choose, and Enter runs the command."""

    def __init__(self, parent: QWidget, commands: Sequence[MenuEntry]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Find a Command")
        self._commands, self.listed = commands, list(commands)
        self.search = QLineEdit(placeholderText="Type what you want to do, such as trim or colour")
        explain(self.search, "Command", "Words from a command's name, menu or description")
        self.list = QTreeWidget(columnCount=3)
        self.list.setRootIsDecorated(False)
        self.list.setUniformRowHeights(True)
        self.list.setHeaderHidden(True)
        self.list.setAccessibleName("Commands")
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        header = self.list.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.resizeSection(1, 220)
        header.resizeSection(2, 130)
        self.tip = ElidedLabel(muted=True)
        layout = QVBoxLayout(self)
        for widget in (self.search, self.list, self.tip):
            layout.addWidget(widget)
        self.search.installEventFilter(self)
        self.search.textChanged.connect(self._narrow)
        self.search.returnPressed.connect(self.accept)
        self.list.currentItemChanged.connect(self._describe)
        self.list.itemClicked.connect(self.accept)
        self.resize(700, 400)
        self._narrow("")

    @property
    def current(self) -> MenuEntry | None:
        row = self.list.currentIndex().row()
        return self.listed[row] if 0 <= row < len(self.listed) else None

    def ask(self) -> MenuEntry | None:
        chosen = self.current if self.exec() else None
        self.deleteLater()
        return chosen

    def accept(self) -> None:
        if self.current is not None and self.current.action.isEnabled():
            super().accept()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        pressed = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress
        if isinstance(event, QKeyEvent) and pressed and event.key() in _LIST_KEYS:
            QCoreApplication.sendEvent(self.list, event)
            return True
        return False

    def _narrow(self, query: str) -> None:
        self.list.clear()
        self.listed, muted = matching(self._commands, query), QColor(current_theme().muted)
        for command in self.listed:
            title = command.title + "  ✓" * command.action.isChecked()
            item = QTreeWidgetItem(self.list, [title, command.menu, command.keys])
            for column in range(int(command.action.isEnabled()), 3):
                item.setForeground(column, muted)
        if first := self.list.topLevelItem(0):
            self.list.setCurrentItem(first)
        self._describe()

    def _describe(self) -> None:
        command = self.current
        if command is None:
            self.tip.setText("No command has those words.")
        else:
            self.tip.setText("Not available now. " * (not command.action.isEnabled()) + command.tip)
