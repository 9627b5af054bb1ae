"""Drawing tens of thousands of lines quickly: only those that can be seen, and each once."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from aligndesk.core.runtime.arrays import Boolx1, F64x1, F64x2

_MANY = 3000
_FLAT = 0.1  # an arc that bulges less, in pixels, is drawn as its chord


class Surface(NamedTuple):
    """Where a picture is being drawn."""

    painter: QPainter
    visible: QRectF
    pixel: float = 0.0  # the size of a screen pixel; 0 in a figure, which leaves nothing out

    def sees(self, starts: F64x2, stops: F64x2, slack: float | F64x2 = 2.0) -> Boolx1:
        """Whether the box that each pair of points spans comes within `slack` of what is seen."""
        box = self.visible
        after = np.maximum(starts, stops) + slack >= (box.left(), box.top())
        before = np.minimum(starts, stops) - slack <= (box.right(), box.bottom())
        seen: Boolx1 = np.logical_and.reduce(after & before, axis=1)
        return seen

    def set_pen(self, colour: QColor | str, width: float, *, crisp: bool = False) -> None:
        """A `crisp` pen is a whole number of pixels wide, for lines that run along them."""
        if self.pixel and crisp:
            width = max(1, round(width / self.pixel)) * self.pixel
        cap = Qt.PenCapStyle.SquareCap if crisp else Qt.PenCapStyle.RoundCap
        self.painter.setPen(QPen(QColor(colour), width, Qt.PenStyle.SolidLine, cap))
        self.painter.setBrush(Qt.BrushStyle.NoBrush)

    def lines(self, starts: F64x2, stops: F64x2) -> None:
        wanted = self.sees(starts, stops) & (starts != stops).any(axis=1)
        ends, pen = np.hstack([starts[wanted], stops[wanted]]), self.painter.pen()
        if self.pixel and pen.capStyle() == Qt.PenCapStyle.SquareCap:
            offset = pen.widthF() / 2
            ends = np.round((ends - offset) / self.pixel) * self.pixel + offset
        if self.pixel and len(ends) > _MANY:
            cells = np.round(ends / self.pixel).astype(np.int64) % 2**15
            ends = ends[np.unique(cells @ (1, 2**15, 2**30, 2**45), return_index=True)[1]]
        if len(ends):
            self.painter.drawLines([QLineF(*line) for line in ends.tolist()])

    def arcs(self, centre: F64x1, starts: F64x2, stops: F64x2, sweeps: F64x1) -> None:
        """Arcs around `centre`, each turning clockwise by its sweep."""
        radii = np.hypot(*(starts - centre).T)
        bulges = radii * (1 - np.cos(sweeps / 2))
        flat = bulges < _FLAT
        self.lines(starts[flat], stops[flat])
        for arc in np.flatnonzero(~flat & self.sees(starts, stops, bulges[:, None] + 2)):
            (x, y), radius = starts[arc] - centre, radii[arc]
            box = QRectF(centre[0] - radius, centre[1] - radius, 2 * radius, 2 * radius)
            path, angle = QPainterPath(), -math.degrees(math.atan2(y, x))
            path.arcMoveTo(box, angle)
            path.arcTo(box, angle, -math.degrees(sweeps[arc]))
            self.painter.drawPath(path)
