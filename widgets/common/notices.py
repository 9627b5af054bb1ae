"""Banners: warnings above the editor, with buttons for what can be done about them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from aligndesk.widgets.common.icon_button import IconButton
from aligndesk.widgets.common.layouts import flush_column
from aligndesk.widgets.common.text import abridged, clipped, plain_label, plain_tooltip

Offers = Mapping[str, Callable[[], object]]

_MOST_SHOWN = 3
_LONGEST, _LONGEST_WORD = 400, 50


class Notice(QFrame):
    """A sentence, a button for each offer, and a cross. It ends once `lasts` returns False."""

    def __init__(self, text: str, offers: Offers, board: NoticeBoard, column: QVBoxLayout) -> None:
        super().__init__(column.parentWidget())
        self.text, self._board, self.column = text, board, column
        self.lasts: Callable[[], bool] = lambda: True
        self._offers = len(offers)
        self.setObjectName("notice")
        # A label wraps only between words, so one long name would widen the window.
        shown = " ".join(abridged(word, _LONGEST_WORD) for word in text.split(" "))
        label = plain_label(clipped(shown, _LONGEST), wrap=True)
        label.setToolTip(plain_tooltip(text) if label.text() != text else "")
        label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = self._row = QHBoxLayout(self)
        layout.setContentsMargins(12, 4, 6, 4)
        layout.addWidget(label, 1)
        self.buttons = {title: QPushButton(title) for title in offers}
        for title, button in self.buttons.items():
            button.clicked.connect(partial(self._accept, offers[title]))
            layout.addWidget(button)
        cross = IconButton("close", "Dismiss")
        cross.clicked.connect(self.dismiss)
        layout.addWidget(cross)

    def add_tool(self, title: str, act: Callable[[], object]) -> None:
        """A button before the offers that leaves the banner, and the focus, where they are."""
        button = self.buttons[title] = QPushButton(title)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.clicked.connect(lambda: act())
        self._row.insertWidget(len(self.buttons) - self._offers, button)

    def dismiss(self) -> None:
        self._board.remove(self)

    def _accept(self, offer: Callable[[], object], _checked: bool = False) -> None:
        self.dismiss()
        offer()


class NoticeBoard(QWidget):
    """Keeps the banners of the whole window, and itself shows those that belong to no tab.

    Each column shows its newest few; older ones return as those are dismissed.
    """

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.notices: list[Notice] = []
        self._column = flush_column(self)

    def post(
        self, text: str, offers: Offers | None = None, column: QVBoxLayout | None = None
    ) -> Notice:
        column = column or self._column
        for repeated in [notice for notice in self.within(column) if notice.text == text]:
            self.remove(repeated)
        notice = Notice(text, offers or {}, self, column)
        self.notices.append(notice)
        column.addWidget(notice)
        self._show_newest(column)
        return notice

    def within(self, column: QVBoxLayout) -> list[Notice]:
        return [notice for notice in self.notices if notice.column is column]

    def remove(self, notice: Notice) -> None:
        if notice in self.notices:
            self.notices.remove(notice)
            notice.hide()
            notice.deleteLater()
            self._show_newest(notice.column)

    def remove_ended(self) -> None:
        for notice in [notice for notice in self.notices if not notice.lasts()]:
            self.remove(notice)

    def _show_newest(self, column: QVBoxLayout) -> None:
        for age, notice in enumerate(reversed(self.within(column))):
            notice.setVisible(age < _MOST_SHOWN)
        self.changed.emit()
