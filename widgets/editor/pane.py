"""What the panes of an editor share: painting strips, the wheel, tooltips, and dragging."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QHelpEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from aligndesk.widgets.common.text import plain_tooltip
from aligndesk.widgets.common.theme import current_theme
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.view import Cell, View
from aligndesk.widgets.editor.viewport import Spot, Strip

Drag = Callable[[Cell], object]
"""Called with the cell under the mouse, again and again while the button is down."""

_NOTCH = 120  # of a mouse wheel, in eighths of a degree
_NOTCH_PIXELS = 54
ZOOM_STEP = 1.25


class Pane(QWidget):
    menu_requested = Signal(str, object)  # the zone, and the place on the screen
    pressed = Signal()

    zone = ""
    scrolls = (True, True)  # whether a drag past the edge scrolls across, and down

    def __init__(self, view: View, name: str) -> None:
        super().__init__()
        self.view = view
        self.setAccessibleName(name)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._drag: Drag | None = None
        self.mouse = QPointF()
        self.pressed_on = "cells"  # the kind of strip in which the button went down
        self._auto_scroll = QTimer(self, interval=30)
        self._auto_scroll.timeout.connect(self._scroll_towards_mouse)
        self._scrolled: tuple[object, int] = (None, 0)  # the viewport's arrangement and top
        view.moved.connect(self._follow_move)
        view.restyled.connect(self._follow_restyling)

    def strips(self) -> list[Strip]:
        return self.view.viewport.strips()

    def paint(self, painter: QPainter, strip: Strip, frame: Frame) -> None:
        """Paint one strip, whose top is at the origin."""
        raise NotImplementedError

    def covered_from(self) -> float:
        """The height from which `paint` leaves no pixel out, so that no background is needed."""
        return self.height()

    def start_drag(self, cell: Cell, modifiers: Qt.KeyboardModifier) -> Drag | None:
        """React to the left button going down on `cell`."""
        return None

    def end_drag(self) -> None:
        pass

    def select_for_menu(self, cell: Cell) -> None:
        """Make `cell` part of what the context menu will act on."""

    def zone_at(self, point: QPointF) -> str:
        """Which context menu opens there."""
        return self.zone

    def describe(self, point: QPointF) -> str:
        return ""

    def spot(self, point: QPointF) -> Spot:
        """A drag that began among the other rows passes over the pinned row."""
        pinned = self._drag is None or self.pressed_on == "pinned"
        return self.view.viewport.locate(point, pinned=pinned)

    def cell_under(self, point: QPointF) -> Cell:
        spot = self.spot(point)
        return self.view.cell_at(spot.line, spot.place)

    def frame_at(self, point: QPointF) -> Frame:
        frames = list(self._frames())
        return next(
            (f for strip, f in frames if point.y() < strip.top + strip.height), frames[-1][1]
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(
                QRectF(0, 0, self.width(), self.covered_from()), QColor(current_theme().paper)
            )
            exposed = event.rect()
            for strip, frame in self._frames():
                if strip.top > exposed.bottom() + 1 or strip.top + strip.height < exposed.top():
                    continue
                painter.save()
                painter.translate(0, strip.top)
                painter.setClipRect(QRectF(0, 0, self.width(), strip.height))
                self.paint(painter, strip, frame)
                painter.restore()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            text = self.describe(QPointF(event.pos())) if self.view.alignment.width else ""
            QToolTip.showText(event.globalPos(), plain_tooltip(text), self)
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        view, keys = self.view, event.modifiers()
        notches = QPointF(event.angleDelta()) / _NOTCH
        if keys & Qt.KeyboardModifier.ControlModifier:
            factor = ZOOM_STEP ** (notches.y() or notches.x())
            only_width = keys & Qt.KeyboardModifier.ShiftModifier
            view.zoom_by(factor, 1 if only_width else factor, event.position())
            return
        pixels = QPointF(event.pixelDelta()) if event.phase().value else notches * _NOTCH_PIXELS
        all_rows_fit = view.down.last_first == view.down.least
        sideways = keys & Qt.KeyboardModifier.ShiftModifier or all_rows_fit
        if sideways and not pixels.x() and not view.viewport.wrapped:
            pixels = QPointF(pixels.y(), 0)
        view.viewport.scroll_by(-pixels)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.pressed.emit()
        if event.button() == Qt.MouseButton.LeftButton:
            self.mouse, self._drag = event.position(), None
            self.pressed_on = self.spot(self.mouse).kind
            self._drag = self.start_drag(self.cell_under(self.mouse), event.modifiers())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mouse = event.position()
        if self._drag is not None:
            self._drag(self.cell_under(self.mouse))
            if not self._auto_scroll.isActive():
                self._auto_scroll.start()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._drag is not None:
            self._drag = None
            self._auto_scroll.stop()
            self.end_drag()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        view, point = self.view, QPointF(event.pos())
        if not self.zone_at(point):
            return
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            self.pressed_on = self.spot(point).kind
            self.select_for_menu(self.cell_under(point))
            zone = self.zone_at(point)
        else:
            view.reveal(view.cursor)
            point = view.viewport.corner(*view.line_and_place(view.cursor))
            point, zone = point + QPointF(view.across.size, view.down.size), self.zone
        self.menu_requested.emit(zone, self.mapToGlobal(point.toPoint()))

    def _follow_move(self) -> None:
        """A wrapped view may have many bands, so it moves its pixels and paints only the new."""
        viewport, (arrangement, top) = self.view.viewport, self._scrolled
        self._scrolled = (viewport.arrangement, viewport.top)
        if (
            viewport.wrapped
            and arrangement == viewport.arrangement
            and self.devicePixelRatioF() % 1 == 0
        ):
            self.scroll(0, max(-self.height(), min(top - viewport.top, self.height())))
        else:
            self.update()

    def _follow_restyling(self) -> None:
        self._scrolled = (self.view.viewport.arrangement, self.view.viewport.top)
        self.update()

    def _frames(self) -> Iterator[tuple[Strip, Frame]]:
        """The strips of a band share what has been worked out about its columns."""
        view, theme, frame = self.view, current_theme(), None
        for strip in self.strips():
            if frame is None or frame.across is not strip.across:
                frame = Frame(view, strip.across, strip.down, view.rows, theme)
            elif frame.down is not strip.down:
                frame = frame.with_rows(strip.down)
            yield strip, frame

    def _scroll_towards_mouse(self) -> None:
        view = self.view
        x = _overshoot(self.mouse.x(), view.across.extent, view.across.size) * self.scrolls[0]
        y = _overshoot(self.mouse.y(), view.viewport.height, view.down.size) * self.scrolls[1]
        if self._drag is not None and (x or y):
            view.viewport.scroll_by(QPointF(x, y))
            self._drag(self.cell_under(self.mouse))


def _overshoot(pixel: float, extent: float, cell: float) -> float:
    """Pixels to scroll by: at least a cell, and the more the further `pixel` is outside."""
    beyond = pixel - min(max(pixel, 0), extent - 1)
    return beyond / 2 + cell * ((beyond > 0) - (beyond < 0))
