"""What the panes of an editor share: painting a frame, the wheel, tooltips, and dragging."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QEvent, QPointF, Qt, QTimer, Signal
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
from aligndesk.widgets.editor.axis import Axis
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.view import Cell, View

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
        self._wheel_rest = QPointF()
        self._auto_scroll = QTimer(self, interval=30)
        self._auto_scroll.timeout.connect(self._scroll_towards_mouse)
        for signal in (view.moved, view.restyled):
            signal.connect(self.update)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        raise NotImplementedError

    def is_covered(self, frame: Frame) -> bool:
        """Whether `paint` leaves no pixel out."""
        return False

    def start_drag(self, cell: Cell, modifiers: Qt.KeyboardModifier) -> Drag | None:
        """React to the left button going down on `cell`."""
        return None

    def end_drag(self) -> None:
        pass

    def aim_at(self, cell: Cell) -> None:
        """Make `cell` part of what the context menu will act on."""

    def describe(self, point: QPointF) -> str:
        return ""

    def cell_under(self, point: QPointF) -> Cell:
        view = self.view
        return view.cell_at(view.down.cell_at(point.y()), view.across.cell_at(point.x()))

    def paintEvent(self, event: QPaintEvent) -> None:
        frame = Frame.on_screen(self.view)
        with QPainter(self) as painter:
            if not self.is_covered(frame):
                painter.fillRect(self.rect(), QColor(frame.theme.paper))
            self.paint(painter, frame)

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
            point = event.position()
            view.zoom_by(factor, 1 if only_width else factor, (point.x(), point.y()))
            return
        pixels = QPointF(event.pixelDelta()) if event.phase().value else notches * _NOTCH_PIXELS
        if not pixels.x() and (
            keys & Qt.KeyboardModifier.ShiftModifier or not view.down.last_first
        ):
            pixels = QPointF(pixels.y(), 0)
        total = self._wheel_rest - pixels
        columns, lines = int(total.x() / view.across.size), int(total.y() / view.down.size)
        self._wheel_rest = total - QPointF(columns * view.across.size, lines * view.down.size)
        view.scroll_to(view.down.first + lines, view.across.first + columns)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.pressed.emit()
        if event.button() == Qt.MouseButton.LeftButton:
            self.mouse = event.position()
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
        if not self.zone:
            return
        view, point = self.view, QPointF(event.pos())
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            self.aim_at(self.cell_under(point))
        else:
            row, column = view.cursor
            view.reveal(view.cursor)
            point = QPointF(view.across.at(column + 1), view.down.at(view.line_of(row) + 1))
        self.menu_requested.emit(self.zone, self.mapToGlobal(point.toPoint()))

    def _scroll_towards_mouse(self) -> None:
        view = self.view
        columns = _overshoot(view.across, self.mouse.x()) * self.scrolls[0]
        lines = _overshoot(view.down, self.mouse.y()) * self.scrolls[1]
        if self._drag is not None and (columns or lines):
            view.scroll_to(view.down.first + lines, view.across.first + columns)
            self._drag(self.cell_under(self.mouse))


def _overshoot(axis: Axis, pixel: float) -> int:
    """Cells to scroll by: the more, the further `pixel` is outside."""
    beyond = pixel - min(max(pixel, 0), axis.extent - 1)
    return int(beyond / axis.size / 2) + (beyond > 0) - (beyond < 0)
