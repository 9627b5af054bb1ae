"""A matrix of distances or identities in colour."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QImage, QPainter

from aligndesk.core.runtime.arrays import F64x2, U8x2
from aligndesk.widgets.common.theme import LIGHT, Theme, current_theme, mix
from aligndesk.widgets.plots import lettering
from aligndesk.widgets.plots.strokes import Surface
from aligndesk.widgets.plots.zooming import ZoomingView

_RAMP = ("#fdf8e1", "#bfe3c0", "#5fb8bd", "#2f74b0", "#1b2a63")  # darker all the way
_SHADES = 256
LEGEND_HEIGHT = 40.0
_MARGIN = 10.0
_CELL_WITH_NUMBER = 34.0
_LARGEST_CELL = 56.0
_MOST_VECTOR_CELLS = 200**2
_MOST_IMAGE_SIDE = 2500


def _shade(level: int) -> QColor:
    stop, share = divmod(level * (len(_RAMP) - 1) / _SHADES, 1)
    return mix(_RAMP[int(stop)], _RAMP[int(stop) + 1], share)


class HeatMap:
    """The picture, which is also a `Figure`. Distances must be finite.

    With `percent_of`, such as "identity", the values are percentages of that instead.
    """

    def __init__(self, names: Sequence[str], distances: F64x2, percent_of: str = "") -> None:
        self.names, self.distances, self.percent_of = names, distances, percent_of
        self._least, self._largest = float(distances.min()), float(distances.max())
        self._colours = [_shade(level) for level in range(_SHADES)]
        self._name_width = max(map(lettering.text_width, names))

    def size(self) -> QSizeF:
        return self.size_for(*self._on_paper())

    def paint(self, painter: QPainter) -> None:
        self.draw(Surface(painter, QRectF(QPointF(), self.size())), LIGHT, *self._on_paper())

    def _on_paper(self) -> tuple[float, float]:
        count = len(self.names)
        cell = 42 if count <= 20 else 14 if count <= 200 else 7 if count <= 2000 else 1
        return cell, self.name_room(cell)

    def name_room(self, cell: float) -> float:
        return math.ceil(self._name_width * lettering.size_for(cell)) + 2 * _MARGIN

    def size_for(self, cell: float, names: float) -> QSizeF:
        side = names + cell * len(self.names) + _MARGIN
        return QSizeF(max(side, 340 if self.percent_of else 280), side + LEGEND_HEIGHT)

    def draw(self, surface: Surface, theme: Theme, cell: float, names: float) -> None:
        """`names` is the room for them, which stays at the edges of what is visible."""
        painter, visible = surface.painter, surface.visible
        columns = self._within(visible.left(), visible.width() - names, cell)
        rows = self._within(visible.top(), visible.height() - names, cell)
        corner = QPointF(names + cell * columns.start, names + cell * rows.start)
        block = self.distances[rows.start : rows.stop, columns.start : columns.stop]
        if block.size:
            self._paint_cells(surface, block, corner, cell)
            if cell >= _CELL_WITH_NUMBER:
                self._paint_numbers(painter, block, corner, cell)
        if surface.pixel:
            painter.fillRect(
                QRectF(visible.topLeft(), QSizeF(names, visible.height())), theme.paper
            )
            painter.fillRect(QRectF(visible.topLeft(), QSizeF(visible.width(), names)), theme.paper)
        if font := lettering.size_for(cell):
            painter.setFont(lettering.smooth_font(font))
            painter.setPen(QColor(theme.ink))
            left, top = visible.left() + names, visible.top() + names
            for index in {*rows, *columns}:
                name = lettering.shortened(self.names[index], font, names - _MARGIN)
                at = names + cell * (index + 0.5)
                if index in rows and at > top:
                    lettering.write(painter, name, left - 6, at, anchor=1)
                if index in columns and at > left:
                    lettering.write_runs(
                        painter,
                        [(name, lettering.PLAIN)],
                        painter.font().pixelSize(),
                        (at, top - 6),
                        -math.pi / 2,
                    )
        self._paint_legend(surface, theme)

    def _within(self, start: float, extent: float, cell: float) -> range:
        return range(len(self.names))[int(start / cell) : math.ceil(max(start + extent, 0) / cell)]

    def _levels(self, block: F64x2) -> U8x2:
        return (
            (block - self._least) * ((_SHADES - 1) / (self._largest - self._least or 1))
        ).astype(np.uint8)

    def _paint_cells(self, surface: Surface, block: F64x2, corner: QPointF, cell: float) -> None:
        painter = surface.painter
        if surface.pixel or block.size > _MOST_VECTOR_CELLS:
            step = math.ceil(max(block.shape) / _MOST_IMAGE_SIDE)
            pixels = np.array([colour.rgb() for colour in self._colours], np.uint32)
            pixels = pixels[self._levels(block[::step, ::step])]
            height, width = pixels.shape
            image = QImage(pixels.data, width, height, QImage.Format.Format_RGB32).copy()
            painter.drawImage(QRectF(corner, QSizeF(*block.shape[::-1]) * cell), image)
            return
        for (row, column), level in np.ndenumerate(self._levels(block)):
            box = QRectF(corner + QPointF(column, row) * cell, QSizeF(cell, cell))
            painter.fillRect(box, self._colours[level])

    def _paint_numbers(self, painter: QPainter, block: F64x2, corner: QPointF, cell: float) -> None:
        painter.setFont(lettering.smooth_font(11))
        for (row, column), level in np.ndenumerate(self._levels(block)):
            painter.setPen(QColor(LIGHT.paper if level > 0.62 * _SHADES else LIGHT.ink))
            x, y = corner.x() + cell * (column + 0.5), corner.y() + cell * (row + 0.5)
            lettering.write(painter, self._text(block.item(row, column)), x, y, anchor=0.5)

    def _paint_legend(self, surface: Surface, theme: Theme) -> None:
        painter, visible = surface.painter, surface.visible
        strip = visible.adjusted(0, visible.height() - LEGEND_HEIGHT, 0, 0)
        painter.fillRect(strip.adjusted(0, 0, 1, 1), theme.paper)  # a view may end mid-pixel
        left, y, step = strip.left() + (48 if self.percent_of else 30), strip.center().y(), 3
        right = left + step * _SHADES / 4
        for place, colour in enumerate(self._colours[::4]):  # overlapping, so as to leave no seams
            painter.fillRect(
                QRectF(QPointF(left + step * place, y - 5), QPointF(right, y + 5)), colour
            )
        painter.setFont(lettering.smooth_font(11))
        painter.setPen(QColor(theme.ink))
        lettering.write(painter, self._text(self._least), left - 6, y, anchor=1)
        largest = f"{self._largest:.3g}" + f" % {self.percent_of}" * bool(self.percent_of)
        lettering.write(painter, largest, right + 6, y)

    def _text(self, value: float) -> str:
        if not self.percent_of or value == 100:
            return _brief(value)
        return f"{value:.1f}" if value < 99 else f"{min(value, 99.99):.2f}"


def cells_area(visible: QRectF, names: float) -> QRectF:
    """What the names and the legend leave uncovered."""
    return visible.adjusted(names, names, 0, -LEGEND_HEIGHT)


def _brief(distance: float) -> str:
    return (
        f"{distance:.0f}" if distance == int(distance) or distance > 99 else f"{distance:.3f}"[:5]
    )


class HeatMapView(ZoomingView):
    def __init__(self, heat_map: HeatMap) -> None:
        super().__init__()
        self.heat_map = heat_map
        self.setAccessibleName("Distances")

    def measures(self, zoom: float) -> tuple[float, float]:
        """The side of a cell, and the room for the names."""
        view, count = self.maximumViewportSize(), len(self.heat_map.names)
        side = max(min(view.width(), view.height() - LEGEND_HEIGHT) - _MARGIN, 100)
        names = min(self.heat_map.name_room(zoom * side / count), side / 3)
        return min(zoom * (side - names) / count, _LARGEST_CELL), names

    def canvas(self, zoom: float) -> QSizeF:
        return self.heat_map.size_for(*self.measures(zoom))

    def most_zoom(self) -> float:
        return 1.5 * _LARGEST_CELL / self.measures(1)[0]

    def draw(self, surface: Surface) -> None:
        self.heat_map.draw(surface, current_theme(), *self.measures(self.zoom))

    def pair_at(self, position: QPointF) -> tuple[int, int] | None:
        cell, names = self.measures(self.zoom)
        pair = int((position.y() - names) // cell), int((position.x() - names) // cell)
        inside = cells_area(self.visible_part(), names).contains(position)
        return pair if inside and max(pair) < len(self.heat_map.names) else None

    def describe(self, position: QPointF) -> str:
        if (pair := self.pair_at(position)) is None:
            return ""
        first, second = (self.heat_map.names[index] for index in pair)
        value, measure = self.heat_map.distances[pair], self.heat_map.percent_of
        said = f"{value:.6g} % {measure}" if measure else f"Distance {value:.6g}"
        return f"{first}\n{second}\n{said}"
