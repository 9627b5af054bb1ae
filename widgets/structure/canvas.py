"""The 3D view. It turns with the mouse and the keys, and has its pictures drawn by a worker."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QFontMetricsF,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from aligndesk.core.runtime.task import Task
from aligndesk.core.structure.rendering import Camera, framing
from aligndesk.widgets.common.fonts import label_font
from aligndesk.widgets.common.text import abridged, plain_tooltip
from aligndesk.widgets.common.theme import current_theme, translucent
from aligndesk.widgets.structure.scene import Drawing, Residue, StructureScene

Worker = Callable[[Callable[[Task], Drawing], Callable[[Drawing], object], bool], object]
"""Runs work in a thread and delivers its result. With True, it first stops any earlier work."""

_REST_MS = 140  # this long after the last movement, the picture is drawn again in full quality
_QUICK_PIXELS = 330_000  # at most, in a picture that is drawn while the scene moves
_REACH = 5  # pixels around the pointer in which a residue can be picked
_KEY_STEP = math.radians(10)
_CLOSEST_SPAN = 12.0
_TURNS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_ZOOMS = {Qt.Key.Key_Plus: 1.2, Qt.Key.Key_Equal: 1.2, Qt.Key.Key_Minus: 1 / 1.2}


class StructureCanvas(QWidget):
    picked = Signal(object, Qt.KeyboardModifier)  # a Residue, or None for the background
    drawn = Signal()

    def __init__(self, worker: Worker) -> None:
        super().__init__()
        self.scene: StructureScene | None = None
        self.drawing: Drawing | None = None
        self.chosen_camera: Camera | None = None  # None until the user moves the scene
        self._worker, self._fitted = worker, framing(np.zeros((1, 3)))
        self._moving = self._polishing = False
        self._pressed_at: QPointF | None = None
        self._dragged = False
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._draw_at_rest)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the keys with the editor
        self.setAccessibleName("3D view")
        self.setAccessibleDescription("Arrow keys turn the structures, and plus and minus zoom.")
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.setMinimumSize(120, 120)

    @property
    def camera(self) -> Camera:
        return self.chosen_camera or self._fitted

    def show_scene(self, scene: StructureScene | None, *, refit: bool = False) -> None:
        self.scene = scene
        if scene is None:
            self.drawing = None
            self.update()
        elif refit:
            self._fit()
        self._draw_at_rest()

    def reset(self) -> None:
        self.chosen_camera = None
        self._fit()
        self._draw_at_rest()

    def move_camera(self, camera: Camera) -> None:
        self.chosen_camera = camera
        self._draw_quickly()

    def zoom(self, factor: float) -> None:
        camera = self.camera
        span = min(max(camera.span / factor, _CLOSEST_SPAN), 8 * self._fitted.span)
        self.move_camera(camera._replace(span=span))

    def residue_at(self, point: QPointF) -> Residue | None:
        width = self.width()
        drawing = self.drawing
        return drawing and drawing.residue_at(point.x() / width, point.y() / width, _REACH / width)

    def place_of(self, residue: Residue, camera: Camera) -> QPointF:
        x, y, _ = camera.rotation @ (residue.position - camera.centre)
        scale = camera.scale(self.width(), self.height())
        return QPointF(self.width() / 2 + scale * x, self.height() / 2 - scale * y)

    def sizeHint(self) -> QSize:
        return QSize(420, 420)

    # Drawing

    def _fit(self) -> None:
        if self.scene is not None:
            self._fitted = framing(self.scene.points, self.width() / self.height())

    def _draw_quickly(self) -> None:
        ratio = math.sqrt(_QUICK_PIXELS / (self.width() * self.height()))
        self._rest.stop()  # it starts again when the picture is in, however long that takes
        self._moving = self.scene is not None and self.isVisible()
        self._draw(min(self.devicePixelRatioF(), ratio), 1)

    def _draw_at_rest(self) -> None:
        self._moving = False
        self._draw(self.devicePixelRatioF(), 2)

    def _draw(self, ratio: float, samples: int) -> None:
        if self.scene is not None and self.isVisible():
            size = max(1, round(self.width() * ratio)), max(1, round(self.height() * ratio))
            work = partial(self.scene.draw, self.camera, size, samples, current_theme())
            self._worker(work, self._show, self._polishing and samples == 1)
            self._polishing = samples > 1

    def _show(self, drawing: Drawing) -> None:
        if self.scene is not None:
            self.drawing = drawing
            self.update()
            if self._moving:
                self._rest.start()
            self.drawn.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(current_theme().paper))
            if self.drawing is None:
                return
            scene, camera, image, _ = self.drawing
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            area = QRectF(image.rect())  # it may have been drawn for another size
            area.setSize(area.size() * (min(self.size().toTuple()) / min(area.size().toTuple())))
            area.moveCenter(QRectF(self.rect()).center())
            painter.drawImage(area, image)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(label_font(11))
            self._paint_legend(painter, scene)
            if residue := scene.cursor_residue:
                self._paint_label(painter, residue, self.place_of(residue, camera))

    def _paint_legend(self, painter: QPainter, scene: StructureScene) -> None:
        metrics, theme = QFontMetricsF(painter.font()), current_theme()
        left, top = 8.0, 6.0
        for colour, meaning, _ in scene.legend:
            width = 14 + metrics.horizontalAdvance(meaning) + 10
            if left + width > self.width() and left > 8:
                left, top = 8.0, top + 16
            painter.fillRect(QRectF(left - 2, top, width, 16), translucent(theme.paper, 0.8))
            painter.fillRect(QRectF(left, top + 3, 10, 10), QColor(colour))
            painter.setPen(QColor(theme.muted))
            painter.drawText(QPointF(left + 14, top + 8 + metrics.capHeight() / 2), meaning)
            left += width

    def _paint_label(self, painter: QPainter, residue: Residue, place: QPointF) -> None:
        if not self.rect().contains(place.toPoint()):
            return
        theme, chain = current_theme(), residue.shown.posed.chain
        text = chain.label(residue.number).partition(",")[0]
        box = QRectF(0, 0, QFontMetricsF(painter.font()).horizontalAdvance(text) + 12, 18)
        box.moveBottomLeft(place + QPointF(16, -16))
        box.moveRight(min(box.right(), self.width() - 2))
        box.moveTop(max(box.top(), 2))
        for colour, width in ((theme.paper, 3.5), (theme.ink, 1.2)):
            painter.setPen(QPen(QColor(colour), width))
            painter.drawLine(place + QPointF(5, -5), box.bottomLeft() + QPointF(3, -3))
            painter.drawEllipse(place, 7, 7)
        painter.setPen(QPen(QColor(theme.muted), 1))
        painter.setBrush(QColor(theme.paper))
        painter.drawRoundedRect(box, 4, 4)
        painter.setPen(QColor(theme.ink))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    # Events

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            residue = self.residue_at(QPointF(event.pos()))
            text = abridged(residue.label) if residue else ""
            QToolTip.showText(event.globalPos(), plain_tooltip(text), self)
            return True
        if isinstance(event, QNativeGestureEvent):
            if event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
                self.zoom(1 + event.value())
            return True
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.Show):
            self._draw_at_rest()
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
        self._draw_quickly()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at, self._dragged = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed_at is None:
            return
        step, camera = event.position() - self._pressed_at, self.camera
        if not self._dragged and step.manhattanLength() < QApplication.startDragDistance() / 2:
            return
        self._pressed_at, self._dragged = event.position(), True
        held, turn = event.modifiers(), 4 / min(self.width(), self.height())
        if event.buttons() != Qt.MouseButton.LeftButton or held & Qt.KeyboardModifier.ShiftModifier:
            shift = np.array([-step.x(), step.y(), 0]) / camera.scale(self.width(), self.height())
            self.move_camera(camera._replace(centre=camera.centre + shift @ camera.rotation))
        elif held & Qt.KeyboardModifier.ControlModifier:
            self.move_camera(camera.turned(0, 0, turn * step.x()))
        else:
            self.move_camera(camera.turned(turn * step.x(), turn * step.y()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked, self._pressed_at = self._pressed_at is not None and not self._dragged, None
        if clicked and event.button() == Qt.MouseButton.LeftButton:
            self.picked.emit(self.residue_at(event.position()), event.modifiers())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if residue := self.residue_at(event.position()):
            self.move_camera(self.camera._replace(centre=residue.position))
        else:
            self.reset()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.15 ** (event.angleDelta().y() / 120))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _TURNS:
            self.move_camera(self.camera.turned(*(_KEY_STEP * each for each in _TURNS[key])))
        elif key in _ZOOMS:
            self.zoom(_ZOOMS[key])
        elif key == Qt.Key.Key_Home:
            self.reset()
        else:
            super().keyPressEvent(event)
