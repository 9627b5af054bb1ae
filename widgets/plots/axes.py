"""The frame of a small plot: from values to pixels, ticks and labels."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from aligndesk.core.runtime.arrays import F64x1
from aligndesk.widgets.common.fonts import label_font
from aligndesk.widgets.common.theme import Theme

LABEL_SIZE = 11
LINE = 16.0

Values = TypeVar("Values", float, F64x1)


@dataclass(frozen=True)
class Axes:
    """`area` in pixels shows `window` in values. A window of negative height runs upwards."""

    area: QRectF
    window: QRectF

    def x(self, value: Values) -> Values:
        scale = self.area.width() / self.window.width()
        return self.area.left() + (value - self.window.left()) * scale

    def y(self, value: Values) -> Values:
        scale = self.area.height() / self.window.height()
        return self.area.top() + (value - self.window.top()) * scale

    def value_at(self, pixel: QPointF) -> QPointF:
        inverse = Axes(self.window, self.area)
        return QPointF(inverse.x(pixel.x()), inverse.y(pixel.y()))

    def paint(self, painter: QPainter, theme: Theme, apart: tuple[float, float] = (0, 0)) -> None:
        """A grid, with numbers below and to the left, kept `apart` from the area by so much."""
        area, window = self.area, self.window
        grid, ink = QPen(QColor(theme.panel), 1), QColor(theme.muted)
        painter.setFont(label_font(LABEL_SIZE))
        for value in ticks(window.left(), window.right(), area.width() / 56):
            x = self.x(value)
            painter.setPen(grid)
            painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
            painter.setPen(ink)
            write(painter, _number(value), x, area.bottom() + apart[0] + LINE / 2 + 1, 0.5)
        upright = window.normalized()
        for value in ticks(upright.top(), upright.bottom(), area.height() / 32):
            y = self.y(value)
            painter.setPen(grid)
            painter.drawLine(QLineF(area.left(), y, area.right(), y))
            painter.setPen(ink)
            write(painter, _number(value), area.left() - apart[1] - 4, y, 1)
        painter.setPen(QPen(QColor(theme.line), 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(area)


def ticks(low: float, high: float, most: float) -> list[float]:
    """Round whole numbers from `low` to `high`."""
    least = max((high - low) / max(most, 1), 1)
    decade = 10 ** math.floor(math.log10(least))
    step = next(base * decade for base in (1, 2, 5, 10) if base * decade >= least)
    return [float(n * step) for n in np.arange(math.ceil(low / step), math.floor(high / step) + 1)]


def number_width(largest: float) -> float:
    return QFontMetricsF(label_font(LABEL_SIZE)).horizontalAdvance(_number(largest)) + 8


def write(
    painter: QPainter, text: str, x: float, y: float, anchor: float = 0, room: float = math.inf
) -> float:
    """Draw text centred on `y`, with `x` at this share of its width, and return that width."""
    metrics = QFontMetricsF(painter.font())
    if metrics.horizontalAdvance(text) > room:
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room)
    width = metrics.horizontalAdvance(text)
    painter.drawText(QPointF(x - anchor * width, y + metrics.capHeight() / 2), text)
    return width


def _number(value: float) -> str:
    return f"{value:,.0f}".replace("-", "−")
