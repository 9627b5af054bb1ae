"""Showing users' text as text. Qt would read `<b>` in a name as markup, and `&` as a mnemonic."""

from __future__ import annotations

import html
import re

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QToolTip, QWidget


def plain_tooltip(text: str) -> str:
    """`text` for a tooltip, which has no plain-text mode."""
    return f"<p style='white-space:pre-wrap'>{html.escape(text)}</p>" if text else ""


def without_mnemonic(text: str) -> str:
    """`text` for a menu entry, a tab or a button."""
    return text.replace("&", "&&")


def window_title(text: str) -> str:
    """`text` for a title bar, where Qt would put the mark of unsaved changes for `[*]`."""
    return text.replace("[*]", "[*][*]")


def clipped(text: str, most: int) -> str:
    """The first `most` letters of a long sentence."""
    return text if len(text) <= most else f"{text[:most]}…"


def abridged(text: str, most: int = 70) -> str:
    """`text` cut to `most` letters in its middle, because names tend to differ at their ends."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - (most + 1) // 2 :]}"


def title_case(text: str) -> str:
    """`text` capitalised for a menu, as in `Neighbour Joining`."""
    return re.sub(r"(?<=[ -])(?!and )[a-z]", lambda letter: letter[0].upper(), text)


def explain(control: QWidget, name: str, tip: str) -> None:
    """Give a control its name for screen readers, and its tooltip."""
    control.setAccessibleName(name)
    control.setToolTip(plain_tooltip(tip))


def plain_label(text: str = "", *, wrap: bool = False, muted: bool = False) -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    label.setProperty("muted", muted)
    return label


class ElidedLabel(QLabel):
    """One line of plain text that is cut short with an ellipsis, so it never widens the window."""

    def __init__(self, text: str = "", *, muted: bool = False) -> None:
        super().__init__(text)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("muted", muted)

    def minimumSizeHint(self) -> QSize:
        return QSize(20, super().minimumSizeHint().height())

    def event(self, event: QEvent) -> bool:
        """Unless it has a tooltip of its own, the whole text serves as one."""
        if isinstance(event, QHelpEvent) and not self.toolTip():
            QToolTip.showText(event.globalPos(), plain_tooltip(self.text()), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(
            self.text(), Qt.TextElideMode.ElideRight, area.width() + 1
        )
        with QPainter(self) as painter:
            painter.drawText(area, int(self.alignment()), text)
