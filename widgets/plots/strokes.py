"""Drawing tens of thousands of lines and shapes quickly: only those in view, and each once."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shiboken6
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from aligndesk.core.runtime.arrays import Boolx1, F64x1, F64x2

_MANY = 3000
_FLAT = 0.1  # an arc that bulges less, in pixels, is drawn as its chord
_FLAT_ON_SCREEN = 0.3


def _star(points: int, radii: tuple[float, ...], turn: float = 0) -> F64x2:
    angles = 2 * np.pi * (np.arange(points) + turn) / points
    rays = np.column_stack([np.sin(angles), -np.cos(angles)])
    corners: F64x2 = rays * np.resize(radii, points)[:, None]
    return corners


# Of about the same area as a circle of diameter 1.
_OUTLINES = {
    "square": _star(4, (0.62,), 0.5),
    "triangle": _star(3, (0.7,)) + np.array([0, 0.12]),
    "diamond": _star(4, (0.66,)),
    "star": _star(10, (0.76, 0.34)),
}


def corners_of(box: QRectF) -> F64x2:
    return np.array([[box.left(), box.top()], [box.right(), box.bottom()]])


def _draw_array(draw: Callable[..., object], kind: type, rows: F64x2) -> None:
    """Hand Qt the array's own memory, as pyqtgraph does. A line or a box is four doubles."""
    rows = np.ascontiguousarray(rows, np.float64)
    draw(shiboken6.wrapInstance(rows.ctypes.data, kind), len(rows))


class Surface(NamedTuple):
    """Where a picture is being drawn."""

    painter: QPainter
    visible: QRectF
    pixel: float = 0.0  # the size of a screen pixel; 0 in a figure, which leaves nothing out

    def sees(self, starts: F64x2, stops: F64x2, slack: float | F64x1 = 2.0) -> Boolx1:
        """Whether the box that each pair of points spans comes within `slack` of what is seen."""
        (left, top), (right, bottom) = corners_of(self.visible)
        (x0, y0), (x1, y1) = starts.T, stops.T
        seen: Boolx1 = (np.maximum(y0, y1) + slack >= top) & (np.minimum(y0, y1) - slack <= bottom)
        seen &= (np.maximum(x0, x1) + slack >= left) & (np.minimum(x0, x1) - slack <= right)
        return seen

    def holds(self, points: F64x2, slack: float) -> Boolx1:
        """Which marks to draw. In a figure, each is on the one page that holds its point."""
        if self.pixel:
            return self.sees(points, points, slack)
        held: Boolx1 = (points[:, 1] >= self.visible.top()) & (points[:, 1] < self.visible.bottom())
        return held

    def set_pen(self, colour: QColor | str, width: float, *, crisp: bool = False) -> None:
        """A `crisp` pen is a whole number of pixels wide, for lines that run along them."""
        if self.pixel and crisp:
            width = max(1, round(width / self.pixel)) * self.pixel
        cap = Qt.PenCapStyle.SquareCap if crisp else Qt.PenCapStyle.RoundCap
        self.painter.setPen(QPen(QColor(colour), width, Qt.PenStyle.SolidLine, cap))
        self.painter.setBrush(Qt.BrushStyle.NoBrush)

    def set_fill(
        self, colour: QColor | str, outline: QColor | str = "", width: float = 0.6
    ) -> None:
        self.painter.setPen(QPen(QColor(outline), width) if outline else QPen(Qt.PenStyle.NoPen))
        self.painter.setBrush(QColor(colour))

    def lines(self, starts: F64x2, stops: F64x2) -> None:
        if not len(starts):
            return
        wanted = self.sees(starts, stops, 2.0 if self.pixel else 0.0)
        ends, pen = np.hstack([starts[wanted], stops[wanted]]), self.painter.pen()
        upright = ends[:, 0] == ends[:, 2]  # may be far longer than the view or the page
        reach = 4 * self.pixel
        ends[upright, 1::2] = ends[upright, 1::2].clip(
            self.visible.top() - reach, self.visible.bottom() + reach
        )
        ends = ends[(ends[:, 0] != ends[:, 2]) | (ends[:, 1] != ends[:, 3])]
        if self.pixel and pen.capStyle() == Qt.PenCapStyle.SquareCap:
            offset = pen.widthF() / 2
            ends = np.round((ends - offset) / self.pixel) * self.pixel + offset
        if self.pixel and len(ends) > _MANY:
            ends = ends[self._distinct(ends)]
        if len(ends):
            _draw_array(self.painter.drawLines, QLineF, ends)

    def arcs(self, centre: F64x1, starts: F64x2, stops: F64x2, sweeps: F64x1) -> None:
        """Arcs around `centre`, each turning clockwise by its sweep."""
        radii = np.hypot(*(starts - centre).T)
        bulges = radii * (1 - np.cos(sweeps / 2))
        flat = bulges < (_FLAT_ON_SCREEN if self.pixel else _FLAT)
        self.lines(starts[flat], stops[flat])
        for arc in np.flatnonzero(~flat & self.sees(starts, stops, bulges + 2)):
            (x, y), radius = starts[arc] - centre, radii[arc]
            box = QRectF(centre[0] - radius, centre[1] - radius, 2 * radius, 2 * radius)
            path, angle = QPainterPath(), -math.degrees(math.atan2(y, x))
            path.arcMoveTo(box, angle)
            path.arcTo(box, angle, -math.degrees(sweeps[arc]))
            self.painter.drawPath(path)

    def boxes(self, starts: F64x2, stops: F64x2) -> None:
        """Rectangles from their top left to their bottom right corners, cut to the view."""
        corners = corners_of(self.visible)
        starts, stops = starts.clip(corners[0], corners[1]), stops.clip(corners[0], corners[1])
        if self.pixel:
            starts, stops = (np.round(each / self.pixel) * self.pixel for each in (starts, stops))
        boxes = np.hstack([starts, stops - starts])
        if len(boxes := boxes[(boxes[:, 2:] > 0).all(axis=1)]):
            _draw_array(self.painter.drawRects, QRectF, boxes)

    def polygon(self, corners: F64x2) -> None:
        self.painter.drawPolygon(QPolygonF(list(map(QPointF, *corners.T.tolist()))))

    def symbols(self, points: F64x2, symbol: str, size: float) -> None:
        """A circle, square, triangle, diamond or star on each point."""
        points = points[self.holds(points, size)]
        if self.pixel and len(points) > 100:
            points = points[self._distinct(points / size)]
        if self.pixel and size < 3:
            self.boxes(points - size / 2, points + size / 2)
        elif symbol in _OUTLINES:
            for point in points:
                self.polygon(point + size * _OUTLINES[symbol])
        else:
            for x, y in points.tolist():
                self.painter.drawEllipse(QPointF(x, y), size / 2, size / 2)

    def _distinct(self, places: F64x2) -> Boolx1:
        """One of each group of rows that fall on the same pixels."""
        cells = np.round(places / self.pixel).astype(np.int64) & 0x7FFF
        chosen = np.zeros(len(places), bool)
        chosen[np.unique(cells @ 2 ** (15 * np.arange(places.shape[1])), return_index=True)[1]] = (
            True
        )
        return chosen
