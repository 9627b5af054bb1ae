"""Two alignments and the ribbons between them, wrapped into lines."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QPointF, QSizeF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from aligndesk.core.analysis.comparison.agreement import Agreement
from aligndesk.core.model.coordinates import shown_width
from aligndesk.core.model.selection import Block
from aligndesk.core.runtime.arrays import I64x1, I64x2, I64x3
from aligndesk.widgets.common.fonts import label_font
from aligndesk.widgets.common.theme import LIGHT
from aligndesk.widgets.compare import ribbons
from aligndesk.widgets.compare.bar import figures_text
from aligndesk.widgets.editor.axis import Axis
from aligndesk.widgets.editor.figure import AlignmentFigure
from aligndesk.widgets.editor.figure_options import FigureOptions
from aligndesk.widgets.editor.legend import FigureLegend
from aligndesk.widgets.editor.margin_painter import PADDING
from aligndesk.widgets.editor.view import View

_TEXT_LINE, _BETWEEN_LINES = 18, 14
_HEADING = 3 * _TEXT_LINE + 12
_NARROWEST = 420


class ComparisonFigure:
    def __init__(
        self, views: tuple[View, View], agreement: Agreement, options: FigureOptions
    ) -> None:
        self._views, self._agreement, self._options = views, agreement, options
        self._sides = [
            AlignmentFigure(view, Block(view.rows, 0, view.alignment.width), options)
            for view in views
        ]
        widths = np.array([shown_width(view.alignment) for view in views])
        self._identical = ribbons.in_places(agreement.identical, views)
        self._lines = line_breaks(self._identical, widths, options.wrap or int(widths.max()))
        self._left = max(side.left for side in self._sides)
        self._width = max(
            self._left + max(side.width - side.left for side in self._sides), _NARROWEST
        )
        self._legend = FigureLegend(views, self._width, with_scheme=options.legend)

    def size(self) -> QSizeF:
        line = self._height(0) + self._height(1) + ribbons.HEIGHT + _BETWEEN_LINES
        height = _HEADING + len(self._lines) * line + self._legend.height
        return QSizeF(round(self._width + 0.5), height)

    def paint(self, painter: QPainter) -> None:
        painter.save()
        self._paint_heading(painter)
        painter.translate(self._left, _HEADING)
        for line in self._lines:
            self._paint_line(painter, line)
        painter.translate(-self._left, 0)
        self._legend.paint(painter)
        painter.restore()

    def _paint_heading(self, painter: QPainter) -> None:
        upper, lower = (view.document.title for view in self._views)
        lines = (
            f"Above: {upper}",
            f"Below, as the reference: {lower}",
            figures_text(self._agreement),
        )
        painter.setFont(label_font(12))
        painter.setPen(QColor(LIGHT.ink))
        metrics, room = QFontMetricsF(painter.font()), self._width - 2 * PADDING
        for number, text in enumerate(lines, 1):
            fitted = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, room)
            painter.drawText(QPointF(PADDING, number * _TEXT_LINE + 2), fitted)

    def _paint_line(self, painter: QPainter, line: I64x2) -> None:
        """Paint one line of the figure, and move the painter's origin below it."""
        edges, size = line.tolist(), self._options.cell_width
        above, below = (Axis(b, size, first=a, extent=(b - a) * size) for a, b in edges)
        self._paint_side(painter, 0, *edges[0])
        blocks = _within(self._identical, line)
        ribbons.paint_ribbons(painter, blocks, (above, below), ribbons.identical_colour(LIGHT))
        painter.translate(0, ribbons.HEIGHT)
        self._paint_side(painter, 1, *edges[1])
        painter.translate(0, _BETWEEN_LINES)

    def _paint_side(self, painter: QPainter, side: int, start: int, stop: int) -> None:
        figure = self._sides[side]
        painter.translate(-figure.left, 0)
        if start < stop:
            figure.paint_line(painter, Block(self._views[side].rows, start, stop))
        painter.translate(figure.left, self._height(side))

    def _height(self, side: int) -> float:
        return self._sides[side].line_height(len(self._views[side].rows))


def line_breaks(identical: I64x3, widths: I64x1, wrap: int) -> list[I64x2]:
    """Each line's start and stop on both sides. It ends after an identical column if possible."""
    lines, start = [], np.zeros(2, np.int64)
    while (start < widths).any():
        line = np.column_stack([start, np.minimum(start + wrap, widths)])
        ends = _within(identical, line)[:, :, 1]
        if len(ends) and (line[:, 1] < widths).any() and (ends[-1] - start).max() > wrap / 2:
            line[:, 1] = ends[-1]
        lines.append(line)
        start = line[:, 1]
    return lines


def _within(blocks: I64x3, line: I64x2) -> I64x3:
    """The parts of the blocks that are on the line on both sides."""
    before = np.maximum(line[:, 0] - blocks[:, :, 0], 0).max(axis=1, initial=0)
    beyond = np.maximum(blocks[:, :, 1] - line[:, 1], 0).max(axis=1, initial=0)
    parts: I64x3 = blocks + np.column_stack([before, -beyond])[:, None, :]
    return parts[parts[:, 0, 0] < parts[:, 0, 1]]
