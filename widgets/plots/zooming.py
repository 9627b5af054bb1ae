"""A view that shows a picture whole, or enlarged with scroll bars."""

from __future__ import annotations

import math

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import (
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QFrame, QToolTip

from aligndesk.widgets.common.text import plain_tooltip
from aligndesk.widgets.common.theme import current_theme
from aligndesk.widgets.plots.strokes import Surface

ZOOM_STEP = 1.3
ZOOM_KEYS = {"+": 1, "=": 1, "-": -1, "0": -math.inf}
"""How many steps each key zooms in."""


class ZoomingView(QAbstractScrollArea):
    """Ctrl+wheel, a pinch, + and − zoom; 0 fits; a drag pans.

    The picture is laid out afresh for each size, so lines and text keep their weight.
    """

    def __init__(self) -> None:
        super().__init__()
        self._zoom: float | None = None  # 1 fits the view; None leaves it to `natural_zoom`
        self._pressed: QPointF | None = None
        self._dragged = False
        self.setFrameShape(QFrame.Shape.NoFrame)
        for bar in (self.horizontalScrollBar(), self.verticalScrollBar()):
            bar.setSingleStep(20)

    # For subclasses. Positions are in the picture.

    def canvas(self, zoom: float) -> QSizeF:
        """The size of the picture."""
        raise NotImplementedError

    def draw(self, surface: Surface) -> None:
        raise NotImplementedError

    def most_zoom(self) -> float:
        raise NotImplementedError

    def natural_zoom(self) -> float:
        return 1.0

    def describe(self, position: QPointF) -> str:
        return ""

    def click(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        pass

    # Zooming

    @property
    def zoom(self) -> float:
        return min(self._zoom or self.natural_zoom(), max(self.most_zoom(), 1.0))

    def set_zoom(self, zoom: float | None, around: QPointF | None = None) -> None:
        """Zoom, keeping still what is at the point `around` in the view, or in its middle."""
        around = QRectF(self.viewport().rect()).center() if around is None else around
        spot, before = self.in_picture(around), self.canvas(self.zoom)
        self._zoom = None if zoom is None else max(zoom, 1.0)
        self.relayout()
        after = self.canvas(self.zoom)
        x, y = (
            spot.x() * after.width() / before.width(),
            spot.y() * after.height() / before.height(),
        )
        self.scroll_to(QPointF(x, y) - around)

    def zoom_by(self, factor: float, around: QPointF | None = None) -> None:
        self.set_zoom(self.zoom * factor, around)

    def relayout(self) -> None:
        """Call this when the picture has changed."""
        size, view = self.canvas(self.zoom).toSize(), self.viewport().size()
        self.horizontalScrollBar().setRange(0, max(size.width() - view.width(), 0))
        self.verticalScrollBar().setRange(0, max(size.height() - view.height(), 0))
        self.horizontalScrollBar().setPageStep(view.width())
        self.verticalScrollBar().setPageStep(view.height())
        self.viewport().update()

    def in_picture(self, position: QPointF | QPoint) -> QPointF:
        corner = QPointF(self.horizontalScrollBar().value(), self.verticalScrollBar().value())
        return corner + QPointF(position)

    def visible_part(self) -> QRectF:
        return QRectF(self.in_picture(QPointF()), QSizeF(self.viewport().size()))

    def scroll_to(self, corner: QPointF) -> None:
        self.horizontalScrollBar().setValue(round(corner.x()))
        self.verticalScrollBar().setValue(round(corner.y()))

    # Events

    def sizeHint(self) -> QSize:
        return QSize(320, 420)

    def paintEvent(self, event: QPaintEvent) -> None:
        visible = self.visible_part()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), current_theme().paper)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(-visible.topLeft())
            self.draw(Surface(painter, visible, 1 / self.devicePixelRatioF()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.relayout()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            text = self.describe(self.in_picture(event.pos()))
            QToolTip.showText(event.globalPos(), plain_tooltip(text), self)
            return True
        pinch = Qt.NativeGestureType.ZoomNativeGesture
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == pinch:
            self.zoom_by(1 + event.value(), event.position())
            return True
        return super().viewportEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_by(ZOOM_STEP ** (event.angleDelta().y() / 120), event.position())
        else:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.text() in ZOOM_KEYS:
            self.zoom_by(ZOOM_STEP ** ZOOM_KEYS[event.text()])
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed, self._dragged = self.in_picture(event.position()), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None:
            moved = (self.in_picture(event.position()) - self._pressed).manhattanLength()
            self._dragged |= moved >= QApplication.startDragDistance()
            if self._dragged:
                self.scroll_to(self._pressed - event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, None
        if pressed is not None and not self._dragged:
            self.click(pressed, event.modifiers())
