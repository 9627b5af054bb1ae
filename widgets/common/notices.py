"""The dismissible bars above the editor."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QWidget

from aligndesk.widgets.common.icon_button import IconButton
from aligndesk.widgets.common.layouts import flush_column
from aligndesk.widgets.common.text import abridged, clipped, plain_label, plain_tooltip

Offers = Mapping[str, Callable[[], object]]

_MOST_SHOWN = 3
_LONGEST, _LONGEST_WORD = 400, 50


class Notice(QFrame):
    """A sentence, buttons for what can be done about it, and a cross."""

    def __init__(self, text: str, offers: Offers, board: NoticeBoard) -> None:
        super().__init__(board)
        self.text, self._board = text, board
        self.setObjectName("notice")
        # A label wraps only between words, so one long name would widen the window.
        shown = " ".join(abridged(word, _LONGEST_WORD) for word in text.split(" "))
        label = plain_label(clipped(shown, _LONGEST), wrap=True)
        label.setToolTip(plain_tooltip(text) if label.text() != text else "")
        label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(12, 4, 6, 4)
        layout.addWidget(label, 1)
        self.buttons = {title: QPushButton(title) for title in offers}
        for title, button in self.buttons.items():
            button.clicked.connect(partial(self._accept, offers[title]))
            layout.addWidget(button)
        cross = IconButton("close", "Dismiss")
        cross.clicked.connect(self.dismiss)
        layout.addWidget(cross)

    def dismiss(self) -> None:
        self._board.remove(self)

    def _accept(self, offer: Callable[[], object], _checked: bool = False) -> None:
        self.dismiss()
        offer()


class NoticeBoard(QWidget):
    """Shows the newest few notices; older ones return as those are dismissed."""

    def __init__(self) -> None:
        super().__init__()
        self.notices: list[Notice] = []
        self._layout = flush_column(self)

    def post(self, text: str, offers: Offers | None = None) -> Notice:
        for repeated in [notice for notice in self.notices if notice.text == text]:
            self.remove(repeated)
        notice = Notice(text, offers or {}, self)
        self.notices.append(notice)
        self._layout.addWidget(notice)
        self._show_newest()
        return notice

    def remove(self, notice: Notice) -> None:
        if notice in self.notices:
            self.notices.remove(notice)
            notice.hide()
            notice.deleteLater()
            self._show_newest()

    def _show_newest(self) -> None:
        for age, notice in enumerate(reversed(self.notices)):
            notice.setVisible(age < _MOST_SHOWN)
