"""Legends for colours, symbols and bars, packed into the room that there is."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QLinearGradient

from aligndesk.core.model.colour_scales import round_ticks
from aligndesk.widgets.common.theme import Theme
from aligndesk.widgets.plots import lettering
from aligndesk.widgets.plots.lettering import Typeface
from aligndesk.widgets.plots.strokes import Surface
from aligndesk.widgets.plots.svg import layer

_FONT, _LINE, _SWATCH = 12, 16.0, 11.0
_APART = 22.0  # between two legends; half as much between two columns of one
_RAMP = 140.0
_LONGEST_LABEL = 260.0


class LegendKey(NamedTuple):
    """One legend: labels with colours and perhaps symbols, or a ramp or a bar between `limits`."""

    title: str
    colours: Sequence[str]
    labels: Sequence[str] = ()
    limits: tuple[float, float] | None = None
    symbols: Sequence[str] = ()


class _Placed(NamedTuple):
    key: LegendKey
    box: QRectF
    lefts: list[float]  # of its columns
    rows: int


class LegendLayout:
    """The lowest layout within a `width`. With none to spare, the legends form one column."""

    def __init__(self, keys: Sequence[LegendKey], width: float, face: Typeface) -> None:
        self._keys, self._face = keys, face
        longest = max((len(key.labels) for key in keys), default=0)
        trials = [self._flow(rows, width) for rows in range(max(longest, 1), 0, -1)]
        fitting = [trial for trial in trials if _size(trial).width() <= width]
        self._placed = min(fitting or trials[:1], key=lambda trial: _size(trial).height())
        self.size = _size(self._placed)

    def _flow(self, most_rows: int, width: float) -> list[_Placed]:
        placed: list[_Placed] = []
        x = y = 0.0
        for key in self._keys:
            columns = math.ceil(len(key.labels) / most_rows)
            rows = math.ceil(len(key.labels) / columns) if columns else 2 * bool(key.limits)
            lefts = [0.0]
            for first in range(0, len(key.labels), max(rows, 1)):
                longest = max(map(self._width, key.labels[first : first + rows]))
                lefts.append(lefts[-1] + _SWATCH + 5 + longest + _APART / 2)
            title = self._width(key.title, bold=True)
            across = max(lefts[-1] - _APART / 2 if columns else _RAMP + 10, title)
            if x and x + across > width:
                x, y = 0.0, _size(placed).height() + _APART / 2
            box = QRectF(x, y, across, (rows + bool(key.title)) * _LINE)
            placed.append(_Placed(key, box, lefts, rows))
            x += across + _APART
        return placed

    def _width(self, text: str, bold: bool = False) -> float:
        face = self._face._replace(bold=bold)
        return min(lettering.text_width(text, face) * _FONT, _LONGEST_LABEL)

    def paint(self, surface: Surface, theme: Theme, corner: QPointF) -> None:
        surface = surface._replace(visible=QRectF(corner, self.size).adjusted(-9, -9, 9, 9))
        for key, box, lefts, rows in self._placed:
            left, top = corner.x() + box.left(), corner.y() + box.top() + _LINE / 2
            with layer(surface.painter, f"Legend: {key.title}" if key.title else "Legend"):
                if key.title:
                    self._write(surface, theme, key.title, (left, top), bold=True)
                    top += _LINE
                if key.limits is not None:
                    self._paint_ramp(surface, theme, key.colours, key.limits, (left, top))
                for n, label in enumerate(key.labels):
                    x, y = left + lefts[n // rows], top + n % rows * _LINE
                    centre, colour = np.array([[x + _SWATCH / 2, y]]), key.colours[n] or theme.ink
                    if key.symbols:
                        surface.set_fill(colour, outline_for(colour, theme))
                        surface.symbols(centre, key.symbols[n], 0.75 * _SWATCH)
                    else:
                        surface.set_fill(colour)
                        surface.boxes(centre - _SWATCH / 2, centre + _SWATCH / 2)
                    self._write(surface, theme, label, (x + _SWATCH + 5, y))

    def _paint_ramp(
        self,
        surface: Surface,
        theme: Theme,
        colours: Sequence[str],
        limits: tuple[float, float],
        start: tuple[float, float],
    ) -> None:
        (left, y), (low, high) = start, limits
        gradient = QLinearGradient(left, y, left + _RAMP, y)
        for n, colour in enumerate(colours):
            gradient.setColorAt(n / max(len(colours) - 1, 1), QColor(colour))
        surface.painter.setPen(Qt.PenStyle.NoPen)
        surface.painter.setBrush(gradient)
        surface.painter.drawRect(QRectF(left, y - _SWATCH / 2, _RAMP, _SWATCH))
        ticks = round_ticks(low, high, 3.5) if high > low else [(low, f"{low:g}")]
        if high > low and len(ticks) < 2:  # one number gives no scale
            ticks = round_ticks(low, high, 8)
        if len(colours) == 1:  # a bar of full length, whose ends say most
            ticks = [
                (value, f"{value:.4g}" if abs(value) < 1e4 else f"{value:,.0f}") for value in limits
            ]
        free = -math.inf
        for value, text in ticks:
            x, width = left + _RAMP * (value - low) / ((high - low) or 1), self._width(text)
            surface.set_pen(theme.ink, 0.7, crisp=True)
            surface.lines(np.array([[x, y + _SWATCH / 2]]), np.array([[x, y + _SWATCH / 2 + 2.5]]))
            if (begin := min(max(x - width / 2, left - 3), left + _RAMP + 13 - width)) >= free:
                self._write(surface, theme, text, (begin, y + _LINE))
                free = begin + width + 4

    def _write(
        self, surface: Surface, theme: Theme, text: str, at: Sequence[float], bold: bool = False
    ) -> None:
        face = self._face._replace(bold=bold)
        surface.painter.setPen(QColor(theme.ink))
        text = lettering.shortened(text, _FONT, _LONGEST_LABEL, face)
        lettering.write_runs(surface.painter, [(text, face)], _FONT, at)


def outline_for(colour: str, theme: Theme) -> QColor:
    """The edge of a symbol, which parts it from its neighbours and from the paper."""
    fill = QColor(colour)
    return QColor(theme.ink) if fill.saturation() < 40 else fill.darker(150)


def _size(placed: Sequence[_Placed]) -> QSizeF:
    return QSizeF(
        max((each.box.right() for each in placed), default=0),
        max((each.box.bottom() for each in placed), default=0),
    )
