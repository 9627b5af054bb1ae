"""A pair's additional-cost matrix as a picture, with DCA's cuts on it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from aligndesk.core.runtime.arrays import F64x2
from aligndesk.widgets.common.fonts import label_font
from aligndesk.widgets.common.theme import LIGHT, Theme, current_theme
from aligndesk.widgets.plots.axes import LABEL_SIZE, LINE, Axes, number_width, write
from aligndesk.widgets.plots.strokes import Surface
from aligndesk.widgets.plots.zooming import ZoomingView

if TYPE_CHECKING:
    from aligndesk.core.msa.dca.cost_matrix import AdditionalCosts

_SHADES = np.array([[255, 255, 255], [166, 206, 227], [49, 110, 168], [12, 30, 66]])
_CUT = "#e8590c"
_KEY_WIDTH = 70


class CutPlot:
    """The first sequence runs down. Shades go with the square root, to show the valley's floor."""

    def __init__(self, matrix: AdditionalCosts) -> None:
        self.matrix, self._highest = matrix, float(matrix.costs.max()) or 1.0
        self._image = _shaded(np.sqrt(matrix.costs / self._highest))

    def size(self) -> QSizeF:
        return QSizeF(640, 570)

    def paint(self, painter: QPainter) -> None:
        self.paint_in(painter, self.size(), LIGHT)

    def axes(self, size: QSizeF) -> Axes:
        down, across = self.matrix.lengths
        area = QRectF(QPointF(), size).adjusted(
            LINE + 8 + number_width(down), 12, -_KEY_WIDTH - LINE, -2 * LINE - 8
        )
        return Axes(area, QRectF(-0.5, -0.5, across + 1, down + 1))

    def paint_in(self, painter: QPainter, size: QSizeF, theme: Theme) -> None:
        axes = self.axes(size)
        area = axes.area
        axes.paint(painter, theme)
        painter.drawImage(area, self._image)
        painter.setPen(QPen(QColor(_CUT), 1.8))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for down, across in self.matrix.cuts:
            painter.drawEllipse(QPointF(axes.x(float(across)), axes.y(float(down))), 4.5, 4.5)

        key = QRectF(area.right() + 14, area.top(), 12, area.height())
        painter.drawImage(key, _shaded(np.linspace(1, 0, 256)[:, None]))
        painter.setFont(label_font(LABEL_SIZE))
        painter.setPen(QColor(theme.muted))
        painter.drawRect(key)
        for share in (0, 0.25, 0.5, 0.75, 1):
            text = f"{share**2 * self._highest:,.0f}"
            write(painter, text, key.right() + 4, key.bottom() - share * key.height())
        painter.setPen(QColor(theme.ink))
        first, second = self.matrix.names
        write(painter, second, area.center().x(), size.height() - LINE / 2 - 4, 0.5, area.width())
        painter.save()
        painter.rotate(-90)
        for title, x in ((first, LINE / 2 + 4), ("Additional cost", size.width() - LINE / 2 - 4)):
            write(painter, title, -area.center().y(), x, 0.5, area.height())
        painter.restore()


class CutPlotView(ZoomingView):
    def __init__(self, plot: CutPlot) -> None:
        super().__init__()
        self.plot = plot
        self.setAccessibleName("Additional-cost matrix")

    def canvas(self, zoom: float) -> QSizeF:
        return QSizeF(self.maximumViewportSize()) * zoom

    def most_zoom(self) -> float:
        return float(max(self.plot.matrix.costs.shape) / 40)

    def draw(self, surface: Surface) -> None:
        self.plot.paint_in(surface.painter, self.canvas(self.zoom), current_theme())

    def describe(self, position: QPointF) -> str:
        axes, matrix = self.plot.axes(self.canvas(self.zoom)), self.plot.matrix
        if not axes.area.contains(position):
            return ""
        value, cell, places = axes.value_at(position), [], []
        for at, length, count in zip(
            (value.y(), value.x()), matrix.lengths, matrix.costs.shape, strict=True
        ):
            step = length / (count - 1) if length else 1
            cell.append(min(max(round(at / step), 0), count - 1))
            places.append(round(cell[-1] * step))
        cost = matrix.costs[cell[0], cell[1]]
        return f"A cut after residues {places[0]:,} and {places[1]:,} adds {cost:,.6g}."


def _shaded(levels: F64x2) -> QImage:
    stops = np.linspace(0, 1, len(_SHADES))
    channels = [np.interp(levels, stops, channel) for channel in _SHADES.T]
    pixels = np.stack(channels, axis=-1).round().astype(np.uint8)
    height, width = levels.shape
    return QImage(pixels.tobytes(), width, height, 3 * width, QImage.Format.Format_RGB888).copy()
