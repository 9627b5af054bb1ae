"""The dot plot on screen: the wheel zooms, a drag moves, a click picks two residues."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from aligndesk.widgets.common.text import plain_tooltip
from aligndesk.widgets.common.theme import current_theme
from aligndesk.widgets.pair.dot_plot import DotPlot
from aligndesk.widgets.plots.axes import Axes
from aligndesk.widgets.plots.zooming import ZOOM_KEYS

ZOOM_STEP = 1.4
_FEWEST_RESIDUES = 6
_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}


class DotPlotView(QWidget):
    picked = Signal(int, int)  # a residue of each sequence, counting from 0

    def __init__(self) -> None:
        super().__init__()
        self.plot: DotPlot | None = None
        self.shown = QRectF()  # in residues
        self.message = ""
        self._held = QPointF()  # the residues under the mouse when it went down
        self._pressed_at: QPointF | None = None  # until it has moved
        self.setAccessibleName("Dot plot of match probabilities")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(240, 180)

    def show_plot(self, plot: DotPlot) -> None:
        if self.plot is None or self.plot.whole != plot.whole:
            self.shown = plot.whole
        self.plot = plot
        self.update()

    def show_message(self, message: str) -> None:
        self.plot, self.message = None, message
        self.update()

    def axes(self) -> Axes:
        assert self.plot is not None
        return self.plot.axes(QRectF(self.rect()), self.shown)

    def zoom_by(self, factor: float, around: QPointF | None = None) -> None:
        """A factor of 0 shows all. Both sides narrow together once they are equally long."""
        if self.plot is None:
            return
        whole, old = self.plot.whole, self.shown
        around = around or old.center()
        side = max(max(old.width(), old.height()) / max(factor, 1e-9), _FEWEST_RESIDUES)
        width, height = min(side, whole.width()), min(side, whole.height())
        left = around.x() - (around.x() - old.left()) * width / old.width()
        top = around.y() - (around.y() - old.top()) * height / old.height()
        self._look_at(QRectF(left, top, width, height))

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = current_theme()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.paper))
            if self.plot is not None:
                self.plot.paint(painter, QRectF(self.rect()), self.shown, theme)
                return
            painter.setPen(QColor(theme.muted))
            centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(self.rect().adjusted(20, 0, -20, 0), centred, self.message)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            residues = self._residues_at(QPointF(event.pos()))
            text = self.plot.describe(*residues) if self.plot and residues else ""
            QToolTip.showText(event.globalPos(), plain_tooltip(text), self)
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.plot is not None:
            notches = event.angleDelta().y() / 120
            self.zoom_by(ZOOM_STEP**notches, self.axes().value_at(event.position()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.text() in ZOOM_KEYS:
            self.zoom_by(ZOOM_STEP ** ZOOM_KEYS[event.text()])
        elif arrow := _ARROWS.get(Qt.Key(event.key())):
            step = QPointF(arrow[0] * self.shown.width(), arrow[1] * self.shown.height()) / 8
            self._look_at(self.shown.translated(step))
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.plot is not None:
            self._held, self._pressed_at = self.axes().value_at(event.position()), event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        moved = self._pressed_at is None or (
            (event.position() - self._pressed_at).manhattanLength()
            >= QApplication.startDragDistance() / 2
        )
        if self.plot is not None and moved:
            self._pressed_at = None
            step = self._held - self.axes().value_at(event.position())
            self._look_at(self.shown.translated(step))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed_at is not None and (residues := self._residues_at(event.position())):
            self.picked.emit(*residues)
        self._pressed_at = None

    def _residues_at(self, pixel: QPointF) -> tuple[int, int] | None:
        if self.plot is None or not self.axes().area.contains(pixel):
            return None
        return self.plot.residues_at(self.axes().value_at(pixel))

    def _look_at(self, window: QRectF) -> None:
        if self.plot is not None:
            whole = self.plot.whole
            window.moveLeft(max(whole.left(), min(window.left(), whole.right() - window.width())))
            window.moveTop(max(whole.top(), min(window.top(), whole.bottom() - window.height())))
            self.shown = window
            self.update()
