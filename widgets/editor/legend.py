"""What the colours mean, beside the editor or under a figure."""

from __future__ import annotations

import math
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from aligndesk.widgets.common.fonts import label_font
from aligndesk.widgets.common.theme import LIGHT, Theme, current_theme
from aligndesk.widgets.editor.cell_painter import scheme_in_use
from aligndesk.widgets.editor.grid import shown_colour
from aligndesk.widgets.editor.schemes import Scheme
from aligndesk.widgets.editor.view import View
from aligndesk.widgets.plots.legends import LegendKey, LegendLayout
from aligndesk.widgets.plots.lettering import PLAIN
from aligndesk.widgets.plots.strokes import Surface
from aligndesk.widgets.plots.svg import layer

_LINE, _BOX, _MARGIN = 20, 13, 8


def _legend_height(scheme: Scheme, width: float) -> float:
    places = _places(scheme, width)
    return places[-1].y() + _LINE + 4


def _paint_legend(painter: QPainter, scheme: Scheme, theme: Theme, width: float) -> None:
    painter.setFont(label_font(12))
    baseline = QPointF(0, (_BOX + QFontMetricsF(painter.font()).capHeight()) / 2)
    title, *places = _places(scheme, width)
    painter.setPen(QColor(theme.muted))
    painter.drawText(title + baseline, scheme.title)
    painter.setPen(QColor(theme.ink))
    for swatch, place in zip(scheme.swatches, places, strict=True):
        box = QRectF(place.x(), place.y(), _BOX, _BOX)
        painter.fillRect(box, shown_colour(swatch, theme))
        painter.drawText(place + baseline + QPointF(_BOX + 5, 0), swatch.meaning)


def _places(scheme: Scheme, width: float) -> list[QPointF]:
    """The top left corner of the title and of each entry, flowing into lines."""
    advance = QFontMetricsF(label_font(12)).horizontalAdvance
    places, x, y = [QPointF(_MARGIN, 7)], _MARGIN + advance(scheme.title) + 16, 7
    for swatch in scheme.swatches:
        needed = _BOX + 5 + advance(swatch.meaning)
        if x + needed > width:
            x, y = _MARGIN, y + _LINE
        places.append(QPointF(x, y))
        x += needed + 16
    return places


class FigureLegend:
    """The scheme's colours if they are asked for, and always the rows', which no reader knows."""

    def __init__(self, views: Sequence[View], width: float, *, with_scheme: bool) -> None:
        self._scheme, self._width = scheme_in_use(views[0]) if with_scheme else None, width
        keys: list[LegendKey] = []
        for view in views:
            keys += [view.row_legend] if view.row_legend and view.row_legend not in keys else []
        self._rows = LegendLayout(keys, width - 2 * _MARGIN, PLAIN)
        self._top = _legend_height(self._scheme, width) if self._scheme else 0
        self.height = self._top + self._rows.size.height() + _MARGIN * bool(keys)

    def paint(self, painter: QPainter) -> None:
        if self._scheme:
            with layer(painter, "Legend"):
                _paint_legend(painter, self._scheme, LIGHT, self._width)
        self._rows.paint(Surface(painter, QRectF()), LIGHT, QPointF(_MARGIN, self._top + 4))


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._scheme: Scheme | None = None
        self.setAccessibleName("Colour legend")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def show_scheme(self, scheme: Scheme | None) -> None:
        if scheme is not self._scheme:
            self._scheme = scheme
            self._fit()
            self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._scheme is not None:
            with QPainter(self) as painter:
                _paint_legend(painter, self._scheme, current_theme(), self.width())

    def _fit(self) -> None:
        self.setFixedHeight(
            math.ceil(_legend_height(self._scheme, self.width())) if self._scheme else 0
        )
