"""The heat map of distances, with its upper bounds marked and a pair to be chosen."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPen

from aligndesk.core.repeats.report import history_title
from aligndesk.core.repeats.study import RepeatStudy
from aligndesk.widgets.common.theme import Theme, current_theme
from aligndesk.widgets.plots import lettering
from aligndesk.widgets.plots.heat_map import LEGEND_HEIGHT, HeatMap, HeatMapView, cells_area
from aligndesk.widgets.plots.strokes import Surface

_KEY_LEFT, _KEY_WIDTH = 270.0, 120.0
_MOST_FLAGS = 20_000  # on screen; more would be smaller than a pixel, and slow


class BoundedHeatMap(HeatMap):
    """A corner flags each distance that is only an upper bound."""

    def __init__(self, study: RepeatStudy) -> None:
        super().__init__(study.names, study.distances)
        self._bounds = np.argwhere(~study.exact)

    def size_for(self, cell: float, names: float) -> QSizeF:
        key = QSizeF(_KEY_LEFT + _KEY_WIDTH if len(self._bounds) else 0, 0)
        return super().size_for(cell, names).expandedTo(key)

    def draw(self, surface: Surface, theme: Theme, cell: float, names: float) -> None:
        super().draw(surface, theme, cell, names)
        if not len(self._bounds):
            return
        painter, area = surface.painter, cells_area(surface.visible, names)
        top, right = (names + cell * (self._bounds + np.array([0, 1]))).T
        side = min(max(cell / 3, 4.0), cell)
        shown = (top >= area.top()) & (top + side <= area.bottom()) & (right - side >= area.left())
        corners = np.column_stack([right, top])[shown & (right <= area.right())]
        step = 1 + len(corners) // _MOST_FLAGS if surface.pixel else 1
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme.warning))
        for x, y in corners[::step].tolist():
            _flag(painter, x, y, side)
        x, y = surface.visible.left() + _KEY_LEFT, area.bottom() + LEGEND_HEIGHT / 2
        _flag(painter, x + 10, y - 5, 10)
        painter.setPen(QColor(theme.ink))
        lettering.write(painter, "upper bound", x + 16, y)


def _flag(painter: QPainter, right: float, top: float, side: float) -> None:
    corner = QPointF(right, top)
    painter.drawPolygon([corner, corner - QPointF(side, 0), corner + QPointF(0, side)])


class MatrixView(HeatMapView):
    picked = Signal(int, int)

    def __init__(self, study: RepeatStudy) -> None:
        super().__init__(BoundedHeatMap(study))
        self._study = study
        self.pair = (0, 0)

    def natural_zoom(self) -> float:
        """Large enough to show the numbers of a small study, and the names of a larger one."""
        count = len(self._study.names)
        wanted, zoom = 34.5 if count <= 20 else 12.0 if count <= 200 else 0.0, 1.0
        while self.measures(zoom)[0] < wanted:
            zoom *= 1.02
        return zoom

    def box_of(self, row: int, column: int) -> QRectF:
        cell, names = self.measures(self.zoom)
        return QRectF(names + cell * column, names + cell * row, cell, cell)

    def draw(self, surface: Surface) -> None:
        super().draw(surface)
        painter = surface.painter
        painter.setClipRect(cells_area(surface.visible, self.measures(self.zoom)[1] - 1))
        painter.setPen(QPen(QColor(current_theme().warning), 2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(self.box_of(*self.pair))

    def describe(self, position: QPointF) -> str:
        pair = self.pair_at(position)
        return history_title(self._study, *pair) if pair else ""

    def click(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        if pair := self.pair_at(position):
            self.picked.emit(*pair)
