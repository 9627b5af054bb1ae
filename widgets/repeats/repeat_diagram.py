"""Each sequence as a line, with its repeats as coloured boxes."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.repeat_aware.copies import Copy
from aligndesk.widgets.common.text import explain
from aligndesk.widgets.editor.feature_colours import type_colours

_NAME_WIDTH, _MARGIN = 130, 8


class RepeatDiagram(QWidget):
    clicked = Signal(int)  # the index of a copy

    def __init__(self, alignment: Alignment) -> None:
        super().__init__()
        self._alignment, self._lengths = alignment, alignment.lengths()
        self._longest = max(1, int(self._lengths.max(initial=0)))
        self._copies: Sequence[Copy] = ()
        self._colours: dict[str, str] = {}
        self._chosen: Collection[int] = ()
        self._pitch = self.fontMetrics().height() + 6
        explain(self, "Diagram of the repeats", "Click a copy to select it in the table")
        self.setMinimumHeight(len(alignment) * self._pitch + _MARGIN)

    def show_copies(self, copies: Sequence[Copy]) -> None:
        self._copies, self._colours = copies, type_colours(self._alignment, copies)
        self.update()

    def choose(self, indices: Collection[int]) -> None:
        self._chosen = indices
        self.update()

    def box(self, row: int, start: int, stop: int) -> QRectF:
        scale = (self.width() - _NAME_WIDTH - 3 * _MARGIN) / self._longest
        left, top = _NAME_WIDTH + 2 * _MARGIN + start * scale, row * self._pitch + _MARGIN / 2
        return QRectF(left, top + 2, (stop - start) * scale, self._pitch - 4)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for index, copy in enumerate(self._copies):
            if self.box(*copy[:3]).contains(event.position()):
                self.clicked.emit(index)
                return

    def paintEvent(self, event: QPaintEvent) -> None:
        first, last = (edge // self._pitch for edge in (event.rect().top(), event.rect().bottom()))
        rows = range(max(0, first - 1), min(last + 1, len(self._alignment)))
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), self.palette().base())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for row in rows:
                self._paint_sequence(painter, row)
            for index, copy in enumerate(self._copies):
                if copy.row in rows:
                    self._paint_copy(painter, copy, chosen=index in self._chosen)

    def _paint_sequence(self, painter: QPainter, row: int) -> None:
        line = self.box(row, 0, int(self._lengths[row]))
        name = self.fontMetrics().elidedText(
            self._alignment.names[row], Qt.TextElideMode.ElideRight, _NAME_WIDTH
        )
        painter.setPen(self.palette().text().color())
        label = QRectF(_MARGIN, line.top(), _NAME_WIDTH, line.height())
        painter.drawText(label, Qt.AlignmentFlag.AlignVCenter, name)
        painter.setPen(QPen(self.palette().placeholderText().color(), 1.5))
        painter.drawLine(*(QPointF(x, line.center().y()) for x in (line.left(), line.right())))

    def _paint_copy(self, painter: QPainter, copy: Copy, *, chosen: bool) -> None:
        box, palette = self.box(*copy[:3]), self.palette()
        painter.setPen(QPen(palette.text(), 2) if chosen else QPen(palette.base(), 1))
        colour = QColor(self._colours[copy.type])
        painter.setBrush(colour)
        painter.drawRoundedRect(box, 3, 3)
        if self.fontMetrics().horizontalAdvance(copy.type) + 4 < box.width():
            painter.setPen(QColor("black" if colour.lightness() > 150 else "white"))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, copy.type)
